"""The options that describe a ship's propellers and thrust."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from hullice.cli.options import Text, one, option
from hullice.geometry.hull import Hull
from hullice.methods.method import Method
from hullice.performance.propulsion import Propulsion, machinery, propulsion_of, with_power
from hullice.performance.ship import LEAST_SPEED, Ship, ship_of
from hullice.readers.ship import PROPULSION

_PANEL = "Propulsion (these override a ship file's)"

LeastSpeed = Annotated[
    Text, option(_PANEL, "KNOTS", "A ship that cannot make this is stuck. Default: 0.5.")
]


def least_speed_of(text: Text) -> float:
    return LEAST_SPEED if text is None else one("least-speed", text, "speed", "kn")


@dataclass(frozen=True, eq=False, repr=False)
class PropellerOptions:
    propellers: Annotated[Text, option(_PANEL, "N", "1, 2 or 3. Default: 1.")] = None
    diameter: Annotated[Text, option(_PANEL, "M", "Of the propellers.")] = None
    propeller_type: Annotated[
        Text,
        option(
            _PANEL,
            "TYPE",
            "controllable (cp), fixed (fp), electric or pod; nozzle, or such as fp-nozzle. "
            "Default: cp.",
        ),
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Those that were given, in SI, as keywords of `Propulsion`."""
        return {
            key: one(key.replace("_", "-"), value, *PROPULSION[key]) if key in PROPULSION else value
            for key, value in vars(self).items()
            if value is not None
        }


@dataclass(frozen=True, eq=False, repr=False)
class PropulsionOptions(PropellerOptions):
    power: Annotated[Text, option(_PANEL, "KW", "On all shafts together; or such as 10MW.")] = None
    bollard_pull: Annotated[Text, option(_PANEL, "KN", "In kN, or such as 110t.")] = None
    open_water_speed: Annotated[
        Text, option(_PANEL, "KNOTS", "At full power. Default: found from the power.")
    ] = None
    thrust_table: Annotated[
        Path | None,
        option(_PANEL, "FILE", "Your own net thrust: columns speed_kn and net_thrust_kN."),
    ] = None

    def drive(self, hull: Hull) -> Propulsion:
        """The ship file's propulsion, as changed by the options."""
        return Propulsion.from_ship(hull, **self.keywords())

    def ship(self, hull: Hull, method: Method, least_speed: Text) -> Ship:
        """With an engine if the options or the ship file give one."""
        drive = with_power(propulsion_of(hull, None, self.keywords()))
        return ship_of(hull, drive, method, least_speed_of(least_speed))

    def portable(self) -> dict[str, Any]:
        """The keywords, checked, and with a thrust table's rows for workers that lack the file."""
        given = self.keywords()
        if table := getattr(machinery(given), "table", None):
            given["thrust_table"] = table.speed, table.thrust
        return given

    def files(self, hull: Hull) -> list[Path]:
        """The thrust tables, which no output may replace."""
        return [path for path in (self.thrust_table, hull.propulsion.get("thrust_table")) if path]
