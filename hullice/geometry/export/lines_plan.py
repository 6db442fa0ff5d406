"""A lines plan as DXF: the sheer, half-breadth and body plans at full size, in metres."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import import_extra
from hullice.geometry.cutting.cuts import X, Y, Z, box_of, cut
from hullice.geometry.export.surfaces import Afloat
from hullice.units import Floats

_STATIONS = np.array([-0.5, 0, 0.5, 1, 1.5, *range(2, 19), 18.5, 19, 19.5, 20, 20.5, 21, 22])
_COLOURS = {
    "GRID": 8,
    "TEXT": 7,
    "PROFILE": 7,
    "STATIONS": 7,
    "BUTTOCKS": 3,
    "WATERLINES": 5,
    "DWL": 1,
}


class _Sheet:
    def __init__(self, beam: float) -> None:
        self.ezdxf = import_extra("ezdxf", "cad")
        self.drawing = self.ezdxf.new("R2010", units=self.ezdxf.units.M)
        self.space: Any = self.drawing.modelspace()
        self.letter = beam / 50
        for name, colour in _COLOURS.items():
            self.drawing.layers.add(name, color=colour)

    def curves(self, layer: str, lines: Iterator[Floats], origin: tuple[float, float]) -> None:
        for line in lines:
            self.space.add_lwpolyline(line + origin, dxfattribs={"layer": layer})

    def text(self, words: str, x: float, y: float, align: str, size: float = 1) -> None:
        if not words:
            return
        text = self.space.add_text(words, height=size * self.letter, dxfattribs={"layer": "TEXT"})
        text.set_placement((x, y), align=self.ezdxf.enums.TextEntityAlignment[align])

    def grid(self, title: str, across: dict[float, str], up: dict[float, str]) -> None:
        """Lines at the places in each direction, with their labels."""
        left, right, low, high = min(across), max(across), min(up), max(up)
        for x, label in across.items():
            self.space.add_line((x, low), (x, high), dxfattribs={"layer": "GRID"})
            self.text(label, x, low - self.letter, "TOP_CENTER")
        for y, label in up.items():
            self.space.add_line((left, y), (right, y), dxfattribs={"layer": "GRID"})
            self.text(label, left - self.letter, y, "MIDDLE_RIGHT")
        self.text(title, (left + right) / 2, low - 4 * self.letter, "TOP_CENTER", 1.5)


def write_lines_plan(path: Path, title: str, hull: Afloat) -> None:
    """The sheer plan is on the hull's own x and z. The others stand below it and to its right."""
    sheet, beam = _Sheet(hull.beam), hull.beam
    (aft, fore), (_, widest), (bottom, top) = box_of(hull.triangles)
    hair = 1e-4 * beam
    numbered = {hull.length * number / 20: f"{number:g}" for number in _STATIONS}
    stations = {x: label for x, label in numbered.items() if aft - hair < x < fore + hair}
    heights = _round_places(bottom - hair, min(top + hair, 3 * hull.draft), hull.draft / 7)
    waterlines = {z: f"WL {z:.4g}" for z in heights if abs(z - hull.draft) > 1.2 * sheet.letter}
    waterlines[hull.draft] = f"DWL {hull.draft:.4g}"
    breadths = _round_places(hair, 0.47 * beam, beam / 11)
    buttocks = {0.0: "CL", widest: ""} | {y: f"{y:.4g}" for y in breadths}
    along, up = {aft: "", fore: ""} | stations, {bottom: "", top: ""} | waterlines
    below, beside = min(bottom, 0) - widest - 0.3 * beam, fore + widest + 0.4 * beam

    sheet.grid("SHEER PLAN", along, up)
    sheet.grid("HALF-BREADTH PLAN", along, {below + y: text for y, text in buttocks.items()})
    both = {beside + side * y: text for y, text in buttocks.items() for side in (-1, 1)}
    sheet.grid("BODY PLAN: AFT ON THE LEFT, FORE ON THE RIGHT", both, up)
    sheet.text(title, 0, top + 3 * sheet.letter, "BOTTOM_LEFT", 2)

    sheet.curves("PROFILE", _lines(cut(hull.triangles, Y, hair), [X, Z], hair), (0, 0))
    for y in breadths:
        sheet.curves("BUTTOCKS", _lines(cut(hull.triangles, Y, y), [X, Z], hair), (0, 0))
    # A hair inside the ends, a cut meets a flat bottom, a deck or a transom.
    for z in waterlines:
        level = hull.level if z == hull.draft else np.clip(z, bottom + hair, top - hair)
        lines = _lines(_port(cut(hull.triangles, Z, level)), [X, Y], hair)
        sheet.curves("DWL" if z == hull.draft else "WATERLINES", lines, (0, below))
    for x in stations:
        section = _port(cut(hull.triangles, X, np.clip(x, aft + hair, fore - hair)))
        section[:, :, Y] *= 1 if x > 0.51 * hull.length else -1
        sheet.curves("STATIONS", _lines(section, [Y, Z], hair), (beside, 0))
    width = beside + widest - aft
    sheet.drawing.set_modelspace_vport(0.7 * width, (aft + width / 2, (below + top) / 2))
    sheet.drawing.saveas(path)


def _round_places(low: float, high: float, about: float) -> Floats:
    """Multiples of the round step that is nearest to `about`."""
    steps = np.array([1, 2, 2.5, 5, 10]) * 10 ** np.floor(np.log10(about))
    step = steps[abs(np.log(steps / about)).argmin()]
    return step * np.arange(int(np.ceil(low / step)), int(high // step) + 1)


def _port(segments: Floats) -> Floats:
    """What lies at y > 0."""
    segments = segments[segments[:, :, Y].max(axis=1) > 0]
    row, end = np.nonzero(segments[:, :, Y] < 0)
    outside, inside = segments[row, end], segments[row, 1 - end]
    share = inside[:, Y] / (inside[:, Y] - outside[:, Y])
    segments[row, end] = inside + share[:, None] * (outside - inside)
    return segments


def _lines(segments: Floats, axes: list[int], hair: float) -> Iterator[Floats]:
    """The segments as seen along the third axis, joined into polylines."""
    import shapely

    ends = (segments[:, :, axes] * 100 / hair).round() * hair / 100
    ends = ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]
    if len(ends):
        joined = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends)))
        yield from map(shapely.get_coordinates, shapely.get_parts(shapely.simplify(joined, hair)))
