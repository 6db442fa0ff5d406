"""A user's own table of net thrust, made complete from rest to where it is spent."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import InputError, located
from hullice.notes import Notes
from hullice.units import KNOT, Floats, checked, span_text


@dataclass(frozen=True, eq=False)
class ThrustCurve:
    """A user's table, from rest to the highest speed that it covers."""

    speed: Floats
    thrust: Floats

    @property
    def falls(self) -> bool:
        return bool((np.diff(self.thrust) <= 0).all())

    def meeting(self, at_rest: Floats, rise: Floats) -> Floats:
        """The speed, within the table, at which a falling thrust meets at_rest + rise V."""
        row = np.zeros(np.broadcast(at_rest, rise).shape, dtype=np.intp)
        for speed, thrust in zip(self.speed[1:-1], self.thrust[1:-1], strict=True):
            row += at_rest + rise * speed <= thrust  # the last row that has thrust in hand
        fall = -np.diff(self.thrust) / np.diff(self.speed)
        start = self.thrust[:-1] + fall * self.speed[:-1]  # from each row on, T = start − fall V
        speed = np.maximum(start.take(row) - at_rest, 0) / (fall.take(row) + rise + 1e-12)
        return np.minimum(speed, self.speed[-1])


def thrust_curve(given: Any, top: Floats | None) -> tuple[ThrustCurve, Notes]:
    if not isinstance(given, str | Path):
        try:
            speed, thrust = np.array(given, dtype=float)
        except (TypeError, ValueError):
            raise InputError(
                "Give thrust_table as a file, or as (speeds, thrusts) of one length."
            ) from None
        curve, notes = _completed(speed, thrust, top)
        return curve, Notes(notes)
    from hullice.readers.tables.thrust import read_thrust  # most starts do without it

    rows = read_thrust(Path(given).expanduser())
    with located(given):
        curve, notes = _completed(rows.speed, rows.thrust, top)
    return curve, Notes([*notes, *rows.assumptions], [*rows.warnings])


def _completed(speed: Floats, thrust: Floats, top: Floats | None) -> tuple[ThrustCurve, list[str]]:
    """The rows in order, from rest to where the thrust is spent."""
    if np.ndim(speed) != 1 or len(speed) < 2 or not np.isfinite(thrust).all():
        raise InputError("A thrust table needs two or more rows, each with a speed and a thrust.")
    if top is not None and top.ndim:
        raise InputError("A thrust table takes one open-water speed, not an array.")
    speed, thrust = np.unique(np.c_[checked("table's speed", speed), thrust], axis=0).T
    if (twice := speed[1:][np.diff(speed) == 0]).size:
        raise InputError(f"The table has two thrusts at {twice[0] / KNOT:.4g} kn. Keep one.")
    if thrust[0] <= 0 or len(speed) < 2:
        raise InputError("The table needs a thrust above zero at its lowest speed, and one more.")
    notes = []
    if speed[0] > 0:
        notes += [f"Below {speed[0] / KNOT:.4g} kn the thrust is held at the table's first value."]
        speed, thrust = np.r_[0, speed], np.r_[thrust[0], thrust]
    if (thrust <= 0).any():
        end = int(np.argmax(thrust <= 0))
        spent = np.interp(0, thrust[[end, end - 1]], speed[[end, end - 1]])
        speed, thrust = np.r_[speed[:end], spent], np.r_[thrust[:end], 0]
    if top is not None and thrust[-1] > 0 and top > speed[-1]:
        notes += ["Beyond the table, thrust falls in a line to zero at the open-water speed."]
        speed, thrust = np.r_[speed, top], np.r_[thrust, 0]
    elif top is not None and (thrust[-1] > 0 or abs(top / speed[-1] - 1) > 0.02):
        raise InputError(
            f"The table has {thrust[-1] / 1e3:.4g} kN at {speed[-1] / KNOT:.4g} kn, but net thrust "
            f"is zero at the open-water speed of {top / KNOT:.4g} kn. Give thrust less open-water "
            "resistance, or leave `open_water_speed=` out."
        )
    first = (
        f"Net thrust, already less open water, is from the table: {span_text(thrust[0] / 1e3)} kN "
        f"at rest and {span_text(thrust[-1] / 1e3)} kN at {speed[-1] / KNOT:.4g} kn."
    )
    return ThrustCurve(speed, thrust), [first, *notes]
