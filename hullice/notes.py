"""What a result says beside its numbers.

A message names a setting as Python spells it, in backticks: `draft=`, or `units='mm'`. The command
line shows it through `as_options`, and a report through `for_clients`.
"""

import inspect
import re
import warnings
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from enum import Enum
from itertools import chain
from typing import Any, TypeVar

from hullice.errors import HulliceWarning

Text = TypeVar("Text", bound=str)

SETTING = re.compile(r"`(\w+)='?([^`']*)'?`")
_FLAG = r"(?<![\w-])--([a-z][a-z-]*)"
_OPTIONS = {"flexural_strength": "strength", "elastic_modulus": "modulus"}  # where they differ


class Weight(Enum):
    WARNING = "the result may be wrong"
    GUESS = "a value that the user may want to change, in one line"
    BACKGROUND = "shown only when asked for"


class Note(str):
    """A sentence, with a `code` by which a program finds it. It is still a string to its users.

    A plain string among a result's assumptions is background that nothing looks for.

    >>> note = guess("no-unit", "Metres are assumed (`units=`).")
    >>> note.setting, as_options(note)
    ('units', 'Metres are assumed (--units).')
    """

    code: str
    weight: Weight
    gist: str  # the sentence without the figures of one run, by which its repeats are known
    cells: Any = True  # the conditions that it is about, as flags that broadcast with them

    def quoting(self, figures: str) -> "Note":
        """The same note, with a sentence of this run's figures."""
        longer = note(self.code, f"{self} {figures}", self.weight)
        longer.gist, longer.cells = self.gist, self.cells
        return longer

    @property
    def setting(self) -> str | None:
        """The keyword that settles it."""
        return match[1] if (match := SETTING.search(self)) else None


def note(code: str, text: str, weight: Weight = Weight.BACKGROUND) -> Note:
    made = Note(text)
    made.code, made.weight, made.gist = code, weight, str(text)
    return made


def guess(code: str, text: str) -> Note:
    return note(code, text, Weight.GUESS)


def warning(code: str, text: str) -> Note:
    return note(code, text, Weight.WARNING)


def about(text: str, cells: Any) -> Note:
    """The same warning, for some of the conditions alone."""
    made = copy(text) if isinstance(text, Note) else warning("", text)
    made.cells = cells
    return made


@dataclass(frozen=True)
class Notes:
    """What a piece of work has found to say so far."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, new: Note) -> None:
        (self.warnings if new.weight is Weight.WARNING else self.assumptions).append(new)


def without(notes: Iterable[str], *codes: str) -> list[str]:
    return [one for one in notes if getattr(one, "code", None) not in codes]


def guesses(notes: Iterable[str]) -> list[str]:
    return [one for one in notes if getattr(one, "weight", None) is Weight.GUESS]


def unique(*groups: Iterable[Text]) -> tuple[Text, ...]:
    """Join lists of notes, keeping their order and dropping repeats."""
    first: dict[str, Text] = {}
    for one in chain(*groups):
        first.setdefault(getattr(one, "gist", one), one)
    return tuple(first.values())


def beyond(said: Sequence[Text], *groups: Iterable[Text]) -> tuple[Text, ...]:
    """The notes of `groups`, each once, but for those that were `said` already."""
    return unique(said, *groups)[len(unique(said)) :]


def warn(messages: Iterable[str]) -> None:
    """Issue a call's doubts as one warning, blamed on the caller from outside the package."""
    if text := " ".join(messages):
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith("hullice."):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, HulliceWarning, stacklevel=level)


def without_settings(text: str) -> str:
    """The same note, without the settings that it names in brackets."""
    plain = re.sub(r" \(`\w+=[^)]*\)", "", text)
    return note(text.code, plain, text.weight) if isinstance(text, Note) else plain


def for_clients(text: str) -> str:
    """For a reader who does not run hullice: without options, and the advice on them.

    >>> for_clients("The ice has friction 0.1 (`friction=`). Give `snow=` too.")
    'The ice has friction 0.1.'
    >>> for_clients("No --snow-factor was given; a third is assumed.")
    'No snow factor was given; a third is assumed.'
    """
    text = re.sub(r" \([^()]*--[a-z][^()]*\)", "", as_options(text))
    first, *others = re.split(r"(?<=\.) (?=[A-Z'-])", text)
    first = re.sub(r"[;,] [^;,]*'hullice .*", ".", first)
    first = re.sub(_FLAG, lambda match: match[1].replace("-", " "), first)
    return " ".join([first, *(s for s in others if not re.search(f"{_FLAG}|'hullice ", s))])


def as_options(text: str) -> str:
    return SETTING.sub(
        lambda m: f"--{_OPTIONS.get(m[1], m[1]).replace('_', '-')} {m[2]}".rstrip(), text
    )
