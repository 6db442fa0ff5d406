"""A vessel for PolarRoute, which works in km/h, percent and tonnes of fuel a day."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hullice._frozen import altered
from hullice.errors import InputError, located
from hullice.geometry.loading import load
from hullice.ice import ice_keywords
from hullice.notes import unique, warn
from hullice.performance.propulsion import Propulsion
from hullice.performance.routing.router import LEVEL_ABOVE, router_of, standing_doubts
from hullice.performance.ship import LEAST_SPEED
from hullice.readers.ship import HULL_OPTIONS, read_propulsion
from hullice.readers.stored import check_keys
from hullice.units import KNOT, checked, in_si

_KM_H = 1 / 3.6
_HEADINGS = 8
_METHODS = ("method", "coefficients", "level_method", "pack_method")
_NUMBERS = {
    "level_above": ("number", None),
    "least_speed": ("speed", "km/h"),
    "thickness": ("length", "m"),
    "specific_fuel": ("number", None),  # g/kWh; the default is assumed, for a marine diesel
    "hotel_fuel": ("number", None),  # t/day
}
_DEFAULTS = dict(zip(_NUMBERS, (100 * LEVEL_ABOVE, LEAST_SPEED, 0, 200, 0), strict=True))
_ICE = ("strength", "modulus", "friction", "snow", "snow_factor", "floe")
_KEYS = ("hull", *HULL_OPTIONS, "propulsion", *_METHODS, *_NUMBERS, *_ICE)


class PolarRouteVessel:
    """Pass the class itself to PolarRoute's `VesselPerformanceModeller`, as `custom_vessel`.

    The vessel config keeps PolarRoute's own keys, and has the ship under "hullice":

    >>> vessel = PolarRouteVessel({
    ...     "vessel_type": "hullice", "max_speed": 24, "unit": "km/hr", "min_depth": 16,
    ...     "hullice": {"hull": "tanker", "specific_fuel": 190}})
    """

    def __init__(self, params: Mapping[str, Any]) -> None:
        if params.get("unit") != "km/hr" or "max_speed" not in params:
            raise InputError('The vessel config needs a "max_speed", with "unit": "km/hr".')
        if "hull" not in (own := check_keys(params.get("hullice", {}), _KEYS, '"hullice"')):
            raise InputError('Add the ship to the vessel config: "hullice": {"hull": "ship.toml"}.')
        self._params = params
        self._numbers = _DEFAULTS | in_si(own, _NUMBERS)
        if not 1 < self._numbers["level_above"] <= 100:
            raise InputError("level_above is in percent here, as PolarRoute's SIC is: write 95.")
        hull = load(own["hull"], **{key: own[key] for key in HULL_OPTIONS if key in own})
        drive = Propulsion.from_ship(hull, **read_propulsion(own.get("propulsion", {}), Path()))
        if drive.power is None:
            raise InputError('Fuel is found from power. Add "power" to the ship\'s propulsion.')
        options = {key: own.get(key) for key in _METHODS} | ice_keywords(own)
        self._router = router = router_of(
            hull,
            drive,
            options.pop("method"),
            options.pop("coefficients"),
            level_above=None
            if own.get("level_above") is None
            else self._numbers["level_above"] / 100,
            **in_si(params, {"max_speed": ("speed", "km/h")}),
            least_speed=self._numbers["least_speed"],
            **options,
        )
        if not router.pack.pack_ice:
            raise router.no_pack_method()
        notes = [
            f"Fuel is {self._numbers['specific_fuel']:g} g/kWh at any load, and "
            f"{self._numbers['hotel_fuel']:g} t a day besides. Wind and waves add no resistance.",
            "A cell's own ice density is used where it has one.",
        ]
        self.assumptions = unique(router.assumptions(np.array([0.1, 3]), True), notes)
        self.warnings = hull.warnings
        doubts = standing_doubts(router)
        if router.max_speed > drive.open_water_speed * 1.001:
            doubts.append(
                f"max_speed is above the open-water speed of {drive.open_water_speed / KNOT:.4g} "
                "kn, which the ship does not exceed."
            )
        self._warn(doubts)

    def model_accessibility(self, cellbox: Any) -> dict[str, bool]:
        """Why the ship cannot enter a cell, with PolarRoute's own flags and `stuck`."""
        cell, params = cellbox.agg_data, self._params
        flags = {
            "land": _value(cell, "elevation", -np.inf) > -params.get("min_depth", 0),
            "ext_ice": _value(cell, "SIC") > params.get("max_ice_conc", np.inf),
        }
        if "max_wave" in params:
            flags["ext_waves"] = _value(cell, "swh") > params["max_wave"]
        flags |= {zone: bool(cell.get(zone)) for zone in params.get("excluded_zones", ())}
        flags["stuck"] = not any(flags.values()) and self._solve(cellbox)["speed"] == 0
        return flags | {"inaccessible": any(flags.values())}

    def model_performance(self, cellbox: Any) -> dict[str, Any]:
        """Speed (km/h), fuel (t/day) and ice resistance (N), alike on all eight headings."""
        values = self._solve(cellbox)
        grams_an_hour = self._numbers["specific_fuel"] * values["power"] / 1e3
        return {
            "speed": [values["speed"] / _KM_H] * _HEADINGS,
            "fuel": [24 * grams_an_hour / 1e6 + self._numbers["hotel_fuel"]] * _HEADINGS,
            "resistance": [values["ice"]] * _HEADINGS,
            "ice resistance": values["ice"],
        }

    def _solve(self, cellbox: Any) -> dict[str, float]:
        cell, router = cellbox.agg_data, self._router
        with located(f"Cell {cellbox.id}"):
            # PolarRoute turns NaN into zero, so a zero here is as likely to mean unknown.
            cover = checked("SIC in percent", _value(cell, "SIC"), most=101) / 100
            thickness = checked("thickness", _value(cell, "thickness"))
            if cell.get("SIC") is None and thickness:
                cover = np.array(np.inf)
            if cover and not thickness:
                thickness = np.array(self._numbers["thickness"])
                if not thickness and cell.get("thickness") is None:
                    raise InputError(
                        'There is ice but no thickness. Add a thickness loader, or a "thickness" '
                        'under "hullice".'
                    )
                if not thickness:
                    self._warn([_NO_THICKNESS])
            if density := _value(cell, "density"):
                if not 500 <= density <= router.ship.ice.water_density:
                    raise InputError(f"{density:g} is not a density of ice in kg/m³. Correct it.")
                ice = altered(router.ship.ice, density=np.array(density))
                router = replace(router, ship=replace(router.ship, ice=ice))
        values, doubts = router.solve(thickness, np.where(cover < np.inf, cover.clip(0, 1), cover))
        self._warn(doubts)
        return {name: float(value) for name, value in values.items()}

    def _warn(self, doubts: Any) -> None:
        """Each doubt once, however many cells it concerns."""
        new = [text for text in doubts if text not in self.warnings]
        self.warnings = unique(self.warnings, new)
        warn(new)


_NO_THICKNESS = (
    "Some cells have ice of zero or unknown thickness, and are taken as open water. "
    'For those, give a "thickness" under "hullice".'
)


def _value(cell: Mapping[str, Any], key: str, default: float = 0.0) -> float:
    value = cell.get(key)
    return default if value is None or np.isnan(value) else float(value)
