"""A logger's time column: seconds, timestamps or times of day, a million cells at a time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from hullice.errors import FileError, InputError
from hullice.units import Floats

DAY = 86400.0
ORDERS = ("ymd", "dmy", "mdy")
SECONDS, DATED, TIME_OF_DAY = "seconds", "dates and times", "times of day"

_SERIAL_1970 = 25569
_MONTHS = "january february march april may june july august september october november december"
_STAMP = r"^(?P<minute>[^:]*:\d\d?)(?::(?P<second>\d\d?(?:[.,:]\d+)?))?(?P<rest>[^\d.,:].*)?$"
_MINUTE = re.compile(r"(.*?)[\sT_,-]*?(오전|오후)?\s*(?<!\d)(\d\d?):(\d\d?)")
_REST = re.compile(r"([ap])?(?:\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?")


@dataclass(frozen=True)
class Clock:
    """How a file tells the time. `unit` is in seconds, and `orders` those a date may be in.

    A `serial` clock counts days as a spreadsheet does, and one `by_row` counts the rows.
    """

    kind: str
    unit: float = 1.0
    orders: tuple[str, ...] = ORDERS
    zoned: bool = False
    serial: bool = False
    by_row: bool = False

    def seconds(self, numbers: Floats) -> Floats:
        """From a column of plain numbers."""
        origin = _SERIAL_1970 if self.kind == DATED else 0
        return (numbers - origin) * self.unit


def serial_kind(times: Sequence[float], in_days: bool) -> str | None:
    """The kind of clock, if these are a spreadsheet's days: as seconds they come too fast."""
    if len(times) < 2 or (step := (times[-1] - times[0]) / (len(times) - 1) * DAY) <= 0:
        return None
    rises = np.diff(times) * DAY
    step = min(step, float(np.median(rises[rises > 0])))
    # As seconds, these steps would be over 60 kHz, or rates that no logger has.
    is_usual = step < 1.4 or any(abs(step / usual - 1) < 0.01 for usual in (2, 5, 10, 30, 60))
    if in_days or is_usual:
        if _SERIAL_1970 < times[0] < 80_000:
            return DATED
        if 0 <= times[0] < 1 and (in_days or times[0] > 1e-3):
            return TIME_OF_DAY
    return None


def date_part(cell: str) -> str | None:
    """A timestamp's date, "" for a time of day, and None for anything else."""
    stamp = re.match(_STAMP, cell)
    minute = stamp and _MINUTE.fullmatch(stamp["minute"])
    return minute[1] if minute else None


def is_zoned(cell: str) -> bool:
    return bool(re.search(r":\d\d[\d.,]*\s*(z|utc|gmt|[-+]\d)", cell, re.I))


@lru_cache(maxsize=4096)
def day_number(text: str, order: str) -> int | None:
    """Days since 1970. A four-digit year or a month's name overrules `order`."""
    parts = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]{3,}", text.lower())
    named = [n for n, name in enumerate(_MONTHS.split(), 1) if any(map(name.startswith, words))]
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if named and len(parts) == 2:
        parts, order = [parts[0], str(named[0]), parts[1]], "dmy"
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4:
        order = "ymd"
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return (date(year, month, day) - date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return None


def date_orders(dates: Sequence[str], given: str | None) -> tuple[tuple[str, ...], list[str]]:
    """The orders in which all these dates can be read, and what was assumed."""
    if given is not None and given not in ORDERS:
        raise InputError(f"`date_order=`: {given!r} is not one of {', '.join(ORDERS)}.")
    tried = [given] if given else ORDERS
    readings = {order: [day_number(text, order) for text in dates] for order in tried}
    fewest = min(days.count(None) for days in readings.values())
    readings = {order: days for order, days in readings.items() if days.count(None) == fewest}
    orders = tuple(readings)
    if dates and fewest > len(dates) / 2:
        how = f" in the order {given}. Check `date_order=`" if given else ". Write it as 2012-02-10"
        unread = dates[readings[orders[0]].index(None)]
        raise FileError(f"The date {unread!r} cannot be read{how}.")
    dotted = dates and re.fullmatch(r"\d\d?\.\s?\d+\.\s?\d{4}", dates[0])
    if dotted and "dmy" in orders and len(orders) > 1:
        return ("dmy",), [f"Dates with points, such as {dates[0]}, are read day first."]
    for text in dates:
        _day(text, orders)
    return orders, []


def _day(text: str, orders: Sequence[str]) -> int | None:
    """A date such as 03/03/2012 leaves the order open, so each later one is checked too."""
    days = {order: day for order in orders if (day := day_number(text, order)) is not None}
    if len(set(days.values())) > 1:
        raise FileError(
            f"The date {text!r} is ambiguous: its parts could be in more than one order. "
            f"Give `date_order=` {' or '.join(days)}."
        )
    return next(iter(days.values()), None)


def stamp_seconds(cells: Any, clock: Clock) -> Floats:
    """Seconds since 1970 (or midnight) from pyarrow strings, with NaN for what is no time.

    All but the seconds changes only once a minute, so only that much is read in Python.
    """
    import pyarrow.compute as pc

    parts = pc.extract_regex(pc.ascii_trim_whitespace(cells), _STAMP)
    minute, second, rest = (pc.struct_field(parts, n).fill_null("") for n in range(3))
    keys = pc.binary_join_element_wise(minute, rest, "\n").dictionary_encode()
    minutes = [_minute(key, clock) for key in keys.dictionary.to_pylist()]
    second = pc.binary_join_element_wise("0", second, "")
    second = pc.replace_substring(pc.replace_substring(second, ",", "."), ":", ".")
    seconds = second.cast("float64").to_numpy()
    return np.array(minutes)[keys.indices.to_numpy()] + np.where(seconds < 61, seconds, np.nan)


def _minute(key: str, clock: Clock) -> float:
    text, _, rest = key.partition("\n")
    match, after = _MINUTE.fullmatch(text), _REST.fullmatch(rest.strip().lower())
    if not match or not after or bool(match[1]) != (clock.kind == DATED):
        return np.nan
    day = _day(match[1], clock.orders) if match[1] else 0
    hour, minute = int(match[3]), int(match[4])
    if day is None or hour > 24 or minute > 59:
        return np.nan
    if half := after[1] or match[2]:
        hour = hour % 12 + (12 if half in ("p", "오후") else 0)
    zone = int(f"{after[2]}1") * (60 * int(after[3]) + int(after[4] or 0)) if after[2] else 0
    return DAY * day + 60 * (60 * hour + minute - zone)
