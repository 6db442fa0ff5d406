"""A table of net thrust against speed."""

from dataclasses import dataclass, replace
from pathlib import Path

from hullice.errors import located
from hullice.notes import guess
from hullice.readers.tables.columns import find_columns, only_sheet
from hullice.readers.tables.formats import read_tables
from hullice.units import Floats

_NAMES = {
    "speed": ("speed", "ship speed", "velocity", "v", "vs"),
    "thrust": ("thrust", "t", "tow pull", "pull", "force"),
    "net thrust": ("net thrust", "thrust net", "thrust (net)", "t net", "net pull", "net force"),
}
_BARE = {"speed": ("speed", "kn"), "thrust": ("force", "kN")}


@dataclass(frozen=True, eq=False)
class ThrustRows:
    """In m/s and newtons, in the file's order."""

    speed: Floats
    thrust: Floats
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def read_thrust(path: Path) -> ThrustRows:
    tables = read_tables(path)
    with located(path):
        sheets = [find_columns(table, _NAMES) for table in tables]
        sheets = [c for c in sheets if "speed" in c.found and len(c.found) > 1]
        columns = only_sheet(
            sheets,
            "a thrust table",
            "A thrust table needs a header that names its speed and its net thrust, "
            "such as: speed_kn,net_thrust_kN",
        )
        found = dict(columns.found)
        if net := found.pop("net thrust", None):  # beside it, a plain thrust is the gross one
            found["thrust"] = replace(net, spellings=(*net.spellings, *_NAMES["thrust"]))
        columns = replace(columns, found=found)
        speed, thrust = (columns.numbers(name, *_BARE[name]) for name in _BARE)
        notes = [
            guess("thrust-unit", f"The thrust table's {name} has no unit, and is taken in {unit}.")
            for name, (kind, unit) in _BARE.items()
            if not columns.unit(name, kind)
        ]
    return ThrustRows(speed, thrust, tuple(notes), tuple(columns.doubts()))
