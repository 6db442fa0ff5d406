"""HydroStar's mesh: keywords, then blocks of numbered nodes and of panels."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.readers.free_format import all_numbers
from hullice.readers.meshes.panels import numbered_nodes, panel_mesh
from hullice.readers.shapes import Mesh, check_triangle_count
from hullice.readers.source import Source
from hullice.readers.text import decode
from hullice.units import Floats

# A list of points may have the title "Coordinates" too, so a second keyword is needed.
HST_MARK = (
    r"(?m)^[ \t]*(?:nbbody[ \t]+\d|numpanel[ \t]+\d|symmetry_body[ \t]+\d|endcoordinates)"
    r"|^[ \t]*(?:project|symmetry|zfsurface)\b.*\n(?:.*\n){0,20}?"
    r"[ \t]*coordinates[ \t]*(?:type.*)?$"
)
_KEYWORD = re.compile(r"^[ \t]*([A-Z][A-Z_0-9]*)(.*)", re.MULTILINE)
_WETTED, _DRY = ("NUMPANEL", "NUMFHULL"), ("NUMFPONT",)
_MOVES = ("TRANS", "ROTA", "NODE0")
_MOST_BYTES = 200_000_000

_Keywords = dict[str, list[Floats]]


def read_hst(source: Source) -> Mesh:
    text = re.sub(r"[#!].*", "", decode(source.read(_MOST_BYTES, "a HydroStar mesh"))).upper()
    keywords, nodes, panels = _parse(text)
    if not (len(nodes) and len(panels)):
        raise FileError(
            "The file lacks the COORDINATES or the PANEL block of a HydroStar mesh. WAMIT's .hst "
            "holds no hull: give its GDF."
        )
    if any(row.size and row[0] > 1 for row in keywords.get("NBBODY", [])):
        raise FileError("The HydroStar mesh holds several bodies. Export the hull alone.")
    check_triangle_count(2 * len(panels))
    quads = numbered_nodes(nodes, panels[:, 1:])
    # Without a range every panel is the hull's; with one, the rest are tanks, lids and the sea.
    wetted = _in_ranges(panels[:, 0], keywords, _WETTED)
    dry = _in_ranges(panels[:, 0], keywords, _DRY)
    if not wetted.any():
        others = tuple(key for key in keywords if key.startswith(("NUMF", "NFREESURFACE")))
        wetted = ~_in_ranges(panels[:, 0], keywords, others)
    symmetry = _last(keywords, "SYMMETRY_BODY") or _last(keywords, "SYMMETRY") or 0
    if symmetry not in (0, 1, 2):
        raise FileError(f"SYMMETRY {symmetry:g} is not 0, 1 or 2. Export the whole hull.")
    moves = [
        f"The file's {key} is not applied, so the hull may lie otherwise than meant. Check it with "
        "'hullice geometry --plot', and give `draft=`."
        for key, rows in keywords.items()
        if key.startswith(_MOVES)
        and any((row[1:] if key.endswith("_BODY") else row).any() for row in rows)
    ]
    level = _last(keywords, "ZFSURFACE")
    if level is None and dry.any() and wetted.any():
        level = float(quads[wetted, :, 2].max())
    return panel_mesh(quads[wetted | dry], [1, 0][: int(symmetry)], level=level, doubts=moves)


def _parse(text: str) -> tuple[_Keywords, Floats, Floats]:
    """Each keyword's numbers; the nodes (number, x, y, z); the panels (number, four nodes)."""
    keywords: _Keywords = {}
    nodes: list[list[float]] = []
    panels: list[list[float]] = []
    marks = list(_KEYWORD.finditer(text))
    for mark, after in zip(marks, [*marks[1:], None], strict=False):
        key, line = mark[1], text.count("\n", 0, mark.start()) + 1
        if key == "ENDFILE":
            break
        if key not in ("COORDINATES", "PANEL", "PANELS"):
            if key.startswith(("NUM", "NBBODY", "NFREESURFACE", "SYMMETRY", "ZFSURFACE", *_MOVES)):
                keywords.setdefault(key, []).append(all_numbers(mark[2], line))
            continue
        if after is None or not after[1].startswith("END"):
            raise FileError(
                f"The {key} block from line {line} has no END{key}: the file is cut off or "
                "damaged. Export it again."
            )
        labelled = re.search(r"TYPE\s*1", mark[2])
        for number, words in enumerate(text[mark.end() : after.start()].split("\n"), line):
            if not (row := all_numbers(words, number).tolist()):
                continue
            if key == "COORDINATES":
                if len(row) == 3:
                    row.insert(0, len(nodes) + 1.0)
                nodes.append(row)
                good = len(row) == 4
            else:
                if not labelled:
                    row.insert(0, len(panels) + 1.0)
                panels.append([*row, row[-1]][:5])  # a triangle has three; a porosity may follow
                good = len(row) in (4, 5) or (len(row) == 6 and bool(labelled or row[5] <= 1))
            if not good:
                raise FileError(
                    f"Line {number}: {words.strip()[:60]!r} does not fit the {key} block. "
                    "Correct it."
                )
    return keywords, np.array(nodes), np.array(panels)


def _last(keywords: _Keywords, key: str) -> float | None:
    """The keyword's last number, which may follow the number of a body."""
    return next((float(row[-1]) for row in keywords.get(key, []) if row.size), None)


def _in_ranges(numbers: Floats, keywords: _Keywords, keys: tuple[str, ...]) -> np.ndarray:
    inside = np.zeros(len(numbers), dtype=bool)
    for row in (row for key in keys for row in keywords.get(key, []) if len(row) > 1):
        first, last = row[:3][-2:]
        if last > numbers.max():
            raise FileError(
                f"The header claims panels up to {last:g}, but the file's end at "
                f"{numbers.max():g}: it is cut off. Export it again."
            )
        inside |= (numbers >= first) & (numbers <= last)
    return inside
