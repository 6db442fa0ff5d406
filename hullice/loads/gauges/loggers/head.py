"""The head of a logger's file: its titles, units, delimiter and clock; and its bytes in blocks."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from hullice.errors import FileError, located
from hullice.loads.gauges.loggers.timestamps import (
    DATED,
    DAY,
    SECONDS,
    TIME_OF_DAY,
    Clock,
    date_orders,
    date_part,
    is_zoned,
    serial_kind,
)
from hullice.notes import guess
from hullice.readers.source import OLD_EXCEL, open_source
from hullice.readers.tables.columns import match_title
from hullice.readers.tables.formats import tables
from hullice.readers.tables.table import Table
from hullice.readers.tables.text_table import find_delimiter
from hullice.readers.tables.workbooks.sheet import WithUnit
from hullice.readers.text import decode, marked_encoding
from hullice.units import is_unit, unit_factor

HEAD_BYTES = 1 << 18
Progress = Callable[[int], None]

_TIMES = ["time", "time stamp", "date time", "elapsed time", "elapsed", "t", "utc", "seconds"]
_TIMES += ["gps time", "x value", "zeit", "aika", "tid", "время", "시간"]
_DATES = ["date", "datum", "дата", "날짜"]
_LONGEST_LINE = 1 << 24
_SERIAL_DAYS = guess("time-unit", "The times are a spreadsheet's days. If not, title them time_s.")
_ARM = re.compile(r"[\s_.\d-]([abc]|45|90)(?![^\W_])", re.I)
_PROCESSING = re.compile(r"(?i)[\s_.]+[\[(]?(smp|sample|inst|avg|average|mean)[\])]?(?=\s*[\[(]|$)")
_UNIT_WORDS = re.compile(r"(?i)ts|rn|%|ppm|m?v(/v)?|.*strains?|(micro|[uµμ]).{1,4}|m?m/m?m")
_FILLERS = r"(?:[\s_]+(?:are|is|all|given|data|values?|records?|units?|gauges?|channels?))*"


@dataclass(frozen=True, eq=False)
class Log:
    """What the head of a file says of the rest.

    `units` come from a row of their own, and `captions` are the other lines above the data.
    The data begin after `skip` lines, and `sample` holds their first rows. `when` is the time's
    column, after the date's if that is apart.
    """

    path: Path
    titles: list[str]
    units: list[str]
    skip: int
    delimiter: str
    decimal: str
    quoted: bool
    sample: list[list[str]]
    when: tuple[int, ...]
    captions: list[str]

    @property
    def readings(self) -> int:
        """The columns, less empty ones at the end and LabVIEW's comments."""
        cells = zip(self.titles, self.sample[0], strict=True)
        return max(n for n, (t, cell) in enumerate(cells, 1) if t != "Comment" and (t or cell))

    def number(self, cell: str) -> float | None:
        return Table([], [], [], self.decimal).parse(cell.strip())

    def caption_unit(self, subject: str, is_its_unit: Callable[[str], object]) -> str:
        """The unit that a caption gives a subject, as in "Strains in mm/m"; or nothing."""
        lead = rf"(?<![^\W_])(?:{subject}){_FILLERS}"
        # With a number after it, "Time (ms): 20" is some setting's unit.
        unit = r"(?:\s+in\s+|\s*[:=][\s,;]*)([^\s,;]+)|\s*[\[(]([^\])]+)[\])](?![\s:=,;]*\d)"
        found = re.findall(rf"{lead}(?:{unit})", "\n".join(self.captions), re.I)
        units = {(plain or bracketed).strip("[]().").lower() for plain, bracketed in found}
        if len(known := sorted(filter(is_its_unit, units))) > 1:
            raise FileError(
                f"The lines above the data name both {known[0]} and {known[1]}. Give each "
                "column's unit in its title."
            )
        return "".join(known)

    def stamps(self) -> list[str]:
        return [" ".join(row[column] for column in self.when) for row in self.sample]

    def named(self, spellings: Sequence[str], kind: str) -> tuple[int, str | None] | None:
        """The one column of this name, and its unit."""
        found = {
            column: match[1] or self.units[column] or None
            for column, title in enumerate(self.titles)
            if (match := match_title(title, spellings))
        }
        found = {c: unit for c, unit in found.items() if not unit or is_unit(unit, kind)} or found
        if len(found) > 1:
            a, b, *_ = (self.titles[column] for column in found)
            raise FileError(f"Columns {a!r} and {b!r} could both be the {kind}. Rename one.")
        return next(iter(found.items()), None)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, IO[bytes]]]:
    """The file's content, and the file itself, which tells how far the reading has come."""
    try:
        if path.exists() and not path.is_file():
            raise FileError("This is a folder or a pipe. Name the files, as in folder/*.csv.")
        with path.open("rb") as file:
            mark = file.peek(4)[:4]
            if mark in (b"PK\x03\x04", OLD_EXCEL):
                with open_source(path) as source:
                    yield _as_text(tables(source)) if source.is_document else source.stream, file
            else:
                yield gzip.GzipFile(fileobj=file) if mark[:2] == b"\x1f\x8b" else file, file
    except FileNotFoundError:
        raise FileError("No such file. Check the name and the folder.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise FileError(f"The archive is damaged or cut off ({error}). Unpack it.") from None
    except OSError as error:
        raise FileError(f"Cannot be read: {error.strerror or error}.") from None


def _as_text(sheets: list[Table]) -> IO[bytes]:
    long = [sheet for sheet in sheets if len(sheet.rows) > 50]
    if len(long) > 1:
        raise FileError("The workbook has several long sheets. Save each as a CSV file.")
    rows = max(sheets, key=lambda sheet: len(sheet.rows)).rows
    for index, row in enumerate(rows[:200]):
        # Units in the number formats become a row of units above the data.
        if any(units := [cell.unit if isinstance(cell, WithUnit) else "" for cell in row]):
            rows = [*rows[:index], [*units], *rows[index:]]
            break
    lines = ("\t".join(" ".join(str(cell).split()) for cell in row) + "\n" for row in rows)
    return io.BytesIO("".join(lines).encode())


def line_blocks(path: Path, size: int, progress: Progress | None = None) -> Iterator[bytes]:
    """Blocks of whole lines, with numbers in ASCII. A last line with no end comes on its own."""
    with _opened(path) as (stream, file):
        block, rest, done = stream.read(max(size, 4096)), b"", 0
        encoding = marked_encoding(block)
        wide = encoding and encoding != "utf-8-sig"
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")("replace")
        end = None
        while block:
            if wide:
                block = decoder.decode(block).encode()
            end = end or (b"\n" if b"\n" in block else b"\r" if b"\r" in block[:-1] else None)
            if end == b"\r":
                block = block.replace(b"\r", b"\n")
            if cut := block.rfind(b"\n") + 1:
                yield b"".join([rest, memoryview(block)[:cut]])
                rest = b""
            if len(rest := rest + block[cut:].rstrip(b"\0")) > _LONGEST_LINE:
                raise FileError("This is not lines of text. Export it as CSV.")
            if progress:
                progress(file.tell() - done)
                done = file.tell()
            block = stream.read(size)
        if rest := rest.rstrip(b"\x00\x1a"):
            yield rest


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # A unit in brackets belongs to its title, and a time to its date.
        joined = r"\d+[-./]\w+[-./]\d+\s+\d+:\S+(?: [AP]M)?"
        return [
            cell.strip('"')
            for cell in re.findall(rf'"[^"]*"|{joined}|\S+(?: [\[(]\S*[\])])?', line)
        ]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def read_head(path: Path) -> Log:
    """Find the row of titles, under whatever the logger wrote above it."""
    with located(path):
        head = next(line_blocks(path, HEAD_BYTES), b"")
        if not head.strip():
            raise FileError("The file is empty. Export it again.")
        lines = [decode(line).replace("\n", "") for line in head.split(b"\n", 200)[:200]]
        lines += head.decode("latin-1").replace("\r", "").split("\n")[200:]
        delimiter = find_delimiter(lines)
        rows = [split_cells(line, delimiter) for line in lines]
        is_data = [_is_data(row) for row in rows]
        width = Counter(len(r) for r, data in zip(rows, is_data, strict=True) if data)
        if not width:
            raise FileError(
                "There are no rows with a time and a reading at the top of the file. Export "
                "it as CSV."
            )
        for header, titles in _title_rows(rows, is_data):
            first = _first_data(lines, is_data, _units_row(rows, header))
            sample = [r for r, data in zip(rows[first:], is_data[first:], strict=True) if data]
            cells = Counter(map(len, sample)).most_common(1)[0][0]
            if delimiter == " " and len(titles) == cells + 1 and _dates(titles):
                del titles[_dates(titles)[0]]
            if when := _time_columns(titles, sample[0]):
                break
        else:
            raise FileError(
                "There is no row of titles with a time column. Name that column 'time'."
            )
        if sum(any(row[len(titles) :]) for row in sample) > len(sample) / 2:
            raise FileError(
                f"Line {first + 1} has {cells} cells under {len(titles)} titles. Give each column "
                "a title, and use semicolons between numbers with decimal commas."
            )
        size = max(cells, len(titles) if titles[-1] else 0)
        below = [row for row in rows[header + 1 : first] if 2 * len(row) > len(titles) and any(row)]
        # LabVIEW and others label their row of units, which may lie above the titles.
        labelled = [
            ["", *row[1:]]
            for row in rows[:first]
            if len(row) >= max(cells, 3) and re.fullmatch(r"(?i)\W*(y_)?units?(_label)?\W*", row[0])
        ]
        below.sort(key=lambda row: -_units_in(row))
        units = [cell.strip("[]()-– ") for row in (labelled or below)[:1] for cell in row]
        units = ["" if _PROCESSING.fullmatch(f" {unit}") else unit for unit in units]
        text = "\n".join(cell for row in sample[:200] for cell in row[when[-1] + 1 :] or row)
        return Log(
            path,
            titles=_padded(_without_suffixes(titles), size),
            units=_padded(units, size),
            skip=first,
            delimiter=delimiter,
            decimal="," if text.count(",") > text.count(".") else ".",
            quoted=any('"' in line for line in lines[first:]),
            sample=[_padded(row, size) for row in sample],
            when=when,
            captions=[
                line[:300].replace('"', "").replace("\t", " ")
                for n, line in enumerate(lines[: min(first, 200)])
                if n != header
            ],
        )


def _without_suffixes(titles: list[str]) -> list[str]:
    """A logger adds how it has sampled a channel, as in P1_a_Avg. The least worked column wins."""
    titles = list(titles)
    for kinds in (("smp", "sample", "inst"), ("avg", "average", "mean")):
        for index, title in enumerate(titles):
            match, plain = _PROCESSING.search(title), _PROCESSING.sub("", title)
            if match and match[1].lower() in kinds and plain not in titles:
                titles[index] = plain
    return titles


def _units_in(row: list[str]) -> int:
    cells = (cell.strip("[]() ") for cell in row)
    return sum(
        bool(_UNIT_WORDS.fullmatch(cell)) or is_unit(cell, "time") or is_unit(cell, "speed")
        for cell in cells
    )


def _units_row(rows: list[list[str]], header: int) -> int:
    """The header's row of units, or else its titles. Numbers above it are settings, not data."""
    for row in range(header + 1, min(header + 12, len(rows) - 2)):
        if _units_in(rows[row]) > 2 and not _is_data(rows[row]):
            return row
    return header


def _first_data(lines: list[str], is_data: list[bool], header: int) -> int:
    """catman lists each channel's settings, some of them numbers, down to an empty line."""
    if "HBM_CATMAN" in lines[0]:
        blanks = (n for n in range(header, min(header + 80, len(lines))) if not lines[n].strip())
        header = next((n for n in blanks if any(is_data[n:])), header)
    return is_data.index(True, header)


def _padded(row: list[str], size: int) -> list[str]:
    return (row + [""] * size)[:size]


def _is_data(row: list[str]) -> bool:
    cells = [cell for cell in row[:12] if cell and "=" not in cell]
    numbers = sum(
        bool(re.match(r"[-+−']?[.,]?\d[^A-Za-z]*([eE].\d*)?$|.*\d:\d\d", c)) for c in cells
    )
    return numbers >= 2 and 3 * numbers >= len(cells)


def _title_rows(rows: list[list[str]], is_data: list[bool]) -> Iterator[tuple[int, list[str]]]:
    """The rows of words that lie above data, the likeliest to be its titles first."""
    last = len(is_data) - is_data[::-1].index(True)
    found = [n for n in range(last) if not is_data[n] and sum(map(bool, rows[n])) > 1]

    def rank(n: int) -> tuple[bool, bool, int, bool]:
        names_time = any(match_title(title.lstrip("#%/ "), _TIMES) for title in rows[n])
        fits = 0 <= len(rows[n]) - len(rows[last - 1]) <= 1
        has_arms = sum(bool(_ARM.search(title)) for title in set(rows[n])) > 2
        words = len(set(filter(None, rows[n])))
        return not (names_time and has_arms), not (names_time and fits), -words, not names_time

    for n in sorted(found, key=rank):
        titles = [rows[n][0].lstrip("#%/ "), *rows[n][1:]]
        titles = [re.sub(r"\s+CH=\d+$", "", title) for title in titles]  # catman's channel numbers
        width = len(rows[is_data.index(True, n)])
        if len(titles) >= width / 3:
            yield n, titles[1:] if not titles[0] and len(titles) > width else titles


def _dates(titles: list[str]) -> list[int]:
    return [n for n, title in enumerate(titles) if match_title(title, _DATES)]


def _time_columns(titles: list[str], row: list[str]) -> tuple[int, ...]:
    row = _padded(row, len(titles))
    named = [
        n
        for n, title in enumerate(titles)
        if (match := match_title(title, _TIMES))
        and (match[0] > 1 or not match[1] or is_unit(match[1], "time"))  # T_a is a gauge
    ]
    stamped = [n for n, cell in enumerate(row) if date_part(cell) is not None]
    # Of a time of day in whole seconds and the elapsed time beside it, take the finer.
    fine = [n for n in named if re.search(r"[.,]\d+\D*$", row[n]) or n not in stamped]
    for column in [*fine, *named, *stamped]:
        dates = [n for n in _dates(titles) if n != column] if date_part(row[column]) == "" else []
        return (*dates[:1], column)
    return ()


def read_clocks(logs: Sequence[Log], order: str | None) -> tuple[list[Clock], list[str]]:
    """Each file's clock, and what was assumed. One file's dates can settle another's."""
    parts = [[date_part(stamp) for stamp in log.stamps()] for log in logs]
    dates = [list(dict.fromkeys(filter(None, found))) for found in parts]
    if order is not None and not any(dates):
        raise FileError("`date_order=` was given, but the record has no dates. Leave it out.")
    clocks = []
    notes: list[str] = []
    for log, found, own in zip(logs, parts, dates, strict=True):
        with located(log.path):
            if found.count(None) > len(found) / 2:
                clocks.append(clock := _counting_clock(log))
                if clock.kind != SECONDS:
                    notes.append(_SERIAL_DAYS)
                continue
            alike = [d for ds in dates for d in ds if own and _marks(d) == _marks(own[0])]
            settled, assumed = date_orders([*own, *alike], order)
            zoned = is_zoned(log.stamps()[0])
            clocks.append(Clock(DATED if own else TIME_OF_DAY, orders=settled, zoned=zoned))
            if set(notes) <= {_SERIAL_DAYS}:  # one note on the order of dates is enough
                notes += assumed
    return clocks, notes


def _marks(text: str) -> str:
    return re.sub(r"\d", "", text)


def _counting_clock(log: Log) -> Clock:
    """The clock of a column of plain numbers."""
    column = log.when[-1]
    if not any(row[column] for row in log.sample):  # LabVIEW can give the step alone
        steps = re.findall(
            r"(?m)^Delta_X[ ,]+(\d+(?:[.,]\d+)?(?:E[-+]?\d+)?)", "\n".join(log.captions)
        )
        if step := steps and log.number(steps[0]):
            return Clock(SECONDS, step, by_row=True)
    match = match_title(log.titles[column], _TIMES)
    own = (match and match[1]) or ""
    own = "" if re.match(r"\d+\b", own) else own  # catman's "Time 1 - default sample rate"
    unit = (
        own or log.units[column] or log.caption_unit("times?", lambda u: is_unit(u, "time"))
    ).lower()
    if unit in ("", "utc", "d", "day", "days", "excel", "serial"):
        times = [log.number(row[column]) for row in log.sample]
        if kind := serial_kind(
            [time for time in times if time is not None], unit not in ("", "utc")
        ):
            return Clock(kind, DAY, serial=True)
    if unit in ("", "sec", "secs", "second", "seconds", "с", "utc", "unix", "epoch", "elapsed"):
        return Clock(SECONDS)
    with located(f"Column {log.titles[column]!r}"):
        return Clock(SECONDS, unit_factor(unit, "time"))
