"""One hull of a batch: building it, and its rows by each method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from hullice.errors import HulliceError, InputError
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form, form_of
from hullice.geometry.hull import Hull
from hullice.geometry.particulars import typical_bow
from hullice.ice import Ice
from hullice.methods.band import force_disagreement
from hullice.methods.evaluate import Resistance, evaluate
from hullice.methods.method import Method
from hullice.notes import Notes, unique, without
from hullice.performance.balance import speeds
from hullice.performance.doubts import speed_doubts
from hullice.performance.propulsion import Propulsion, propulsion_of, with_power
from hullice.performance.ship import ship_of
from hullice.performance.sizing import engine_for, power_doubts
from hullice.studies.spaces.forebody import VARIABLES, check_forebody, deformed
from hullice.studies.spaces.particulars import changed, formed
from hullice.units import KNOT, Floats

Row = dict[str, Any]

PARTICULARS = tuple(field.name for field in fields(Form))
GEOMETRY = ("length_m", "beam_m", "draft_m", "volume_m3", "stem_angle_deg", "waterline_angle_deg")
ROWS = 10_000


@dataclass(frozen=True, eq=False)
class Outcome:
    """One hull by one method: what its rows have in `common`, and `arrays` over the conditions."""

    common: Row
    arrays: dict[str, Any] = field(default_factory=dict)

    def rows(self, header: Sequence[str]) -> Iterator[Row]:
        blank = dict.fromkeys(header) | self.common
        if not self.arrays:
            yield blank
            return
        arrays = np.broadcast_arrays(*self.arrays.values())
        for start in range(0, arrays[0].size, ROWS):
            for row in zip(*(a.flat[start : start + ROWS].tolist() for a in arrays), strict=True):
                yield blank | {
                    k: v if v == v else None for k, v in zip(self.arrays, row, strict=True)
                }


def variant(base: Hull | None, values: dict[str, Any]) -> Hull:
    if base is None:
        hull = form_hull(form_of(values), "Parametric hull")
        return replace(hull, assumptions=tuple(typical_bow(values)))
    if not values:
        return base
    if base.form and set(values) <= set(PARTICULARS):
        hull, notes = formed(base, form := changed(base.form, values)), base.assumptions
        if form.bow_form != base.form.bow_form:
            notes = (*without(notes, "typical-bow"), *typical_bow(values))
        return replace(hull, assumptions=notes, propulsion=base.propulsion)
    if not set(values) <= set(VARIABLES):
        raise InputError(
            "Only a ship given by its particulars, with no hull options, can vary them. "
            f"For this hull, vary {', '.join(VARIABLES)}."
        )
    for name, value in values.items():
        check_forebody(base, name, value)
    hull = deformed(base, values)
    doubts = tuple(dict.fromkeys(base.warnings + hull.warnings))
    kept = {name: getattr(base, name) for name in ("assumptions", "propulsion", "astern")}
    return replace(hull, warnings=doubts, **kept)


def geometry(hull: Hull) -> Row:
    angles = np.degrees([hull.bow.stem_angle, hull.bow.quarter_waterline_angle]).tolist()
    sizes = (hull.length, hull.beam, hull.draft, hull.volume, *angles)
    return {"name": hull.name, **dict(zip(GEOMETRY, sizes, strict=True))}


def evaluated(
    hull: Hull, ice: Ice, speed: Floats, method: Method, drive: Propulsion | Row, common: Row
) -> Outcome:
    """`drive` may be changes to the ship file's."""
    result = evaluate(hull, ice, speed, method)
    doubts = [*force_disagreement(method, hull, ice, speed), *result.warnings]
    notes = Notes([*result.assumptions], doubts)
    arrays = {
        "speed_kn": speed / KNOT,
        "thickness_m": ice.thickness,
        "concentration": ice.concentration,
        "friction": ice.friction,
        "strength_kPa": ice.flexural_strength / 1e3,
        "snow_m": ice.snow,
        "in_range": result.in_range,
        **{f"{name}_kN": force / 1e3 for name, force in result.forces.items()},
    }
    try:
        arrays |= _driven(result, method, drive, notes)
    except HulliceError as error:  # the resistance still stands
        notes.warnings.append(f"No power is given. {error}")
    texts = {key: " ".join(unique(said)) or None for key, said in vars(notes).items()}
    return Outcome(
        common | {"method": result.method} | texts,
        {name: values for name, values in arrays.items() if values is not None},
    )


def _driven(result: Resistance, method: Method, drive: Propulsion | Row, notes: Notes) -> Row:
    """The power that each condition takes, and with an engine the speed that it makes."""
    hull = result.hull
    given = propulsion_of(hull, None, drive) if isinstance(drive, dict) else drive
    ship = ship_of(hull, with_power(given), method).in_ice(result.conditions)
    engine = engine_for(ship, result.speed)
    found = {"power_kW": np.asarray(engine.power) / 1e3}
    notes.assumptions.extend(ship.propulsion.assumptions)
    notes.warnings.extend(power_doubts(ship, result, engine))
    if ship.has_engine:
        found["attainable_speed_kn"] = (speed := speeds(ship)) / KNOT
        notes.warnings.extend(speed_doubts(ship, speed))
    return found
