"""Any method against what is said of bows. No table of resistance against bow angle was found."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hullice.errors import NotApplicableError
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.method import Method
from hullice.units import KNOT, Floats


@dataclass(frozen=True)
class Trial:
    """A hull from its particulars, in level ice. Angles are in degrees."""

    length: float = 115
    stem_angle: float = 24
    waterline_angle: float = 28
    thickness: float = 1.5
    knots: float = 3
    friction: float = 0.1

    def __str__(self) -> str:
        return f"{self.length:g} × 24 × 8 m in {self.thickness:g} m of ice at {self.knots:g} kn"

    def conditions(self) -> tuple[Hull, Ice, Floats]:
        """The hull, the ice and the speed in m/s."""
        hull = _hull(self.length, self.stem_angle, self.waterline_angle)
        return hull, Ice(self.thickness, friction=self.friction), np.array(self.knots * KNOT)


@dataclass(frozen=True)
class Statement:
    """What a source says of the resistance in one trial `over` that in another."""

    name: str
    said: str
    source: str
    trial: Trial
    over: Trial


TYPICAL = Trial()
_LONG_SHIP = Trial(length=200, waterline_angle=30, thickness=0.6, knots=4)
STATEMENTS = (
    Statement(
        "spoon / wedge",
        "clearly under 1",
        "JANSROP's 1:36 model tests, in its own report; the lines and forces were not read",
        Trial(stem_angle=20, waterline_angle=50),
        Trial(stem_angle=30, waterline_angle=22),
    ),
    Statement(
        "stem 20° / 82°",
        "about 0.4",
        "Mäkinen 1973, as quoted in J. Mar. Sci. Eng. 2025, 13, 1190",
        replace(_LONG_SHIP, stem_angle=20),
        replace(_LONG_SHIP, stem_angle=82),
    ),
    Statement(
        "flat bow / wedge",
        "0.33 to 0.5",
        "its makers' claim for the power of a Thyssen-Waas bow, which also shears the ice",
        Trial(stem_angle=15, waterline_angle=85),
        Trial(stem_angle=30, waterline_angle=22),
    ),
    Statement(
        "friction 0.1 / 0.05",
        "about 2",
        "a model's resistance, from an abstract of the ATTC of 1995",
        TYPICAL,
        Trial(friction=0.05),
    ),
)
STEM_ANGLES = np.array([15, 18, 21, 24, 28, 32, 36, 40, 45])
WATERLINE_ANGLES = np.array([20, 24, 28, 34, 42, 50, 60, 70, 85])


@dataclass(frozen=True, eq=False)
class BowScore:
    """One method's `ratios` for the `STATEMENTS`, NaN where it does not apply to a bow.

    The others are its resistance over the typical bow's, at each of `STEM_ANGLES` and of
    `WATERLINE_ANGLES`.
    """

    method: str
    ratios: Floats
    by_stem_angle: Floats
    by_waterline_angle: Floats


def bow_score(method: Method) -> BowScore:
    def ratio(trial: Trial, over: Trial = TYPICAL) -> float:
        return _force(method, trial) / (_force(method, over) or np.nan)

    return BowScore(
        method.name,
        np.array([ratio(statement.trial, statement.over) for statement in STATEMENTS]),
        np.array([ratio(Trial(stem_angle=angle)) for angle in STEM_ANGLES]),
        np.array([ratio(Trial(waterline_angle=angle)) for angle in WATERLINE_ANGLES]),
    )


def _force(method: Method, trial: Trial) -> float:
    conditions = trial.conditions()
    try:
        return float(method.force(*conditions))
    except NotApplicableError:
        return np.nan


@cache
def _hull(length: float, stem_angle: float, waterline_angle: float) -> Hull:
    return form_hull(Form(length, 24, 8, *np.radians([stem_angle, waterline_angle])), "Trial bow")
