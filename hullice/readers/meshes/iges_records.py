"""The records of an IGES file: its unit and scale, and its entities, read and written again."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hullice.readers.text import to_float
from hullice.units import FOOT, Floats

_SCALE, _FLAG, _NAME = 12, 13, 14  # places among the global parameters
# By the standard's flag: the size in metres, its own name, and how programs spell it out.
_UNITS = {
    1: (0.0254, "INCH", "IN|INCH(ES)?"),
    2: (1e-3, "MM", "MM|MILLIMET(ER|RE)S?"),
    4: (FOOT, "FT", "FT|FEET|FOOT"),
    5: (5280 * FOOT, "MI", "MI|MILES?"),
    6: (1.0, "M", "M|MET(ER|RE)S?"),
    7: (1e3, "KM", "KM|KILOMET(ER|RE)S?"),
    8: (2.54e-5, "MIL", "MILS?"),
    9: (1e-6, "UM", "UM|MICRONS?"),
    10: (1e-2, "CM", "CM|CENTIMET(ER|RE)S?"),
    11: (2.54e-8, "UIN", "UIN|MICROINCH(ES)?"),
}


@dataclass(eq=False)
class Entity:
    """Its two lines in the directory, and its parameters as they stand in the file."""

    entry: tuple[str, str]
    lines: list[str]
    marks: tuple[str, str]  # between parameters, and after the last

    @property
    def kind(self) -> int:
        return _whole(self.entry[0][:8])

    @property
    def form(self) -> int:
        return _whole(self.entry[1][32:40])

    @property
    def matrix(self) -> int:
        """The number of the entity that moves it, or 0."""
        return _whole(self.entry[0][48:56])

    @property
    def is_blanked(self) -> bool:
        return _whole(self.entry[0][64:66]) == 1

    @property
    def is_dependent(self) -> bool:
        """Whether it exists only as a part of another."""
        return _whole(self.entry[0][66:68]) in (1, 3)

    @property
    def is_annotation(self) -> bool:
        return _whole(self.entry[0][68:70]) == 1

    @cached_property
    def fields(self) -> list[str]:
        """Its parameters, numbered as in the standard: the first is its kind again."""
        text, (comma, end) = "".join(self.lines), self.marks
        if "H" in text or "h" in text:
            return _fields(text, comma, end)[0]
        return text.partition(end)[0].replace(" ", "").split(comma)

    def numbers(self, start: int, count: int) -> Floats:
        fields = self.fields[start : start + count]
        if len(fields) != count:
            raise ValueError("too few parameters")
        return np.array([text.upper().replace("D", "E") or 0 for text in fields], dtype=float)

    def integers(self, start: int, count: int) -> list[int]:
        return [int(value) for value in self.numbers(start, count).tolist()]

    def rewrite(self, fields: list[str]) -> None:
        comma, end = self.marks
        self.fields, self.lines = fields, []
        for text in [*(text + comma for text in fields[:-1]), fields[-1] + end]:
            self.lines += [text[start : start + 64] for start in range(0, len(text), 64)]


@dataclass(eq=False)
class Iges:
    """Entities are found by their numbers. `settings` name the unit as OpenCASCADE needs."""

    settings: list[str]
    marks: tuple[str, str]
    unit: float | None  # in metres, if the file declares one
    scale: float  # the model's size over the ship's
    entities: dict[int, Entity] = field(default_factory=dict)

    def add(self, kind: int, parameters: list[int]) -> None:
        entry = f"{kind:8}" + 7 * f"{0:8}" + "00000000", f"{kind:8}" + 4 * f"{0:8}"
        entity = self.entities[2 * len(self.entities) + 1] = Entity(entry, [], self.marks)
        entity.rewrite([str(value) for value in (kind, *parameters)])

    def written(self) -> bytes:
        comma, end = self.marks
        text = comma.join(self.settings) + end
        settings = [text[start : start + 72] for start in range(0, len(text), 72)]
        entries: list[str] = []
        parameters: list[str] = []
        for number, entity in self.entities.items():
            first, second = entity.entry
            entries.append(f"{first[:8]}{len(parameters) + 1:8}{first[16:]}")
            entries.append(f"{second[:24]}{len(entity.lines):8}{second[32:]}")
            parameters += [f"{line:<64}{number:8}" for line in entity.lines]
        sections = {"S": [""], "G": settings, "D": entries, "P": parameters}
        sections["T"] = ["".join(f"{key}{len(lines):7}" for key, lines in sections.items())]
        return "".join(
            f"{line:<72}{key}{number:07}\n"
            for key, lines in sections.items()
            for number, line in enumerate(lines, 1)
        ).encode("latin-1")


def read_records(data: bytes) -> Iges:
    """The unit's flag rules, and its name counts where the flag is 3 or missing."""
    sections: dict[str, list[str]] = {"G": [], "D": [], "P": []}
    for line in data.decode("latin-1").split("\n"):
        if line[72:73] in sections:
            sections[line[72]].append(line[:72])
    settings, comma, end = _fields("".join(sections["G"]), is_global=True)
    settings += [""] * (_NAME + 1 - len(settings))
    name = settings[_NAME].upper().partition("H")[2].strip()
    named = next((flag for flag, unit in _UNITS.items() if re.fullmatch(unit[2], name)), None)
    flag = next((flag for flag in _UNITS if settings[_FLAG].lstrip("+0") == str(flag)), named)
    size, plain, _ = _UNITS[flag or 6]
    scale = to_float(settings[_SCALE]) or 1.0
    settings[_SCALE : _NAME + 1] = "1.", str(flag or 6), f"{len(plain)}H{plain}"
    iges = Iges(settings, (comma, end), size if flag else None, scale if scale > 0 else 1.0)

    entries = sections["D"]
    for row in range(0, len(entries) - 1, 2):
        iges.entities[row + 1] = Entity((entries[row], entries[row + 1]), [], iges.marks)
    # Each line names its entity, which is surer than the directory's counts of lines.
    for line in sections["P"]:
        if entity := iges.entities.get(_whole(line[65:])):
            entity.lines.append(line[:64])
    return iges


def _whole(text: str) -> int:
    return int(text) if text.strip() else 0


def _fields(
    text: str, comma: str = ",", end: str = ";", is_global: bool = False
) -> tuple[list[str], str, str]:
    """The parameters and their two delimiters. A string, such as 3Ha,b, may hold either."""
    text = text.lstrip()
    if is_global and text[:2].upper() == "1H":
        comma = text[2:3]
    fields: list[str] = []
    at = 0
    while at < len(text):
        string = re.compile(r" *(\d{1,6})[Hh]").match(text, at)
        after = string.end() + int(string[1]) if string else at
        if is_global and string and len(fields) == 1:
            end = text[after - 1 : after]
        stop = min((i for mark in (comma, end) if (i := text.find(mark, after)) >= 0), default=-1)
        if stop < 0:
            stop = len(text)
        fields.append(text[at:after].lstrip() + text[after:stop].strip())
        at = stop + 1
        if text[stop:at] == end:
            break
    return fields, comma, end
