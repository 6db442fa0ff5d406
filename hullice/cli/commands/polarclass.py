"""hullice polarclass"""

from typing import Annotated

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.hulls import Bulb, HullOptions, NamedHull
from hullice.cli.options import Text, one, option
from hullice.cli.output import Column, Output
from hullice.cli.plating import FramingOptions, plating_columns, plating_line
from hullice.loads.plating import polar_plating
from hullice.loads.polar import Patch, SubRegions, polar_class_loads
from hullice.report import figures


def _loads(loads: Patch | SubRegions) -> list[Column]:
    return [
        Column("force_MN", "force\nMN", loads.force / 1e6, ".3f"),
        Column("line_load_MN_m", "line load\nMN/m", loads.line_load / 1e6, ".3f"),
        Column("pressure_MPa", "pressure\nMPa", loads.pressure / 1e6, ".3f"),
    ]


def _patch(patch: Patch) -> list[Column]:
    return [
        *_loads(patch),
        Column("width_m", "width\nm", patch.width, ".3f"),
        Column("height_m", "height\nm", patch.height, ".3f"),
    ]


@with_groups
def command(
    name: NamedHull,
    polar_class: Annotated[str, option("Rule", "CLASS", "PC1 to PC7.", "--class")],
    frames: FramingOptions,
    options: HullOptions,
    output: Output,
    displacement: Annotated[
        Text, option("Rule", "TONNES", "At the upper ice waterline. Default: the hull's.")
    ] = None,
    length: Annotated[
        Text, option("Rule", "M", "The rule's length. Default: the waterline's.")
    ] = None,
    bulb: Bulb = None,
) -> None:
    """An estimate of the IACS Polar Class design loads and plating, from the hull's bow.

    Float the hull at its upper ice waterline. --csv writes the bow's sub-regions.

    Example: hullice polarclass hull.stl --draft 7.5 --class PC4 --plot pc4.png
    """
    mass = None if displacement is None else one("displacement", displacement, "mass", "t")
    metres = None if length is None else one("length", length, "length", "m")
    framing, hull = frames.found(), options.load(name)
    result = polar_class_loads(hull, polar_class, displacement=mass, length=metres, bulb=bulb)
    regions = result.regions
    alpha, flare = np.degrees([regions.waterline_angle, regions.flare])
    columns = [
        Column("region", "sub-\nregion", np.arange(len(regions.x)) + 1),
        Column("x_m", "aft of stem\nm", regions.x, ".2f"),
        Column("waterline_angle_deg", "waterline\nangle °", alpha, ".1f"),
        Column("flare_deg", "normal\nflare °", flare, "z.1f"),
        Column("shape_coefficient", "fa", regions.shape_coefficient, ".3f"),
        Column("limit", "set by", regions.limit),
        Column("aspect_ratio", "aspect\nratio", regions.aspect_ratio, ".2f"),
        *_loads(regions),
    ]
    bow, non_bow = _patch(result.bow), _patch(result.non_bow)
    patches = [
        Column("", "design patch", ["bow", "non-bow"]),
        *(
            Column(a.key, a.title, [a.values, b.values], a.format)
            for a, b in zip(bow, non_bow, strict=True)
        ),
    ]

    output.save(columns, lambda: figures.polar_class_figure(hull, result), hull.files)
    heading = [
        f"{hull.name}: {hull.summary()}",
        f"{result.polar_class} design loads: an estimate, not an approval",
    ]
    tables = {"regions": columns} | ({} if output.json else {"patches": patches})
    notes = result.assumptions
    if framing:
        belt = polar_plating(result, framing)
        heading.append(plating_line(belt))
        tables["plating"], notes = plating_columns([belt])[:-1], (*belt.assumptions, *notes)
    output.show(
        heading,
        {
            "class": result.polar_class,
            "displacement_t": result.displacement / 1e3,
            "length_m": result.length,
            "bow_length_m": result.bow_length,
            "in_range": result.in_range,
            "bow": {column.key: column.values for column in bow},
            "non_bow": {column.key: column.values for column in non_bow},
        },
        tables,
        notes,
        result.warnings,
    )
