"""A method's forces on a list of runs, where level, pre-sawn and pack ice are mixed.

Runs are held as columns: the keywords of `Ice`, and `speed`. Level ice has NaN for concentration.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.evaluate import evaluate
from hullice.methods.method import Coefficients, Components, Method, summed
from hullice.notes import without
from hullice.units import Floats

PARTS = ("breaking", "buoyancy", "clearing")
IceColumns = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Batch:
    """The `rows` that one call of a formula gives.

    A method for level ice alone serves for `sawn` ice without its breaking term.
    """

    rows: NDArray[np.intp]
    hull: Hull
    ice: Ice
    speed: Floats
    sawn: bool

    def force(self, method: Method, k: Coefficients) -> Floats:
        forces = method.forces(self.hull, self.ice, self.speed, k)
        if self.sawn and isinstance(forces, Components):
            return forces.buoyancy + forces.clearing
        return summed(forces)


def ice_columns(ice: Ice, speed: Floats) -> IceColumns:
    shape = ice.shape_with(speed)
    given = {field.name: getattr(ice, field.name) for field in fields(ice)}
    if ice.floe is None:
        del given["floe"]
    values = {name: np.nan if value is None else value for name, value in given.items()}
    return {n: np.broadcast_to(v, shape).ravel() for n, v in (values | {"speed": speed}).items()}


def batches(hull: Hull, runs: IceColumns, method: Method) -> list[Batch]:
    """The runs that the method is for."""
    cover = runs["concentration"]

    def batch(mask: NDArray[np.bool_], level: bool, sawn: bool = False) -> Batch:
        values: dict[str, Any] = {n: _compact(v[mask]) for n, v in runs.items() if n != "speed"}
        if level:
            values |= {"concentration": None, "floe": None}
        return Batch(np.flatnonzero(mask), hull, Ice(**values), runs["speed"][mask], sawn)

    found = []
    if method.level_ice and np.isnan(cover).any():
        found.append(batch(np.isnan(cover), level=True))
    if method.pack_ice and not np.isnan(cover).all():
        found.append(batch(~np.isnan(cover), level=False))
    elif not method.pack_ice and np.any(cover == 1):
        sawn = batch(cover == 1, level=True, sawn=True)
        ones = method.coefficients | dict.fromkeys(method.missing, 1.0)  # type: ignore[operator]
        if isinstance(method.formula(hull, sawn.ice, sawn.speed, ones), Components):
            found.append(sawn)
    return found


def _compact(column: Floats) -> Floats:
    """One number for a constant column, which saves a formula most of its work."""
    return column[0] if np.all(column == column[0]) else column


def predict(
    hull: Hull, runs: IceColumns, method: Method
) -> tuple[dict[str, Floats], list[str], list[str]]:
    """The components and their sum, NaN where the method has none; assumptions; and doubts."""
    forces = {name: np.full(len(runs["speed"]), np.nan) for name in (*PARTS, "ice")}
    notes: list[str] = []
    doubts: list[str] = []
    for batch in batches(hull, runs, method):
        result = evaluate(hull, batch.ice, batch.speed, method)
        for name in PARTS:
            if (part := getattr(result, name)) is not None:
                forces[name][batch.rows] = 0 if batch.sawn and name == "breaking" else part
        forces["ice"][batch.rows] = batch.force(method, method.coefficients)
        notes += without(result.assumptions, "ice")
        if batch.sawn:
            notes.append(sawn_note(method))
        doubts += batch.ice.doubts() + method.doubts(hull, batch.ice, batch.speed)
    if (missed := np.isnan(forces["ice"])).any():
        cover = runs["concentration"][missed]
        kinds = {"level": np.isnan(cover), "pre-sawn": cover == 1, "pack": cover < 1}
        names = " or ".join(kind for kind, mask in kinds.items() if mask.any())
        doubts.append(f"{method.name} gives no force in {names} ice; the integral method does.")
    return forces, notes, doubts


def sawn_note(method: Method) -> str:
    return f"Pre-sawn ice is {method.name} without its breaking term."
