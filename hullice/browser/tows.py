"""Runs of the numerical tank, which go on beside the page's other questions."""

import secrets
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from hullice.browser.point import Point
from hullice.browser.wording import in_words
from hullice.errors import HulliceError
from hullice.methods import surface
from hullice.performance.ship import Ship
from hullice.report.pages.replay import replay_page
from hullice.simulation.experiment import simulate
from hullice.units import KNOT

_KEPT = 4  # tows
_PATIENCE = 90  # seconds without a question, after which nobody is watching


class _StoppedError(Exception):
    pass


@dataclass(eq=False)
class Tow:
    """It has a `replay` or an `error` once it has ended, unless it was `stopped`."""

    share: float = 0.0
    replay: str | None = None
    error: str | None = None
    stopped: bool = False
    watched: float = field(default_factory=time.monotonic)

    def run(self, ship: Ship, point: Point) -> None:
        try:
            speed = point.speed * KNOT
            found = simulate(ship.by(surface.METHOD), point.ice(), speed, progress=self._heard)
            self.replay = replay_page(found)
        except _StoppedError:
            self.error = "The tank was stopped."
        except HulliceError as error:
            self.error = in_words(str(error))["text"]
        except Exception:
            self.error = "hullice failed on this. Its terminal says why."
            raise

    def _heard(self, done: float, total: float) -> None:
        if self.stopped or time.monotonic() > self.watched + _PATIENCE:
            raise _StoppedError
        self.share = done / max(total, 1)

    def state(self) -> dict[str, Any]:
        self.watched = time.monotonic()
        return {"share": self.share, "ready": self.replay is not None, "problem": self.error}


def start(tows: dict[str, Tow], ship: Ship, point: Point) -> str:
    """The name of a new tow among the `tows`, of which the oldest are stopped and dropped."""
    for name in list(tows)[: 1 - _KEPT]:
        tows.pop(name).stopped = True
    tows[name := secrets.token_hex(16)] = tow = Tow()
    threading.Thread(target=tow.run, args=(ship, point), daemon=True).start()
    return name
