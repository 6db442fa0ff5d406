"""Showing Typer the fields of a command's dataclasses of options."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

from hullice.cli.hulls import AnyHull


def with_groups(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a command take dataclasses of options, and show Typer each of their fields."""
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if is_dataclass(p.annotation)
    }
    spread: dict[str, inspect.Parameter] = {}
    shared = set()
    for p in parameters:
        for inner in (
            inspect.signature(groups[p.name]).parameters.values() if p.name in groups else [p]
        ):
            if inner.name in spread:
                shared.add(inner.name)
            if inner.name not in spread or p.annotation is not AnyHull:
                spread[inner.name] = inner.replace(kind=inspect.Parameter.KEYWORD_ONLY)

    @functools.wraps(function)
    def command(**values: Any) -> Any:
        # An angle that both take shapes a hull of particulars. With a HULL, it is the command's.
        without = values | dict.fromkeys(shared)
        shaping = values.get("length") or values.get("beam")
        for_hull, others = (values, without) if shaping else (without, values)

        def built(group: Any) -> Any:
            given = for_hull if group is AnyHull else others
            return group(**{field.name: given[field.name] for field in fields(group)})

        return function(
            **{
                p.name: built(p.annotation) if p.name in groups else others[p.name]
                for p in parameters
            }
        )

    command.__signature__ = inspect.Signature([*spread.values()])  # type: ignore[attr-defined]
    command.__annotations__ = {name: p.annotation for name, p in spread.items()}
    return command
