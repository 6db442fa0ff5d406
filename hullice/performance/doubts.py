"""The warnings that go with a ship's speed at full power, and with the ice that stops it."""

import numpy as np

from hullice.methods import surface
from hullice.methods.band import USE_SURFACE
from hullice.methods.method import Method
from hullice.notes import note, warning
from hullice.performance.ship import Balance
from hullice.units import KNOT, Floats

# A ship at full power meets these limits on any h-v curve, so they are no news there.
OUTCOMES = ("below-thickness", "below-speed", "above-speed")
_THICKEST = 5.0  # no ship is known to break more


def speed_doubts(ship: Balance, speed: Floats) -> list[str]:
    doubts = ship.method.doubts(ship.hull, ship.ice, speed, passed=OUTCOMES)
    table = ship.drive.table if ship.has_engine else None
    if table and table.thrust[-1] > 0 and np.any(speed >= table.speed[-1]):
        doubts.append(
            f"The thrust table ends at {table.speed[-1] / KNOT:.4g} kn with thrust to spare, and "
            "the speed is held there. Extend the table, or give `open_water_speed=`."
        )
    return doubts


def limit_doubts(ship: Balance, limit: Floats) -> list[str]:
    """A warning if the limiting thickness lies beyond the data behind the method."""
    if too_thick := thick_ice_doubts(ship.method, limit):
        return too_thick
    at_limit = ship.at_thickness(limit).ice
    return [
        warning("far-limit", text.replace("thickness", "limiting thickness", 1))
        for text in ship.method.doubts(ship.hull, at_limit, ship.least_speed)
        if getattr(text, "code", None) in ("range-thickness", "above-thickness")
    ]


def thick_ice_doubts(method: Method, thickness: Floats) -> list[str]:
    """A warning if the ship is said to pass ice of these thicknesses."""
    if not np.any(thickness > _THICKEST):
        return []
    text = f"By {method.name} the ship passes ice over {_THICKEST:g} m thick, far beyond any test."
    return [
        warning(
            "too-thick",
            text if method.name.startswith(surface.METHOD.name) else f"{text} {USE_SURFACE}",
        )
    ]


def stuck_note(least_speed: float, rams: bool = False) -> str:
    slow = f"A ship that cannot make {least_speed / KNOT:.3g} kn"
    if rams:
        return note("stuck", f"{slow} is stopped, and must ram.")
    return note(
        "stuck",
        f"{slow} is stuck: its speed is given as zero, beside the resistance that it would meet "
        "at that speed. Ramming is not counted.",
    )
