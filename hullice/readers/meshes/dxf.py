"""AutoCAD's DXF, read by ezdxf: 3D faces and meshes, or else curves, and their blocks."""

import io
import logging
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from hullice.errors import FileError, HulliceError, import_extra
from hullice.readers.meshes.drawing import Block, check_depth, drawn_hull, with_remarks
from hullice.readers.meshes.polygons import triangulate
from hullice.readers.sections.drawn import HOW_TO_DRAW
from hullice.readers.shapes import Shape
from hullice.readers.source import Source
from hullice.readers.text import decode
from hullice.units import FOOT, Floats

_INSUNITS = {1: 0.0254, 2: FOOT, 4: 1e-3, 5: 1e-2, 6: 1.0, 10: 3 * FOOT, 14: 0.1, 21: 1200 / 3937}
_ACIS = ("3DSOLID", "BODY", "SURFACE")  # the ends of the names of solids and surfaces
_CURVES = ("LINE", "ARC", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_CURE = "Export the hull as a mesh, or as IGES, STEP or STL."


def read_dxf(source: Source) -> Shape:
    import_extra("ezdxf", "cad")
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        drawing, code = _open(source.read())
        scene = _Scene(drawing, _faces)
        shape = drawn_hull(scene.shown(), _Scene(drawing, _curves).shown)
    except (HulliceError, MemoryError):
        raise
    except Exception as error:  # ezdxf lets through whatever its parsers raise
        cause = " ".join(str(error).split())[:80]
        raise FileError(f"The DXF file is damaged or cut off ({cause}). Export it again.") from None
    solids, hidden = scene.left_out["solid"], scene.left_out["hidden"]
    if shape is None:
        why = "Solids and NURBS surfaces are not read." if solids else HOW_TO_DRAW
        if hidden:
            why = f"Hidden objects are left out: {hidden:,}. {why}"
        raise FileError(f"The DXF drawing shows no 3D faces and no sections. {why} {_CURE}")
    doubts = []
    if solids:
        text = f"{solids:,} of the drawing's solids, surfaces or linked blocks are left out."
        doubts.append(f"{text} {_CURE}")
    return with_remarks(shape, _INSUNITS.get(code), hidden, *doubts)


def _open(data: bytes) -> tuple[Any, int]:
    """The drawing, and its own $INSUNITS: ezdxf makes one up for a file without a header."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(b"AutoCAD Binary DXF"):
        drawing = Drawing.load(binary_tags_loader(data))
        return drawing, drawing.units if b"$INSUNITS" in data else 0
    text = decode(data).strip() + "\n"
    drawing = Drawing.read(io.StringIO(text))
    return drawing, drawing.units if "$INSUNITS" in text else 0


class _Scene:
    """What a drawing shows, made into pieces by `read`, with a count of the objects left out."""

    def __init__(self, drawing: Any, read: Callable[[list[Any]], list[Floats]]) -> None:
        self.drawing, self.read = drawing, read
        self.left_out: Counter[str] = Counter()
        self._off = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_off()}
        self._frozen = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_frozen()}
        self._blocks: dict[tuple[str, bool], Block] = {}

    def shown(self) -> Block:
        return self._contents(self.drawing.modelspace(), "0" in self._off, 0)

    def _contents(self, entities: Iterable[Any], zero_is_off: bool, depth: int) -> Block:
        """In a block, layer 0 stands for the layer that the block is put on.

        A frozen layer hides the whole of a block. One that is off hides only what is on it.
        """
        block, own = Block(), []
        for entity in entities:
            if not entity.dxf.is_supported("layer"):
                continue
            layer = entity.dxf.layer.lower()
            is_off = zero_is_off if layer == "0" else layer in self._off
            is_frozen = layer in self._frozen and not (depth and layer == "0")
            is_insert = entity.dxftype() == "INSERT"
            if is_frozen or entity.dxf.get("invisible") or (is_off and not is_insert):
                self.left_out["hidden"] += 1
            elif is_insert:
                inner = self._block(entity, is_off, depth + 1)
                block.insert(inner, partial(_matrices, entity), math.prod(_grid_of(entity)))
            elif entity.dxftype().endswith(_ACIS):
                self.left_out["solid"] += 1
            else:
                own.append(entity)
        for piece in self.read(own):
            block.add(piece)
        return block

    def _block(self, insert: Any, is_off: bool, depth: int) -> Block:
        check_depth(depth)
        if (key := (insert.dxf.name, is_off)) not in self._blocks:
            block = insert.block()
            if block is None or block.block.is_xref:
                self.left_out["solid"] += 1
            self._blocks[key] = self._contents(block or (), is_off, depth)
        return self._blocks[key]


def _grid_of(insert: Any) -> tuple[int, int]:
    """An insert may be a grid of copies, in rows and columns that turn with it."""
    dxf = insert.dxf
    rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
    return rows, max(dxf.column_count, 1) if dxf.column_spacing else 1


def _matrices(insert: Any) -> Iterator[Floats]:
    from ezdxf.math import Vec3

    dxf, ocs = insert.dxf, insert.ocs()
    first = np.array(list(insert.matrix44().rows())).T
    for row, column in np.ndindex(_grid_of(insert)):
        step = Vec3(column * dxf.column_spacing, row * dxf.row_spacing)
        matrix = first.copy()
        matrix[:3, 3] += ocs.to_wcs(step.rotate_deg(dxf.rotation)).xyz
        yield matrix


def _curves(entities: list[Any]) -> list[Floats]:
    from ezdxf.path import make_path

    curves = []
    for entity in entities:
        is_mesh = entity.dxftype() == "POLYLINE" and not (
            entity.is_2d_polyline or entity.is_3d_polyline
        )
        if entity.dxftype() in _CURVES and not is_mesh:
            points = make_path(entity).flattening(np.inf, segments=16)
            curves.append(np.array([point.xyz for point in points]).reshape(-1, 3))
    return curves


def _faces(entities: list[Any]) -> list[Floats]:
    polygons = [face for entity in entities for face in _polygons(entity) if len(face) > 2]
    if not polygons:
        return []
    vertices = np.array([tuple(point) for face in polygons for point in face], dtype=float)
    counts = np.array([len(face) for face in polygons])
    return [triangulate(vertices, np.arange(len(vertices)), counts)]


def _polygons(entity: Any) -> list[list[Any]]:
    from ezdxf.render import MeshBuilder

    kind = entity.dxftype()
    if kind == "3DFACE":
        return [entity.wcs_vertices()]
    if kind == "MESH":
        mesh = MeshBuilder.from_mesh(entity)
        return [[mesh.vertices[index] for index in face] for face in mesh.faces]
    if kind == "POLYLINE" and entity.is_poly_face_mesh:
        return [[vertex.dxf.location for vertex in face[:-1]] for face in entity.faces()]
    if kind == "POLYLINE" and entity.is_polygon_mesh:
        return _grid(entity)
    return []


def _grid(mesh: Any) -> list[list[Any]]:
    """The quadrilaterals of an M by N polygon mesh. A smoothed one also holds its frame."""
    fitted = [vertex for vertex in mesh.vertices if vertex.dxf.flags & 8]
    m, n = mesh.dxf.m_count, mesh.dxf.n_count
    if fitted:
        m, n = mesh.dxf.m_smooth_density, mesh.dxf.n_smooth_density
    points = [vertex.dxf.location for vertex in fitted or mesh.vertices]
    if len(points) != m * n:
        raise ValueError(f"a mesh of {m} by {n} has {len(points)} vertices")
    return [
        [points[(i + a) % m * n + (j + b) % n] for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for i in range(m if mesh.is_m_closed else m - 1)
        for j in range(n if mesh.is_n_closed else n - 1)
    ]
