"""A page's parts, and writing them as one HTML file that asks the network for nothing."""

import base64
import datetime
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import numpy as np
from matplotlib.figure import Figure

from hullice import __version__
from hullice._display import column_text
from hullice.errors import FileError
from hullice.files import checksum, protect, replacing
from hullice.notes import for_clients, guesses, unique
from hullice.report.figures.hull.scene import scripts
from hullice.report.figures.style import telling_of_glyphs

_MOST_GUESSES = 7
# Shapes of more are drawn as pixels, so that a fine mesh makes no large page.
_MOST_PATHS, _MOST_POINTS = 150, 2000
# Whatever the user's matplotlibrc says; the salt makes the same figure give the same bytes.
_SELF_CONTAINED: Any = {"svg.fonttype": "path", "svg.image_inline": True, "svg.hashsalt": "hullice"}


@dataclass(frozen=True)
class Picture:
    address: str
    caption: str
    scene: Callable[[], dict[str, Any]] | None = None  # the same in 3D, for an interactive page


@dataclass(frozen=True)
class Table:
    """`left` marks the columns that hold words and not numbers."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[bool]


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[str | Picture | Table]
    warnings: Sequence[str] = ()  # about this section alone


@dataclass(frozen=True)
class Page:
    """`headlines` are (value, what it is), and `inputs` (file name, SHA-256).

    `assumptions` are by subject, and one that repeats is listed under its first.
    `lesser_warnings` are of methods that are shown only for comparison. With a `front`, the first
    sheet holds that, the headlines, the warnings and the guesses that matter.
    """

    title: str
    subject: str
    lead: str
    headlines: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    inputs: Sequence[tuple[str, str]]
    assumptions: Mapping[str, Sequence[str]]
    warnings: Sequence[str]
    lesser_warnings: Sequence[str] = ()
    front: Sequence[Table] = ()  # the last describes the ship, and follows the warnings
    leading_notes: Sequence[str] = ()  # the assumptions in the order of their weight

    def guesses(self) -> list[str]:
        """Those that matter, after any note of the ship file's own."""
        notes = unique(self.leading_notes, *self.assumptions.values())
        found = [*(n for n in notes if getattr(n, "code", "") == "ship-note"), *guesses(notes)]
        return [*unique(map(for_clients, found))][:_MOST_GUESSES]

    def all_warnings(self) -> tuple[str, ...]:
        return unique(self.warnings, *(s.warnings for s in self.sections), self.lesser_warnings)

    def new_assumptions(self) -> dict[str, list[str]]:
        subjects: dict[str, str] = {}
        for subject, notes in self.assumptions.items():
            plain = map(for_clients, notes)
            subjects |= {note: subject for note in plain if note not in subjects}
        return {s: [n for n in subjects if subjects[n] == s] for s in subjects.values()}

    def save(self, path: str | Path, interactive: bool = False) -> None:
        # Inside a script element, a closing tag would end it.
        code = [file.read_text("utf-8") for file in scripts().values()] if interactive else []
        code = [text.replace("</script", "<\\/script") for text in code]
        templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        html = templates.get_template("page.html.jinja").render(
            page=self,
            scripts=code,
            for_clients=for_clients,
            version=__version__,
            date=datetime.date.today().isoformat(),
        )
        with replacing(path) as temporary:
            temporary.write_text(html, encoding="utf-8", errors="replace")


def check_destination(path: str | Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a name that is not a page's or that is an input's."""
    path = Path(path)
    protect(inputs, path)
    if path.suffix.lower() not in (".html", ".htm") and not path.is_dir():
        raise FileError(
            f"{path}: A report is saved as .html. Change the extension; for a PDF, print the "
            "page from a browser."
        )


def checksums(files: Iterable[Path]) -> list[tuple[str, str]]:
    """Each file's name and SHA-256. Its folder is left out: the page goes to other people."""
    return [(path.name, _checksum(path)) for path in dict.fromkeys(files)]


def _checksum(path: Path) -> str:
    if not path.is_file():  # a pipe, or a file that has gone since it was read
        return "not known: the file cannot be read again"
    return checksum(path)


def table(caption: str, columns: Mapping[str, Any], left: int = 0) -> Table:
    """From columns that broadcast together, the first `left` of them words. None is left out."""
    given = {label: np.asarray(values) for label, values in columns.items() if values is not None}
    cells = [column_text(array.ravel().tolist()) for array in np.broadcast_arrays(*given.values())]
    words = [index < left for index in range(len(given))]
    return Table(caption, list(given), list(zip(*cells, strict=True)), words)


def picture(figure: Figure, caption: str, height: float, width: float = 9.5) -> Picture:
    """A figure at the page's size, without its own title and notes: the page has them as text."""
    for text in figure.texts:
        text.set(text="", visible=False, in_layout=False)
    for axes in figure.axes:
        if sum(len(shapes.get_paths()) for shapes in axes.collections) > _MOST_PATHS:
            for shapes in axes.collections:
                shapes.set_rasterized(True)
        for line in axes.lines:
            line.set_rasterized(np.size(line.get_xdata()) > _MOST_POINTS)
    figure.set_size_inches(width, height)
    svg = io.BytesIO()
    with matplotlib.rc_context(_SELF_CONTAINED), telling_of_glyphs("A figure"):
        figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return Picture(
        f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}", caption
    )
