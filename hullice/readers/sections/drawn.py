"""The sections among a CAD file's curves: those that lie in planes across the ship."""

from dataclasses import replace

import numpy as np

from hullice.errors import FileError
from hullice.notes import note, warning
from hullice.readers.sections.listing import listed
from hullice.readers.shapes import Sections
from hullice.units import Floats

HOW_TO_DRAW = "Sections drawn as curves must each lie at their own station, in three dimensions."
_FLAT = 1e-3  # of a curve's size
_GAP = 0.02  # of a section's size: pieces this close are one line
_MOST_PIECES = 500  # that do not meet, in one section
_Planes = dict[float, list[Floats]]


def drawn_sections(curves: list[Floats]) -> Sections | None:
    """Waterlines, buttocks and the straight lines of a grid are passed over."""
    curves = [curve for curve in curves if len(curve) > 1 and abs(curve).max() < 1e12]
    curves = [curve for curve in curves if np.ptp(curve, axis=0).any()]
    found = {axis: _stations(curves, axis) for axis in range(3)}
    spans = {axis: np.ptp(list(found[axis])) for axis in found if len(found[axis]) > 2}
    if not spans:
        return None
    axis = max(spans, key=spans.__getitem__)
    planes = _without_views(found[axis])
    x, stations = np.array(list(planes)), list(planes.values())
    if spans[axis] < np.median([np.ptp(np.concatenate(s), axis=0).max() for s in stations]):
        return None  # these are waterlines or buttocks
    centre = np.array([_centre_line(stations), 0])
    outlines = [_outline([line - centre for line in lines]) for lines in stations]
    sections = listed("", x, outlines, None)
    doubts = sections.warnings
    lengthwise = [c[:, axis] for c in curves if len(c) > 4 and np.ptp(c[:, axis]) > np.ptp(x) / 2]
    beyond = max((max(x[0] - c.min(), c.max() - x[-1]) for c in lengthwise), default=0)
    if beyond > 0.05 * np.ptp(x):
        text = f"Other curves reach {beyond / np.ptp(x):.0%} of the length beyond the sections"
        doubts += (warning("stations", f"{text}, and were not read. Add sections at the ends."),)
    text = f"Read from the curves that lie across the {'xyz'[axis]} axis, which is called x."
    return replace(sections, assumptions=(note("curves", text),), warnings=doubts)


def _stations(curves: list[Floats], axis: int) -> _Planes:
    """The lines in each plane across this axis, by its place, with those that meet joined."""
    import shapely

    flat = [c for c in curves if np.ptp(c[:, axis]) <= _FLAT * np.ptp(c, axis=0).max()]
    if not flat:
        return {}
    flat.sort(key=lambda curve: curve[0, axis])
    places = np.array([curve[0, axis] for curve in flat])
    size = max(np.ptp(curve, axis=0).max() for curve in flat)
    starts = np.flatnonzero(np.diff(places) > _FLAT * min(size, np.ptp(places))) + 1
    digits = 6 - int(np.log10(size))  # so that ends which should meet do so exactly
    stations = {}
    for members in np.split(np.arange(len(flat)), starts):
        pieces = [np.delete(flat[index], axis, axis=1).round(digits) for index in members]
        merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces)))
        lines = [shapely.get_coordinates(line) for line in merged]
        # A grid and a frame are ruled level and upright. So is a box, which stands alone.
        shaped = [line for line in lines if np.diff(line, axis=0).all(axis=1).any()]
        if lines := shaped or [line for line in lines if np.ptp(line, axis=0).all()]:
            stations[float(places[members[0]])] = lines
    return stations


def _without_views(planes: _Planes) -> _Planes:
    """A sheet's other views and its frame lie in one plane, and far beyond every section."""
    points = {place: np.concatenate(lines) for place, lines in planes.items()}
    sheet = max(points, key=lambda place: np.ptp(points[place], axis=0).max())
    others = np.concatenate([points[place] for place in points if place != sheet])
    size = np.ptp(others, axis=0).max()
    low, high = others.min(axis=0) - size / 2, others.max(axis=0) + size / 2
    if np.ptp(np.concatenate([points[sheet], others]), axis=0).max() < 3 * size:
        return planes
    inside = [line for line in planes[sheet] if np.all((line > low) & (line < high))]
    return {place: lines for place, lines in (planes | {sheet: inside}).items() if lines}


def _centre_line(stations: list[list[Floats]]) -> float:
    """Where the sections are centred, or where each ends, as both halves of a body plan do."""
    across = [np.concatenate(lines)[:, 0] for lines in stations]
    low, high = np.array([(y.min(), y.max()) for y in across]).T
    near = 0.005 * (high - low).max()
    for centre in sorted([(low[0] + high[0]) / 2, low[0], high[0]], key=abs):
        off = abs(np.array([low, high, (low + high) / 2]) - centre).min(axis=0)
        if off.max() < near < abs(centre) and np.ptp(high - low) > 20 * near:
            return float(centre)
    return 0.0


def _outline(lines: list[Floats]) -> Floats:
    """One path, by the nearest ends. A wide gap is crossed by way of the centre plane."""
    if len(lines) > _MOST_PIECES:
        raise FileError(
            f"A section is in more than {_MOST_PIECES} pieces. Join them, or hide all but the hull."
        )
    size = np.ptp(np.concatenate(lines), axis=0).max()
    path, *rest = lines
    while rest:
        ends = np.array([line[[0, -1]] for line in rest])
        gaps = np.linalg.norm(ends - path[[-1, 0], None, None], axis=-1)
        at_start, index, backward = np.unravel_index(gaps.argmin(), gaps.shape)
        line = rest.pop(index)
        path, line = path[::-1] if at_start else path, line[::-1] if backward else line
        if gaps.min() > _GAP * size:
            line = np.vstack([[0, path[-1, 1]], [0, line[0, 1]], line])
        path = np.vstack([path, line])
    return path
