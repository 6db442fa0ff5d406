"""hullice iceclass"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.hulls import Bulb, HullOptions, NamedHull
from hullice.cli.options import Text, in_si, one, option
from hullice.cli.output import Column, Output, Printing
from hullice.cli.plating import FramingOptions, plating_columns, plating_line
from hullice.cli.propulsion import PropellerOptions
from hullice.errors import InputError, located
from hullice.geometry.hull import Hull
from hullice.geometry.loading import read_hull
from hullice.loads.formulas import hull_displacement
from hullice.loads.plating import baltic_plating
from hullice.performance.ice_class import CLASSES, class_name, ice_class_power

_FIGURES = {
    "length": ("L", "m"),
    "beam": ("B", "m"),
    "draft": ("T", "m"),
    "bow_length": ("L_bow", "m"),
    "parallel_length": ("L_par", "m"),
    "bow_area": ("A_wf", "m2"),
    "waterline_angle": ("alpha", "deg"),
    "stem_angle": ("phi1", "deg"),
    "buttock_angle": ("phi2", "deg"),
}
_PANEL = "Ice class"


@dataclass(frozen=True)
class LowerWaterline:
    lower_draft: Annotated[
        Text, option(_PANEL, "M", "The lower ice waterline; --draft is then the upper.")
    ] = None
    lower_waterline: Annotated[
        Text, option(_PANEL, "M", "The same, on the file's own vertical axis.")
    ] = None
    lower_trim: Annotated[
        Text, option(_PANEL, "M", "Draft aft less draft forward there. Default: as at the upper.")
    ] = None

    def load(self, name: str, options: HullOptions, upper: Hull) -> Hull | None:
        """The `upper` hull's file, lying the same way, at the lower waterline."""
        given = {k.removeprefix("lower_"): v for k, v in vars(self).items() if v is not None}
        if not given:
            return None
        if ("draft" in given) == ("waterline" in given):
            raise InputError(
                "For a second waterline, give one of --lower-draft and --lower-waterline."
            )
        kept = {k: v for k, v in options.keywords().items() if k not in ("draft", "waterline")}
        with located("The lower ice waterline"):
            return read_hull(name, kept | given | {"orientation": upper.orientation})


@with_groups
def command(
    name: NamedHull,
    ice_class: Annotated[str, option(_PANEL, "CLASS", f"{', '.join(CLASSES)}.", "--class")],
    lower: LowerWaterline,
    propellers: PropellerOptions,
    frames: FramingOptions,
    options: HullOptions,
    printing: Printing,
    bulb: Bulb = None,
    length: Annotated[
        Text, option(_PANEL, "M", "Between perpendiculars. Default: the waterline's length.")
    ] = None,
    displacement: Annotated[
        Text, option(_PANEL, "TONNES", "For the plating. Default: the hull's.")
    ] = None,
    power: Annotated[
        Text,
        option(_PANEL, "KW", "Installed, for the plating. Default: the ship file's or the rule's."),
    ] = None,
    csv: Annotated[Path | None, option("Output", "FILE", "Also write the rows as CSV.")] = None,
) -> None:
    """Finnish-Swedish ice class engine output and plating: an estimate, not an approval.

    Example: hullice iceclass hull.stl --draft 9 --class IA --diameter 5 --lower-draft 6.5
    """
    ice_class, framing = class_name(ice_class), frames.found()
    ship = in_si(displacement=(displacement, "mass", "t"), power=(power, "power", "kW"))
    if ship and not framing:
        raise InputError(f"--{min(ship)} is for the plating. Give --frame-spacing too.")
    hull = options.load(name)
    second = lower.load(name, options, hull)
    metres = None if length is None else one("length", length, "length", "m")
    needed = ice_class_power(
        hull, ice_class, lower=second, bulb=bulb, length=metres, **propellers.keywords()
    )
    lines, results = zip(*needed.waterlines, strict=True)
    names = ["upper", "lower"][: len(lines)]
    columns = [Column("waterline", "waterline", names)]
    for key, (symbol, unit) in _FIGURES.items():
        values = np.array([getattr(line, key) for line in lines])
        values = np.degrees(values) if unit == "deg" else values
        digits = ".2f" if key in ("beam", "draft") else ".1f"
        columns.append(
            Column(f"{key}_{unit}", f"{symbol}\n{unit.replace('2', '²')}", values, digits)
        )
    resistances = [result.channel_resistance / 1e3 for result in results]
    columns += [
        Column("channel_resistance_kN", "channel\nkN", resistances, ".1f"),
        Column("power_kW", "output\nkW", [result.power / 1e3 for result in results], ".0f"),
    ]
    governing = names[int(np.argmax(resistances))]
    heading = [
        f"{hull.name}: {hull.summary()}",
        f"Ice class {ice_class}: {needed.power / 1e3:,.0f} kW, for a channel resistance of "
        f"{needed.channel_resistance / 1e3:,.1f} kN"
        + (f" at the {governing} waterline." if second else "."),
        "This is an estimate and not an approval. Check the measured figures against the drawings.",
    ]
    diameter = (hull.propulsion | propellers.keywords())["diameter"]
    keys: dict[str, Any] = {
        "ice_class": ice_class,
        "channel_resistance_kN": needed.channel_resistance / 1e3,
        "power_kW": needed.power / 1e3,
        "diameter_m": diameter,
        "governing_waterline": governing,
        "in_range": needed.in_range,
    }
    legend = (
        "alpha and phi2 are the waterline and buttock angles at B/4, phi1 is the stem angle, and "
        "A_wf the bow's waterplane area."
    )
    output = Output(csv=csv, **vars(printing))
    output.save(columns, None, hull.files)
    tables, notes, doubts = {"waterlines": columns}, needed.assumptions, needed.warnings
    if framing:
        # A ship of this class has at least the rule's output.
        output_watts = max(ship.get("power", hull.propulsion.get("power", 0)), needed.power)
        mass = ship.get("displacement") or hull_displacement(hull)[0]
        belt = baltic_plating(ice_class, mass, float(output_watts), framing)
        heading.append(plating_line(belt))
        tables["plating"] = plating_columns([belt])[:-1]
        notes, doubts = (*belt.assumptions, *notes), (*doubts, *belt.warnings)
    output.show([*heading, legend], keys, tables, notes, doubts)
