"""A parametric hull, measured from its own waterlines: three times as fast as cutting its mesh."""

import numpy as np

from hullice.geometry.bow import LAYERS, Entrance, Rules, bow_from_strips, strips_between
from hullice.geometry.cutting.cuts import X, Y, Z, closed_hull, midpoints
from hullice.geometry.cutting.hydrostatics import (
    LEVELS,
    STATIONS,
    Hydrostatics,
    face_sums,
    iced_areas,
)
from hullice.geometry.cutting.waterline import Waterline
from hullice.geometry.forms.parametric import Form, side_grid
from hullice.geometry.hull import Hull, cut_level
from hullice.geometry.measuring import proportion_doubts
from hullice.units import Floats


def form_hull(form: Form, name: str, rules: Rules | None = None) -> Hull:
    """What `measure` gives for the form's surface."""
    rules, grid = rules or Rules(), side_grid(form)
    level, depth = cut_level(grid, form.draft), rules.band * form.draft
    grid[:, :, X] -= _waterlines(grid, np.array([level]))[0][0, 0]
    triangles = closed_hull(grid)
    triangles.flags.writeable = False
    x, y = _waterlines(grid, level - np.linspace(0, depth, LAYERS + 1))
    length, beam = float(x[0, -1]), float(2 * y[0].max())

    strips = strips_between(list(map(_entrance, x, y)), depth, rules)
    stem = float(np.arctan2(depth, max(length - x[-1, -1], 0)))
    along = np.linspace(0, length, 2001)
    port = np.interp(along.clip(1e-6 * length, (1 - 1e-6) * length), x[0], y[0])
    waterline = Waterline(along, port, -port)
    shoulder_aft, shoulder = waterline.parallel_body()
    return Hull(
        name=name,
        length=length,
        beam=beam,
        draft=form.draft,
        bow_length=length - shoulder,
        parallel_length=shoulder - shoulder_aft,
        waterplane_area=waterline.area,
        bow=bow_from_strips([strips], beam, stem, rules),
        waterline=waterline,
        hydrostatics=_body(grid, triangles, level, form.draft, waterline),
        triangles=triangles,
        warnings=tuple(proportion_doubts(length, beam, form.draft)),
        form=form,
    )


def _waterlines(grid: Floats, z: Floats) -> tuple[Floats, Floats]:
    """x and y at (heights z, aft to fore), where the mesh's upright edges and diagonals pass."""
    levels = grid[:, 0, Z]
    row = np.searchsorted(levels, z) - 1
    share = ((z - levels[row]) / (levels[row + 1] - levels[row]))[:, None]
    doubled = np.repeat([grid[:, :, X], grid[:, :, Y]], 2, axis=2)
    low, rise = doubled[:, :-1, :-1], doubled[:, 1:, 1:] - doubled[:, :-1, :-1]
    x, y = low.take(row, axis=1) + share * rise.take(row, axis=1)
    return x, y


def _breadths(grid: Floats, x: Floats, z: Floats) -> Floats:
    """At (stations x, heights z)."""
    lines = zip(*_waterlines(grid, z), strict=True)
    return 2 * np.transpose([np.interp(x, *line, left=0, right=0) for line in lines])


def _entrance(x: Floats, y: Floats) -> Entrance:
    half_beam = y.max()
    bow = slice(None, np.flatnonzero(y >= (1 - 1e-9) * half_beam)[-1] - 1, -1)
    out = np.linspace(0, half_beam, 1001)
    return np.interp(out.clip(1e-9 * half_beam, (1 - 1e-6) * half_beam), y[bow], x[bow]), out


def _body(
    grid: Floats, triangles: Floats, level: float, draft: float, waterline: Waterline
) -> Hydrostatics:
    volume, area = face_sums(triangles[: len(triangles) // 2], level)  # the port side
    length = waterline.x[-1]
    x, layer = midpoints(0, length, STATIONS), level / LEVELS
    breadths = _breadths(grid, x, midpoints(0, level, LEVELS))
    sections = breadths.sum(axis=1) * layer
    # The counter rises through the section at which a transom is looked for.
    aft = np.array([0.001 * length])
    foot = np.interp(aft[0], grid[::-1, 0, X], grid[::-1, 0, Z])
    transom = _breadths(grid, aft, midpoints(foot, level, LEVELS // 8)).mean() * (level - foot)
    return Hydrostatics(
        volume=2 * volume + waterline.area * (draft - level),
        wetted_area=2 * area,
        lcb=float(x @ sections / sections.sum()),
        midship_area=float(sections.max()),
        transom_area=float(transom),
        bulb_area=0.0,
        bulb_height=0.0,
        **iced_areas(x, breadths, layer, waterline),
    )
