"""The floes in a physics engine, which keeps them apart. Their state is read and set as arrays."""

from typing import Any

import numpy as np

from hullice.errors import import_extra
from hullice.simulation.outline import Indices
from hullice.simulation.pack import Pack
from hullice.units import Floats

_FRICTION = 0.35  # between floes, and on the walls
_SLOP = 0.004  # of a floe's size: the overlap that the engine lets be
_OVERLAP_LEFT = 0.78  # after each step


class Basin:
    """Floes are held still until they are released, and left where they are once removed.

    So a step costs the same however long the basin is. Its arrays have a value for every floe of
    the pack, and `moving` lists those that the engine moves.
    """

    def __init__(self, pack: Pack, mass: Floats, seconds: float) -> None:
        self._pymunk = pymunk = import_extra("pymunk", "tank")
        self._batch = batch = import_extra("pymunk.batch", "tank")
        self.pack, self.mass, self.seconds = pack, mass, seconds
        self.place = pack.centres.copy()
        self.velocity, self.force = np.zeros((2, len(mass)), complex)
        self.angle, self.spin, self.torque, self.inertia = np.zeros((4, len(mass)))
        self.moving: Indices = np.zeros(0, np.intp)
        self.released = 0

        self.space = space = pymunk.Space()
        space.collision_slop = _SLOP * np.sqrt(pack.areas.mean())
        space.collision_bias = _OVERLAP_LEFT ** (1 / seconds)
        self._held = [
            self._shape(space.static_body, centre + corners)
            for centre, corners in zip(pack.centres, pack.corners, strict=True)
        ]
        space.add(*self._held, *(self._shape(space.static_body, wall) for wall in _walls(pack)))
        self._bodies: dict[int, tuple[Any, Any]] = {}
        self._floe_of: dict[int, int] = {}  # by the engine's id of a body
        self._rows = np.zeros(0, bool)  # of the engine's bodies, those that are floes

        fields = batch.BodyFields
        self._state = fields.POSITION | fields.ANGLE | fields.VELOCITY | fields.ANGULAR_VELOCITY
        self._load = fields.FORCE | fields.TORQUE
        self._layouts = batch.get_body_layout(self._state), batch.get_body_layout(self._load)
        self._read, self._written = batch.Buffer(), batch.Buffer()
        self._list_bodies()

    def release(self, x: float) -> None:
        """Set free the floes whose centres lie short of x."""
        count = int(np.searchsorted(self.pack.centres.real, x))
        for floe in range(self.released, count):
            corners, centre = self.pack.corners[floe], self.pack.centres[floe]
            self.inertia[floe] = self._pymunk.moment_for_poly(self.mass[floe], _pairs(corners))
            body = self._pymunk.Body(self.mass[floe], self.inertia[floe])
            body.position = centre.real, centre.imag
            self._bodies[floe], self._floe_of[body.id] = (body, self._shape(body, corners)), floe
            self.space.remove(self._held[floe])
            self.space.add(*self._bodies[floe])
        self.released = max(count, self.released)
        self._list_bodies()

    def remove(self, floes: Indices) -> None:
        if len(floes):
            for floe in floes:
                self.space.remove(*self._bodies.pop(floe))
            self._list_bodies()

    def step(self) -> None:
        """Move the floes on, under their `force` and `torque`."""
        force, torque = self.force[self.moving], self.torque[self.moving]
        fields, (state, load) = self._batch.BodyFields, self._layouts
        loads = np.zeros((len(self._rows), load.float_stride))
        at = load[fields.FORCE][0]
        loads[self._rows, at], loads[self._rows, at + 1] = force.real, force.imag
        loads[self._rows, load[fields.TORQUE][0]] = torque
        self._written.set_float_buf(loads.ravel())
        self._batch.set_space_bodies(self.space, self._load, self._written)
        self.space.step(self.seconds)

        self._read.clear()
        self._batch.get_space_bodies(self.space, self._state, self._read)
        table = np.frombuffer(self._read.float_buf()).reshape(-1, state.float_stride)[self._rows]
        for values, field in ((self.place, fields.POSITION), (self.velocity, fields.VELOCITY)):
            at = state[field][0]
            values[self.moving] = table[:, at] + 1j * table[:, at + 1]
        self.angle[self.moving] = table[:, state[fields.ANGLE][0]]
        self.spin[self.moving] = table[:, state[fields.ANGULAR_VELOCITY][0]]

    def _shape(self, body: Any, corners: np.ndarray) -> Any:
        shape = self._pymunk.Poly(body, _pairs(corners))
        shape.friction = np.sqrt(_FRICTION)  # the engine multiplies those of two shapes
        return shape

    def _list_bodies(self) -> None:
        """The engine has its own order, which changes as bodies come and go."""
        self._read.clear()
        self._batch.get_space_bodies(self.space, self._batch.BodyFields.BODY_ID, self._read)
        ids = np.frombuffer(self._read.int_buf(), np.uintp).tolist()
        floes = np.array([self._floe_of.get(one, -1) for one in ids], np.intp)
        self._rows = floes >= 0
        self.moving = floes[self._rows]


def _pairs(points: np.ndarray) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points.tolist()]


def _walls(pack: Pack) -> list[np.ndarray]:
    """The two sides and the far end, as blocks too thick for a floe to be pressed through."""
    width, length = pack.width, pack.length
    square = np.array([0, 1, 1 + 1j, 1j])
    side = square.real * (length + 2 * width) - width + 1j * width * square.imag
    return [side + 0.5j * width, side - 1.5j * width, square * width + length - 0.5j * width]
