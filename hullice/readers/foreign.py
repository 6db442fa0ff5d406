"""Naming a file that is in no format that is read, and saying what to export instead."""

import re
import zipfile
from pathlib import Path

from hullice.errors import FileError
from hullice.readers.source import Source, open_source
from hullice.readers.text import opening

# Each design program's files: their name, extensions, opening, and what to export instead.
_PROGRAMS = [
    (
        "a FREE!ship or DELFTship model",
        ".fbm .ftm .fef",
        r"\t\x00{3}free!ship|(ï»¿)?free!ship *\n *[\d.]+ *\n *\d *\n",
        "STL, IGES or offsets",
    ),
    ("a Maxsurf design", ".msd .hmd", None, "IGES or STL"),
    ("a NAPA database", ".db .napa .npa", None, "IGES, STL or offsets"),
    ("an AutoCAD drawing (DWG)", ".dwg", r"ac10\d\d\x00", "DXF, STL, IGES or STEP"),
]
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
# Each kind of chart's name, opening bytes, and how to get NetCDF from it.
_CHARTS = [
    (
        "a GeoTIFF",
        (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
        "Export it as NetCDF, with `gdal_translate -of netCDF`, and name its band with "
        "`concentration=`.",
    ),
    ("a GRIB file", (b"GRIB",), "Export it as NetCDF, with `cdo -f nc copy`."),
    ("an HDF4 file", (b"\x0e\x03\x13\x01",), "Export it as NetCDF, with `h4tonccf`."),
]
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj")
_CURE = "Export the hull as STL, OBJ, IGES or STEP, or as a table of offsets in CSV or XLSX."


def refuse_program(text: str, suffix: str | None = None) -> None:
    """Refuse a design program's own file, by its opening text or by its extension."""
    for program, suffixes, pattern, exports in _PROGRAMS:
        if suffix in suffixes.split() or (pattern and re.match(pattern, text)):
            raise FileError(f"This is {program}, which is not read. Export the hull as {exports}.")


def refuse_foreign(source: Source, cure: str = _CURE) -> None:
    """Refuse what shows by its opening or its extension that it is no table."""
    text = "" if source.members else opening(source).removeprefix("ï»¿")
    for kind, suffixes, pattern in _KINDS:
        if source.suffix in suffixes.split() or re.search(pattern, text):
            raise FileError(f"This is {kind}, a format that is not read. {cure}")


def refuse_foreign_chart(path: Path) -> None:
    """Refuse a chart that is not NetCDF."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (OSError, zipfile.BadZipFile):
        names = [path.name]
    if path.exists() and any(name.lower().endswith(_SHAPEFILE) for name in names):
        raise FileError(
            "This is a shapefile, such as a SIGRID-3 chart, which is not read. Turn its codes into "
            "concentration and thickness, put those on a grid (`gdal_rasterize`), and export that "
            "as NetCDF."
        )
    with open_source(path) as source:
        for kind, marks, cure in _CHARTS:
            if source.head.startswith(marks):
                raise FileError(f"This is {kind}, which is not read. {cure}")
        if not source.head.startswith((b"CDF", b"\x89HDF")):
            raise FileError("This is not a NetCDF file. Convert the chart to NetCDF.")


def refuse_unknown(source: Source) -> None:
    """For a file that failed as a table: refuse it as a whole, if it never looked like one."""
    if source.is_document:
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
