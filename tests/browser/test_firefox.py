"""The page in a second browser."""

import pytest
from browsing import FIREFOX, firefox

import hullice
from hullice._display import rough

ANSWER = """new Promise(done => setInterval(() => {
  if (document.getElementById("where").textContent.startsWith("%s m"))
    done(`${thickness.value} ${document.querySelector("#headlines b").textContent}`);
}, 50))"""


@pytest.mark.skipif(not FIREFOX, reason="Firefox is not installed")
def test_a_reload_keeps_the_ice(address, araon, tmp_path):
    with firefox(tmp_path) as send:
        tab = send("browsingContext.create", type="tab")["context"]

        def run(script):
            found = send(
                "script.evaluate", expression=script, target={"context": tab}, awaitPromise=True
            )
            return found["result"].get("value")

        send("browsingContext.navigate", context=tab, url=address, wait="complete")
        run(ANSWER % 1)
        run("thickness.value = 1.6; thickness.dispatchEvent(new Event('input'))")
        send("browsingContext.reload", context=tab, wait="complete")
        force = hullice.predict(araon, hullice.Ice(1.6)).ice
        assert run(ANSWER % 1.6) == f"1.6 {rough(force / 1e3)} kN"
