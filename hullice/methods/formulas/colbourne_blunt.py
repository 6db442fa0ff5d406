"""Colbourne's pack-ice formula, with the constants for a blunt hull."""

from hullice.methods import surface
from hullice.methods.formulas.colbourne import METHOD as SLENDER
from hullice.methods.method import Method

METHOD = Method(
    name="colbourne-blunt",
    formula=SLENDER.formula,
    source="Colbourne, with the constants for a blunt hull",
    evidence=SLENDER.evidence,
    level_ice=False,
    pack_ice=True,
    level_method=surface.METHOD,
    coefficients={"k": 16.1, "b": -1.7937, "n": 3.0},
    ignores=SLENDER.ignores,
    speed_exponent=SLENDER.speed_exponent,
)
