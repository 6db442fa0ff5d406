"""Coefficients of the user's own, from a file or a mapping, in place of a method's defaults.

A file of format 1 must open in every later release: keys may be added here, but never renamed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import FileError, InputError, located, unknown
from hullice.methods import surface, surface_02
from hullice.methods.method import Method, Uncertainty
from hullice.methods.ranges import CONDITIONS, RANGES, Span
from hullice.readers.stored import FORMAT, SURFACE_FORMAT, check_keys, read_versioned, write_stored
from hullice.units import Floats, quantity

_FIT_KEYS = ("runs", "hulls", "mean_error_pct", "cross_validated_error_pct")
_UNCERTAINTY_KEYS = ("names", "covariance", "scatter", "degrees_of_freedom")


@dataclass(frozen=True, eq=False)
class CoefficientSet:
    """Values for some of a method's coefficients. `method` is None where it is not named.

    A fitted set also has the `spans` of its data in SI, and the `conditions` that were tested.
    """

    method: str | None
    coefficients: Mapping[str, float]
    spans: Mapping[str, Span] = field(default_factory=dict, repr=False)
    conditions: tuple[str, ...] = field(default=CONDITIONS, repr=False)
    uncertainty: Uncertainty | None = field(default=None, repr=False)
    _fit: Mapping[str, Any] = field(default_factory=dict, repr=False)  # for the file's reader
    _path: str | Path | None = field(default=None, repr=False)
    version: int = field(default=SURFACE_FORMAT, repr=False, kw_only=True)  # of the file's format

    def save(self, path: str | Path) -> None:
        """Write a coefficient file, which every command takes as --coefficients."""
        spans = {
            RANGES[name][0]: [float(f"{end / RANGES[name][2]:.5g}") for end in span]
            for name, span in self.spans.items()
        }
        content = {
            "method": self.method,
            "coefficients": dict(self.coefficients),
            "range": {"conditions": list(self.conditions), **spans},
            "fit": dict(self._fit),
        }
        if spread := self.uncertainty:
            content["uncertainty"] = vars(spread) | {"covariance": spread.covariance.tolist()}
        # Other methods mean the same in both formats, and earlier versions can read the first.
        version = self.version if self.method in (None, surface.METHOD.name) else FORMAT
        write_stored(path, {key: value for key, value in content.items() if value}, version)


CoefficientsLike = CoefficientSet | Mapping[str, float] | str | Path


def coefficient_set(given: CoefficientsLike) -> CoefficientSet:
    if isinstance(given, CoefficientSet):
        return given
    if isinstance(given, Mapping):
        return CoefficientSet(None, given)
    if not isinstance(given, str | Path):
        raise InputError("Give the coefficients as a file's path, a calibration or a dict.")
    version, content = read_versioned(given, SURFACE_FORMAT)
    with located(given):
        if "coefficients" not in content and "hull" in content:
            raise FileError("This is a ship file. Give a file written by 'hullice calibrate'.")
        check_keys(content, ("method", "coefficients", "range", "fit", "uncertainty"), "the file")
        method, values = content.get("method"), content.get("coefficients")
        if not isinstance(values, dict) or not values:
            raise FileError("There are no coefficients. List them under [coefficients].")
        if not isinstance(method, str | None):
            raise FileError('The method must be a name in quotes, as in method = "integral".')
        return CoefficientSet(
            method and "-".join(method.lower().replace("_", " ").split()),
            values,
            *_read_range(content.get("range", {})),
            _read_uncertainty(content["uncertainty"], values) if "uncertainty" in content else None,
            check_keys(content.get("fit", {}), _FIT_KEYS, "[fit]"),
            given,
            version=version,
        )


def _numbers(value: Any, shape: tuple[int, ...], key: str, cure: str) -> Floats:
    try:
        array = np.array(value, dtype=float)
        if array.shape == shape and np.isfinite(array).all():
            return array
    except (TypeError, ValueError):
        pass
    raise FileError(f"{key} must be {cure}.")


def _read_range(table: Any) -> tuple[dict[str, Span], tuple[str, ...]]:
    check_keys(table, ["conditions", *(key for key, _, _ in RANGES.values())], "[range]")
    spans = {}
    for name, (key, _, size) in RANGES.items():
        if key in table:
            low, high = sorted(_numbers(table[key], (2,), key, "two numbers, as in [0.5, 1.5]"))
            spans[name] = (float(low * size), float(high * size))
    conditions = table.get("conditions", list(CONDITIONS))
    conditions = conditions if isinstance(conditions, list) else [conditions]
    for condition in conditions:
        if condition not in CONDITIONS:
            raise unknown("condition", str(condition), CONDITIONS)
    return spans, tuple(conditions)


def _read_uncertainty(table: Any, values: Mapping[str, float]) -> Uncertainty:
    check_keys(table, _UNCERTAINTY_KEYS, "[uncertainty]")
    names = table.get("names")
    cure = ". Calibrate again, or remove [uncertainty]"
    if not isinstance(names, list) or not all(isinstance(n, str) and n in values for n in names):
        raise FileError(f"names in [uncertainty] must list coefficients of this file{cure}.")
    square = (len(names), len(names))
    covariance = _numbers(table.get("covariance"), square, "covariance", f"a row a name{cure}")
    scatter, freedom = (
        float(_numbers(table.get(key), (), key, f"a number{cure}"))
        for key in ("scatter", "degrees_of_freedom")
    )
    if scatter < 0 or freedom < 1 or np.any(np.diag(covariance) < 0):
        raise FileError(f"[uncertainty] has a negative spread or no degree of freedom{cure}.")
    return Uncertainty(tuple(names), covariance, scatter, int(freedom))


def format_of(method: Method) -> int:
    """That in which this method's name means what it does now."""
    return FORMAT if method.formula is surface_02.formula else SURFACE_FORMAT


def with_coefficients(method: Method, given: CoefficientSet) -> Method:
    """The method with these coefficients, and with the range of their data among its limits."""
    stored_then = surface_02.is_surface(method) and given.version == FORMAT
    if stored_then and given.method != surface_02.METHOD.name:
        method = surface_02.AS_STORED
    with located(given._path or "Coefficients"):
        if given.method not in (None, method.name):
            raise InputError(
                f"The coefficients are for {given.method}, not for {method.name}. "
                "Leave the method out, or calibrate this one."
            )
        values = check_keys(dict(given.coefficients), method.coefficients, "the coefficients")
        for name, value in values.items():
            with located(name):
                values[name] = quantity(value, "number")
    if not values:
        return method
    origin = f"from {Path(given._path).name}" if given._path else "your own"
    if "runs" in given._fit:
        origin += f", fitted to {(runs := given._fit['runs'])} run{'s' * (runs != 1)}"
    values = {**method.coefficients, **values}
    fitted = replace(method, coefficients=values, origin=origin, uncertainty=given.uncertainty)
    if given.spans or given.conditions != CONDITIONS:
        return replace(fitted, fitted_span=given.spans, tested=given.conditions)
    return fitted
