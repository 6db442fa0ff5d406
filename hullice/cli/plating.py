"""The options and the table of the ice belt's plating, for each command that gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from hullice.cli.options import Text, option
from hullice.cli.output import Column
from hullice.loads.plating import Framing, IceBelt, framing_of

_PANEL = "Plating in the ice belt"


@dataclass(frozen=True, eq=False, repr=False)
class FramingOptions:
    frame_spacing: Annotated[Text, option(_PANEL, "M", "With it, the plating is given.")] = None
    framing: Annotated[Text, option(_PANEL, "KIND", "transverse (default) or longitudinal.")] = None
    frame_span: Annotated[Text, option(_PANEL, "M", "It counts for Polar Class longitudinals.")] = (
        None
    )
    yield_stress: Annotated[Text, option(_PANEL, "MPA", "Of the steel. Default: 355.")] = None
    corrosion: Annotated[
        Text, option(_PANEL, "MM", "Added to the plating. Default: 2, but none for Polar Class.")
    ] = None

    def found(self) -> Framing | None:
        return framing_of(vars(self), "`{}=`")


def plating_line(belt: IceBelt) -> str:
    return f"The {belt.ice_class} plating is for {belt.basis}."


def plating_columns(belts: Sequence[IceBelt]) -> list[Column]:
    pressure = np.concatenate([belt.pressure for belt in belts])
    thickness = np.concatenate([belt.thickness for belt in belts])
    return [
        Column("area", "ice belt", [area for belt in belts for area in belt.areas]),
        Column("pressure_MPa", "pressure\nMPa", pressure / 1e6, ".2f"),
        Column("thickness_mm", "plating\nmm", 1e3 * thickness, ".1f"),
        Column("class", "class", [belt.ice_class for belt in belts for _ in belt.areas]),
    ]
