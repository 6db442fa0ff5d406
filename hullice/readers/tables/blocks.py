"""A table of offsets that is printed in several blocks, or on several sheets."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np

from hullice.errors import FileError
from hullice.readers.tables.grid import Edge, Grid, NoGridError, find_grid, is_label
from hullice.readers.tables.labels import OTHER_LINES, read_label
from hullice.readers.tables.table import Table

_BREADTHS = re.compile(r"(?i)breadth|half.?(beam|width)|полуширот|반폭|半[宽寬幅]|breiten")
_HEIGHTS = re.compile(r"(?i)height|buttock|высот|батокс|높이|高度|höhen")


@dataclass(frozen=True, eq=False)
class Block:
    """`header` is a row of `table`, and `title` the words above it."""

    table: Table
    header: int = 0
    title: str = ""

    @property
    def name(self) -> str:
        sheet = f"sheet {self.table.sheet!r}" if self.table.sheet else "the block"
        return f"{sheet} from row {self.table.lines[self.header]}"

    @property
    def has_buttocks(self) -> bool:
        names = [str(cell) for cell in self.table.rows[self.header] if cell != ""]
        labels = sum(read_label(self.table, name) is not None for name in names)
        return sum(bool(OTHER_LINES.match(name)) for name in names) > labels

    @property
    def holds_heights(self) -> bool:
        return self.has_buttocks or _says(self.title) == "heights"


def _says(title: str) -> str | None:
    """What a title says that the numbers under it are, if it names only one kind."""
    heights = _HEIGHTS.search(title) and not re.search(r"(?i)wa(t|ss)er|\bwl|水线", title)
    if bool(heights) == bool(_BREADTHS.search(title)):
        return None
    return "heights" if heights else "breadths"


def whole_grid(
    table: Table, others: Sequence[Table], lengths: set[int]
) -> tuple[Grid, list[str | None], list[str]]:
    """The grid in `table`, joined to the blocks that continue it, there or on `others`.

    Also returns the sheets that it is on, and the names of the blocks that are no part of it.
    """
    own = blocks(table)
    first = min(own, key=lambda block: (block.holds_heights, _says(block.title) != "breadths"))
    grids, unread = [(find_grid(first.table, lengths), [first])], []
    # Where the half-breadths' own title speaks of heights, it means those of the waterlines.
    by_title = not _HEIGHTS.search(first.title)
    rest = [
        block
        for block in [*own, *(block for other in others for block in blocks(other))]
        if block is not first and not (block.holds_heights if by_title else block.has_buttocks)
    ]
    for block in rest:
        try:
            grids.append((find_grid(block.table, lengths, least=1), [block]))
        except NoGridError:
            if block in own:
                unread.append(block.name)
        except FileError as error:
            if _is_like(block, first):
                raise
            unread.append(f"{block.name} ({error})")
    while pair := next(_joins(grids), None):
        one, other, joined = pair
        grids[one] = joined, grids[one][1] + grids.pop(other)[1]
    (grid, parts), *apart = grids
    unread += [block.name for _, group in apart for block in group]
    return grid, list(dict.fromkeys(block.table.sheet for block in parts)), unread


def _is_like(block: Block, first: Block) -> bool:
    """Whether it has the first block's header or corner, so that a slip in it is the table's."""
    one, other = ([c for c in b.table.rows[b.header] if c != ""] for b in (block, first))
    labels = sum(read_label(block.table, cell) is not None for cell in one)
    return one[:1] == other[:1] and 2 * labels > len(one)


def blocks(table: Table) -> list[Block]:
    firsts = Counter(
        next(index for index, cell in enumerate(row) if cell != "")
        for row in table.rows
        if sum(cell != "" for cell in row) > 2
    )
    if not firsts:
        return [Block(table)]
    stub = firsts.most_common(1)[0][0]
    table = _without_column_numbers(table, stub)
    headers = _headers(table, stub)
    starts = [0]
    for start in headers[1:]:
        while not is_label(table, start - 1, stub) and _numbers(table, start - 1) < 2:
            start -= 1  # its titles
        starts.append(start)
    found: list[Block] = []
    for header, (start, stop) in zip(headers, pairwise([*starts, len(table.rows)]), strict=False):
        found += _side_by_side(table.only(range(start, stop)), header - start, stub)
    return [_under_breadths(block) for block in found] or [Block(table)]


def _under_breadths(block: Block) -> Block:
    """Where headings part the rows into heights and half-breadths, only the latter."""
    table, kind = block.table, _says(block.title)
    kinds = {}
    for row in range(block.header + 1, len(table.rows)):
        if _numbers(table, row):
            kinds[row] = kind
        else:
            kind = _says(" ".join(map(str, table.rows[row]))) or kind
    if not {"heights", "breadths"} <= set(kinds.values()):
        return block
    rows = [row for row in range(len(table.rows)) if kinds.get(row) != "heights"]
    return Block(table.only(rows), block.header, "half-breadths")


def _numbers(table: Table, row: int) -> int:
    return sum(table.parse(cell) is not None for cell in table.rows[row])


def _without_column_numbers(table: Table, stub: int) -> Table:
    """Less a row that counts the columns, as pandas writes above a header and books under it."""
    for row in range(min(len(table.rows) - 2, 20)):
        cells = [table.parse(cell) for cell in table.rows[row][stub:]]
        indexed = cells[:2] == [None, 0] and table.is_blank(row, stub)  # its rows are counted too
        counts, first = (cells[1:], stub + 1) if indexed else (cells, stub)
        if len(counts) < 4 or counts not in ([*range(n, n + len(counts))] for n in (0, 1)):
            continue
        for beside in (row + 1, row - 1) if row > 0 and not indexed else (row + 1,):
            labels = [is_label(table, beside, c) for c in range(first, stub + len(cells))]
            corner = table.text(beside, first)
            counted = [table.parse(line[stub]) for line in table.rows[row + 1 :]]
            if indexed and (counted != [*range(len(counted))] or corner.strip("-–—") != corner):
                continue
            if not labels[0] and all(labels[1:]):
                rows = [r for r in range(len(table.rows)) if r != row]
                return table.only(rows, range(first, stub + len(cells)))
    return table


def _headers(table: Table, stub: int) -> list[int]:
    """The rows that head a block: they repeat the first corner, or the labels start over below."""
    headers: list[int] = []
    seen: list[float] = []
    gap: list[int] = []
    for row, cells in enumerate(table.rows):
        if not is_label(table, row, stub):
            filled = sum(cell != "" for cell in cells[stub + 1 :])
            if filled >= (1 if cells[stub] else 2):  # one cell alone is a title
                gap.append(row)
            continue
        at = label.values[0] if (label := read_label(table, cells[stub])) else -1
        labels = {r: sum(is_label(table, r, c) for c in range(len(cells))) for r in gap}
        if gap and not headers:
            if seen:
                return []  # it has no header, and these are rows of another kind
            headers.append(max(gap[::-1], key=lambda r: labels[r]))
        elif gap:
            last = table.rows[headers[-1]]
            same = [r for r in gap if table.rows[r][stub] == last[stub] != ""]
            goes_on = len(seen) < 2 or (at - seen[-1]) * (seen[-1] - seen[-2]) > 0
            page = goes_on and any(table.rows[r] == last for r in same)
            if at in seen or (same and not page):
                headers.append((same or [r for r in gap if labels[r]] or gap)[-1])
                seen = []
        gap = []
        seen.append(at)
    return headers


def _side_by_side(table: Table, header: int, stub: int) -> Iterator[Block]:
    """Split where the corner comes again, or where a title turns from half-breadths to heights."""
    names, width = table.rows[header], len(table.rows[header])
    cuts = {c for c in range(stub + 2, width) if names[c] == names[stub] != ""}
    own_stub = set(cuts)
    for row in table.rows[:header]:
        titles = [
            (column, bool(_BREADTHS.search(cell)))
            for column, cell in enumerate(map(str, row))
            if _BREADTHS.search(cell) or _HEIGHTS.search(cell)
        ]
        if table.delimiter != " ":  # where a title's place shows its first column
            turns = (b for (a, kind), (b, other) in pairwise(titles) if kind != other and b > a + 1)
            cuts |= {column for column in turns if column - 1 not in own_stub}
            buttocks = [c for c in range(stub + 3, width) if OTHER_LINES.match(str(row[c]))]
            if buttocks and not cuts:
                cuts.add(buttocks[0])
    for start, stop in pairwise([0, *sorted(cuts), width]):
        columns = list(range(start, stop))
        if start not in own_stub:
            columns.append(stub)
        words = [str(cell) for row in table.rows[:header] for cell in row[start:stop]]
        part = table.only(range(len(table.rows)), columns) if cuts else table
        yield Block(part, header, " ".join([table.sheet or "", *words]))


def _joins(grids: list[tuple[Grid, list[Block]]]) -> Iterator[tuple[int, int, Grid]]:
    """Blocks that fit together, those that share a whole edge first."""
    for whole in (True, False):
        for (one, (grid, _)), (other, (more, _)) in combinations(enumerate(grids[:20]), 2):
            if joined := _stacked(grid, more, whole):
                yield one, other, joined
            elif joined := _stacked(grid.turned(), more.turned(), whole):
                yield one, other, joined.turned()


def _stacked(one: Grid, other: Grid, whole: bool) -> Grid | None:
    """The two as one grid, if they share their columns and one's rows carry on the other's."""
    down, across = ([_at(e) for e in edges] for edges in zip(one.edges, other.edges, strict=True))
    if not all([*down, *across]) or one.unit != other.unit:
        return None
    longer = max(across, key=len)
    columns = sorted(longer)
    for own in map(sorted, across):  # a block may leave off the lines where it has no hull
        if own[0] not in columns or own != columns[columns.index(own[0]) :][: len(own)]:
            return None
    low, high = sorted(down, key=min)
    if max(low) > min(high) or min(map(len, across)) < len(columns) * (1 if whole else 0.5):
        return None
    rows = sorted({*low, *high})
    values = np.full((2, len(rows), len(columns)), np.nan)
    for part, grid, i, j in zip(values, (one, other), down, across, strict=True):
        part[np.ix_([*map(rows.index, i)], [*map(columns.index, j)])] = grid.values
    # Other numbers at the same stations, such as areas, would not meet the half-breadths.
    lower, upper = np.nan_to_num(values if low is down[0] else values[::-1])
    step = abs(lower[rows.index(max(low))] - upper[rows.index(min(high))])
    widest = abs(np.nan_to_num(one.values)).max()
    if np.median(step) > (0.01 if max(low) == min(high) else 0.5) * widest:
        return None

    def place(row: int, column: int) -> str:
        at = rows[row], columns[column]
        for grid, i, j in zip((one, other), down, across, strict=True):
            if at[0] in i and at[1] in j:
                return grid.place(i.index(at[0]), j.index(at[1]))
        return "A cell between the blocks"

    def edge(axis: int, order: list[float]) -> Edge:
        both = [*(other.edges[axis].labels or []), *(one.edges[axis].labels or [])]
        labels = {label.values[0]: label for label in both}
        labelled = [labels[at] for at in order]
        return replace(one.edges[axis], indices=[*range(len(order))], labels=labelled)

    left_out = list(dict.fromkeys(one.left_out + other.left_out))
    return Grid(np.fmax(*values), edge(0, rows), edge(1, columns), one.unit, left_out, place)


def _at(edge: Edge) -> list[float]:
    return [label.values[0] for label in edge.labels or []]
