"""Units, as a file's titles, notes and comments declare them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hullice.errors import FileError
from hullice.units import UNITS, is_unit, unit_factor

# A unit counts only where it is said of the hull's coordinates, and not of its plating, say.
_SUBJECTS = {
    "y": r"breadths?|half.?(beam|width)s?|y|полуширот\w*|반폭|半宽值?",
    "x": r"stations?|stn|x|pos\w*|dist\w*",
    "z": r"water\s?lines?|wl|heights?|z",
    "all": r"offsets?|dimensions?|units?|values|(co-?)?ordinates|table"
    r"|maße|ординат\w*|размер\w*|단위|单位|型值表?",
}
_UNIT = re.compile(
    r"(?:^|\bin\s|\bв\s|\buses\s|[:=\[(_])\s*(?P<unit>[^\W\d_]+)\s*(?:[\])]|\.?$|\s(?:as|and)\b)",
    re.IGNORECASE,
)
# A word that stands where a unit would: after "in", a bracket or a mark, and not after a number.
_MENTION = re.compile(
    r"(?:\b(?:in|and|are|в)\s|[:=\[(,])\s*(?!in\s+\w)(?=(?P<unit>°|met(?:re|er)s per second"
    r"|[^\W\d_]+(?:/[^\W\d_]+[23]?)?))(?P=unit)(?=\s*(?:[\])\n,;.]|$|(?:and|at|for|vs)\b))",
    re.IGNORECASE,
)
_IN_WORDS = {
    "metres per second": "m/s",
    "meters per second": "m/s",
    "newtons": "N",
    "kilonewtons": "kN",
    "meganewtons": "MN",
    "tonnes": "t",
    "radians": "rad",
}


@dataclass(frozen=True)
class Units:
    """In metres, for each axis; None where nothing is declared."""

    x: float | None = None
    y: float | None = None
    z: float | None = None


def declared_units(texts: Iterable[str]) -> Units:
    """From texts such as "All dimensions in feet", "x [m]", or a unit alone.

    >>> declared_units(["Stations and waterlines in m, half-breadths in mm", "Plating (cm): 2"])
    Units(x=1.0, y=0.001, z=1.0)
    """
    said: dict[str, set[float]] = {subject: set() for subject in _SUBJECTS}
    for text in texts:
        subjects: list[str] = []
        for clause in re.split(r"[;,\n]", unicodedata.normalize("NFKC", text[:300]).strip(" #/")):
            clause = clause.strip()
            match = next((m for m in _UNIT.finditer(clause) if _is_length(m)), None)
            words = clause[: match.start()] if match else clause
            if words.strip(" [(") or not subjects:
                subjects = _subjects(clause if match and "uses" in match[0] else words)
            if match:
                for subject in subjects:
                    said[subject].add(unit_factor(match["unit"], "length"))
    sizes = [said[axis] or said["all"] for axis in "xyz"]
    if any(len(size) > 1 for size in sizes):
        raise FileError(
            "The file names more than one unit for its hull. Give the right one with `units=`."
        )
    return Units(*(min(size, default=None) for size in sizes))


def stated_unit(texts: Iterable[str], names: Sequence[str], kind: str) -> str | None:
    """The unit that texts give to a quantity called by one of `names`, or to all of its kind.

    >>> texts = ["Top speed 16 kn", "Speed and thrust in m/s and kN"]
    >>> stated_unit(texts, ["speed"], "speed"), stated_unit(texts, ["thrust"], "force")
    ('m/s', 'kN')
    """
    name = "|".join(r"[\s_-]*".join(map(re.escape, name.split())) for name in names)
    own: dict[float, str] = {}
    general: dict[float, str] = {}
    for text in texts:
        subject, start, text = "", 0, text[:300]
        for match in _MENTION.finditer(text):
            unit = _IN_WORDS.get(match["unit"].lower(), match["unit"])
            if not any(is_unit(unit, other) for other in UNITS):
                continue
            words, start = re.split(r"[;\n]|\. ", text[start : match.start()])[-1], match.end()
            if re.sub(r"\W|\b(and|in)\b", "", words):  # otherwise it goes on with a list of units
                subject = words
            # "Speed (kn): 16" is a particular, and a kilonewton is no knot.
            particular = re.match(r"[\])\s]*[:=]?\s*\d", text[start:])
            if particular or not is_unit(unit, kind) or (unit, kind) == ("kN", "speed"):
                continue
            of_all = rf"(?i)\b(units?|values|{kind}(e?s)?)\W*$|^\W*(all)?\W*$"
            if re.search(rf"(?i)(?<![^\W_])({name})(e?s)?(?![^\W_])", subject):
                own[unit_factor(unit, kind)] = unit
            elif re.search(of_all, subject) and (unit, kind) != ("kn", "force"):
                general[unit_factor(unit, kind)] = unit
    if len(units := list((own or general).values())) > 1:
        raise FileError(f"The file gives it both {units[0]} and {units[1]}. Put one in its title.")
    return units[0] if units else None


def _is_length(match: re.Match[str]) -> bool:
    bare_in = match["unit"].lower() == "in" and not re.search(r"[\])]|^in$", match[0], re.I)
    return is_unit(match["unit"], "length") and not bare_in


def _subjects(words: str) -> list[str]:
    if not re.search(r"[^\W_]", words):
        return ["all"]
    named = [
        subject
        for subject, pattern in _SUBJECTS.items()
        if re.search(rf"(?<![^\W_])({pattern})(?![^\W_])", words, re.IGNORECASE)
    ]
    return [subject for subject in named if subject != "all"] or named
