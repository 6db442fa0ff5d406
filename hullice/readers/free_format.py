"""Free-format numbers, as Fortran programs write them, taken in order from a text."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.readers.text import to_float
from hullice.units import Floats

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_JOINED = re.compile(r"-(?<=\d-)(?=\d*\.)")  # fixed columns leave no space before a minus


def words(text: str) -> list[str]:
    return _JOINED.sub(" -", text).replace(",", " ").split()


def all_numbers(text: str, first_line: int) -> Floats:
    """Every number in a text that should hold nothing else but comments after ! or #."""
    text = re.sub(r"[!#].*", "", text)
    try:
        values = np.array(words(text.replace("D", "E").replace("d", "e")), dtype=float)
        if np.isfinite(values).all() and "_" not in text:
            return values
    except ValueError:
        pass
    found = []
    for number, line in enumerate(text.split("\n"), first_line):
        for word in words(line):
            if (value := to_float(word)) is None:
                raise FileError(f"Line {number}: {word[:40]!r} is not a number. Correct it.")
            found.append(value)
    return np.array(found)


class Numbers:
    """A cursor over numbers that says what the file lacks when they run out."""

    def __init__(self, values: Floats) -> None:
        self._values, self._at = values, 0

    @property
    def left(self) -> int:
        return len(self._values) - self._at

    def take(self, count: int, what: str) -> Floats:
        if count > self.left:
            raise FileError(f"The file ends within {what}: it is cut off. Export it again.")
        self._at += count
        return self._values[self._at - count : self._at]

    def count(self, what: str) -> int:
        (value,) = self.take(1, what)
        if value < 0 or value != int(value):
            raise FileError(
                f"In {what}, {value:g} stands where a count is expected: "
                "a number before it is missing or extra. Correct the file."
            )
        return int(value)
