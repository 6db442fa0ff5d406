"""Spencer's split of measured ice resistance (unchecked against the original).

Breaking is level less pre-sawn ice. Buoyancy is pre-sawn ice at creeping speed, or its intercept,
and clearing is the rest.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.modeltest.runs import Mask, Texts, listed
from hullice.units import Floats

CREEPING = 0.15  # m/s at full scale: 0.02 to 0.035 m/s for a model of 1:50 to 1:20
SAME_SPEED = 0.03  # a carriage repeats its speed well within this share
_LEAST_SPREAD = 0.15  # of the highest speed, for a line to be drawn through runs


def groups(labels: NDArray[Any], among: Mask | None = None) -> Iterator[NDArray[np.intp]]:
    """The indices of the runs that have each label: of all, or of those `among`."""
    rows = np.arange(len(labels)) if among is None else np.flatnonzero(among)
    rows = rows[np.argsort(labels[rows], kind="stable")]
    if len(rows):
        yield from np.split(rows, np.flatnonzero(labels[rows][1:] != labels[rows][:-1]) + 1)


def speed_classes(speed: Floats) -> NDArray[np.intp]:
    """A number for each run, shared by runs at what is meant as the same speed."""
    speeds, which = np.unique(speed, return_inverse=True)
    firsts = [speeds[0]]
    for value in speeds:
        if value > firsts[-1] * (1 + SAME_SPEED):
            firsts.append(value)
    return (np.searchsorted(firsts, speeds, side="right") - 1)[which]


def speed_means(speed: Floats, force: Floats) -> tuple[Floats, Floats]:
    """The distinct speeds in order, and the mean force of the repeats at each."""
    classes = speed_classes(speed)
    counts = np.bincount(classes)
    return np.bincount(classes, speed) / counts, np.bincount(classes, force) / counts


def _curve(speed: Floats, force: Floats, at: Floats) -> tuple[float, Floats, Mask]:
    """Runs in broken ice: their buoyancy, their force `at` other speeds, and which lie beyond."""
    speed, force = speed_means(speed, force)
    beyond = (at < speed[0] * (1 - SAME_SPEED)) | (at > speed[-1] * (1 + SAME_SPEED))
    slope = intercept = np.nan
    if np.ptp(speed) > _LEAST_SPREAD * speed[-1]:
        slope, intercept = np.polyfit(speed, force, 1)
    buoyancy = force[0] if speed[0] <= CREEPING else intercept
    step = at - np.clip(at, speed[0], speed[-1])
    values = np.interp(at, speed, force) + np.where(beyond, slope, np.nan_to_num(slope)) * step
    return (buoyancy if buoyancy > 0 else np.nan), np.where(values > 0, values, np.nan), beyond


def split(
    run: dict[str, Floats], ice: Floats, condition: Texts, sheet: Texts, place: Texts
) -> tuple[dict[str, Floats], list[str], list[str]]:
    """Each run's components, NaN where the runs do not give them; assumptions; and doubts."""
    speed, measured = run["speed"], ~np.isnan(ice)
    level, sawn, pack = (measured & (condition == name) for name in ("level", "presawn", "pack"))
    # Broken ice is carried from one sheet to another in proportion to this.
    size = run["thickness"] * (0.6 + 4 * run["friction"])
    buoyancy, broken = np.full((2, len(ice)), np.nan)
    extended = np.zeros(len(ice), dtype=bool)

    def fill(rows: NDArray[np.intp], sources: NDArray[np.intp]) -> None:
        """Give the `rows` what they still lack, from the runs in `sources`."""
        if len(sources):
            still, moving, beyond = _curve(
                speed[sources], ice[sources] / size[sources], speed[rows]
            )
            lacking = np.isnan(broken[rows])
            extended[rows] |= lacking & beyond & ~np.isnan(moving)
            broken[rows] = np.where(lacking, moving * size[rows], broken[rows])
            buoyancy[rows] = np.where(np.isnan(buoyancy[rows]), still * size[rows], buoyancy[rows])

    for rows in groups(sheet, level | sawn):
        fill(rows, rows[sawn[rows]])
    lacked = np.isnan([buoyancy, broken])
    fill(np.flatnonzero(level | sawn), np.flatnonzero(sawn))
    borrowed = (lacked[0] & ~np.isnan(buoyancy)) | (lacked[1] & ~np.isnan(broken))
    for same_cover in groups(run["concentration"].round(2), pack):
        for rows in groups(sheet[same_cover]):
            if len(rows) > 1:
                fill(same_cover[rows], same_cover[rows])

    broken = np.where(sawn | pack, ice, broken)
    parts = {"breaking": ice - broken, "buoyancy": buoyancy, "clearing": broken - buoyancy}
    for part in parts.values():
        part[condition == "open"] = 0
    unsplit = np.isnan(buoyancy)
    notes = {
        "Buoyancy is broken ice at creeping speed, or else its straight line's value at rest.": (
            (level | sawn | pack) & ~unsplit
        ),
        "Where a sheet has too few pre-sawn runs, those of all sheets serve, in proportion to "
        "thickness": borrowed,
        "Pre-sawn ice is extended along its straight line to other speeds": extended & level,
    }
    doubts = {
        "Breaking cannot be split off without a pre-sawn run at the same speed, or two at "
        "different speeds": level & np.isnan(broken),
        "Buoyancy and clearing cannot be told apart without a pre-sawn run at creeping speed, or "
        "two at different speeds whose line stays above zero": (level | sawn) & unsplit,
        "In pack ice, buoyancy and clearing cannot be told apart without runs at two speeds in "
        "the same sheet and concentration, whose line stays above zero": pack & unsplit,
        "Breaking is negative, since level ice gave less than pre-sawn ice": parts["breaking"] < 0,
        "Clearing is negative, since the run gave less than the buoyancy": (
            parts["clearing"] < -0.02 * abs(ice)
        ),
    }
    return parts, concerning(notes, place), concerning(doubts, place)


def concerning(messages: dict[str, Mask], place: Texts) -> list[str]:
    """Each message that concerns any run. One that ends without a stop is given their places."""
    return [
        text if text.endswith(".") else f"{text} ({listed(place[mask])})."
        for text, mask in messages.items()
        if mask.any()
    ]
