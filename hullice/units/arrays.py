"""The door for users' arrays: masked cells come out as NaN, and labelled axes meet by name.

The code inside sees plain, finite arrays. A masked cell is worked with a value from another cell
of its array, so that it raises no doubt of its own, and is blanked in the result.
"""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from functools import partial, wraps
from typing import Any, TypeVar, cast

import numpy as np

from hullice._frozen import altered, fill
from hullice.errors import InputError
from hullice.units.frames import Tabular
from hullice.units.labels import Axis, arranged, axes_of, joined

Function = TypeVar("Function", bound=Callable[..., Any])
_NOT_CELLS = ("hull", "coefficients", "thrust_table", "table", "_outside")


class Holder:
    """Conditions that keep their arrays for a later call, and so must keep what marked them."""

    _axes: tuple[Axis, ...] = ()  # the last axes of its arrays
    _gaps: Mapping[str, float] = {}  # for each array with NaN in masked cells, a stand-in

    def refuse_gaps(self) -> None:
        if self._gaps:
            raise InputError(
                f"The {type(self).__name__} has masked cells, which cannot be used here. "
                "Leave those cells out."
            )


def cellwise(function: Function) -> Function:
    """For a function whose results are in the shape of its arguments broadcast together."""
    return _guarded(function, blank=True)


def matched(function: Function) -> Function:
    """The matching of labels alone, for a function that sees to masked cells or refuses them."""
    return _guarded(function, blank=False)


def keeping_labels(function: Function) -> Function:
    """For a function that matches its arrays by position: labels that agree go to its result."""

    @wraps(function)
    def labelled(*args: Any, **keywords: Any) -> Any:
        result = function(*args, **keywords)
        own = {str(at): axes_of(value) for at, value in enumerate([*args, *keywords.values()])}
        with suppress(InputError):
            axes, places = joined({name: found for name, found in own.items() if found})
            if axes and all(place.is_in_place(len(axes)) for place in places.values()):
                return altered(result, _axes=axes)
        return result

    return cast(Function, labelled)


def _guarded(function: Function, blank: bool) -> Function:
    names = list(inspect.signature(function).parameters)

    @wraps(function)
    def guarded(*args: Any, **keywords: Any) -> Any:
        if not any(map(_is_marked, args)) and not any(map(_is_marked, keywords.values())):
            return function(*args, **keywords)
        inspect.signature(function).bind(*args, **keywords)  # Python's own word on a wrong call
        given = dict(zip(names, args, strict=False)) | keywords
        cells, axes = _aligned({k: v for k, v in given.items() if k not in _NOT_CELLS})
        gaps = _Gaps([], {})
        given |= {name: gaps.filled(value) if blank else value for name, value in cells.items()}
        positional = [given.pop(name) for name in names[: len(args)]]
        result = function(*positional, **given)
        if function.__name__ == "__init__":
            fill(args[0], **vars(gaps.marked(args[0], axes)))
            return None
        return gaps.marked(result, axes)

    return cast(Function, guarded)


def _is_marked(value: Any) -> bool:
    if isinstance(value, Holder):
        return bool(value._gaps or value._axes)
    return has_mask(value) or axes_of(value) is not None


def has_mask(value: Any) -> bool:
    """Whether it is a masked array, or rows of them, whose mask NumPy would drop."""
    if isinstance(value, list | tuple):
        return any(
            hasattr(kind, "filled") or (kind in (list, tuple) and any(map(has_mask, value)))
            for kind in set(map(type, value))
        )
    return isinstance(value, np.ndarray) and hasattr(value, "mask")


def _masked(value: Any) -> Any:
    return (
        np.ma.stack(list(map(_masked, value))) if _is_rows(value) else np.ma.asarray(value, float)
    )


def _is_rows(value: Any) -> bool:
    return isinstance(value, list | tuple) and has_mask(value)


def _arrays(holder: Holder) -> dict[str, Any]:
    return {k: v for k, v in vars(holder).items() if isinstance(v, np.ndarray | np.floating)}


def _aligned(given: dict[str, Any]) -> tuple[dict[str, Any], tuple[Axis, ...]]:
    """The arguments on common axes. Those that were masked or labelled become masked arrays."""
    own = {k: v._axes if isinstance(v, Holder) else axes_of(v) for k, v in given.items()}
    axes, places = joined({name: found for name, found in own.items() if found})
    cells, moved, bare = {}, False, []
    for name, value in given.items():
        if isinstance(value, Holder):
            arrays = _arrays(value)
        elif _is_marked(value):
            try:
                arrays = {name: _masked(value) if own[name] is None else _unlabelled(value)}
            except (TypeError, ValueError):
                raise InputError(f"`{name}=` must hold numbers in SI units.") from None
        else:
            if isinstance(value, list | tuple | np.ndarray) and _several(value):
                bare.append(name)
            continue
        count = len(own[name] or ())
        if any(a.ndim > count and a.size > 1 for a in arrays.values()):
            bare.append(name)
        if name in places and not places[name].is_in_place(len(axes)):
            moved = True
            arrays = {k: arranged(a, places[name], len(axes)) for k, a in arrays.items()}
        if not isinstance(value, Holder):
            cells[name] = arrays[name]
        elif _is_marked(value):
            cells[name] = altered(value, **arrays, _axes=())
    if moved and bare:
        raise InputError(
            f"The labelled arrays differ in their axes or their order, so `{bare[0]}=`, which has "
            "no labels, cannot be matched with them. Label it too."
        )
    return cells, axes


def _several(values: Any) -> bool:
    array = values if isinstance(values, np.ndarray) else np.asarray(values, dtype=object)
    return array.size > 1 and isinstance(array.flat[0], int | float | np.number)


def _unlabelled(value: Any) -> Any:
    """NaN is how xarray and pandas mask a cell."""
    values = value.to_numpy(float, na_value=np.nan) if hasattr(value, "iloc") else value
    values = np.asarray(values, dtype=float)
    return np.ma.array(values, mask=np.isnan(values))


@dataclass(frozen=True)
class _Gaps:
    """The masks of one call, and each holder as it was before its gaps were filled."""

    masks: list[Any]
    holders: dict[int, tuple[Holder, Holder]]

    def filled(self, value: Any) -> Any:
        if isinstance(value, Holder):
            whole = {}
            for name, stand_in in value._gaps.items():
                self.masks.append(mask := np.isnan(array := getattr(value, name)))
                whole[name] = np.where(mask, stand_in, array)[()]
            made = altered(value, **whole, _gaps={}) if whole else value
            self.holders[id(made)] = made, value
            return made
        if not (mask := np.ma.getmaskarray(value)).any():
            return value.data[()]
        self.masks.append(mask)
        return value.filled(1.0 if mask.all() else value.data.flat[mask.argmin()])[()]

    def marked(self, result: Any, axes: tuple[Axis, ...]) -> Any:
        blanked = self._blanked(result) if self.masks else result
        if isinstance(result, Tabular):
            return altered(blanked, _axes=axes)
        if not isinstance(result, Holder):
            return blanked
        gaps = {k: a.flat[0] for k, a in _arrays(result).items() if a is not getattr(blanked, k)}
        marks = {"_axes": axes, "_gaps": gaps}
        return altered(blanked, **{name: mark for name, mark in marks.items() if mark})

    def _blanked(self, value: Any) -> Any:
        if id(value) in self.holders:
            return self.holders[id(value)][1]
        if isinstance(value, np.ndarray | np.floating | np.bool_):
            return self._blanked_array(value)
        if isinstance(value, dict):
            return {k: v if k in _NOT_CELLS else self._blanked(v) for k, v in value.items()}
        if isinstance(value, tuple):
            return tuple(map(self._blanked, value))
        return altered(value, **self._blanked(vars(value))) if is_dataclass(value) else value

    def _blanked_array(self, array: Any) -> Any:
        """A result that lacks an argument's axes does not depend on it, nor on its mask."""
        gaps = np.zeros(array.shape, dtype=bool)
        for mask in filter(partial(_fits, array.shape), self.masks):
            gaps |= mask
        if not gaps.any():
            return array
        if array.dtype == bool:
            return np.ma.array(array & ~gaps, mask=gaps, fill_value=False)
        blanked = np.where(gaps, np.nan, array)
        blanked.flags.writeable = array.flags.writeable
        return blanked[()]


def _fits(shape: tuple[int, ...], mask: Any) -> bool:
    pairs = zip(mask.shape[::-1], shape[::-1], strict=False)
    return mask.ndim <= len(shape) and all(size in (1, whole) for size, whole in pairs)
