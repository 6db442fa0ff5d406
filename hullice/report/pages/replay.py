"""A page that plays a run of the numerical tank. It is one file, and needs no network."""

import base64
from pathlib import Path
from typing import Any

import numpy as np

from hullice.notes import as_options
from hullice.simulation.floes import FloeRun
from hullice.simulation.level import LevelRun
from hullice.simulation.result import TankResult
from hullice.units import KNOT

_MOST_CUSPS = 200_000  # a longer run is cut short, which keeps the page under 10 MB
_SAMPLES = 3000  # of the record


def replay_page(found: TankResult) -> str:
    """The first run of a tank's first condition, as a page that plays it.

    Parameters
    ----------
    found
        From `hullice.tank`.

    Returns
    -------
    str
        A whole HTML page of under 10 MB, with its script and its data inside it.

    Examples
    --------
    >>> import hullice
    >>> found = hullice.tank(hullice.load("araon"), hullice.Ice(1.0), distance=20, runs=1)
    >>> replay_page(found)[:15]
    '<!doctype html>'
    """
    from jinja2 import Template

    outline, run = found.setups[0].outline, found.runs[0][0]
    steps = len(run.time)
    if isinstance(run, FloeRun):
        arrays = _floes(run)
    else:
        assert isinstance(run, LevelRun)
        table = [run.time[run.cusp_steps], run.cusp_chords.reshape(-1, 4), run.cusp_radii]
        arrays = {"cusps": np.column_stack(table)[:_MOST_CUSPS]}
        if len(run.cusp_steps) > _MOST_CUSPS:
            steps = run.cusp_steps[_MOST_CUSPS]
    starts = np.unique(np.linspace(0, steps - 1, _SAMPLES).astype(int))
    arrays |= {
        "outline": outline.corners,
        "time": run.time[starts],
        "position": run.position[starts],
        "knots": run.speed[starts] / KNOT,
        "force": run.ice[starts] / 1e3,
        "least": np.minimum.reduceat(run.ice[:steps], starts) / 1e3,
        "most": np.maximum.reduceat(run.ice[:steps], starts) / 1e3,
    }
    here = Path(__file__)
    template = Template(here.with_suffix(".html.jinja").read_text("utf-8"), autoescape=True)
    return template.render(
        title=found.first_in_words(),
        summary="Ice resistance: {}; by {}.".format(*found.first_forces_in_words()),
        orange="the floes that go under" if isinstance(run, FloeRun) else "the newest cusps",
        warnings=[as_options(text) for text in found.warnings],
        data={
            "beam": float(found.hull.beam),
            "basinWidth": float(found.setups[0].basin_width),
            "shoulder": outline.shoulder,
            "mean": float(found.first_forces()[0]),
            "arrays": {name: _packed(values) for name, values in arrays.items()},
        },
        script=here.with_suffix(".js").read_text("utf-8"),
    )


def _floes(run: FloeRun) -> dict[str, Any]:
    pack, corners = run.pack, np.concatenate(run.pack.corners)
    under = np.where(run.under_step < 0, np.inf, run.time[run.under_step])
    poses = [(f.floes, f.place.real, f.place.imag, f.angle) for f in run.frames]
    return {
        "corners": np.column_stack([corners.real, corners.imag]),
        "cornerEnds": np.cumsum([len(floe) for floe in pack.corners]),
        "start": np.column_stack([pack.centres.real, pack.centres.imag, np.zeros(len(under))]),
        "end": np.column_stack([run.place.real, run.place.imag, run.angle]),
        "under": under,
        "frameTimes": [run.time[frame.step] for frame in run.frames],
        "frameEnds": np.cumsum([len(frame.floes) for frame in run.frames]),
        "poses": np.hstack(poses).T,
    }


def _packed(values: Any) -> str:
    return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()
