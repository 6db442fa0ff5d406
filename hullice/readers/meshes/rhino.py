"""Rhino's 3DM, read by rhino3dm, which has no mesher: a surface needs its saved render mesh."""

from collections import Counter
from typing import Any

import numpy as np

from hullice.errors import FileError, import_extra
from hullice.readers.meshes.polygons import MOST_NESTED, Parts, moved, quad_triangles
from hullice.readers.shapes import Mesh
from hullice.readers.source import Source
from hullice.units import Floats

_CURE = "In Rhino, shade the view and save without 'Save small', or export IGES, STEP or STL."


def read_3dm(source: Source) -> Mesh:
    rhino = import_extra("rhino3dm", "cad")
    data = source.read()
    # The last chunk holds the file's length, in four bytes up to version 4 and eight after.
    whole = len(data).to_bytes(8, "little")
    ended = whole in data[-64:] or whole[:4] in data[-8:]
    if not ended or (model := rhino.File3dm.FromByteArray(data)) is None:
        raise FileError("The Rhino file is damaged or cut off. Save it again.")
    scene = _Scene(rhino, model)
    placed = [
        item
        for item in scene.objects.values()
        if not item.Attributes.IsInstanceDefinitionObject
        and item.Attributes.ActiveSpace != rhino.ActiveSpace.PageSpace
    ]
    triangles = scene.triangles(placed, 0)
    bare, hidden = scene.left_out["bare"], scene.left_out["hidden"]
    if not len(triangles):
        if bare:
            raise FileError(f"The Rhino model's surfaces were saved without their meshes. {_CURE}")
        raise FileError(
            "The Rhino model shows no surface or mesh. Show the hull's layer, or make surfaces "
            "from its curves, and save it again."
        )
    doubt = f"{bare:,} of the Rhino model's surfaces or blocks have no mesh, and are left out."
    system, units = model.Settings.ModelUnitSystem, rhino.UnitSystem
    named = system.name not in ("None", "Unset", "CustomUnits")
    return Mesh(
        triangles,
        unit=units.UnitScale(system, units.Meters) if named else None,
        usual_up="+z",
        assumptions=(f"Hidden objects are left out: {hidden:,}.",) if hidden else (),
        warnings=(f"{doubt} {_CURE}",) if bare else (),
    )


class _Scene:
    """A model's objects as Rhino shows them, with a count of those left out."""

    def __init__(self, rhino: Any, model: Any) -> None:
        self.rhino, self.model = rhino, model
        self.objects = {item.Attributes.Id: item for item in model.Objects}
        self.left_out: Counter[str] = Counter()
        self._hidden_layers = {layer.Index for layer in model.Layers if not layer.Visible}
        self._blocks: dict[Any, Floats] = {}

    def triangles(self, items: list[Any], depth: int) -> Floats:
        parts = Parts()
        for item in items:
            shape, attributes = item.Geometry, item.Attributes
            if not attributes.Visible or attributes.LayerIndex in self._hidden_layers:
                self.left_out["hidden"] += 1
            elif isinstance(shape, self.rhino.InstanceReference):
                matrix = np.reshape(shape.Xform.ToFloatArray(True), (4, 4))
                parts.add(moved(self._block(shape.ParentIdefId, depth + 1), matrix))
            else:
                for mesh in self._meshes(shape):
                    if mesh is None or not len(mesh.Faces):
                        self.left_out["bare"] += 1
                    else:
                        parts.add(_mesh_triangles(mesh))
        return parts.joined()

    def _block(self, key: Any, depth: int) -> Floats:
        if depth > MOST_NESTED:
            raise FileError("A block of the Rhino model holds itself. Explode it and save again.")
        if key not in self._blocks:
            block = self.model.InstanceDefinitions.FindId(key)
            names = block.GetObjectIds() if block else ()
            members = [self.objects[name] for name in names if name in self.objects]
            if not members:  # linked to another file
                self.left_out["bare"] += 1
            self._blocks[key] = self.triangles(members, depth)
        return self._blocks[key]

    def _meshes(self, shape: Any) -> list[Any]:
        """A mesh, or None, for each of a shape's surfaces."""
        rhino = self.rhino
        if isinstance(shape, rhino.Mesh):
            return [shape]
        if isinstance(shape, rhino.Brep):
            return [face.GetMesh(rhino.MeshType.Any) for face in shape.Faces]
        if isinstance(shape, rhino.Extrusion):
            return [shape.GetMesh(rhino.MeshType.Any)]
        return [None] if isinstance(shape, rhino.Surface | rhino.SubD) else []


def _mesh_triangles(mesh: Any) -> Floats:
    vertices = np.array([(point.X, point.Y, point.Z) for point in mesh.Vertices.ToPoint3dArray()])
    faces = mesh.Faces
    corners = np.array([faces[index] for index in range(len(faces))])
    if corners.min() < 0 or corners.max() >= len(vertices):
        raise FileError("A mesh in the Rhino model is damaged. Mesh it and save it again.")
    return quad_triangles(vertices[corners])
