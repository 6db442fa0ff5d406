"""hullice geometry"""

from dataclasses import asdict
from pathlib import Path
from textwrap import wrap
from typing import Annotated

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import option
from hullice.cli.output import Column, Output
from hullice.geometry.hull import Hull
from hullice.methods.integral import MOST_STEEP_SHARE, STEEP_BOW
from hullice.notes import unique
from hullice.report import figures


def _figures(hull: Hull) -> list[tuple[str, str, float | None, str]]:
    """Each figure's JSON key, label, value and unit."""
    bow, body, degrees = hull.bow, hull.hydrostatics, np.degrees
    return [
        ("length_m", "Waterline length", hull.length, "m"),
        ("beam_m", "Waterline beam", hull.beam, "m"),
        ("draft_m", "Draft", hull.draft, "m"),
        ("volume_m3", "Volume", hull.volume, "m³"),
        ("block_coefficient", "Block coefficient", hull.block_coefficient, ""),
        ("waterplane_area_m2", "Waterplane area", hull.waterplane_area, "m²"),
        ("wetted_area_m2", "Wetted area", hull.wetted_area, "m²"),
        ("midship_area_m2", "Largest section", body.midship_area if body else None, "m²"),
        ("lcb_m", "Centre of buoyancy, from aft", body.lcb if body else None, "m"),
        ("bow_length_m", "Bow length", hull.bow_length, "m"),
        ("parallel_length_m", "Parallel length", hull.parallel_length, "m"),
        ("stem_angle_deg", "Stem angle", degrees(bow.stem_angle), "°"),
        (
            "waterline_angle_deg",
            "Waterline angle at B/4",
            degrees(bow.quarter_waterline_angle),
            "°",
        ),
        ("buttock_angle_deg", "Buttock angle at B/4", degrees(bow.quarter_buttock_angle), "°"),
        ("flare_deg", "Normal flare at B/4", degrees(bow.quarter_flare), "°"),
        ("eta1", "Shimansky's eta1", bow.eta1, ""),
        ("eta2", "Shimansky's eta2", bow.eta2, ""),
        ("mu0", "Shimansky's mu0", bow.mu0, ""),
        ("steep_share", "Share of beam with flare held", bow.steep_share, ""),
        ("blunt_share", "Share of beam with angle held", bow.blunt_share, ""),
    ]


def _line(label: str, value: float | None, unit: str) -> str:
    if value is None:
        return f"  {label:<30}{'-':>10}"
    digits = 1 if unit == "°" else int(np.clip(4 - np.floor(np.log10(abs(value) + 0.01)), 0, 4))
    return f"  {label:<30}{round(value, digits) + 0:>10.{digits}f} {unit}".rstrip()


@with_groups
def command(
    *,
    name: HullName = None,
    options: AnyHull,
    output: Output,
    save: Annotated[
        Path | None,
        option(
            "Output",
            "FILE",
            "Write the hull: a mesh (.stl, .obj, .ply, .off), NURBS surfaces (.igs, .3dm), "
            "a lines plan (.dxf) or offsets (.csv).",
        ),
    ] = None,
) -> None:
    """What was read: particulars, bow angles and integrals.

    --csv writes the bow point by point, and --plot draws the lines and the bow's angles.
    """
    hull = options.load(name)
    bow, sizes, integrals = hull.bow, _figures(hull), asdict(hull.bow.integrals)
    points = {
        "x_m": bow.x,
        "y_m": bow.y,
        "waterline_angle_deg": np.degrees(bow.waterline_angle),
        "buttock_angle_deg": np.degrees(bow.buttock_angle),
        "flare_deg": np.degrees(bow.flare),
        **dict(zip(("nx", "ny", "nz"), bow.normal.T, strict=True)),
    }

    protect(hull.files, save, output.csv, output.plot)
    surface = hull.save(save) if save else None
    output.save(
        [Column(key, key, values) for key, values in points.items()],
        lambda: figures.geometry_figure(hull),
        hull.files,
    )
    heading = [hull.name, *(_line(*figure[1:]) for figure in sizes), "Integrals, over one side"]
    heading += [
        _line(key.replace("_", " ").capitalize(), value, "m²" if "buoyancy" in key else "m")
        for key, value in integrals.items()
    ]
    keys = {"name": hull.name, **{key: value for key, _, value, _ in sizes}, "integrals": integrals}
    if save:
        heading += ["", f"Wrote {save}."]
    if surface:
        from hullice.geometry.export.saving import describe  # few runs save, and all start sooner

        heading += wrap(describe(surface, hull.need("draft")), 80)
        keys["surface"] = {
            "patches": len(surface.port),
            "control_points": surface.control_points,
            "top_m": surface.top,
            "mean_distance_m": surface.mean_distance,
            "most_distance_m": surface.most_distance,
            "volume_error": surface.volume_error,
            "bow_error": surface.bow_error,
        }
    output.show(
        heading,
        keys,
        {},
        hull.assumptions,
        unique(hull.warnings, [STEEP_BOW.text] if bow.steep_share > MOST_STEEP_SHARE else []),
    )
