"""Naming a file that is no table and in no format that is read."""

import re

from hullice.errors import FileError
from hullice.readers.source import Source
from hullice.readers.tables.workbooks.formats import is_document
from hullice.readers.text import opening

# Each kind's name, extensions, and a pattern in its opening text.
_KINDS = [
    ("a VRML or Inventor scene", ".wrl .vrml .wrz .iv .x3dv", r"\A#(vrml|inventor|x3d)"),
    ("an X3D scene", ".x3d", r"<x3d\b"),
    ("a COLLADA scene", ".dae", r"<collada\b"),
    ("a web page", "", r"\A\s*<(!doctype html|html)"),
    ("an XML file", "", r"\A\s*<(\?xml|!--|[a-z][\w:.-]*(>|\s+[\w:]+=))"),
    ("a JSON file", "", r'\A\s*(\{\s*["}]|\[\s*([\[{"]|[-\d.]+\s*,))'),
    ("a PDF document", "", r"\A%pdf-"),
    ("a picture", "", r"\A(\x89png|ÿøÿ|gif8[79]a|ii\*\x00|mm\x00\*)"),
    ("a VTK or Gmsh mesh", ".vtk .msh", r"\A(# vtk datafile|\$meshformat)"),
    ("an FBX scene", ".fbx", r"\A(kaydara fbx|; fbx)"),
    ("a Git LFS pointer, and not the file itself", "", r"\Aversion https://git-lfs"),
    ("source code", ".py .m .js .ts .c .cpp .h .cs .java .f .f90 .pas .r .jl .scad .sh", r"\A#!/"),
]
_CURE = "Export the hull as STL, OBJ, IGES or STEP, or as a table of offsets in CSV or XLSX."


def refuse_foreign(source: Source) -> None:
    """Refuse what shows by its opening or its extension that it is no table."""
    text = "" if source.members else opening(source).removeprefix("ï»¿")
    for kind, suffixes, pattern in _KINDS:
        if source.suffix in suffixes.split() or re.search(pattern, text):
            raise FileError(f"This is {kind}, a format that is not read. {_CURE}")


def refuse_unknown(source: Source) -> None:
    """For a file that failed as a table: refuse it as a whole, if it never looked like one."""
    if is_document(source):
        return
    text = opening(source)
    lines = [line for line in text.split("\n") if line.strip() and line.lstrip()[0] != "#"]
    rows = sum(len(re.findall(r"\d", line)) > len(re.findall("[a-z]", line)) for line in lines)
    code = sum(
        bool(re.search(r"[{}]|\w\(.*\);|^\s*[\[\]<]|\w\s*=\s*[\[(]", line)) for line in lines
    )
    binary = len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > 0.02 * len(text)
    if binary or code > 2 or (len(lines) > 3 and rows < 0.2 * len(lines)):
        raise FileError(f"This is not a table, and its format is unknown. {_CURE}") from None
