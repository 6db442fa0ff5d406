"""The hull-integrated method of Kim, Ahn, Ju and Shin: Shimansky, Enkvist and Ionov."""

import numpy as np

from hullice.geometry.bow import Bow
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.method import Coefficients, Components, Method
from hullice.methods.ranges import Flags, Limit, far_limits
from hullice.notes import guess, note
from hullice.units import GRAVITY, Floats

FRICTION_RATIO = 3  # K"/K' in each pair: resistance then rises with friction as Lindqvist's does
LOWEST_TENTHS = 6  # the pack-ice weights were fitted from here to 10
MOST_STEEP_SHARE = 0.2
_PRESAWN = guess(
    "presawn", "Pack ice is taken as already broken: 10/10 is pre-sawn, not a solid sheet."
)

# The three form coefficients are fitted: python scripts/fit_defaults.py
_FITTED = {"breaking": 0.09897, "buoyancy": 0.4541, "clearing": 0.8238}
# The pack-ice weights, a C² + b C + c. The paper prints buoyancy's with every sign reversed.
PACK_WEIGHTS = {
    "pack_buoyancy_a": 0.0034,
    "pack_buoyancy_b": 0.082,
    "pack_buoyancy_c": -0.2015,
    "pack_clearing_a": 0.05,
    "pack_clearing_b": -0.59,
    "pack_clearing_c": 1.91,
}
COEFFICIENTS = {
    **{f"{part}_form": value for part, value in _FITTED.items()},
    **{f"{part}_friction": FRICTION_RATIO * value for part, value in _FITTED.items()},
    **PACK_WEIGHTS,
}
_TESTED = {"thickness": (0.6, 1.04), "speed": (0.2, 2.058), "beam": (19.0, 21.3)}


def breaking(bow: Bow, ice: Ice, k: Coefficients) -> Floats:
    """Force to break the sheet in bending (Shimansky), in newtons."""
    # h² over the sheet's characteristic length, written so that it is finite at h = 0
    stiffness = ice.elastic_modulus / (
        12 * (1 - ice.poisson_ratio**2) * ice.water_density * GRAVITY
    )
    shape = k["breaking_form"] * bow.integrals.breaking_form
    rubbing = k["breaking_friction"] * ice.friction * bow.integrals.breaking_friction
    h = ice.thickness  # two roots take under half the time of h**1.25
    return 2 * ice.flexural_strength / stiffness**0.25 * (shape + rubbing) * h * np.sqrt(np.sqrt(h))


def buoyancy(bow: Bow, ice: Ice, k: Coefficients) -> Floats:
    """Force to press broken ice under (Enkvist), in newtons."""
    shape = k["buoyancy_form"] * bow.integrals.buoyancy_form
    rubbing = k["buoyancy_friction"] * ice.friction * bow.integrals.buoyancy_friction
    return 2 * (ice.water_density - ice.density) * GRAVITY * (shape + rubbing) * ice.thickness


def clearing(bow: Bow, ice: Ice, speed: Floats, k: Coefficients) -> Floats:
    """Force to push broken ice aside (Ionov), in newtons."""
    froude = speed / np.sqrt(GRAVITY * bow.beam)
    shape = k["clearing_form"] * bow.integrals.clearing_form
    rubbing = k["clearing_friction"] * ice.friction * bow.integrals.clearing_friction
    return 2 * ice.density * GRAVITY * bow.beam * (shape + rubbing) * froude * ice.thickness


def formula(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Components:
    bow = hull.bow
    if ice.concentration is None:
        return Components(
            breaking(bow, ice, k), buoyancy(bow, ice, k), clearing(bow, ice, speed, k)
        )
    pressing, pushing = pack_weights(ice.concentration, k)
    pressing = buoyancy(bow, ice, k) * pressing
    return Components(np.zeros(()), pressing, clearing(bow, ice, speed, k) * pushing)


def pack_weights(concentration: Floats, k: Coefficients) -> tuple[Floats, Floats]:
    """The shares of pre-sawn ice's buoyancy and clearing that pack ice has."""
    held = np.clip(concentration, LOWEST_TENTHS / 10, 1)
    # The clearing parabola rises again below its data, so both are taken down to zero as C².
    fade = (concentration / held) ** 2

    def weight(part: str) -> Floats:
        a, b, c = (k[f"pack_{part}_{term}"] for term in "abc")
        whole = 100 * a + 10 * b + c  # C in tenths is 10 held
        share = 100 * a / whole * held  # the rest in place, which takes half the time
        share += 10 * b / whole
        share *= held
        share += c / whole
        share *= fade
        return share

    return weight("buoyancy"), weight("clearing")


def _steep(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    return hull.bow.steep_share > MOST_STEEP_SHARE


def _flat(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    return hull.bow.blunt_share > 0.5


def _too_open(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    if ice.concentration is None:
        return False
    below = ice.concentration < LOWEST_TENTHS / 10 - 1e-7
    below &= ice.concentration > 0
    return below


def assumptions(hull: Hull, ice: Ice) -> list[str]:
    bow, rules = hull.bow, hull.bow.rules
    held = [
        ("flare", rules.least_flare, bow.steep_share),
        ("waterline angle for clearing", rules.most_waterline_angle, bow.blunt_share),
    ]
    notes: list[str] = [
        note("held", f"The {what} is held at {np.degrees(angle):g}° over {share:.0%} of the beam.")
        for what, angle, share in held
        if share > 0.005
    ]
    return notes + pack_assumptions(hull, ice)


def pack_assumptions(hull: Hull, ice: Ice) -> list[str]:
    return [_PRESAWN] if ice.concentration is not None and ice.floe is None else []


STEEP_BOW = Limit(
    "Over a fifth of the bow is too steep to bend ice. Such plating crushes it, which the "
    "integral method does not model, so the resistance may be much too low.",
    _steep,
    within="at most a fifth of the beam too steep to bend ice",
)
FLAT_RAMP = Limit(
    "Over half of the bow is blunter than the waterline angle that clearing is held at. The "
    "integral method's buoyancy and friction vanish on a flat ramp, so it may be too low.",
    _flat,
    within="at most half of it blunter than 45°",
)

OPEN_PACK = Limit(
    "The pack-ice weights were fitted on 6 to 10 tenths and are extrapolated below.",
    _too_open,
    within="6 to 10 tenths",
)

METHOD = Method(
    name="integral",
    formula=formula,
    source="Kim, Ahn, Ju and Shin, after Shimansky, Enkvist and Ionov",
    evidence="paper",
    origin="ours, fitted to the paper's own program for ARAON and to model tests of Uikku",
    pack_ice=True,
    coefficients=COEFFICIENTS,
    limits=(
        STEEP_BOW,
        FLAT_RAMP,
        OPEN_PACK,
        *far_limits(_TESTED | {"speed": (0, 2.058)}, "the model tests behind integral"),
    ),
    assumptions=assumptions,
    linear_in_speed=True,
    ships="models of ARAON and MT Uikku, on approximate hulls",
    fitted_on=("araon", "uikku sheet 1", "uikku sheet 2", "uikku sheet 3"),
    fitted_span=_TESTED,
)
