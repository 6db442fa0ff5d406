"""Which of a logger's columns are rosettes and which the speed; and an influence matrix."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hullice.errors import FileError, located
from hullice.loads.gauges.loggers.head import Log
from hullice.loads.gauges.rosette import MOST_TRUE_STRAIN
from hullice.notes import guess, warning
from hullice.readers.tables.formats import read_tables
from hullice.readers.text import as_one
from hullice.units import Floats, is_unit, unit_factor

ARMS = "abc"
_SPEEDS = ["speed", "ship speed", "gps speed", "sog", "speed over ground", "velocity"]
_MICROSTRAIN = r"([uµμ]|micro)[ -]?(e|ε|eps|strains?|str|st|s|m/m|m_m)|1e-0?6|ppm"
_STRAIN_UNITS = {"mm/m": 1e3, "%": 1e4, "m/m": 1e6, "mm/mm": 1e6, "strain": 1e6}
_STRAINS = r"strains?|units?|values|readings|dehnung(?:en)?"
_UNIT = rf"(?:\s*[\[(](.*)[\])]|[\s_,/]+({_MICROSTRAIN}|mm/m|m/m|strain))?"


Channels = dict[tuple[str, int], tuple[int, float]]


def channels(log: Log) -> tuple[Channels, list[str]]:
    """By (rosette, arm): the channel's column, and its unit in microstrain. And any doubt."""
    found = _titled(log)
    scaled = [(column, unit) for column, unit in found.values() if unit > 1]
    strains = [
        abs(value) * unit / 1e6
        for row in log.sample[:500]
        for column, unit in scaled
        if (value := log.number(row[column]))
    ]
    if not strains or np.median(strains) < MOST_TRUE_STRAIN:
        return found, []
    doubt = (
        f"{log.path.name}: In the unit that the file gives, the strains would be about "
        f"{np.median(strains):.3g} m/m, which no steel bears. They were read as microstrain."
    )
    return {key: (column, 1.0) for key, (column, _) in found.items()}, [warning("strain", doubt)]


def _titled(log: Log) -> Channels:
    for arms in (list(ARMS), ["0", "45", "90"]):
        found: Channels = {}
        pattern = rf"(.+?)(?:[\s_.-]+|(?<=\d)(?=[abc]))({'|'.join(arms)})(?:°|deg)?{_UNIT}"
        for column, title in enumerate(log.titles):
            match = re.fullmatch(pattern, title, re.I)
            if not match or column in log.when or re.search(r"temp", match[1], re.I):
                continue
            key = (match[1], arms.index(match[2].lower()))
            if key in found:
                raise FileError(f"There are two columns {title!r}. Remove or rename one.")
            unit = (
                match[3] or match[4] or log.units[column] or log.caption_unit(_STRAINS, _is_reading)
            )
            found[key] = column, _strain_unit(title, unit)
        if any(all((name, arm) in found for arm in range(3)) for name, _ in found):
            return found
    raise FileError(
        "No rosette has all three of its columns. Name them NAME_a, NAME_b and NAME_c, for 0°, "
        f"45° and 90°; the titles begin {', '.join(log.titles[:5])}."
    )


def _is_reading(unit: str) -> bool:
    """A unit of strain, or of a bridge's raw output, which is refused."""
    return unit in _STRAIN_UNITS or bool(re.fullmatch(rf"{_MICROSTRAIN}|m?v(/v)?|volts", unit))


def _strain_unit(title: str, unit: str) -> float:
    unit = unit.strip().lower()
    if not unit or re.fullmatch(_MICROSTRAIN, unit):
        return 1.0
    if unit not in _STRAIN_UNITS:
        raise FileError(f"Column {title!r}: {unit!r} is not a unit of strain. Give microstrain.")
    return _STRAIN_UNITS[unit]


def speed_column(log: Log) -> tuple[int, float, list[str]] | None:
    """The column, its unit in m/s, and what was assumed."""
    if (found := log.named(_SPEEDS, "speed")) is None:
        return None
    column, unit = found
    unit = unit or log.caption_unit("speeds?|sog", lambda word: is_unit(word, "speed"))
    text = f"The column {log.titles[column]!r} is taken to be in knots."
    notes: list[str] = [] if unit else [guess("speed-unit", text)]
    with located(f"Column {log.titles[column]!r}"):
        return column, unit_factor(unit or "kn", "speed"), notes


def read_influence(path: Path, gauges: Sequence[str]) -> tuple[Floats, list[str]]:
    """The matrix with a row for each of `gauges` (NaN where it has none), and what was assumed."""
    table = max(read_tables(path), key=lambda table: len(table.rows))
    with located(path):
        numeric = np.array([[table.parse(cell) is not None for cell in row] for row in table.rows])
        rows = np.flatnonzero(numeric.any(axis=1)).tolist()
        if not rows:
            raise FileError("There are no numbers in it. Give a row for each gauge.")
        cells = [table.text(row, n) for row in rows for n in range(numeric.shape[1])]
        labels = as_one([*gauges, *cells])
        known, texts = labels[: len(gauges)], np.reshape(labels[len(gauges) :], (len(rows), -1))
        matches = np.isin(texts, known)
        label = int(matches.sum(axis=0).argmax())
        # Gauges may be called 1, 2, 3, and then only a full set tells names from numbers.
        in_words = not numeric[rows[-1], label] and matches.any()
        notes = []
        if in_words or matches[:, label].sum() == len(gauges):
            places = [known.index(name) for name in texts[matches[:, label], label]]
            rows = np.array(rows)[matches[:, label]].tolist()
            if len(set(places)) < len(places):
                raise FileError("A gauge has two rows. Remove one.")
            numeric[:, label] = False
        elif len(rows) != len(gauges) or texts[-1, 0][:1].isalpha():
            raise FileError(
                f"Its {len(rows)} rows cannot be matched to the record's {len(gauges)} gauges. "
                f"Begin each row with its gauge's name: {', '.join(gauges)}."
            )
        else:
            places = list(range(len(gauges)))
            notes = [f"The influence matrix's rows are taken as {', '.join(gauges)}."]
        patches = np.flatnonzero(numeric[rows].any(axis=0)).tolist()
        matrix = np.full((len(gauges), len(patches)), np.nan)
        matrix[places] = [[table.number(row, n) for n in patches] for row in rows]
        return matrix, notes
