"""`Runs`: what was measured in a test, one value a run."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullice._frozen import altered, fill
from hullice.errors import InputError, unknown
from hullice.readers.text import as_one
from hullice.units import Floats
from hullice.units.frames import Tabular, own_axis
from hullice.units.labels import Axis, axes_of

Texts = NDArray[np.str_]
Mask = NDArray[np.bool_]

_CONDITIONS = {
    "level": "level unbroken intact continuous sheet selfpropelled propelled selfpropulsion",
    "presawn": "presawn presawed precut sawn",
    "pack": "pack floe floes",
    "open": "open openwater ow water calmwater icefree",
    "limit": "limit limiting limitingthickness limitthickness",
}
_SPELLED = {word: name for name, words in _CONDITIONS.items() for word in words.split()}
_MAY_BE_ZERO = ("speed", "resistance", "thrust", "friction", "concentration")
# The units of what every table of runs has: as measured, as planned and as reduced.
RUN_UNITS = {
    "sheet": "",
    "condition": "",
    "speed": "m/s",
    "thickness": "m",
    "strength": "Pa",
    "modulus": "Pa",
    "friction": "",
    "ice_density": "kg/m3",
    "concentration": "",
}


@dataclass(frozen=True, init=False, eq=False)
class Runs(Tabular):
    """Runs as measured, in SI units at the test's own scale. NaN is a value that was not given.

    `condition` is level, presawn, pack, open, or limit for the thickest ice that a self-propelled
    model breaks. `resistance` is the total, unless `ice_only` says that open water has been taken
    out. `ratio` and the water describe the basin. `sheet` and `hull` are labels. `index` is that of
    the columns, where they came from pandas or xarray and all had the same.
    """

    condition: Texts
    speed: Floats
    thickness: Floats
    strength: Floats
    resistance: Floats
    modulus: Floats
    friction: Floats
    concentration: Floats
    thrust: Floats
    ice_density: Floats
    water_density: Floats
    water_viscosity: Floats
    ratio: Floats
    sheet: Texts
    hull: Texts
    ice_only: bool
    # For messages: each run's place in its file, such as "row 7", and what the reader noted.
    place: Texts = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    index: Any = field(repr=False)

    _UNITS: ClassVar = RUN_UNITS | {
        "resistance": "N",
        "thrust": "N",
        "water_density": "kg/m3",
        "water_viscosity": "m2/s",
        "ratio": "",
        "hull": "",
    }

    def __init__(
        self,
        condition: ArrayLike,
        speed: ArrayLike,
        thickness: ArrayLike = np.nan,
        strength: ArrayLike = np.nan,
        resistance: ArrayLike = np.nan,
        *,
        modulus: ArrayLike = np.nan,
        friction: ArrayLike = np.nan,
        concentration: ArrayLike = np.nan,
        thrust: ArrayLike = np.nan,
        ice_density: ArrayLike = np.nan,
        water_density: ArrayLike = np.nan,
        water_viscosity: ArrayLike = np.nan,
        ratio: ArrayLike = np.nan,
        sheet: ArrayLike = "",
        hull: ArrayLike = "",
        ice_only: bool = False,
    ) -> None:
        given = dict(locals())
        columns = {name: _array(name, given[name], float) for name in NUMBERS}
        columns |= {name: _array(name, given[name], str) for name in ("condition", "sheet", "hull")}
        try:
            arrays = np.broadcast_arrays(*columns.values())
        except ValueError:
            sizes = ", ".join(f"{name} {a.size}" for name, a in columns.items() if a.size != 1)
            raise InputError(f"The columns of the runs differ in length: {sizes}.") from None
        columns = {name: array.flatten() for name, array in zip(columns, arrays, strict=True)}
        if not len(columns["speed"]):
            raise InputError("There are no runs. Give at least one.")
        columns |= {name: np.array(as_one(columns[name].tolist())) for name in ("sheet", "hull")}
        columns["condition"] = np.array([condition_name(text) for text in columns["condition"]])
        if found := first_fault(columns):
            raise InputError(f"Run {found[1] + 1}: {found[2]}")
        columns["place"] = np.array([f"run {i + 1}" for i in range(len(columns["speed"]))])
        for array in columns.values():
            array.flags.writeable = False
        index = _shared_index(given.values(), len(columns["speed"]))
        fill(self, **columns, ice_only=ice_only, assumptions=(), warnings=(), index=index)

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("run", len(self), self.index),)

    def __len__(self) -> int:
        return len(self.speed)

    def __getitem__(self, which: Any) -> "Runs":
        """Some of the runs, by a mask, a slice or their indices."""
        rows = np.atleast_1d(np.arange(len(self))[which])
        if not len(rows):
            raise IndexError("No run is selected.")
        columns = {k: v[rows] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return altered(self, **columns, index=None if self.index is None else self.index[rows])


NUMBERS = (
    *("speed", "thickness", "strength", "resistance", "modulus", "friction", "concentration"),
    *("thrust", "ice_density", "water_density", "water_viscosity", "ratio"),
)


def _array(name: str, value: ArrayLike, kind: type) -> NDArray[Any]:
    try:
        return np.array(value, dtype=kind)
    except (TypeError, ValueError):
        raise InputError(f"The {name} of the runs must be numbers in SI units.") from None


def _shared_index(columns: Iterable[Any], size: int) -> Any:
    axes = [axis for column in columns for axis in axes_of(column) or ()]
    indexes = [axis.labels for axis in axes if axis.labels is not None]
    if indexes and all(len(index) == size and index.equals(indexes[0]) for index in indexes):
        return indexes[0]
    return None


def condition_name(text: str) -> str:
    """The condition that a cell means.

    >>> condition_name("Pre-sawn ice"), condition_name("Open Water")
    ('presawn', 'open')
    """
    word = re.sub(r"[\W_]", "", text.lower()).removesuffix("ice")
    if word not in _SPELLED:
        raise unknown("condition", str(text)[:40], _CONDITIONS)
    return _SPELLED[word]


def needed(columns: Mapping[str, NDArray[Any]]) -> dict[str, Mask]:
    """The runs that cannot do without each value."""
    condition = columns["condition"]
    towed = (condition != "limit") & np.isnan(columns["thrust"])
    return {
        "speed": condition != "limit",
        "thickness": condition != "open",
        "strength": (condition == "level") & (towed | ~np.isnan(columns["resistance"])),
        "concentration": condition == "pack",
        "resistance": towed,
    }


def first_fault(columns: Mapping[str, NDArray[Any]]) -> tuple[str, int, str] | None:
    """The column, the run and the description of the first value that cannot be used."""
    condition, cover, need = columns["condition"], columns["concentration"], needed(columns)
    icy, solid = condition != "open", (condition != "open") & (condition != "pack")
    checks = [
        (name, runs & np.isnan(columns[name]), f"The {name} is blank. Fill it in.")
        for name, runs in need.items()
    ]
    for name in NUMBERS:
        values, what = columns[name], name.replace("_", " ")
        checks.append((name, values < 0, f"The {what} is negative. Give its size, without a sign."))
        checks.append((name, values > 1e15, f"The {what} is far too large. Correct it."))
        if name not in _MAY_BE_ZERO:
            used = need.get(name, (condition == "level") if name == "modulus" else icy)
            used = used | (name in ("ratio", "water_density", "water_viscosity"))
            checks.append((name, used & (values == 0), f"The {what} is zero. Correct it."))
    checks += [
        (
            "resistance",
            icy & need["resistance"] & (columns["resistance"] == 0),
            "The resistance in ice is zero. Fill it in, or remove the run.",
        ),
        ("concentration", cover > 1, "The concentration is over 10/10. Correct it."),
        (
            "concentration",
            solid & (cover > 0) & (cover < 1),
            "Only pack ice has a concentration under 10/10. Correct it, or the condition.",
        ),
    ]
    faults = [(name, int(bad.argmax()), text) for name, bad, text in checks if bad.any()]
    return min(faults, key=lambda fault: fault[1], default=None)


def listed(places: Texts) -> str:
    """A few runs' places, for a message."""
    more = f" and {len(places) - 4} more" if len(places) > 4 else ""
    return ", ".join(places[:4]) + more


def counted(runs: int) -> str:
    return "1 run" if runs == 1 else f"{runs:,} runs"
