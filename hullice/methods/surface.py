"""The whole hull at full scale: the three components, with buoyancy over the underwater surface."""

import numpy as np

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral
from hullice.methods.method import Coefficients, Components, Method
from hullice.methods.ranges import Flags, Limit, far_limits
from hullice.notes import warning
from hullice.units import GRAVITY, KNOT, Floats

# Breaking, clearing and the band are fitted: python scripts/fit_defaults.py
# Buoyancy's is the share of the surface that ice covers. The data cannot tell it from clearing.
COEFFICIENTS = {"breaking": 0.223, "buoyancy": 0.7, "clearing": 4.86, **integral.PACK_WEIGHTS}
BAND = (0.69, 1.52)  # the thrust of 8 ships in 10, over the force predicted without that ship
FLEET = {
    "length": (33.1, 239.4),
    "beam": (13.0, 34.0),
    "draft": (3.64, 14.0),
    "thickness": (0.6, 2.0),
    "speed": (1.62 * KNOT, 12.7 * KNOT),
}
_STEEPEST = np.radians(48)  # twice the stem angle that the fleet was given


def breaking(hull: Hull, ice: Ice, k: Coefficients) -> Floats:
    """Force to break the sheet in bending (Shimansky), in newtons."""
    bow = hull.bow.plating
    shape = bow.breaking_form + ice.friction * bow.breaking_friction
    return k["breaking"] * 2 * ice.flexural_strength / hull.beam * shape * ice.thickness**2


def buoyancy(hull: Hull, ice: Ice, k: Coefficients) -> Floats:
    """Force to press broken ice down to the bottom, and slide over it (Enkvist), in newtons."""
    body = hull.need("hydrostatics")
    area = body.front_area + ice.friction * body.plan_area
    return k["buoyancy"] * (ice.water_density - ice.density) * GRAVITY * area * ice.thickness


def clearing(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Floats:
    """Force to move broken ice down and aside, along the plating's normal (Ionov), in newtons."""
    bow = hull.bow.plating
    shape = 1.5 * bow.clearing_form + 3 * ice.friction * bow.clearing_friction
    # g h² √F_h, with F_h = V/√(gh), written so that it is finite at h = 0
    motion = GRAVITY**0.75 * np.sqrt(speed) * ice.thickness**1.75
    return k["clearing"] * 2 * ice.density * shape * motion


def formula(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Components:
    if ice.concentration is None:
        return Components(
            breaking(hull, ice, k), buoyancy(hull, ice, k), clearing(hull, ice, speed, k)
        )
    pressing, pushing = integral.pack_weights(ice.concentration, k)
    pressing = buoyancy(hull, ice, k) * pressing
    return Components(np.zeros(()), pressing, clearing(hull, ice, speed, k) * pushing)


def _no_icebreaker(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    bow = hull.bow
    steep = np.maximum(bow.stem_angle, bow.mean_buttock_angle) > _STEEPEST
    steep = steep | (bow.steep_share > integral.MOST_STEEP_SHARE)
    if hull.triangles is None or hull.form:  # a parametric hull has no bulb to look for
        return steep
    return bool(steep or hull.has_bulb)


METHOD = Method(
    name="surface",
    formula=formula,
    source="Ours, after Shimansky, Enkvist and Ionov",
    evidence="fitted to ships' ratings, with assumed bows, and to model tests",
    pack_ice=True,
    coefficients=COEFFICIENTS,
    limits=(
        Limit(
            warning(
                "no-icebreaker",
                "This is no icebreaking bow: it has a bulb, or is steep. Such a bow crushes ice, "
                "which surface does not model, so the resistance may be much too low.",
            ),
            _no_icebreaker,
            within="no bulb, and a stem and buttocks under 48°",
        ),
        integral.OPEN_PACK,
        *far_limits(FLEET, "the fleet behind surface"),
    ),
    assumptions=integral.pack_assumptions,
    root_in_speed=True,
    ships="25 icebreaking ships, and models of ARAON and MT Uikku",
    ignores=("modulus",),
    fitted_on=("araon", *(f"uikku sheet {sheet}" for sheet in (1, 2, 3, 4))),
)
