"""The other methods that the released results hold beside their own."""

from hullice.errors import NotApplicableError
from hullice.methods import integral
from hullice.methods.formulas import lindqvist, riska
from hullice.notes import without
from hullice.performance.doubts import speed_doubts
from hullice.performance.ship import Balance
from hullice.units import Floats

SPAN = (integral.METHOD, lindqvist.METHOD, riska.METHOD)


def span_of(ship: Balance) -> tuple[dict[str, Balance], list[str]]:
    """The same ship by each method of the span that applies, and a note on them."""
    if ship.ice.concentration is not None:
        return {}, ["There is no span of methods in pack ice: lindqvist and riska take none."]
    others, notes = {}, []
    for method in SPAN:
        other = ship if method.name == ship.method.name else ship.by(method)
        try:
            other.resistance(ship.least_speed)
            others[method.name] = other
        except NotApplicableError as error:
            notes.append(f"The span leaves out {method.name}. {error}")
    notes.append(f"The span is that of {', '.join(others)}.")
    return others, notes


def span_doubts(other: Balance, speed: Floats) -> list[str]:
    """Those of a method that is shown only for comparison, but for the reach of its data."""
    return without(speed_doubts(other, speed), "size", "above-thickness")
