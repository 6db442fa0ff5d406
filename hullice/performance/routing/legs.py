"""A voyage's legs, checked and completed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import InputError, located, unknown
from hullice.notes import Notes, guess
from hullice.performance.heavy_ice.keels import WIDTH
from hullice.performance.routing.polaris import MIDDLES, TYPES
from hullice.readers.tables.legs import LegRows, read_legs
from hullice.units import Floats

MOST_LEGS = 1000
LegsLike = str | Path | Iterable[Mapping[str, Any]]

# The most that each can be, in SI
_MOST = {
    "distance": 4e7,
    "thickness": 10,
    "snow": 2,
    "concentration": 1,
    "floe": 1e5,
    "channel": 10,
    "ridges": 0.1,
    "keel": 30,
} | dict.fromkeys(TYPES, 10)
_FROM_TYPES = guess("leg-ice", "Where a leg has no thickness, it is the mean of its types of ice.")
_AROUND = guess("leg-channel", "In a channel, the ice around counts only for POLARIS.")


@dataclass(frozen=True, eq=False)
class Legs:
    """In SI. `cover` is infinite in level ice. `snow`, `floe` and `tenths` may be NaN."""

    names: list[str]
    distance: Floats
    thickness: Floats
    snow: Floats
    cover: Floats
    floe: Floats
    channel: Floats
    ridges: Floats
    keel: Floats
    tenths: Floats  # (legs, types)
    notes: Notes

    def named(self, which: NDArray[np.bool_]) -> str:
        names = [repr(self.names[index]) for index in np.flatnonzero(which)]
        more = f" and {len(names) - 6} more" if len(names) > 6 else ""
        return ", ".join(names[:6]) + more


def legs_of(given: LegsLike) -> Legs:
    if not isinstance(given, str | Path):
        return _completed(_from_mappings(given))
    rows = read_legs(given, TYPES, MOST_LEGS)
    with located(given):
        return _completed(rows)


def _from_mappings(given: Any) -> LegRows:
    try:
        legs = [dict(leg) for leg in given]
        names = [str(leg.pop("name", None) or "") for leg in legs]
        keys = {key for leg in legs for key in leg}
        for key in keys - _MOST.keys():
            raise unknown("key of a leg", str(key), _MOST)
        values = {key: np.array([leg.get(key) for leg in legs], dtype=float) for key in keys}
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            'Give the legs as a file, or as a list such as [{"distance": 50e3, "thickness": 0.8}].'
        ) from None
    return LegRows(names, values, Notes())


def _completed(rows: LegRows) -> Legs:
    if not 0 < (count := len(rows.names)) <= MOST_LEGS:
        raise InputError(f"A voyage has from 1 to {MOST_LEGS:,} legs, not {count:,}.")
    names = [name or f"leg {index + 1}" for index, name in enumerate(rows.names)]
    given = {key: rows.values.get(key, np.full(count, np.nan)) for key in _MOST}

    def refuse(which: NDArray[np.bool_], text: str) -> None:
        if which.any():
            raise InputError(f"{names[which.argmax()]!r}: {text}")

    for key, values in given.items():
        refuse(values < 0, f"The {key} is negative. Correct it.")
        refuse(values > _MOST[key], f"The {key} is beyond any at sea. Check its unit.")
    refuse(np.isnan(given["distance"]), "The distance is missing. Give it.")
    tenths = np.column_stack([given[key] for key in TYPES])
    typed, total = ~np.isnan(tenths).all(axis=1), np.nansum(tenths, axis=1)
    refuse(total > 10.001, "The types of ice come to over 10 tenths. Correct them.")
    refuse(
        (total > 0) & (total < 1.001) & (tenths % 1 > 0).any(axis=1),
        "The types of ice seem to be fractions. Give tenths.",
    )
    refuse((tenths[:, 0] >= 0) & (total < 9.999), "With ice_free, the tenths must come to 10.")
    tenths = np.nan_to_num(tenths)
    icy = tenths[:, 1:].sum(axis=1)
    tenths[:, 0], tenths[~typed] = 10 - icy, np.nan

    thickness, cover = given["thickness"], given["concentration"]
    channel, ridges, keel = (np.nan_to_num(given[key]) for key in ("channel", "ridges", "keel"))
    refuse(
        typed & (abs(10 * cover - icy) > 0.5),
        "The concentration is not the sum of the types of ice. Correct one of them.",
    )
    refuse(
        typed & (thickness == 0) & (icy > 0),
        "The thickness is zero, but there are types of ice. Leave it blank.",
    )
    if (from_types := np.isnan(thickness) & (icy > 0)).any():
        rows.notes.add(_FROM_TYPES)
        thickness = np.where(from_types, tenths @ MIDDLES / np.maximum(icy, 1e-9), thickness)
    cover = np.where(np.isnan(cover), np.where(typed, icy / 10, np.inf), cover)
    has_ice = (np.isfinite(cover) & (cover > 0)) | (ridges > 0) | (given["snow"] > 0)
    refuse(np.isnan(thickness) & has_ice & (channel == 0), "The ice has no thickness. Give it.")
    refuse((given["floe"] > 0) & np.isinf(cover), "The floes have no concentration. Give it.")
    refuse((ridges > 0) & np.isnan(given["keel"]), "The ridges have no keel. Give its mean depth.")
    refuse(
        (keel > 0) & np.isnan(given["ridges"]),
        "There is a keel but no ridges. Give their number, or 0.",
    )
    ridges = ridges * (keel > 0)
    refuse((ridges > 0) & (channel > 0), "A leg is in a channel or among ridges. Leave one out.")
    refuse(
        WIDTH * keel * ridges > 1,
        "The keels would cover more than the whole leg. Check the ridges' unit.",
    )
    if ((channel > 0) & (thickness > 0)).any():
        rows.notes.add(_AROUND)
    if blank := [names[i] for i in np.flatnonzero(np.isnan(thickness) & (channel == 0) & ~typed)]:
        listed = ", ".join(repr(name[:20]) for name in blank[:2])
        if len(blank) > 2:
            listed += " and others"
        rows.notes.add(guess("leg-open", f"With no thickness, open water is taken for {listed}."))
    thickness = np.where(np.isnan(thickness), channel, thickness)
    return Legs(
        names,
        given["distance"],
        thickness,
        given["snow"],
        cover,
        given["floe"],
        channel,
        ridges,
        keel,
        tenths,
        rows.notes,
    )
