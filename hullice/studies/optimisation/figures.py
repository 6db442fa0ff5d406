"""The numbers by which a design is judged, from a real hull or from a sketch of many."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hullice.errors import HulliceError
from hullice.geometry.bow import total
from hullice.geometry.cutting.hydrostatics import Hydrostatics
from hullice.geometry.hull import Hull
from hullice.methods.method import Method
from hullice.methods.open_water import holtrop_mennen, particulars
from hullice.studies.optimisation.conditions import Mix
from hullice.units import Floats

Figures = dict[str, Floats]  # in SI, with a value for each design
Trials = dict[str, tuple[Method, Mix]]  # the forces to find, by their names among the figures

_ONE_AT_A_TIME = "lindqvist"  # it may refuse a hull; the other methods take a whole sketch
_PARTS = 16  # of the half-beam, in which a hollow is looked for: coarser than a mesh's facets
_CHORD = 0.2  # of the half-beam: the waterline's turn is that from one such chord to the next
_ANGLES = ("stem_angle", "entrance_angle", "mean_waterline_angle", "mean_buttock_angle")


def shape_figures(hull: Hull, count: int = 1) -> Figures:
    bow, rules = hull.bow, hull.bow.rules
    share = bow.dy / total(bow.dy)
    phi, alpha = bow.mean_buttock_angle, bow.mean_waterline_angle
    figures = {
        "volume": hull.volume,
        "length": hull.length,
        "beam": hull.beam,
        "draft": hull.draft,
        "stem_angle": bow.stem_angle,
        "waterline_angle": bow.quarter_waterline_angle,
        "steep_share": bow.steep_share,
        "blunt_share": bow.blunt_share,
        # How far past its clamps the bow goes, which the shares alone do not tell.
        "steepness": total(np.maximum(rules.least_flare - bow.flare, 0) * share),
        "bluntness": total(np.maximum(bow.waterline_angle - rules.most_waterline_angle, 0) * share),
        "psi": np.arctan2(np.sin(phi), np.cos(phi) * np.sin(alpha)),
        "hollow": _hollow(bow.waterline_angle, np.atleast_2d(share)[0]),
        "shoulder": _shoulder(bow.y, bow.dy, bow.waterline_angle),
    }
    return {name: np.ravel(value) + np.zeros(count) for name, value in figures.items()}


def _hollow(alpha: Floats, share: Floats) -> Floats:
    """The most by which the waterline angle rises again on its way aft."""
    part = np.floor(_PARTS * (np.cumsum(share) - share / 2))
    starts = np.flatnonzero(np.diff(part, prepend=-1))
    means = np.add.reduceat(alpha * share, starts, axis=-1) / np.add.reduceat(share, starts)
    return (means - np.minimum.accumulate(means, axis=-1)).max(axis=-1)


def _shoulder(y: Floats, dy: Floats, alpha: Floats) -> Floats:
    """The waterline's sharpest turn in the outer half of the beam, its turn into the side too."""
    y, dy, alpha = np.broadcast_arrays(*np.atleast_2d(y, dy, np.maximum(alpha, 1e-3)))
    ds, half_beam = dy / np.sin(alpha), y[:, -1] + dy[:, -1] / 2
    # The strips stop a hundredth short of the side, which the waterline meets as a parabola would.
    ds = np.column_stack([ds, 0.02 * half_beam / np.sin(alpha[:, -1])])
    girths = np.cumsum(ds, axis=1)
    sweeps = np.cumsum(ds * np.column_stack([alpha, alpha[:, -1] / 2]), axis=1)
    turns, places = [], np.linspace(0, 1, 120)
    for girth, sweep, out, half in zip(girths, sweeps, y, half_beam, strict=True):
        start, chord = np.interp(half / 2, out, girth[:-1]), _CHORD * half
        at = start + (girth[-1] - start) * places + [[-chord], [0], [chord]]
        before, here, after = np.interp(at, girth, sweep)
        turns.append((2 * here - before - after).max() / chord)
    return np.array(turns)


def force_figures(
    hull: Hull, count: int, trials: Trials, sea: Mix, open_water_speed: float | None
) -> tuple[Figures, dict[int, str]]:
    """Each trial's force, and the number of lindqvist's warnings; and, by row, any refusals."""
    figures = {key: np.full(count, np.nan) for key in (*trials, "open_water")}
    singly = {key: trial for key, trial in trials.items() if trial[0].name == _ONE_AT_A_TIME}
    for key in trials.keys() - singly:
        method, mix = trials[key]
        figures[key][:] = mix.mean(method, hull)
    if judge := singly.get(_ONE_AT_A_TIME):
        beyond = figures[f"beyond_{_ONE_AT_A_TIME}"] = np.zeros(count)
    errors, (ice, speeds, _) = {}, sea.as_level
    for row, one in enumerate(_rows(hull, count, afloat=open_water_speed is not None)):
        try:
            for key, (method, mix) in singly.items():
                figures[key][row] = mix.mean(method, one)
            if judge:
                beyond[row] = len(judge[0].doubts(one, ice, speeds))
            if open_water_speed is not None:
                water = ice.water_density[0], ice.water_viscosity[0]
                speed: Any = open_water_speed
                figures["open_water"][row] = holtrop_mennen(particulars(one), speed, *water)
        except (HulliceError, ArithmeticError) as error:
            errors[row] = str(error).split(". ")[0].rstrip(".") + "."
    return figures, errors


def _rows(hull: Hull, count: int, afloat: bool) -> Iterator[Hull]:
    """Each design of a sketch as a hull of plain numbers."""

    def each(owner: object, names: Sequence[str]) -> list[dict[str, Any]]:
        table = np.array([np.ravel(getattr(owner, name)) + np.zeros(count) for name in names])
        return [dict(zip(names, row, strict=True)) for row in table.T.tolist()]

    sizes = each(hull, ("length", "beam", "draft", "waterplane_area"))
    if afloat:
        bodies = each(hull.hydrostatics, list(vars(hull.hydrostatics)))
        for size, body in zip(sizes, bodies, strict=True):
            size["hydrostatics"] = Hydrostatics(**body)
    for size, angles in zip(sizes, each(hull.bow, _ANGLES), strict=True):
        yield replace(hull, bow=replace(hull.bow, **angles), **size)
