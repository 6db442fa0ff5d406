"""Constants, and values with units as people type them."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullice.errors import InputError, located

Floats = NDArray[np.floating[Any]]

Kind = tuple[str, str | None]  # of quantity, and the unit of a bare number

GRAVITY = 9.81
KNOT = 1852 / 3600
FOOT = 0.3048
MAX_ROWS = 10_000_000

MILE = 1852.0
# For each SI unit of a result: the unit in which commands show it, and that unit's SI value
SHOWN_IN = {"m": ("m", 1.0), "m/s": ("kn", KNOT), "N": ("kN", 1e3), "W": ("kW", 1e3)}

# The SI value of each unit, by kind of quantity. Spellings are as `unit_factor` folds them.
UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "ft": FOOT, "in": 0.0254},
    "distance": {"nm": MILE, "km": 1e3, "m": 1},
    "area": {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": FOOT**2},
    "speed": {"kn": KNOT, "m/s": 1, "cm/s": 1e-2, "mm/s": 1e-3, "km/h": 1 / 3.6, "ft/s": FOOT},
    "stress": {
        "pa": 1,
        "kpa": 1e3,
        "mpa": 1e6,
        "gpa": 1e9,
        "n/m2": 1,
        "kn/m2": 1e3,
        "n/mm2": 1e6,
        "kgf/cm2": GRAVITY * 1e4,
        "tf/m2": GRAVITY * 1e3,
        "psi": 6894.757,
    },
    "force": {"n": 1, "kn": 1e3, "mn": 1e6, "kgf": GRAVITY, "tf": GRAVITY * 1e3, "lbf": 4.448222},
    "power": {"w": 1, "kw": 1e3, "mw": 1e6, "hp": 745.7},
    "mass": {"kg": 1, "t": 1e3, "kt": 1e6},
    "density": {"kg/m3": 1, "t/m3": 1e3, "g/cm3": 1e3},
    "viscosity": {"m2/s": 1, "mm2/s": 1e-6},
    "angle": {"deg": math.pi / 180, "rad": 1},
    "time": {"s": 1, "ms": 1e-3, "min": 60, "h": 3600},
    "number": {},
}
_SPELLINGS = {  # under a unit's name, with its kind where two kinds share the name
    "m": "metre metres meter meters м",
    "cm": "centimetre centimetres centimeter centimeters см",
    "mm": "millimetre millimetres millimeter millimeters мм",
    "nm": "nmi n.m. mile miles nauticalmile nauticalmiles nautical_miles",
    "ft": "foot feet '",
    "in": 'inch inches "',
    "speed kn": "kt kts knot knots уз",
    "force kn": "кн",
    "m/s": "m_s ms-1 mps m/sec м/с",
    "km/h": "km_h kmh kph",
    "kg/m3": "kg_m3",
    "kgf/cm2": "kgf_cm2",
    "t": "tonne tonnes",
    "tf": "t tonf",
    "deg": "° degree degrees",
}
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


def unit_factor(unit: str, kind: str) -> float:
    """The SI value of one `unit` of this kind of quantity.

    >>> unit_factor("kN", "force"), unit_factor("Feet", "length")
    (1000.0, 0.3048)
    """
    if (unit.strip(), kind) == ("mN", "force"):
        return 1e-3  # case matters here: model forces are this small
    folded = re.sub(r"[\s^]", "", unit.lower()).replace("²", "2").replace("³", "3")
    for name, factor in UNITS[kind].items():
        spellings = _SPELLINGS.get(name) or _SPELLINGS.get(f"{kind} {name}", "")
        if folded in (name, *spellings.split()) and (unit.strip(), kind) != ("kN", "speed"):
            return float(factor)
    cure = f"Use one of {', '.join(UNITS[kind])}." if UNITS[kind] else "Give a plain number."
    raise InputError(f"{unit!r} is not a unit of {kind}. {cure}")


def length_unit(metres: float) -> str:
    """The name of a unit of length, from its size."""
    names = (name for name, size in UNITS["length"].items() if math.isclose(size, metres))
    return next(names, f"units of {metres:g} m")


def is_unit(unit: str, kind: str) -> bool:
    try:
        unit_factor(unit, kind)
    except InputError:
        return False
    return True


def quantity(value: str | float, kind: str, bare: str | None = None) -> float:
    """A finite value in SI. One without a unit is in `bare`, or else in SI already.

    >>> quantity("60cm", "length"), quantity("500", "stress", "kPa")
    (0.6, 500000.0)
    """
    match = _QUANTITY.fullmatch(str(value).strip().replace("−", "-"))
    if not match or not math.isfinite(number := float(match[1])):
        raise InputError(f"{value!r} is not a finite number.")
    if re.match(r",\d", match[2]):
        raise InputError(f"{value!r} is not one number. Give one value, with a decimal point.")
    unit = match[2] or bare
    return number * (unit_factor(unit, kind) if unit else 1.0)


def in_si(given: Mapping[str, Any], kinds: Mapping[str, Kind], place: str = "{}") -> dict[str, Any]:
    """The values given for the keys of `kinds`, none negative. `place` names a wrong one."""
    values = {}
    for key, (kind, bare) in kinds.items():
        if given.get(key) is not None:
            with located(place.format(key)):
                values[key] = float(checked("value", quantity(given[key], kind, bare)))
    return values


def span_text(values: ArrayLike) -> str:
    """The least and the greatest, for a note.

    >>> span_text([0.5, 15000.0]), span_text(2.0)
    ('0.5 to 15,000', '2')
    """
    array = np.asarray(values)
    ends = [end.reduce(array, axis=None) if array.size else 0 for end in (np.fmin, np.fmax)]
    return " to ".join(dict.fromkeys(f"{end:{',.0f' if end >= 1e4 else '.4g'}}" for end in ends))


def quantities(text: str, kind: str, bare: str | None = None) -> Floats:
    """A list in SI, from `2,3,4` or `start:stop:step` with the stop included.

    A unit that stands only at the end of a range serves for all of it.

    >>> quantities("20:60:20cm", "length", "m").round(3).tolist()
    [0.2, 0.4, 0.6]
    >>> quantities("1m:1.5m:25cm,2", "length", "m").tolist()
    [1.0, 1.25, 1.5, 2.0]
    """
    return np.concatenate([_range(item, kind, bare) for item in text.split(",")])


def _range(text: str, kind: str, bare: str | None) -> Floats:
    parts = text.split(":")
    units = [match[2] if (match := _QUANTITY.fullmatch(p.strip())) else "" for p in parts]
    shared = units[-1] if len(parts) == 3 and not any(units[:2]) else ""
    values = [quantity(part, kind, shared or bare) for part in parts]
    series = _series(values, text)
    sizes = {quantity(1, kind, unit or bare) for unit in units}
    # A step that ends the range at once, short of its stop, was likely meant in another unit.
    short = len(series) == 1 or (len(series) == 2 and series[-1] != values[1])
    if short and len(sizes) > 1 and not all(units):
        written = (
            part.strip() + ("" if unit else bare or "")
            for part, unit in zip(parts, units, strict=True)
        )
        raise InputError(
            f"The units of {text!r} are in doubt. Give each number its own, as in "
            f"{':'.join(written)}."
        )
    return series


def _series(values: list[float], text: str) -> Floats:
    if len(values) == 1:
        return np.array(values)
    if len(values) != 3:
        raise InputError(f"{text!r} is not a range. Write start:stop:step, such as 1:6:0.5.")
    start, stop, step = values
    if step == 0 or (stop - start) / step < 0:
        raise InputError(f"The step in {text!r} never leads from the start to the stop.")
    steps = (stop - start) / step
    if steps >= MAX_ROWS:
        raise InputError(f"{text!r} has more than the limit of {MAX_ROWS:,} values.")
    series = start + step * np.arange(int(steps + 1e-9) + 1)
    if abs(series[-1] - stop) < 1e-8 * abs(step):
        series[-1] = stop  # rounding must not take it past a bound, such as 10/10
    return series


def concentration(text: str) -> float:
    """The fraction of the sea that is ice, from `8`, `8/10`, `80%` or `0.8`."""
    text = text.strip()
    if text.endswith("%"):
        fraction = quantity(text[:-1], "number") / 100
    elif text.endswith("/10"):
        fraction = quantity(text[:-3], "number") / 10
    else:
        number = quantity(text, "number")
        if number == 1:
            raise InputError("A concentration of 1 could be a tenth or all. Write 1/10 or 10/10.")
        fraction = number if number < 1 else number / 10
    if not 0 <= fraction <= 1:
        raise InputError(f"Concentration {text} is not from 0 to 10 tenths. Write 8/10 or 80%.")
    return fraction


def concentrations(text: str) -> Floats:
    """A list or range of concentrations. A range is read in one notation, told by its ends."""
    lists = []
    for item in text.split(","):
        if ":" not in item:
            lists.append(np.array([concentration(item)]))
            continue
        numbers = [quantity(re.sub(r"(%|/10)\s*$", "", part), "number") for part in item.split(":")]
        whole = 100 if "%" in item else 10 if "/10" in item or max(numbers[:2]) > 1 else 1
        if whole == 1 and abs(numbers[-1]) >= 1:
            concentration("1")
        lists.append(_series(numbers, item) / whole)
    return checked("concentration", np.concatenate(lists), most=1)


def checked(name: str, value: ArrayLike, *, positive: bool = False, most: float = 1e30) -> Floats:
    """`value` as a read-only array of its own, refused if it is negative or not finite."""
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise InputError(f"The {name} has masked cells, which cannot be used here. Leave them out.")
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be a number in SI units, not {value!r}.") from None
    if array.size:
        low, high = array.min(), array.max()
        if not (np.isfinite(low) and np.isfinite(high)):
            raise InputError(f"The {name} must be a finite number, not NaN or infinite.")
        if low < 0 or (positive and low == 0):
            raise InputError(f"The {name} must be {'above zero' if positive else 'zero or more'}.")
        if high > most:
            raise InputError(f"The {name} must be at most {most:g}, not {high:g}.")
    array.flags.writeable = False
    return array
