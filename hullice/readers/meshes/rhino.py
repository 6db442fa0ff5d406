"""Rhino's 3DM, read by rhino3dm, which has no mesher and gives no trimming curves on a surface.

A surface that is both trimmed and curved therefore needs its saved render mesh.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from hullice.errors import FileError, HulliceError, import_extra
from hullice.readers.meshes.drawing import Block, check_depth, drawn_hull, with_remarks
from hullice.readers.meshes.nurbs import Nurbs, sampled
from hullice.readers.meshes.polygons import flat_triangles, quad_triangles
from hullice.readers.sections.drawn import HOW_TO_DRAW
from hullice.readers.shapes import Shape
from hullice.readers.source import Source
from hullice.units import Floats

_CURE = "In Rhino, shade the view and save without 'Save small', or export IGES, STEP or STL."
_DAMAGED = "The Rhino file is damaged or cut off. Save it again."
_FITTING = 0.2  # of the length: a larger surface may be part of the shell
Read = Callable[[Any], Iterator[Floats]]


def read_3dm(source: Source) -> Shape:
    rhino = import_extra("rhino3dm", "cad")
    data = source.read()
    # The last chunk holds the file's length, in four bytes up to version 4 and eight after.
    whole = len(data).to_bytes(8, "little")
    ended = whole in data[-64:] or whole[:4] in data[-8:]
    if not ended or (model := rhino.File3dm.FromByteArray(data)) is None:
        raise FileError(_DAMAGED)
    scene = _Scene(rhino, model)
    try:
        surfaces = scene.shown(scene.surfaces)
        hidden, bare = scene.count["hidden"], scene.count["bare"]
        shape = drawn_hull(surfaces, partial(scene.shown, scene.curves))
    except HulliceError:
        raise
    except (ValueError, IndexError):  # knots or weights that make no surface
        raise FileError(_DAMAGED) from None
    if (bare and shape is None) or (scene.count["large and bare"] and not scene.count["meshes"]):
        raise FileError(
            f"The Rhino model's trimmed surfaces, SubD or linked blocks have no meshes. {_CURE}"
        )
    if shape is None:
        raise FileError(
            "The Rhino model shows no surface, mesh or sections. Show the hull's layer, and save "
            f"it again. {HOW_TO_DRAW}"
        )
    doubts = []
    if bare:
        text = f"{bare:,} of the Rhino model's surfaces or blocks have no mesh, and are left out."
        doubts.append(f"{text} {_CURE}")
    system, units = model.Settings.ModelUnitSystem, rhino.UnitSystem
    named = system.name not in ("None", "Unset", "CustomUnits")
    unit = units.UnitScale(system, units.Meters) if named else None
    return with_remarks(shape, unit, hidden, *doubts)


class _Scene:
    """A model's objects as Rhino shows them, with a count of each kind that matters."""

    def __init__(self, rhino: Any, model: Any) -> None:
        self.rhino, self.model = rhino, model
        self.objects = {item.Attributes.Id: item for item in model.Objects}
        self.count: Counter[str] = Counter()
        self._hidden_layers = _hidden_layers(list(model.Layers))
        self._blocks: dict[tuple[Any, Read], Block] = {}

    def shown(self, read: Read) -> Block:
        placed = [
            item
            for item in self.objects.values()
            if not item.Attributes.IsInstanceDefinitionObject
            and item.Attributes.ActiveSpace != self.rhino.ActiveSpace.PageSpace
        ]
        return self._contents(placed, read, 0)

    def _is_hidden(self, item: Any) -> bool:
        attributes = item.Attributes
        return (
            not attributes.Visible
            or attributes.Mode == self.rhino.ObjectMode.Hidden
            or attributes.LayerIndex in self._hidden_layers
        )

    def _contents(self, items: list[Any], read: Read, depth: int) -> Block:
        block = Block()
        for item in items:
            if self._is_hidden(item):
                self.count["hidden"] += 1
            elif isinstance(shape := item.Geometry, self.rhino.InstanceReference):
                matrix = np.reshape(shape.Xform.ToFloatArray(True), (4, 4))
                inner = self._block(shape.ParentIdefId, read, depth + 1)
                block.insert(inner, partial(iter, [matrix]))
            else:
                for piece in read(shape):
                    block.add(piece)
        return block

    def _block(self, key: Any, read: Read, depth: int) -> Block:
        check_depth(depth)
        if (key, read) not in self._blocks:
            block = self.model.InstanceDefinitions.FindId(key)
            names = block.GetObjectIds() if block else ()
            members = [self.objects[name] for name in names if name in self.objects]
            if not members:  # linked to another file
                self.count["bare"] += 1
            self._blocks[key, read] = self._contents(members, read, depth)
        return self._blocks[key, read]

    @cached_property
    def _length(self) -> float:
        """Of the longest surface that is shown, or of the longest curve."""
        rhino = self.rhino
        shapes = [item.Geometry for item in self.objects.values() if not self._is_hidden(item)]
        surfaces = [s for s in shapes if isinstance(s, rhino.Brep | rhino.Surface | rhino.SubD)]
        return max(map(_size, surfaces or [s for s in shapes if isinstance(s, rhino.Curve)]))

    def curves(self, shape: Any) -> Iterator[Floats]:
        if isinstance(shape, self.rhino.Curve) and _size(shape):
            yield sampled(_curve(shape), self._length)

    def surfaces(self, shape: Any) -> Iterator[Floats]:
        """A shape's saved mesh where it has one, and else one that is made here."""
        rhino = self.rhino
        has_mesh = isinstance(shape, rhino.BrepFace | rhino.Extrusion)
        mesh = shape.GetMesh(rhino.MeshType.Any) if has_mesh else shape
        if isinstance(mesh, rhino.Mesh) and len(mesh.Faces):
            self.count["meshes"] += 1
            yield _mesh_triangles(mesh)
        elif isinstance(shape, rhino.Extrusion):
            yield from self.surfaces(shape.ToBrep(True))
        elif isinstance(shape, rhino.Brep):
            for face in shape.Faces:
                yield from self.surfaces(face)
        elif (
            isinstance(shape, rhino.BrepFace)
            and not (alone := shape.DuplicateFace(False)).IsSurface
        ):
            yield from self._trimmed(alone)
        elif isinstance(shape, rhino.Surface):
            triangles = sampled(_surface(shape), self._length)
            is_reversed = isinstance(shape, rhino.BrepFace) and shape.OrientationIsReversed
            yield triangles[:, ::-1] if is_reversed else triangles
        elif isinstance(shape, rhino.SubD):
            self._leave_out(shape)

    def _trimmed(self, brep: Any) -> Iterator[Floats]:
        """One trimmed face. If it is flat, as a deck or a transom may be, its edges are enough."""
        face = brep.Faces[0]
        if not face.IsPlanar(1e-5 * self._length):
            self._leave_out(brep)
            return
        loops = []
        for loop in sorted(face.Loops, key=lambda loop: loop.LoopType.name != "Outer"):
            trims = [trim for trim in loop.Trims if trim.EdgeIndex >= 0]
            edges = [sampled(_curve(brep.Edges[trim.EdgeIndex]), self._length) for trim in trims]
            edges = [e[::-1] if t.IsReversed else e for e, t in zip(edges, trims, strict=True)]
            loops.append(np.vstack([edge[:-1] for edge in edges]))
        triangles = flat_triangles(loops)
        if triangles is None:
            self._leave_out(brep)
        else:
            yield triangles[:, ::-1] if face.OrientationIsReversed else triangles

    def _leave_out(self, shape: Any) -> None:
        self.count["bare"] += 1
        if _size(shape) > _FITTING * self._length:
            self.count["large and bare"] += 1


def _hidden_layers(layers: list[Any]) -> set[int]:
    """A layer is hidden with its parent."""
    hidden = {layer.Id for layer in layers if not layer.Visible}
    while more := {layer.Id for layer in layers if layer.ParentLayerId in hidden} - hidden:
        hidden |= more
    return {layer.Index for layer in layers if layer.Id in hidden}


def _size(shape: Any) -> float:
    box = shape.GetBoundingBox()
    return float(max(box.Max.X - box.Min.X, box.Max.Y - box.Min.Y, box.Max.Z - box.Min.Z))


def _nurbs(points: list[Any], shape: tuple[int, ...], *knots: Any) -> Nurbs:
    """Rhino's points hold their weights already, and its knots lack the first and the last."""
    net = np.array([(p.X, p.Y, p.Z, p.W) for p in points]).reshape(*shape, 4)
    whole = tuple(np.pad(list(along), 1, mode="edge") for along in knots)
    return Nurbs(net, whole, ((-np.inf, np.inf),) * len(knots))


def _curve(curve: Any) -> Nurbs:
    curve = curve.ToNurbsCurve()
    points = [curve.Points[index] for index in range(len(curve.Points))]
    return _nurbs(points, (-1,), curve.Knots)


def _surface(surface: Any) -> Nurbs:
    surface = surface.ToNurbsSurface()
    shape = surface.Points.CountU, surface.Points.CountV
    points = [surface.Points[place] for place in np.ndindex(shape)]
    return _nurbs(points, shape, surface.KnotsU, surface.KnotsV)


def _mesh_triangles(mesh: Any) -> Floats:
    vertices = np.array([(point.X, point.Y, point.Z) for point in mesh.Vertices.ToPoint3dArray()])
    faces = mesh.Faces
    corners = np.array([faces[index] for index in range(len(faces))])
    if corners.min() < 0 or corners.max() >= len(vertices):
        raise FileError("A mesh in the Rhino model is damaged. Mesh it and save it again.")
    return quad_triangles(vertices[corners])
