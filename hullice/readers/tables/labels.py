"""The labels along the edges of an offsets table, such as `WL-2`, `0.5m`, `9½` and `4,5,6`."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

from hullice.readers.tables.table import Table, is_fault
from hullice.readers.tables.workbooks.sheet import Cell, WithUnit
from hullice.units import FOOT, is_unit, unit_factor

STATION_WORDS = r"stations?|stn|sta|st|frames?|fr|ord(?:inate)?s?|sections?|шп(?:ангоут\w*)?|站号?"
WATERLINE_WORDS = (
    r"(?:design(?:ed)?\s|load\s)?(?:water\s?lines?|[cdkl]?wl)|w\.l\.?|к?вл|(?:设计)?水[线線]|수선"
)
# Lines whose offsets are heights, or are taken on a slant.
OTHER_LINES = re.compile(r"(?i)(.*[\s\d])?(butt|btk|diag|батокс|(längs)?schnitt|纵剖|버톡)")
# Lines that follow the hull, at no one height.
CURVES = re.compile(
    r"(?i)deck|\bdk|sheer|knuckle|chine|rail|bulwark|палуб|фальшборт|甲板|舷墙|折角|갑판"
)
_WORDED = re.compile(
    r"(?P<before>\D*?)(?P<number>[-−+]?(?:(?<!\w)\.)?\d[\d.,/ ¼½¾]*+"
    r"(?:[\[(]?(?:mm|cm|m|ft|мм|м)(?![a-zа-я])[\])]?)?)(?P<after>\D*)",
    re.IGNORECASE,
)
_LABEL = re.compile(
    rf"(?:(?P<before>{STATION_WORDS}|{WATERLINE_WORDS}|x|z|h|y|[#№])(?:[\s._:=@#(]|no)*)?"
    r"(?P<number>[-−+]?\.?\d[\d.,/ -]*?)\s*"
    rf"[_\[(]?(?P<unit>mm|cm|m|ft|in|мм|м|'|\")?[\])]?\s*\(?(?P<after>{WATERLINE_WORDS}|[af]p)?\)?",
    re.IGNORECASE,
)
_FEET_INCHES_EIGHTHS = re.compile(r"(\d{1,4})-(\d\d?)-(\d)([+-]?)")


@dataclass(frozen=True)
class Label:
    """One position or number, or several that share their offsets.

    `unit` is in metres. `word` is "station" or "waterline" where the label says which, or
    "line" where its word is not known. `dashed` is true where a dash after the word may be a
    hyphen and not a minus.
    """

    values: tuple[float, ...]
    unit: float | None = None
    word: str | None = None
    dashed: bool = False
    counted: bool = False  # it is a frame number, or says "no."


def feet(text: str) -> float | None:
    """Feet from feet-inches-eighths, where a closing + or - is a sixteenth.

    >>> feet("5-3-0"), feet("0-0-1+") * 12 * 16
    (5.25, 3.0)
    """
    match = _FEET_INCHES_EIGHTHS.fullmatch(text)
    if not match or int(match[2]) > 11 or int(match[3]) > 7:
        return None
    eighths = int(match[3]) + {"+": 0.5, "-": -0.5, "": 0}[match[4]]
    return int(match[1]) + (int(match[2]) + eighths / 8) / 12


def read_label(table: Table, cell: Cell) -> Label | None:
    """One with an unknown word counts only if that is among the table's `label_words`."""
    label = _known_label(table, cell)
    if label is None and table.label_words and _wording(str(cell))[0] in table.label_words:
        return worded_label(table, str(cell))
    return label


def worded_label(table: Table, text: str) -> Label | None:
    """A number with any word beside it, other than that of a deck or a buttock."""
    word, number = _wording(text)
    if not word or not (label := _known_label(table, number)):
        return None
    return replace(label, word="line", dashed=number.startswith("-"), counted=counts(text))


def _wording(text: str) -> tuple[str, str]:
    """The words beside a number, and the number with its unit."""
    match = _WORDED.fullmatch(text) if len(text) < 60 else None
    if not match or is_fault(text) or OTHER_LINES.match(text) or CURVES.search(text):
        return "", ""
    letters = filter(str.isalpha, match["before"] + match["after"])
    return "".join(letters).casefold(), match["number"]


def odd_label(table: Table, text: str, amid: bool) -> Label | None:
    """A label whose word is its own, as the design waterline's is.

    One letter is more likely a slip, and an opening in lower case a remark.
    """
    label, word = worded_label(table, text), _wording(text)[0]
    if label is None or len(word) < 2 or text[0].islower():
        return None
    # Beyond the others, it might as well be a deck.
    akin = any(known and known in word for known in table.label_words)
    if amid or akin or named_axis(text) == "waterline" or label.values == (0,):
        return replace(label, word=None)
    return None


def with_label_words(table: Table) -> Table:
    """Find the word that goes with the most numbers along one row, and that down one column.

    So the labels of stations and waterlines are found in any language. A line that has plain or
    known labels needs none, and its other words are those of buttocks, say.
    """

    @cache
    def word(cell: Cell) -> str | None:
        """Empty for a label that is known as it is, and None for what is no label."""
        return "" if _known_label(table, cell) else _wording(str(cell))[0] or None

    words = set()
    for lines in (table.rows[:60], list(zip(*table.rows, strict=True))[:60]):
        leaders = []
        for line in lines:
            tally = Counter(map(word, dict.fromkeys(line[:300])))
            if tally[""] < 3:
                leaders += [(count, name) for name, count in tally.items() if name and count > 1]
        if leaders:
            words.add(max(leaders, key=lambda leader: leader[0])[1])
    return replace(table, label_words=frozenset(words))


def cell_unit(cell: Cell) -> float | None:
    """The unit of length that a cell's number format shows, in metres."""
    if isinstance(cell, WithUnit) and is_unit(cell.unit, "length"):
        return unit_factor(cell.unit, "length")
    return None


def _known_label(table: Table, cell: Cell) -> Label | None:
    if not isinstance(cell, str):
        return Label((float(cell),), cell_unit(cell))
    if (value := table.parse(cell)) is not None:
        return Label((value,))
    if re.fullmatch(r"base\s?(line)?|b\.?l\.?|оп|基线", cell, re.IGNORECASE):
        return Label((0.0,))
    text = re.sub("[¼½¾⅛]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), cell)
    match = _LABEL.fullmatch(text.replace("⁄", "/").strip()) if len(text) < 60 else None
    if not match:
        return None
    number = match["number"].strip()
    unit = unit_factor(match["unit"], "length") if match["unit"] else None
    values: tuple[float, ...]
    if (value := feet(number)) is not None:
        values, unit = (value,), FOOT
    elif (value := table.parse(number)) is not None:
        values = (value,)
    elif fraction := re.fullmatch(r"(?:(\d+)[ -]+)?(\d)/([248])", number):
        values = (int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]),)
    elif re.fullmatch(r"\d+(, ?\d+){2,}|\d+, \d+", number):
        values = tuple(map(float, number.split(",")))
    elif (span := re.fullmatch(r"(\d\d?) ?- ?(\d\d?)", number)) and int(span[1]) < int(span[2]):
        values = tuple(map(float, range(int(span[1]), int(span[2]) + 1)))
    else:
        return None
    dashed = bool(match["before"]) and "=" not in text and number.startswith("-")
    word = named_axis(f"{match['before'] or ''} {match['after'] or ''}")
    return Label(values, unit, word, dashed, counts(text))


def named_axis(text: str) -> str | None:
    """The first axis that a text names: "station" or "waterline" for numbers, or "x" or "z"."""
    words = {
        "station": STATION_WORDS,
        "waterline": WATERLINE_WORDS,
        "x": "x|pos\\w*|dist\\w*",
        "z": "z|h|heights?",
    }
    found = [
        (match.start(), name)
        for name, pattern in words.items()
        if (match := re.search(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", text, re.IGNORECASE))
    ]
    return min(found)[1] if found else None


def counts(text: str) -> bool:
    """Whether a label or a title says that it gives frame or other numbers, and not positions."""
    return bool(
        re.search(r"(?i)(?<![^\W\d_])(frames?|fr|шп\w*|nos?|nr|numbers?)(?![^\W\d_])|[#№号]", text)
    )
