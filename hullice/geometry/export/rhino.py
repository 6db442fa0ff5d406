"""Patches as the NURBS surfaces of a Rhino model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import import_extra
from hullice.geometry.export.fitting import Patch

_VERSION = 6  # which every later Rhino opens


def write_3dm(path: Path, name: str, about: str, sides: dict[str, Sequence[Patch]]) -> None:
    """Each side is a layer."""
    rhino = import_extra("rhino3dm", "cad")
    model = rhino.File3dm()
    model.ApplicationName, model.StartSectionComments = "hullice", about
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
    for side, patches in sides.items():
        layer, attributes = rhino.Layer(), rhino.ObjectAttributes()
        layer.Name = side
        attributes.LayerIndex = model.Layers.Add(layer)
        for number, patch in enumerate(patches, 1):
            attributes.Name = f"{name}, {side.lower()} {number}"
            model.Objects.AddSurface(_surface(rhino, patch), attributes)
    if not model.Write(str(path), _VERSION):
        raise OSError("The disk may be full, or the folder read-only")


def _surface(rhino: Any, patch: Patch) -> Any:
    u, v = patch.u, patch.v
    surface = rhino.NurbsSurface.Create(3, False, u.degree + 1, v.degree + 1, len(u), len(v))
    for knots, basis in ((surface.KnotsU, u), (surface.KnotsV, v)):
        for index, knot in enumerate(basis.knots[1:-1]):  # Rhino leaves out the two outermost
            knots[index] = knot
    for i, j in np.ndindex(len(u), len(v)):
        surface.Points[i, j] = rhino.Point4d(*patch.net[i, j], 1)
    return surface
