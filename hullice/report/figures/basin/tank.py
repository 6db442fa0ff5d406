"""A run in the numerical tank: the ice from above, the force in time, and where it acts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from hullice.report.figures.style import PALETTE, dress, new_figure, ship_caption
from hullice.simulation.floes import FloeRun
from hullice.simulation.level import LevelRun
from hullice.simulation.outline import Outline
from hullice.simulation.result import TankResult
from hullice.units import KNOT

_ICE, _WATER, _BROKEN, _CRACK, _HULL = "#F2F6F9", "#1F4E6E", "#9CC3DC", "#3C6E91", "#B5432A"
_WALL = "#8A949C"
_ASPECT = 3.6  # of the view from above
_BARS = 16  # along each side of the bow


def tank_figure(found: TankResult) -> Figure:
    """The first run of the first condition, and where the force acts in all of its runs."""
    setup, run = found.setups[0], found.runs[0][0]
    caption = f"{ship_caption(found.hull, setup.ship.ice)} The peaks are no design loads."
    figure = new_figure(found.first_in_words(), (10, 7), caption, found.warnings)
    axes = figure.subplot_mosaic([["plan", "plan"], ["time", "along"]], width_ratios=(3, 2))
    _plan(axes["plan"], found)
    _force_in_time(axes["time"], found)
    along = np.mean([one.along for one in found.runs[0]], axis=0)
    _along(axes["along"], setup.outline, along, isinstance(run, LevelRun))
    return figure


def _plan(axes: Axes, found: TankResult) -> None:
    import shapely

    outline, run, beam = found.setups[0].outline, found.runs[0][0], found.hull.beam
    stem = run.position[-1]
    if isinstance(run, FloeRun):
        basin, width = run.pack.width, 3 * beam
        title = f"The floes at the end of the run, in a basin {basin:.4g} m wide"
        afloat = np.flatnonzero(run.under_step < 0)
        floes = [run.place[i] + run.pack.corners[i] * np.exp(1j * run.angle[i]) for i in afloat]
        shapes = [np.column_stack([floe.real, floe.imag]) for floe in floes]
        axes.set_facecolor(_WALL)
        axes.axhspan(-basin / 2, basin / 2, color=_WATER, lw=0)
        axes.add_collection(PolyCollection(shapes, facecolor=_ICE, edgecolor=_CRACK, lw=0.3))
    else:
        assert isinstance(run, LevelRun)
        title, width = "The channel, with each cusp as it broke", 2.2 * beam
        seen = run.cusp_chords[:, 0, 0] > stem - _ASPECT * width
        cusps = shapely.buffer(shapely.linestrings(run.cusp_chords[seen]), run.cusp_radii[seen])
        # An earlier cusp is drawn over a later one, of which it leaves the piece that broke.
        shapes = [shapely.get_coordinates(cusp) for cusp in cusps[::-1]]
        axes.set_facecolor(_ICE)
        if (shoulder := stem + outline.shoulder) > 0:
            axes.fill_between([0, shoulder], outline.y.min(), outline.y.max(), color=_BROKEN, lw=0)
        axes.add_collection(PolyCollection(shapes, facecolor=_BROKEN, edgecolor=_CRACK, lw=0.4))
        axes.axvspan(-1e6, 0, color=_WATER, lw=0)
    axes.fill(outline.x + stem, outline.y, facecolor=(_HULL, 0.35), edgecolor=_HULL, lw=1.2)
    ahead = stem + 0.15 * _ASPECT * width
    axes.set(xlim=(ahead - _ASPECT * width, ahead), ylim=(-width / 2, width / 2), aspect="equal")
    dress(axes, title, "Along the tank, m", "To port, m")
    axes.grid(False)


def _force_in_time(axes: Axes, found: TankResult) -> None:
    run = found.runs[0][0]
    (mean, formula), labels = found.first_forces(), found.first_forces_in_words()
    axes.plot(run.time, run.ice / 1e3, color=PALETTE[5], lw=0.5)
    axes.axhline(mean, color=PALETTE[7], lw=1.2, label=labels[0])
    axes.axhline(formula, color=PALETTE[3], ls="--", lw=1.2, label=labels[1])
    if run.first:
        axes.axvspan(0, run.time[run.first], color="#000000", alpha=0.07, lw=0, label="run-in")
    limits = min(run.ice.min() / 1e3, 0), 1.2 * max(run.ice.max() / 1e3, formula)
    axes.set(xlim=(0, run.time[-1]), ylim=limits)
    dress(axes, "Ice resistance in the first run", "Time, s", "kN")
    axes.legend(loc="upper left", ncols=3, fontsize=8, frameon=False)
    if found.driven:
        speed = axes.twinx()
        speed.plot(run.time, run.speed / KNOT, color=PALETTE[2], lw=1)
        speed.set_ylim(0, 1.25 * run.speed.max() / KNOT)
        speed.set_ylabel("Speed, kn", color=PALETTE[2])
        speed.spines["top"].set_visible(False)
    elif scale := found.scale:
        newtons = float(scale.to_model(1e3, "force"))
        model = axes.twinx()
        model.set_ylim(0, newtons * axes.get_ylim()[1])
        model.spines["top"].set_visible(False)
        model.set_ylabel(f"At 1:{float(scale.ratio):g}, N")


def _along(axes: Axes, outline: Outline, force: np.ndarray, level: bool) -> None:
    girth = outline.girth
    reach = -girth[outline.bow][0] if level else girth[-1]
    edges = np.linspace(-reach, reach, 2 * _BARS + 1)
    per_metre = np.diff(np.interp(edges, girth, np.append(0, np.cumsum(force)))) / np.diff(edges)
    from_stem = edges[_BARS:]
    axes.stairs(per_metre[_BARS:] / 1e3, from_stem, color=PALETTE[0], lw=1.5, label="port")
    starboard = per_metre[:_BARS][::-1] / 1e3
    axes.stairs(starboard, from_stem, color=PALETTE[1], lw=1.5, label="starboard")
    title = f"Where the mean {'breaking' if level else 'pushing'} acts"
    dress(axes, title, "Along the waterline from the stem, m", "kN/m")
    axes.legend(fontsize=8, frameon=False)
