"""A tow among floes, which the sloping bow pushes aside or presses under."""

from dataclasses import dataclass

import numpy as np

from hullice.simulation.basin import Basin
from hullice.simulation.outline import Indices
from hullice.simulation.pack import Pack, random_pack
from hullice.simulation.run import Run, Setup, Travelled
from hullice.units import GRAVITY, Floats

BASIN_BEAMS = 5  # its usual width, and the least distance ahead at which floes are free to move
_ADDED_MASS = 1.15
_SKIN_DRAG = 0.01
_FRAMES, _POSES = 240, 300_000  # the most that a run keeps for its replay
_RELEASE_EVERY = 10  # steps


@dataclass(frozen=True, eq=False)
class Frame:
    """Where the moving floes are at one step."""

    step: int
    floes: Indices
    place: np.ndarray
    angle: Floats


@dataclass(frozen=True, eq=False)
class FloeRun(Run):
    """`place` and `angle` are where each floe of the `pack` ended.

    One that went under did so at its `under_step`, which for the others is −1.
    """

    pack: Pack
    place: np.ndarray
    angle: Floats
    under_step: Indices
    under_share: float
    frames: tuple[Frame, ...]

    def moved_at_walls(self) -> np.ndarray:
        """Whether each floe that began at a side wall, abreast of the counted run, was moved."""
        pack = self.pack
        x, size = pack.centres.real, np.sqrt(pack.areas)
        abreast = (x > self.position[self.first]) & (x < self.position[-1])
        return (abs(self.place - pack.centres) > 1e-3 * size)[abreast & pack.at_walls]


def basin_size(setup: Setup) -> tuple[float, float]:
    """Its length and width."""
    return setup.run_in + setup.distance + _free_ahead(setup), setup.basin_width


def _free_ahead(setup: Setup) -> float:
    return max(BASIN_BEAMS * setup.ship.hull.beam, setup.basin_width)


def floe_run(setup: Setup, random: np.random.Generator, travelled: Travelled) -> FloeRun:
    ice = setup.ship.ice
    assert ice.concentration is not None and ice.floe is not None
    pack = random_pack(*basin_size(setup), float(ice.concentration), float(ice.floe), random)
    return tow(setup, pack, travelled)


def tow(setup: Setup, pack: Pack, travelled: Travelled) -> FloeRun:
    ice, outline, beam = setup.ship.ice, setup.outline, setup.ship.hull.beam
    mass = _ADDED_MASS * ice.density * ice.thickness * pack.areas
    basin = Basin(pack, mass, setup.step / setup.speed)
    reach = abs(pack.rim).max(axis=1)
    drag = ice.density * ice.thickness * np.sqrt(pack.areas) / 2
    drag += _SKIN_DRAG * ice.water_density * pack.areas / 2

    position = setup.positions()
    contact, along = np.zeros(setup.steps), np.zeros(len(outline.sin))
    under_step, frames = np.full(len(mass), -1), []
    next_frame = 0.0
    for step, stem in enumerate(position):
        if step % _RELEASE_EVERY == 0:
            basin.release(stem + _free_ahead(setup))
            basin.remove(basin.moving[basin.place[basin.moving].real < stem + outline.x[0] - beam])
            travelled(stem)
        floes = basin.moving
        if step >= next_frame:
            frames.append(Frame(step, floes, basin.place[floes], basin.angle[floes]))
            next_frame += max(setup.steps * max(1 / _FRAMES, len(floes) / _POSES), 1)

        near = floes[abs(basin.place[floes].imag) < beam / 2 + reach[floes]]
        inside = outline.depth(basin.place[near].real - stem, basin.place[near].imag)[0]
        under_step[near[inside > 0]] = step
        basin.remove(near[inside > 0])
        near = near[(inside <= 0) & (inside > -reach[near])]

        touching, side, arm, push = _pushes(setup, basin, near, stem)
        _load_with_drag(basin, drag)
        basin.force[touching] += push
        basin.torque[touching] += (arm.conj() * push).imag
        basin.step()
        contact[step] = push.real.sum()
        if step >= setup.first_step:
            np.add.at(along, side, push.real)

    counted = setup.steps - setup.first_step
    share = pack.areas[under_step >= setup.first_step].sum() / (beam * counted * setup.step)
    return FloeRun(
        time=position / setup.speed,
        position=position,
        speed=np.full(setup.steps, setup.speed),
        contact=contact,
        ice=contact + setup.entered(position) * share * setup.buoyancy(),
        first=setup.first_step,
        along=along / counted,
        pack=pack,
        place=basin.place,
        angle=basin.angle,
        under_step=under_step,
        under_share=float(share),
        frames=tuple(frames),
    )


def _load_with_drag(basin: Basin, drag: Floats) -> None:
    """A floe's drag is this factor times its speed squared."""
    floes = basin.moving
    velocity, spin, drag = basin.velocity[floes], basin.spin[floes], drag[floes]
    gyration = np.sqrt(basin.inertia[floes] / basin.mass[floes])
    basin.force[floes] = -drag * abs(velocity) * velocity
    basin.torque[floes] = -drag * gyration**3 * abs(spin) * spin


def _pushes(
    setup: Setup, basin: Basin, near: Indices, stem: float
) -> tuple[Indices, Indices, np.ndarray, np.ndarray]:
    """The floes that touch the hull, with the side, the arm and the horizontal force of each."""
    ice, outline = setup.ship.ice, setup.outline
    # The engine moves a floe before it applies the force, which is therefore taken there.
    angle = basin.angle[near] + basin.spin[near] * basin.seconds
    place = basin.place[near] + basin.velocity[near] * basin.seconds
    arms = basin.pack.rim[near] * np.exp(1j * angle[:, None])
    points = place[:, None] + arms
    depths, sides = outline.depth(points.real - stem, points.imag)
    rows = np.flatnonzero(depths.max(axis=1) > 0)
    deepest = rows, depths[rows].argmax(axis=1)
    floes, depth, side, arm = near[rows], depths[deepest], sides[deepest], arms[deepest]

    normal = outline.sin[side] + 1j * outline.cos[side]
    flare = outline.flare[side]
    cot = 1 / np.tan(flare)
    area = basin.pack.areas[floes]
    # The hull's velocity past the floe's edge, and the arm: along the normal, and across it
    slip = (setup.speed - basin.velocity[floes] - 1j * basin.spin[floes] * arm) * normal.conj()
    lever = arm * normal.conj()

    def stopping(speed: Floats, lever: Floats) -> Floats:
        """The force that would end this slip in one step."""
        return speed / (1 / basin.mass[floes] + lever**2 / basin.inertia[floes]) / basin.seconds

    closing = np.maximum(slip.real, 0)
    tilting = ice.water_density * GRAVITY * area * depth * cot / 4
    awash = (ice.water_density - ice.density) * GRAVITY * ice.thickness * area / 2
    damping = ice.water_density * area * (closing * cot) ** 2 / 8
    # While the hull passes over one radius, the floe and its water take up the plating's speed.
    radius = np.sqrt(area / np.pi)
    carried = ice.density * ice.thickness * area + 4 / 3 * ice.water_density * radius**3
    damping += carried * closing**2 / radius * np.sin(flare) * np.cos(flare)
    if setup.slow_flooding:
        # Water runs in over the sinking edge as from a broken dam, at 2 √(g z), and lags by z.
        lag = (closing * cot * np.sqrt(radius / GRAVITY) / 2) ** (2 / 3)
        damping += np.clip(tilting - awash, 0, ice.water_density * GRAVITY * area * lag / 4)
    damping = np.minimum(damping, stopping(closing, lever.imag) / cot)
    pushing = np.minimum(np.minimum(tilting, awash) + damping, setup.breaking_load) * cot
    pushing[depth * cot > setup.ship.hull.draft] = 0  # its edge has reached the flat of the bottom
    friction = np.minimum(ice.friction * pushing, stopping(abs(slip.imag), lever.real))
    return floes, side, arm, (pushing + 1j * np.sign(slip.imag) * friction) * normal
