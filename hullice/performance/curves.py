"""The h-v curve: answers at full power over a fine sweep of the ice, to be drawn."""

from dataclasses import replace

import numpy as np

from hullice._frozen import altered
from hullice.performance.answer import Answer
from hullice.performance.ship import Balance, Ship
from hullice.performance.solve import limit_of, reach
from hullice.units import Floats

_POINTS = 400
_WIDEST = 6.0  # metres: in open pack ice the limit is far beyond any floe


def hv_curve(ship: Balance, asked: float = 0) -> Answer:
    """From open water to past the limiting thickness and its band, and to the thickness `asked`.

    Thickness is its first axis. Any list of concentrations is its second.
    """
    limit = limit_of(ship)
    ends = np.ravel([limit.value, limit.high])
    ends = ends[(ends > 0) & (ends < np.inf)]
    widest = max(min(1.08 * max(ends, default=1), _WIDEST), asked)
    # A point on each side of a limit draws the drop from the least speed to none.
    drops = np.outer(np.ravel(limit.value), [1 - 1e-6, 1 + 1e-6])
    thickness = np.union1d(np.linspace(0, widest, _POINTS), drops[drops < widest])
    return swept(ship.at_thickness(thickness.reshape(-1, *[1] * np.ndim(limit.value))))


def duty_curve(ship: Ship, answer: Answer) -> Answer | None:
    """For the hardest condition: with the ship's engine, or else with the one that it needs."""
    power = np.atleast_1d(answer["power"].value)
    if np.isnan(power).all() or not (answer.installed or np.nanmax(power) > 1):
        return None
    engines = replace(ship, propulsion=answer.drive).in_ice(answer.conditions)
    hardest = engines.flat(power.shape).cells(int(np.nanargmax(power)))
    shown = [answer.conditions.thickness.max(), *(ship.thickness for ship in answer.similar_ships)]
    return hv_curve(hardest, 1.06 * max(shown))


def cover_curve(ship: Balance, thickness: Floats, covers: Floats) -> Answer:
    """From the least to the greatest of the `covers`, on its first axis, in each `thickness`."""
    across = np.linspace(covers.min(), covers.max(), _POINTS // 2)[:, None]
    return swept(replace(ship, ice=altered(ship.ice, thickness=thickness, concentration=across)))


def swept(ship: Balance) -> Answer:
    return Answer(ship.method.name, ship.hull, ship.ice, None, ship.drive, True, reach(ship))


def round_thicknesses(limit: float) -> Floats:
    """Round steps from open water to just past a limit."""
    end = float(np.clip(limit, 0.01, 5))
    step = next(s for s in np.outer([1e-3, 0.01, 0.1], [1, 2, 2.5, 5]).flat if end / s < 12)
    return (step * np.arange(np.floor(end / step) + 1 + (end < 5))).round(6)
