"""A logger's rows as arrays, in chunks, through pyarrow.

A clean chunk is parsed straight to numbers. Only one that pyarrow refuses is looked at line
by line and cell by cell, so that a bad cell costs neither the file nor its speed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullice.errors import FileError, import_extra, located
from hullice.loads.gauges.loggers.head import Log, Progress, line_blocks, split_cells
from hullice.loads.gauges.loggers.timestamps import DAY, SECONDS, TIME_OF_DAY, Clock, stamp_seconds
from hullice.units import Floats

CHUNK_BYTES = 1 << 23
_PLAIN = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"


@dataclass
class Rows:
    """Iterate for (time, values), with a row of `values` for each of `columns`.

    A cell with no number is NaN. A line may end after `least` cells. What had to be left out
    is in `warnings` afterwards.
    """

    log: Log
    clock: Clock
    columns: Sequence[int]
    least: int
    size: int = CHUNK_BYTES
    progress: Progress | None = None
    _line: int = 1
    _rows: int = 0
    _bad: int = 0
    _first_bad: tuple[int, str] | None = None
    _cut: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        if not self._first_bad:
            return self._cut
        line, text = self._first_bad
        count = f"{self._bad:,} lines" if self._bad > 1 else "1 line"
        return [
            f"{self.log.path.name}: {count} left out for a wrong number of cells or no readable "
            f"time, from line {line:,} ({text[:30]!r}).",
            *self._cut,
        ]

    def __iter__(self) -> Iterator[tuple[Floats, Floats]]:
        import_extra("pyarrow", "gauges")
        before, latest = b"", None
        with located(self.log.path):
            for block in line_blocks(self.log.path, self.size, self.progress):
                if (skip := self.log.skip + 1 - self._line) > 0:
                    *passed, block = block.split(b"\n", skip)
                    self._line += len(passed)
                if not block or block.isspace() or self._is_cut(block, before):
                    self._line += block.count(b"\n")
                    continue
                time, values = self._parse(block)
                self._line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))
                before = block[-200:]
                if not len(time):
                    continue
                if self.clock.kind == TIME_OF_DAY:
                    time = np.unwrap(np.append(latest or time[0], time), period=DAY)[1:]
                latest = time[-1]
                yield time, values
            if latest is None:
                raise FileError(
                    f"No row from line {self.log.skip + 1} on has a readable time and a cell for "
                    "each title. Give the time in seconds, or as 2012-02-10 19:00:00.02."
                )

    def _is_cut(self, block: bytes, before: bytes) -> bool:
        """Whether this is a last line that stops short, if only by a digit."""
        if block.endswith(b"\n") or not before:
            return False
        cells = split_cells(block.decode("latin-1"), self.log.delimiter)
        ends = [re.search(rb"(?:[.,](\d+)|\d*)$", text.rstrip()) for text in (block, before)]
        marked = [end[0][:1].decode() == self.log.decimal if end else False for end in ends]
        last, usual = (
            len(end[0]) if end and mark else 0 for end, mark in zip(ends, marked, strict=True)
        )
        column = [row[self.log.readings - 1] for row in self.log.sample[:100]]
        fixed = len({len(cell.partition(self.log.decimal)[2]) for cell in column}) == 1
        if len(cells) >= self.log.readings and (last >= usual or (last and not fixed)):
            return False
        self._cut.append(
            f"{self.log.path.name}: The last line, {self._line:,}, is cut off and was left out."
        )
        return True

    def _parse(self, block: bytes) -> tuple[Floats, Floats]:
        import pyarrow as pa
        import pyarrow.compute as pc

        log = self.log
        has_comments = log.titles[-1] == "Comment"
        clean = self._mended(block) if log.delimiter == " " or has_comments else block
        try:
            table = self._table(clean, pa.float32())
        except pa.ArrowInvalid:
            clean = self._mended(block) if clean is block else clean
            if not clean:
                return np.empty(0), np.empty((len(self.columns), 0))
            table = self._table(clean, pa.string())
        values = np.empty((len(self.columns), table.num_rows), np.float32)
        for row, column in zip(values, self.columns, strict=True):
            with np.errstate(over="ignore"):
                row[:] = self._numbers(table[str(column)])
        values[np.isinf(values)] = np.nan

        cells = [table[str(column)].combine_chunks() for column in log.when]
        stamps = pc.binary_join_element_wise(*cells, " ") if len(cells) > 1 else cells[0]
        if self.clock.by_row:
            is_row = np.asarray(pc.equal(stamps, "")) & ~np.isnan(values).all(axis=0)
            time = self.clock.seconds(np.where(is_row, self._rows + is_row.cumsum() - 1, np.nan))
            self._rows += int(is_row.sum())
        elif self.clock.kind == SECONDS or self.clock.serial:
            time = self.clock.seconds(self._numbers(stamps))
        else:
            time = stamp_seconds(stamps, self.clock)
        if (timed := np.isfinite(time)).all():
            return time, values
        for row in np.flatnonzero(~timed).tolist():
            text = cells[-1][row].as_py().strip()
            is_blank = not text and np.isnan(values[:, row]).all()
            if not (is_blank or text.startswith("#") or text == log.titles[log.when[-1]]):
                self._leave_out(self._line + row, text)
        return time[timed], values[:, timed]

    def _table(self, block: bytes, number: Any) -> Any:
        import pyarrow as pa
        from pyarrow import csv

        log = self.log
        types = {str(column): number for column in self.columns}
        types |= {str(column): pa.string() for column in log.when}
        return csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=list(map(str, range(len(log.titles))))),
            csv.ParseOptions(
                delimiter=log.delimiter.replace(" ", "\t"),
                quote_char='"' if log.quoted else False,
                ignore_empty_lines=False,  # so that a row's number is its line's
            ),
            csv.ConvertOptions(
                column_types=types, include_columns=list(types), decimal_point=log.decimal
            ),
        )

    def _mended(self, block: bytes) -> bytes:
        """The block in valid text, with every line at full width or else empty."""
        log, width = self.log, len(self.log.titles)
        between = log.delimiter.replace(" ", "\t")
        lines = block.decode("utf-8", "replace").replace("\r", "").replace("\0", "").split("\n")
        titled = log.readings
        for number, line in enumerate(lines):
            is_full = line.count(between) == width - 1 and '"' not in line
            if log.delimiter != " " and is_full and (titled == width or line.endswith(between)):
                continue
            plain = log.delimiter == " " and ":" not in line and '"' not in line
            cells = line.split() if plain else split_cells(line, log.delimiter)
            if _is_reading_too_many(cells, titled):
                raise FileError(
                    f"Line {self._line + number:,} has a cell too many. Look for a stray "
                    "delimiter or a decimal comma, or remove the line."
                )
            # Between blanks, nothing tells which cell is the missing one.
            least = width if log.delimiter == " " else self.least
            if len(cells) >= least and not any(cells[width:]):
                cells = (cells + [""] * width)[:width]
                if '"' in line:
                    cells = [cell.replace('"', "") for cell in cells]
                    cells = [f'"{c}"' if log.quoted else c.replace(between, "?") for c in cells]
                lines[number] = between.join(cells)
                continue
            if any(cells) and not line.lstrip().startswith("#"):
                self._leave_out(self._line + number, line)
            lines[number] = ""
        return "\n".join(lines).encode()

    def _leave_out(self, line: int, text: str) -> None:
        self._bad += 1
        self._first_bad = min(self._first_bad or (line, text), (line, text))

    def _numbers(self, cells: Any) -> Floats:
        import pyarrow as pa
        import pyarrow.compute as pc

        if cells.type != pa.string():
            return cells.to_numpy()
        plain = pc.replace_substring(cells, ",", ".") if self.log.decimal == "," else cells
        try:
            return np.asarray(plain.cast(pa.float64()))
        except pa.ArrowInvalid:
            plain = pc.ascii_trim_whitespace(plain)
        is_plain = pc.match_substring_regex(plain, _PLAIN)
        numbers = np.array(pc.if_else(is_plain, plain, None).cast(pa.float64()))
        odd = pa.array(cells.filter(pc.invert(is_plain)).to_pylist(), pa.string())
        odd = odd.dictionary_encode()
        read = np.array([self.log.number(cell) for cell in odd.dictionary.to_pylist()], float)
        numbers[~np.asarray(is_plain)] = read[odd.indices.to_numpy()]
        return numbers


def _is_reading_too_many(cells: list[str], width: int) -> bool:
    """A remark is no reading, and two lines that a restart has run together have many more."""
    extra = [cell for cell in cells[width:] if cell]
    is_row = len(extra) == 1 and not cells[0].lstrip("-")[:1].strip("0123456789")
    return is_row and bool(re.match(_PLAIN, extra[0].replace(",", ".")))
