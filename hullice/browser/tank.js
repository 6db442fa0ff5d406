// A run of the numerical tank for the ship and the ice on the page, with its progress and its replay.
let tow;

async function runTank() {
  if (!await settled()) return;
  $("tank-title").textContent = `${shown.name} in the numerical tank`;
  $("tank-progress").value = 0;
  $("tank-waiting").hidden = false;
  $("tank-replay").hidden = true;
  $("tank-close").textContent = "Stop";
  $("tank").showModal();
  try {
    const address = tow = `tank/${(await askFor("tank")).tow}`;
    for (let ready = false; !ready;) {
      if (!$("tank").open || tow != address) return await request(address, "DELETE");
      const now = await (await request(address, "GET")).json();
      if (now.problem) throw failure(now.problem);
      $("tank-progress").value = now.share;
      if (!(ready = now.ready)) await new Promise(later => setTimeout(later, 200));
    }
    $("tank-waiting").hidden = true;
    Object.assign($("tank-replay"), { hidden: false, src: `${address}?replay` });
    $("tank-close").textContent = "Close";
  } catch (refusal) {
    $("tank").close();
    tell(refusal);
  }
}

$("run-tank").onclick = runTank;
$("tank-close").onclick = () => $("tank").close();
$("tank").onclose = () => $("tank-replay").removeAttribute("src");
