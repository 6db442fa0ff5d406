"""The options that give a hull: a file and how it floats, or main particulars."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from hullice.cli.options import Text, in_si, option
from hullice.errors import InputError
from hullice.geometry.forms.families import FAMILIES
from hullice.geometry.hull import Hull
from hullice.geometry.loading import load
from hullice.geometry.particulars import hull_or_particulars

Bulb = Annotated[
    bool | None,
    option("Hull", None, "Whether it has one. Default: found from the stem.", "--bulb/--no-bulb"),
]
HULL_HELP = "A geometry file, a ship file, or a built-in: araon, uikku, tanker."
NamedHull = Annotated[str, typer.Argument(metavar="HULL", help=HULL_HELP)]
HullName = Annotated[Text, typer.Argument(metavar="[HULL]", help=HULL_HELP, show_default=False)]
_SIZES = "Main particulars, with --draft, in place of a HULL"


@dataclass(frozen=True, eq=False, repr=False)
class HullOptions:
    draft: Annotated[
        Text, option("Hull", "M", "Above the keel amidships; in a table, above its z = 0.")
    ] = None
    waterline: Annotated[
        Text, option("Hull", "M", "Its place on the file's own vertical axis.")
    ] = None
    trim: Annotated[Text, option("Hull", "M", "Draft aft less draft forward.")] = None
    units: Annotated[Text, option("Hull", "UNIT", "Of the file: m, cm, mm, ft or in.")] = None
    bow: Annotated[
        Text, option("Hull", "AXIS", "Such as +x or -x. Default: found from the shape.")
    ] = None
    up: Annotated[
        Text, option("Hull", "AXIS", "Such as +z or +y. Default: found from the shape.")
    ] = None
    scale: Annotated[
        Text,
        option(
            "Hull", "FACTOR", "Enlarge the hull; --draft and --waterline are then the large hull's."
        ),
    ] = None
    astern: Annotated[bool, option("Hull", None, "Go stern first.", "--astern")] = False
    stations: Annotated[
        Text,
        option(
            "Hull", "LIST", "For a table: the positions, or one spacing for its station numbers."
        ),
    ] = None
    heights: Annotated[
        Text,
        option(
            "Hull", "LIST", "For a table: the heights, or one spacing for its waterline numbers."
        ),
    ] = None
    half_beam: Annotated[
        Text, option("Hull", "M", "For a table of fractions of the half-beam.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Those that were given, as keywords of `load`."""
        values = {field.name: getattr(self, field.name) for field in fields(HullOptions)}
        return {key: value for key, value in values.items() if value not in (None, False)}

    def load(self, name: str | Path) -> Hull:
        return load(name, **self.keywords())


@dataclass(frozen=True, eq=False, repr=False)
class AnyHull(HullOptions):
    """A hull by its name, or else by its main particulars."""

    length: Annotated[Text, option(_SIZES, "M", "Of the waterline.")] = None
    beam: Annotated[Text, option(_SIZES, "M", "At the waterline.")] = None
    stem_angle: Annotated[Text, option(_SIZES, "DEG", "To the horizontal. Default: 24.")] = None
    waterline_angle: Annotated[
        Text, option(_SIZES, "DEG", "To the centreline, at B/4. Default: 28.")
    ] = None
    bow_form: Annotated[
        Text,
        option(
            _SIZES,
            "NAME",
            f"{', '.join(FAMILIES)}; each has its own default angles. Default: plain.",
        ),
    ] = None

    def shape(self) -> dict[str, Any]:
        """The particulars that were given, in SI, but for the draft that any hull has."""
        family = {} if self.bow_form is None else {"bow_form": self.bow_form}
        return family | in_si(
            length=(self.length, "length", "m"),
            beam=(self.beam, "length", "m"),
            stem_angle=(self.stem_angle, "angle", "deg"),
            waterline_angle=(self.waterline_angle, "angle", "deg"),
        )

    def particulars(self) -> dict[str, Any]:
        """With the draft, for where no hull is named."""
        if stray := [key for key in self.keywords() if key != "draft"]:
            raise InputError(f"`{stray[0]}=` describes a HULL. Name one, or leave it out.")
        return self.shape() | in_si(draft=(self.draft, "length", "m"))

    def refuse_shape(self) -> None:
        """For where a hull is named."""
        if shape := self.shape():
            raise InputError(f"`{min(shape)}=` is in place of a hull. Give one or the other.")

    def load_with_file(self, name: str | None, file: Path | None, what: str) -> tuple[Hull, Path]:
        """For a command whose HULL is followed by a file, which `what` names."""
        if file is None and name is not None and self.shape():  # the one argument is the file
            file, name = Path(name), None
        if file is None:
            raise InputError(f"Give a HULL or its main particulars, and then {what}.")
        return self.load(name), file

    def load(self, name: str | Path | None) -> Hull:
        if name is None:
            return hull_or_particulars(None, self.particulars())
        self.refuse_shape()
        return super().load(name)
