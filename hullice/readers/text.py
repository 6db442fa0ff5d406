"""Text in whatever encoding and line ends it was saved with."""

import codecs
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from hullice.errors import FileError
from hullice.readers.code_pages import code_page
from hullice.readers.source import Source
from hullice.units import Floats

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 17  # larger ones are slower, as each needs fresh memory
_LONGEST_LINE = 1 << 26


def marked_encoding(head: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by UTF-16's zero in every other byte."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2], head[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def decode(data: bytes) -> str:
    """The text, with \\n for every line end."""
    if encoding := marked_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = _legacy(data)
    return _one_line_end(text).replace("\ufeff", "").rstrip("\x00\x1a")


def _one_line_end(text: str) -> str:
    return re.sub("\r(?:\r*\n)?", "\n", text)


def _legacy(data: bytes) -> str:
    """Text in a code page, or UTF-8 into which an older editor has put a few Western bytes."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    whole = len(re.findall("[^\x00-\x7f]", text)) - strays
    if whole < 3 * strays and len(re.findall("[A-Za-z][À-ÿ]", text)) < strays:
        return data.decode(code_page(data), errors="replace")
    return re.sub(
        "[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )


def opening(source: Source) -> str:
    """The start of a file as text in lower case, to tell its format by."""
    text = source.head[:16384].decode(marked_encoding(source.head) or "latin-1", errors="replace")
    return _one_line_end(text).lower()


def as_one(labels: Sequence[str]) -> list[str]:
    """Labels that differ only in case or form, each in its commonest spelling.

    >>> as_one(["beta", "Beta", "Beta", "2", "2.0", "S-1", "s 01", "1.1", "1.10"])
    ['Beta', 'Beta', 'Beta', '2', '2', 'S-1', 'S-1', '1.1', '1.10']
    """

    def key(label: str) -> tuple[str, ...]:
        plain = re.sub(r"(?<=\d)[.,]0+$", "", unicodedata.normalize("NFKC", label).strip(" .,;"))
        parts = re.findall(r"\d+(?:\.\d+)*|^-|[^\d\s_-]", plain.casefold().replace(",", "."))
        return tuple(part.lstrip("0") for part in parts)

    counts = Counter(labels)
    spellings = {key(label): label for label, _ in counts.most_common()[::-1]}
    chosen = {label: spellings[key(label)] for label in counts}
    return [chosen[label] for label in labels]


def blocks(source: Source) -> Iterator[tuple[int, str]]:
    """A large text file in blocks of whole lines, each with the number of its first line."""
    source.stream.seek(0)
    encoding = marked_encoding(source.head) or "latin-1"
    reader = io.TextIOWrapper(source.stream, encoding=encoding, errors="replace")
    line = 1
    try:
        while block := reader.read(_BLOCK):
            block += reader.readline(_LONGEST_LINE)
            while block.endswith("\\\n") and (more := reader.readline(_LONGEST_LINE)):
                block += more
            yield line, block
            line += block.count("\n")
    except UnicodeError:
        raise FileError("The text's encoding is damaged. Save it again as UTF-8.") from None
    finally:
        if not source.stream.closed:
            reader.detach()


def to_float(word: str) -> float | None:
    """A finite number, which may have a Fortran exponent (1.5D+01, 1.5-101)."""
    if match := re.fullmatch(
        r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eEdD]([-+]?\d+)|([-+]\d{3}))?", word
    ):
        value = float(f"{match[1]}e{match[2] or match[3] or 0}")
        return value if np.isfinite(value) else None
    return None


def points(lines: Sequence[str], block: str, first_line: int) -> Floats:
    """The first three numbers of each line. A bad one is looked up in `block` to be named."""
    if not lines:
        return np.empty((0, 3))
    if "," in lines[0] + lines[-1] and "." not in lines[0] + lines[-1]:
        plain = [line.replace(",", ".") for line in lines]  # an exporter's decimal commas
    else:
        plain = list(lines)
    try:
        values = np.loadtxt([*plain, "0 0 0"], usecols=(0, 1, 2), ndmin=2, comments="#")[:-1]
        if len(values) == len(lines) and np.isfinite(values).all():
            return values
    except ValueError:
        pass
    rows = []
    for line in lines:
        row = [to_float(word) for word in line.replace(",", ".").split()[:3]]
        if len(row) < 3 or None in row:
            number = first_line + block.count(
                "\n", 0, max(block.find(line + "\n"), block.rfind(line))
            )
            raise FileError(
                f"Line {number}: {line.strip()[:60]!r} is not three finite numbers. "
                "Correct it, or export the file again."
            )
        rows.append(row)
    return np.array(rows, dtype=float)
