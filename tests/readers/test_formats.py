"""Every format gives the hull that was written in it."""

import gzip
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import trimesh
import writers
from analytic import CONVEX, WEDGE, Analytic, ascii_stl, assert_is, box, obj, write_rows, write_stl
from pytest import approx

import hullice

MESH = WEDGE.triangles(9)
WET_HALF = WEDGE.half(9, top=7, deck=False) - [0, 0, 7]
PARABOLIC = replace(CONVEX, power=2.0)


def exported(kind, **options):
    data = trimesh.Trimesh(**trimesh.triangles.to_kwargs(MESH)).export(file_type=kind, **options)
    return data.encode() if isinstance(data, str) else data


SAMPLES = {
    "stl": lambda: exported("stl"),
    "ascii.stl": lambda: ascii_stl(MESH).encode(),
    "obj": lambda: obj(MESH).encode(),
    "ply": lambda: exported("ply"),
    "ascii.ply": lambda: exported("ply", encoding="ascii"),
    "off": lambda: exported("off"),
    "glb": lambda: exported("glb"),
    "3mf": lambda: exported("3mf"),
    "gdf": lambda: writers.gdf(WET_HALF, isy=1).encode(),
    "mar": lambda: writers.nemoh(WET_HALF, mirror=1).encode(),
    "nem": lambda: writers.nemoh_mesher(WET_HALF).encode(),
    "hst": lambda: writers.hst(WET_HALF).encode(),
    "mgf": lambda: writers.mgf(WEDGE).encode(),
    "gf": lambda: writers.ghs(WEDGE).encode(),
    "out": lambda: writers.pdstrip(WEDGE).encode(),
}


@pytest.mark.parametrize("packing", ["plain", "no extension", "gzip", "zip"])
@pytest.mark.parametrize("kind", SAMPLES)
def test_told_by_content_and_unpacked(tmp_path, kind, packing):
    data, name = SAMPLES[kind](), f"HULL.{kind.upper()}"
    path = (
        tmp_path
        / {"plain": name, "no extension": "hull.dat", "gzip": f"{name}.GZ", "zip": "a.zip"}[packing]
    )
    if packing == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(f"folder/{name}", data)
            archive.writestr(f"__MACOSX/._{name}", "x")
            archive.writestr("folder/hull.mtl", "x")
    else:
        path.write_bytes(gzip.compress(data) if packing == "gzip" else data)
    hull = hullice.load(path, draft=7, units="m" if kind == "3mf" else None)
    assert_is(hull, WEDGE)
    assert not hull.warnings


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("share", [0, 0.3, 0.62])
def test_cut_off_files_are_refused(cli, tmp_path, kind, share):
    data = SAMPLES[kind]()
    (tmp_path / f"a.{kind}").write_bytes(data[: int(share * len(data))])
    assert cli("geometry", tmp_path / f"a.{kind}", "--draft", 7).refused(f"a.{kind}")


@pytest.mark.parametrize(
    "kind", ["ascii.stl", "obj", "off", "ascii.ply", "gdf", "mar", "nem", "hst", "mgf", "gf", "out"]
)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", "\r")]
)
def test_text_formats_in_any_encoding(tmp_path, kind, encoding, end):
    lines = SAMPLES[kind]().decode().splitlines()
    (tmp_path / "a.txt").write_bytes((end.join(lines) + end).encode(encoding))
    assert_is(hullice.load(tmp_path / "a.txt", draft=7), WEDGE)


@pytest.mark.parametrize("kind", [kind for kind in SAMPLES if kind != "obj"])
def test_a_lost_last_tenth_is_seen_in_every_format_with_a_count_or_an_end(cli, tmp_path, kind):
    data = SAMPLES[kind]()
    (tmp_path / f"a.{kind}").write_bytes(data[: int(0.9 * len(data))])
    assert cli("geometry", tmp_path / f"a.{kind}", "--draft", 7).refused(f"a.{kind}")


def test_3mf_keeps_its_declared_unit(tmp_path):
    (tmp_path / "a.3mf").write_bytes(SAMPLES["3mf"]())
    assert hullice.load(tmp_path / "a.3mf", draft="7mm").length == approx(0.1, rel=1e-4)


def test_glb_parts_are_moved_to_their_places(tmp_path):
    scene = trimesh.Scene()
    for side, shift in ((1, 30), (-1, -50)):
        part = trimesh.triangles.to_kwargs(WEDGE.half(9) * [1, side, 1] + [shift, 0, 0])
        scene.add_geometry(
            trimesh.Trimesh(**part),
            transform=trimesh.transformations.translation_matrix([-shift, 0, 0]),
        )
    scene.export(tmp_path / "a.glb")
    assert_is(hullice.load(tmp_path / "a.glb", draft=7), WEDGE)


def test_obj_with_indents_tabs_and_comments_between_its_lines(tmp_path):
    lines = obj(MESH).splitlines()
    lines[::3] = ["  " + line.replace(" ", "\t") + "\n# of a vertex" for line in lines[::3]]
    (tmp_path / "a.obj").write_text("\n".join(lines) + "\n")
    (tmp_path / "b.obj").write_text(obj(MESH))
    untidy, plain = (hullice.load(tmp_path / name, draft=7) for name in ("a.obj", "b.obj"))
    assert (untidy.triangles == plain.triangles).all()


def test_obj_with_polygons_groups_and_negative_indices(tmp_path):
    grid = WEDGE.grid(3, 2)
    lines = ["mtllib missing.mtl", "vn 0 0 1", "vt 0 0"]
    faces = [grid[[0, 0, 1, 1], [i, i + 1, i + 1, i]] for i in range(grid.shape[1] - 1)]
    for index, face in enumerate([*faces, np.vstack([grid[0], [0, 0, 0]])]):
        lines += [f"g part{index}", *(f"v {x} {y} {z} 0.5 0.5 0.5" for x, y, z in face)]
        lines.append("f \\\n " + " ".join(f"{i}/1/1" for i in range(-len(face), 0)) + " # a face")
    (tmp_path / "a.obj").write_text("\n".join(lines))
    assert_is(hullice.load(tmp_path / "a.obj", draft=7), WEDGE)


def test_hollow_polygons_stay_within_their_outline(tmp_path):
    """A hull extruded across from a profile with a step cut out under its stern."""
    profile = [(0, 3), (20, 3), (20, 0), (50, 0), (60, 6), (0, 6)]
    lines = [f"v {x} {y} {z}" for y in (-5, 5) for x, z in profile] + [
        "f 1 2 3 4 5 6",
        "f 12 11 10 9 8 7",
    ]
    lines += [f"f {i + 7} {(i + 1) % 6 + 7} {(i + 1) % 6 + 1} {i + 1}" for i in range(6)]
    (tmp_path / "a.obj").write_text("\n".join(lines))
    hull = hullice.load(tmp_path / "a.obj", draft=6 * 0.9)
    assert hull.volume == approx(10 * (20 * 2.4 + 30 * 5.4 + 9 * 5.4 / 2), rel=2e-3)


@pytest.mark.parametrize("layout", [{"per_line": 3}, {"per_line": 5, "exponent": "D"}])
def test_gdf_layouts_and_its_own_waterline(tmp_path, layout):
    (tmp_path / "a.gdf").write_text(writers.gdf(WET_HALF, isy=1, **layout))
    assert_is(hullice.load(tmp_path / "a.gdf"), WEDGE)


def test_gdf_in_feet_with_both_symmetries(tmp_path):
    quarter = box([0, 0, -4], [40, 8, 0])
    quarter = quarter[(quarter[:, :, 0].max(axis=1) > 0) & (quarter[:, :, 1].max(axis=1) > 0)]
    (tmp_path / "a.gdf").write_text(writers.gdf(quarter / 0.3048, isx=1, isy=1, gravity=32.174))
    hull = hullice.load(tmp_path / "a.gdf", waterline=0)
    assert (hull.length, hull.beam, hull.volume) == approx((80, 16, 80 * 16 * 4))


@pytest.mark.parametrize(
    ("kind", "unit"), [("iges", "m"), ("iges", "mm"), ("iges", "ft"), ("step", "m"), ("step", "mm")]
)
def test_cad_surfaces_in_their_declared_units(cli, tmp_path, kind, unit):
    pytest.importorskip("cascadio")
    (tmp_path / "a.cad").write_text(getattr(writers, kind)(PARABOLIC, unit))
    assert_is(hullice.load(tmp_path / "a.cad", draft=PARABOLIC.draft), PARABOLIC)


@pytest.mark.parametrize("kind", ["iges", "step"])
def test_bad_cad_files(cli, tmp_path, kind):
    pytest.importorskip("cascadio")
    lines = getattr(writers, kind)(PARABOLIC, "m").splitlines(keepends=True)
    for kept, word in ((lines[:20], "cut off"), (lines[:2] + lines[-1:], "No surface")):
        (tmp_path / f"a.{kind}").write_text("".join(kept))
        assert cli("geometry", tmp_path / f"a.{kind}", "--draft", 7).refused(word)


@pytest.mark.parametrize(
    ("module", "name"), [("cascadio", "a.stp"), ("rhino3dm", "a.3dm"), ("ezdxf", "a.dxf")]
)
def test_a_missing_extra_gives_its_install_line(cli, tmp_path, monkeypatch, module, name):
    monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / name).write_text("a hull")
    assert cli("geometry", tmp_path / name, "--draft", 7).refused('pip install ".[cad]"')


@pytest.mark.parametrize("form", [CONVEX, Analytic("round", stem_deg=40)], ids=["convex", "round"])
@pytest.mark.parametrize(
    "layout",
    ["header", "bare", "shuffled", "both sides", "millimetres", "aside", "half aside", "numbered"],
)
def test_lists_of_points(tmp_path, form, layout):
    rows = writers.point_rows(form)
    whole = [[x, f"{-float(y)}", z] for x, y, z in rows[::-1]] + rows
    rows = {
        "header": [["Station", "Z", "X", "Y"]] + [["1", z, x, y] for x, y, z in rows],
        "bare": rows,
        "shuffled": np.random.default_rng(0).permutation(rows).tolist(),
        "both sides": whole,
        "millimetres": [["x_mm", "y_mm", "z_mm"]]
        + [[f"{float(v) * 1e3:.1f}" for v in row] for row in rows],
        "numbered": [[str(number), *row] for number, row in enumerate(rows)],
        "half aside": [[x, f"{float(y) + 50:.4f}", z] for x, y, z in rows],
        "aside": [[x, f"{float(y) + 50:.4f}", z] for x, y, z in whole],
    }[layout]
    assert_is(hullice.load(write_rows(tmp_path / "a.txt", rows, " "), draft=form.draft), form, 5e-3)


def test_catamaran_sections_are_refused(cli, tmp_path):
    half = writers.point_rows(WEDGE)
    demihull = [(x, -float(y), z) for x, y, z in half[::-1]] + [
        (x, float(y), z) for x, y, z in half
    ]
    rows = [[x, f"{side * (y + 25):.3f}", z] for side in (1, -1) for x, y, z in demihull]
    assert cli("geometry", write_rows(tmp_path / "a.csv", rows), "--draft", 7).refused("multihull")


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.dwg", b"AC1032\x00", ["AutoCAD", "DXF"]),
        ("a.FBM", b"\x09\x00\x00\x00FREE!ship\x00", ["FREE!ship", "STL"]),
        ("a.dxf", b"AC1027\x00\x00", ["DWG", "DXF"]),
        ("a.txt", b"FREE!ship\r\n2.6\r\n1\r\n0 1 1\r\n", ["FREE!ship", "STL"]),
        ("a.msd", b"\x01\x02\x00", ["Maxsurf", "IGES"]),
        ("a.db", b"\x01\x02\x00", ["NAPA", "IGES"]),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00", ["XLSX"]),
        ("a.txt", b"Dear reader,\nthe hull follows.\n", ["No hull"]),
        ("a.gz", gzip.compress(b"solid" * 999)[:-9], ["cut off"]),
        ("a.stl", ascii_stl(MESH).replace("1.0", "1.O", 1).encode(), ["Line", "1.o0"]),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", ["vertex 9"]),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1 2 x\n", ["Line 5"]),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 " + b"9" * 20 + b"\n", ["Line 4"]),
        ("a.obj", b"v 0 0 0\nv 1 nan 0\nv 0 1 0\nf 1 2 3\n", ["Line 2"]),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", ["flat"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_not_read(cli, tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    assert cli("geometry", tmp_path / name, "--draft", 7).refused(name, *words)


def test_binary_stl_that_says_solid_or_forgets_its_count(tmp_path):
    data = write_stl(tmp_path / "a.stl", MESH, b"solid hull\nfacet normal").read_bytes()
    assert_is(hullice.load(tmp_path / "a.stl", draft=7), WEDGE)
    (tmp_path / "a.stl").write_bytes(data[:80] + bytes(4) + data[84:])
    assert_is(hullice.load(tmp_path / "a.stl", draft=7), WEDGE)
