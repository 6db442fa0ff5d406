"""Where a design is checked away from its design point. A gain there must not be paid for here."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import HulliceError
from hullice.geometry.hull import Hull
from hullice.geometry.measuring import measure
from hullice.ice import Ice
from hullice.methods.method import Method
from hullice.performance.drive import thrust_of
from hullice.performance.propulsion import Propulsion, installed
from hullice.studies.optimisation.conditions import Condition, Mix
from hullice.studies.optimisation.result import METHODS
from hullice.units import KNOT

_FAST, _SLOW = 8 * KNOT, 0.5 * KNOT
_DRAFTS = {"lighter": 0.95, "deeper": 1.05}


@dataclass(frozen=True, eq=False)
class Check:
    """Other ice, or else the study's own at a share of the draft."""

    name: str
    mix: Mix
    draft: float = 1.0

    def key(self, method: str) -> str:
        """The name of a method's force here, among a design's figures."""
        return f"{method} in {self.name}"


def checks_for(hull: Hull, mix: Mix, service: float, method: Method) -> tuple[Check, ...]:
    """They start from the condition of most weight, and of those from the thickest."""
    main = max(mix.conditions, key=lambda c: (c["thickness"] > 0, c["weight"], c["thickness"]))
    level = {name: value for name, value in main.items() if name not in ("concentration", "floe")}

    def check(name: str, **changes: float) -> Check:
        return Check(name, Mix((level | changes | {"weight": 1.0},)))

    thinner = {name: level[name] / 3 for name in ("thickness", "snow") if name in level}
    slow = min(_SLOW, service / 10)
    return (
        check("thin ice at speed", **thinner, speed=max(min(_FAST, 0.7 * service), main["speed"])),
        check("close pack", concentration=0.9),
        check(
            "limiting thickness", thickness=_limit(hull, level, service, slow, method), speed=slow
        ),
        *(Check(name, mix, share) for name, share in _DRAFTS.items()),
    )


def _limit(hull: Hull, level: Condition, service: float, slow: float, method: Method) -> float:
    """The ice that stops the ship's own engine, or else one that just makes the design point."""
    ice: dict[str, Any] = {k: v for k, v in level.items() if k not in ("speed", "weight")}
    u = min(level["speed"] / service, 0.75)
    needed = method.force(hull, Ice(**ice), np.asarray(level["speed"]))
    thrust: Any = needed / thrust_of(np.ones(()), np.ones(()), np.asarray(u))
    with suppress(HulliceError):
        thrust = installed(hull, Propulsion.from_ship(hull)).net_thrust(slow)
    trials = level["thickness"] * np.geomspace(0.1, 20, 400)
    forces = method.force(hull, Ice(**ice | {"thickness": trials}), np.asarray(slow))
    return float(f"{np.interp(thrust, forces, trials):.3g}")


def refloated(hull: Hull, share: float) -> Hull | None:
    """The hull at a share of its draft; None where its mesh does not reach so high."""
    triangles, draft = hull.need("triangles"), share * hull.need("draft")
    if triangles[:, :, 2].max() > draft:
        with suppress(HulliceError):
            return measure(triangles.copy(order="K"), draft, hull.name, hull.bow.rules)
    return None


def loss_table(
    checks: Sequence[Check], draft: float, before: Mapping[str, float], after: Mapping[str, float]
) -> dict[str, NDArray[Any]]:
    """A row for each check that could be made. A mix of conditions is given by its means."""
    made = [c for c in checks if any(c.key(name) in before.keys() & after for name in METHODS)]

    def mean(name: str) -> NDArray[Any]:
        return np.array([check.mix[name] @ check.mix["weight"] for check in made])

    def gain(key: str) -> float:
        return 100 * (1 - after.get(key, np.nan) / before.get(key, np.nan))

    gains = {f"{name}_gain_pct": np.array([gain(c.key(name)) for c in made]) for name in METHODS}
    return {
        "check": np.array([check.name for check in made], dtype=object),
        "thickness_m": mean("thickness"),
        "speed_kn": mean("speed") / KNOT,
        "concentration": mean("concentration"),
        "draft_m": draft * np.array([check.draft for check in made]),
        "gain_pct": np.fmin.reduce(list(gains.values())),
        **gains,
    }
