"""AutoCAD's DXF, read by ezdxf: 3D faces, polyface and polygon meshes, MESH, and their blocks."""

import io
import logging
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from hullice.errors import FileError, HulliceError, import_extra
from hullice.readers.meshes.polygons import MOST_NESTED, Parts, moved, triangulate
from hullice.readers.shapes import Mesh
from hullice.readers.source import Source
from hullice.readers.text import decode
from hullice.units import FOOT, Floats

_INSUNITS = {1: 0.0254, 2: FOOT, 4: 1e-3, 5: 1e-2, 6: 1.0, 10: 3 * FOOT, 14: 0.1, 21: 1200 / 3937}
_ACIS = ("3DSOLID", "BODY", "SURFACE")  # the ends of the names of solids and surfaces
_CURE = "Export the hull as a mesh, or as IGES, STEP or STL."


def read_dxf(source: Source) -> Mesh:

    import_extra("ezdxf", "cad")
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        drawing, code = _open(source.read())
        scene = _Scene(drawing)
        triangles = scene.triangles(drawing.modelspace(), 0)
    except (HulliceError, MemoryError):
        raise
    except Exception as error:  # ezdxf lets through whatever its parsers raise
        cause = " ".join(str(error).split())[:80]
        raise FileError(f"The DXF file is damaged or cut off ({cause}). Export it again.") from None
    solids, hidden = scene.left_out["solid"], scene.left_out["hidden"]
    if not len(triangles):
        holds = "solids or NURBS surfaces" if solids else "lines, curves or hidden layers"
        raise FileError(f"The DXF drawing shows no 3D faces, and {holds} are not read. {_CURE}")
    doubt = f"{solids:,} of the drawing's solids, surfaces or linked blocks are left out. {_CURE}"
    return Mesh(
        triangles,
        unit=_INSUNITS.get(code),
        usual_up="+z",
        assumptions=(f"Hidden objects are left out: {hidden:,}.",) if hidden else (),
        warnings=(doubt,) if solids else (),
    )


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
    """A drawing's faces as it shows them, with a count of the objects left out."""

    def __init__(self, drawing: Any) -> None:
        self.left_out: Counter[str] = Counter()
        self._hidden_layers = {
            layer.dxf.name.lower()
            for layer in drawing.layers
            if layer.is_off() or layer.is_frozen()
        }
        self._blocks: dict[str, Floats] = {}

    def triangles(self, entities: Iterable[Any], depth: int) -> Floats:
        parts, polygons = Parts(), []
        for entity in entities:
            layer = entity.dxf.get("layer", "0").lower() if entity.dxf.is_supported("layer") else ""
            # In a block, layer 0 stands for the layer that the block is put on.
            if layer in self._hidden_layers and not (depth and layer == "0"):
                self.left_out["hidden"] += 1
            elif entity.dxftype() == "INSERT":
                block = self._block(entity, depth + 1)
                for copy in entity.multi_insert() if entity.mcount > 1 and len(block) else [entity]:
                    parts.add(moved(block, np.array(list(copy.matrix44().rows())).T))
            else:
                if entity.dxftype().endswith(_ACIS):
                    self.left_out["solid"] += 1
                polygons += [face for face in _polygons(entity) if len(face) > 2]
        if polygons:
            vertices = np.array([tuple(point) for face in polygons for point in face], dtype=float)
            counts = np.array([len(face) for face in polygons])
            parts.add(triangulate(vertices, np.arange(len(vertices)), counts))
        return parts.joined()

    def _block(self, insert: Any, depth: int) -> Floats:
        if depth > MOST_NESTED:
            raise FileError("A block of the DXF drawing holds itself. Explode it and save again.")
        if (name := insert.dxf.name) not in self._blocks:
            block = insert.block()
            if block is None or block.block.is_xref:
                self.left_out["solid"] += 1
            self._blocks[name] = self.triangles(block or (), depth)
        return self._blocks[name]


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
