"""The options that `table` and `transit` share."""

from dataclasses import dataclass
from typing import Annotated, Any

from hullice.cli.options import Text, one, option
from hullice.cli.propulsion import LeastSpeed, least_speed_of
from hullice.errors import located
from hullice.units import concentration


@dataclass(frozen=True, eq=False, repr=False)
class RoutingOptions:
    level_above: Annotated[
        Text,
        option(
            "Routing",
            "COVER",
            "Closer ice than this is level ice. Default: 95%; surface blends from 80%.",
        ),
    ] = None
    level_method: Annotated[
        Text, option("Routing", "NAME", "For level ice, in place of --method.")
    ] = None
    pack_method: Annotated[
        Text, option("Routing", "NAME", "For pack ice, in place of --method.")
    ] = None
    max_speed: Annotated[
        Text,
        option(
            "Routing",
            "KNOTS",
            "A service speed, at which the engines are eased.",
            "--max-speed",
            "--speed",
        ),
    ] = None
    least_speed: LeastSpeed = None
    fuel: Annotated[
        Text, option("Routing", "NAME", "diesel, heavy, lng or methanol. Default: diesel.")
    ] = None
    ice_class: Annotated[
        Text, option("Routing", "CLASS", "For POLARIS: PC1 to PC7, IA Super, IA, IB, IC or none.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """In SI, as options of `route_table`."""
        keywords: dict[str, Any] = vars(self) | {"least_speed": least_speed_of(self.least_speed)}
        if self.max_speed is not None:
            keywords["max_speed"] = one("max-speed", self.max_speed, "speed", "kn")
        if self.level_above is not None:
            with located("--level-above"):
                keywords["level_above"] = concentration(self.level_above)
        return {key: value for key, value in keywords.items() if value is not None}
