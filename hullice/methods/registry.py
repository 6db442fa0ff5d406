"""The methods by name: `integral`, `surface`, and each file in `formulas/`."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from hullice.errors import InputError, NotApplicableError, located, unknown
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import formulas, integral, surface, surface_02
from hullice.methods.coefficients import CoefficientsLike, coefficient_set, with_coefficients
from hullice.methods.method import Coefficients, Components, Method
from hullice.units import Floats, checked

MethodLike = str | Method | Callable[[Hull, Ice, Floats], Any]

_FILES = [module.name for module in pkgutil.iter_modules(formulas.__path__)]
_PUBLISHED = [name.replace("_", "-") for name in _FILES if name[0] != "_"]
NAMES = (integral.METHOD.name, *_PUBLISHED, surface.METHOD.name)


def find_method(
    method: MethodLike | None,
    coefficients: CoefficientsLike | None = None,
    hull: Hull | None = None,
    default: Method = integral.METHOD,
) -> Method:
    """A method, with the user's coefficients.

    Without a name it is theirs, or the ship file's, or else the `default`.
    """
    given = None if coefficients is None else coefficient_set(coefficients)
    if callable(method):
        method = _from_function(method)
    elif not isinstance(method, Method):
        name = method or (given and given.method)
        with located("The ship file's method") if not name else nullcontext():
            method = _named(str(name or getattr(hull, "method", None) or default.name))
    return method if given is None else with_coefficients(method, given)


def best_for(hull: Hull | None) -> Method:
    """The default of all that answers for a ship: `surface`, but a single waterline has none."""
    if isinstance(hull, Hull) and hull.hydrostatics is None:
        return integral.METHOD
    return surface.METHOD


def methods_for(ice: Ice) -> list[Method]:
    """Those that are for this kind of ice, and have their coefficients."""
    level = ice.concentration is None
    return [m for m in all_methods() if (m.level_ice if level else m.pack_ice) and not m.missing]


def all_methods() -> list[Method]:
    return [_named(name) for name in NAMES]


def choose_methods(
    methods: MethodLike | Iterable[MethodLike] | None,
    coefficients: CoefficientsLike | list[CoefficientsLike] | None,
    default: list[Method],
) -> list[Method]:
    """Several methods, each with the coefficients that name it. Those add theirs if need be."""
    if methods is None:
        listed = default
    else:
        several = (
            methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
        )
        listed = [find_method(method) for method in several]
    chosen: dict[str, Method] = {}
    for method in listed:
        if chosen.setdefault(method.name, method) is not method:
            raise InputError(f"Two of the methods are named {method.name}. Rename one.")
    if not chosen:
        raise InputError("The list of methods is empty. Name one, or leave it out for all.")
    sole = next(iter(chosen)) if len(chosen) == 1 else integral.METHOD.name
    sets = coefficients if isinstance(coefficients, list | tuple) else [coefficients]
    done = set()
    for given in (coefficient_set(item) for item in sets if item is not None):
        name = given.method or sole
        if name in done:
            raise InputError(f"Two sets of coefficients are for {name}. Give one at a time.")
        done.add(name)
        chosen[name] = with_coefficients(chosen.get(name) or _named(name), given)
    return list(chosen.values())


def check_ice(method: Method, ice: Ice) -> None:
    """Refuse ice of a kind that the method is not for, and name the methods that are."""
    if ice.concentration is None and not method.level_ice:
        raise NotApplicableError(
            f"{method.name} is for pack ice. Give a concentration, or use a method for level "
            f"ice: {', '.join(m.name for m in all_methods() if m.level_ice and not m.missing)}."
        )
    if ice.concentration is not None and not method.pack_ice:
        raise NotApplicableError(
            f"{method.name} is for level ice. Leave the concentration out, or use a method that "
            f"takes one: {', '.join(m.name for m in all_methods() if m.pack_ice)}."
        )


def _named(name: str) -> Method:
    key = "-".join(name.lower().replace("_", " ").split())
    for module in (integral, surface, surface_02):
        if key == module.METHOD.name:
            return module.METHOD
    if key not in NAMES:
        raise unknown("method", name, NAMES)
    return import_module(f"{formulas.__name__}.{key.replace('-', '_')}").METHOD


def _from_function(function: Callable[[Hull, Ice, Floats], Any]) -> Method:
    name = getattr(function, "__name__", "<lambda>").replace("<lambda>", "custom")
    try:
        inspect.signature(function).bind("hull", "ice", "speed")
    except (TypeError, ValueError):
        raise InputError(
            f"The method {name} must take (hull, ice, speed) and return newtons."
        ) from None

    return Method(
        name, partial(_own, name, function), "your own function", "not checked", pack_ice=True
    )


def _own(name: str, function: Any, hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Any:
    forces, shape = function(hull, ice, speed), ice.shape_with(speed)
    with located(f"The method {name}"):
        if isinstance(forces, Components):
            return Components(*(_force(part, shape) for part in vars(forces).values()))
        return _force(forces, shape)


def _force(value: Any, shape: tuple[int, ...]) -> Floats:
    force = checked("force that it returns", value)
    try:
        return np.broadcast_to(force, shape)
    except ValueError:
        raise InputError(
            f"It returns shape {force.shape} for conditions of shape {shape}. "
            "Return one force for each condition."
        ) from None
