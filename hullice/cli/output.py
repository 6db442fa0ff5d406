"""Printing a result as a table or JSON, and writing it as CSV or a figure."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from hullice._display import printable
from hullice.cli.guard import protect
from hullice.cli.options import option
from hullice.files import write_csv
from hullice.ice import Ice
from hullice.methods.band import Quantity
from hullice.notes import as_options, guesses, unique
from hullice.report import figures
from hullice.units import KNOT, SHOWN_IN, Floats

_BATCH = 10_000
_MOST_GUESSES = 5
about_files: list[str] = []  # what came up as files were written, until it is shown


@dataclass(frozen=True, eq=False)
class Column:
    """`key` names it in JSON and CSV, and `title` in the table; a unit goes after a newline.

    `values` broadcast with the other columns'. None and NaN are null, and print as `null`.
    Without a `format`, numbers get four significant digits at the column's largest.
    """

    key: str
    title: str
    values: Any
    format: str | None = None
    null: str = "-"
    right: bool = False  # for numbers that are already text


@dataclass(frozen=True, eq=False, repr=False)
class Printing:
    json: Annotated[bool, option("Output", None, "Print JSON in place of text.", "--json")] = False
    verbose: Annotated[bool, option("Output", None, "List every assumption.", "--verbose")] = False

    def show(
        self,
        heading: Iterable[str],
        keys: Mapping[str, Any],
        tables: Mapping[str, Sequence[Column]],
        assumptions: Sequence[str],
        warnings: Sequence[str],
    ) -> None:
        """Print JSON (`keys` and `tables`) or text (`heading` and `tables`), with the notes."""
        warnings = unique(warnings, about_files)
        about_files.clear()
        if self.json:
            notes = {"assumptions": assumptions, "warnings": warnings}
            print_json({**keys, **{k: [*map(as_options, v)] for k, v in notes.items()}}, tables)
        else:
            print(*map(printable, heading), sep="\n")
            for columns in tables.values():
                print()
                print_table(columns)
            shown = assumptions if self.verbose else guesses(assumptions)[:_MOST_GUESSES]
            if assumptions:
                print("\nAssumed:" if shown else "")
            for assumption in shown:
                print("-", printable(as_options(assumption)))
            if rest := len(assumptions) - len(shown):
                more, plural = " more" if shown else "", "s" if rest > 1 else ""
                print(f"--verbose lists {rest}{more} assumption{plural}.")
        sys.stdout.flush()
        for warning in warnings:
            print("warning:", printable(as_options(warning)), file=sys.stderr)


@dataclass(frozen=True, eq=False, repr=False)
class Output(Printing):
    csv: Annotated[Path | None, option("Output", "FILE", "Also write the rows as CSV.")] = None
    plot: Annotated[Path | None, option("Output", "FILE", "Draw a figure: .png, .svg or .pdf.")] = (
        None
    )

    def save(
        self,
        columns: Sequence[Column],
        draw: Callable[[], Any] | None = None,
        inputs: Iterable[Path | None] = (),
    ) -> None:
        """Write the files that were asked for. Call it before printing: it can still fail."""
        protect(inputs, self.csv, self.plot)
        if self.plot and draw:
            figures.save_figure(draw(), self.plot)
        if self.csv:
            write_csv(self.csv, [column.key for column in columns], rows(columns))


def condition_columns(ice: Ice, speed: Floats) -> list[Column]:
    return [
        Column("speed_kn", "speed\nkn", speed / KNOT, ".4g"),
        Column("thickness_m", "thickness\nm", ice.thickness, ".4g"),
        Column("concentration", "cover", ice.concentration, ".0%", null="level"),
    ]


def rows(columns: Sequence[Column]) -> Iterator[tuple[Any, ...]]:
    """The columns broadcast into rows of plain values, a batch at a time."""
    arrays = np.broadcast_arrays(*(np.asarray(column.values) for column in columns))
    for start in range(0, arrays[0].size, _BATCH):
        yield from zip(
            *(array.flat[start : start + _BATCH].tolist() for array in arrays), strict=True
        )


def plain(value: Any) -> Any:
    """A value fit for strict JSON: null for NaN, and no digits that are only rounding."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return float(f"{value:.12g}") + 0.0 if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def print_json(keys: Mapping[str, Any], tables: Mapping[str, Sequence[Column]]) -> None:
    """One object, with the tables streamed a row to a line."""
    write = sys.stdout.write
    write(json.dumps(plain(keys), indent=2).removesuffix("\n}"))
    for name, columns in tables.items():
        write(f',\n  "{name}": [')
        for index, row in enumerate(rows(columns)):
            record = {column.key: plain(value) for column, value in zip(columns, row, strict=True)}
            write(f"{',' if index else ''}\n    {json.dumps(record)}")
        write("\n  ]")
    write("\n}\n")


def print_table(columns: Sequence[Column]) -> None:
    formats = [column.format or number_format(column.values) for column in columns]

    def cell(value: Any, index: int) -> str:
        if value is None or value != value:
            return columns[index].null
        if isinstance(value, bool):
            return "yes" if value else "no"
        return printable(value) if isinstance(value, str) else format(value + 0, formats[index])

    titles = [(*column.title.split("\n"), "")[:2] for column in columns]
    layout = []
    for index, column in enumerate(columns):
        values = np.ravel(column.values)
        # The widest cell is among the extremes, so a long table need not be formatted twice.
        many = values.size > _BATCH and values.dtype.kind == "f"
        sample = [np.nanmax(values), np.nanmin(values), None] if many else values.tolist()
        width = max(map(len, [*titles[index], *(cell(value, index) for value in sample)]))
        words = not column.right and any(isinstance(v, str) for v in sample)
        layout.append(f"{{:{'<' if words else '>'}{width}}}")
    line = "  ".join(layout)
    for header in zip(*titles, strict=True):
        if any(header):
            print(line.format(*header).rstrip())
    for row in rows(columns):
        print(line.format(*(cell(value, index) for index, value in enumerate(row))).rstrip())


def number_format(values: Any) -> str:
    sizes = np.ravel(values)
    if sizes.dtype.kind == "O":
        sizes = np.array([value for value in sizes if isinstance(value, float)])
    if sizes.dtype.kind != "f":
        return "g"
    largest = np.max(abs(sizes), where=np.isfinite(sizes), initial=0) or 100
    return f".{int(np.clip(3 - np.floor(np.log10(largest)), 1, 9))}f"


def columns_of(
    key: str, quantity: Quantity | None, unit: str = "", band: bool = True
) -> list[Column]:
    """A quantity and its band, under keys such as `ice_low_kN`. None, in its SI `unit`, is null."""
    shown, size = SHOWN_IN[quantity.unit if quantity else unit]
    ends: Mapping[str, Any] = quantity.ends if quantity else dict.fromkeys(("", "_low", "_high"))
    titles = (f"{key.replace('_', ' ')}\n{shown}", "8 in 10\nfrom", "ships\nto")
    digits = number_format(quantity.value / size) if quantity else None
    columns = [
        Column(f"{key}{end}_{shown}", title, None if values is None else values / size, digits)
        for (end, values), title in zip(ends.items(), titles, strict=True)
    ]
    return columns if band else columns[:1]


def band_of(quantity: Quantity | None) -> list[Column]:
    """For people: the two ends, where there are any."""
    return columns_of("", quantity)[1:] if quantity and quantity.has_band else []
