"""Each surface format's own ways of saying the same hull."""

import ctypes
import uuid
import warnings

import numpy as np
import pytest
import writers
from analytic import CONVEX, WEDGE, assert_is, box, obj
from pytest import approx

import hullice
from hullice.readers.meshes.iges_records import read_records

HALF = WEDGE.half(9)
WET_HALF = WEDGE.half(9, top=7, deck=False) - [0, 0, 7]
FAR = box([0, 40, 0], [90, 60, 9])  # read with the hull, it would make a multihull


@pytest.fixture
def load(tmp_path):
    def call(data, name="hull.dat", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return hullice.load(tmp_path / name, **options)

    return call


@pytest.mark.parametrize("text", ["END\n", "\n2 sides, made on 1 May\nx 1 2 3\n", "* * *"])
def test_text_after_a_gdf(load, text):
    assert_is(load(writers.gdf(WET_HALF, isy=1) + text), WEDGE)


def test_remarks_in_a_gdf_do_not_hide_a_bad_number(load):
    lines = writers.gdf(WET_HALF, isy=1, per_line=3).splitlines()
    assert_is(load("\n".join(lines[:4] + [f"{line} node 7" for line in lines[4:]])), WEDGE)
    lines[9] = lines[9].replace("E", "F", 1)
    with pytest.raises(hullice.HulliceError, match="Line 10"):
        load("\n".join(lines))


@pytest.mark.parametrize("write", [writers.gdf, writers.nemoh, writers.nemoh_mesher, writers.hst])
def test_panels_above_their_origin_are_warned_of(load, write):
    assert not load(write(WET_HALF)).warnings
    assert "`waterline=`" in load(write(WET_HALF + np.array([0, 0, 2]))).warnings[0]


def test_a_long_input_of_nemohs_mesher(load):
    assert_is(load(writers.nemoh_mesher(CONVEX.half(top=7.3, deck=False) - [0, 0, 7.3])), CONVEX)


@pytest.mark.parametrize("kind", [0, 1])
@pytest.mark.parametrize(("first", "step"), [(0, 1), (900, -3), (None, 1)])
def test_hydrostar_numbering(load, kind, first, step):
    assert_is(load(writers.hst(WET_HALF, kind=kind, first=first, step=step)), WEDGE)


@pytest.mark.parametrize("header", ["SYMMETRY 2", "SYMMETRY 1 2", "symmetry_body 1 2 # both"])
def test_hydrostar_quarter(load, header):
    quarter = box([0, 0, -4], [40, 8, 0])
    quarter = quarter[(quarter[:, :, :2].max(axis=1) > 0).all(axis=1)]
    assert load(writers.hst(quarter, header)).volume == approx(80 * 16 * 4)


def test_hydrostar_groups_of_panels_and_free_surface(load):
    count = len(WET_HALF)
    header = f"SYMMETRY 1 1\nZFSURFACE 7\nNUMPANEL 1 13 {count + 12}\nNUMFSWATER 1 1 12"
    text = writers.hst(np.concatenate([FAR, WET_HALF + np.array([0, 0, 7])]), header)
    assert_is(hull := load(text), WEDGE)
    assert not hull.warnings
    assert "TRANS" in load(text.replace("NBBODY 1", "TRANS 0 0 2")).warnings[0]
    with pytest.raises(hullice.HulliceError, match="several bodies"):
        load(text.replace("NBBODY 1", "NBBODY 2"))


@pytest.mark.parametrize("binary", [True, False])
def test_gltf_strips_fans_and_nested_nodes(load, binary):
    grid = WEDGE.grid(9, 2) * 1e3
    centre = grid * [1, 0, 1]
    side = [
        (5, grid[::-1].transpose(1, 0, 2)[::-1]),
        (6, np.vstack([centre[0, 0], grid[0]])),
        (6, [centre[0, 0], centre[1, 0], grid[1, 0], grid[0, 0]]),
        (3, FAR * 1e3),
    ]
    nodes = [
        {"rotation": [-(0.5**0.5), 0, 0, 0.5**0.5], "scale": [1e-3] * 3, "children": [1, 2]},
        {"mesh": 0, "translation": [500, 0, 0]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 500, 0, 0, 1]},
        {"mesh": 1},  # in no scene
    ]
    hull = load(writers.gltf([side, [(4, FAR)]], nodes, binary), waterline=7, up="+y")
    assert_is(hull, WEDGE)
    assert not any("envelope" in text for text in hull.assumptions)  # it is wound one way


@pytest.mark.parametrize(
    ("declared", "unit"),
    [("4,4HFeet", 0.3048), ("4,", 0.3048), ("3,6HMetres", 1), (",2Hcm", 0.01), ("3,3HELL", None)],
)
def test_iges_unit_by_flag_or_name(declared, unit):
    assert read_records(writers.iges_file([], declared).encode()).unit == unit


def test_iges_unit_spelled_out(load):
    pytest.importorskip("cascadio")
    assert load(writers.iges(WEDGE, "ft", "4,4HFeet"), draft=7).length == approx(100, rel=1e-4)


@pytest.mark.parametrize("loose", [0.01, 0.08])
def test_one_large_patch_with_loose_edges_is_refined_or_warned_of(load, loose):
    """y = 0.6 (1 - x²/9)(2v - v²) and z = 0.6 v², whose volume is 2 · 4 · 0.36 · 5/6."""
    pytest.importorskip("cascadio")
    y = np.outer([0, 1.2, 0], [0, 1, 1])
    net = np.stack([np.c_[[-3, 0, 3]] + 0 * y, y, np.array([0, 0, 0.6]) + 0 * y], axis=2)
    edges = np.array([net[:, 0], net[-1], net[::-1, -1], net[0, ::-1]])
    edges[2, 1, 1] += 2 * loose  # the deck edge lies this far off the surface
    hull = load(writers.iges_trimmed(net, edges), draft=0.486, bow="+x", up="+z")
    warned = any("meshed closely" in text for text in hull.warnings)
    assert warned == (loose > 0.05)
    assert warned or hull.volume == approx(8 * 0.36 * (4 / 3 * 0.9**3 - 0.9**4 / 2), rel=2e-3)


def soup(triangles):
    return "".join("v %g %g %g\n" * 3 % tuple(t.flat) + "f -3 -2 -1\n" for t in triangles)


@pytest.mark.parametrize("write", [obj, soup])
@pytest.mark.parametrize("order", ["by waterlines", "by stations"])
@pytest.mark.parametrize("sides", [1, 2])
def test_a_cut_off_obj_never_gives_a_wrong_hull_in_silence(load, write, order, sides):
    mesh = WEDGE.triangles(9, 4, deck=False)
    mesh = mesh[: len(mesh) * sides // 2]
    if order == "by stations":
        mesh = mesh[np.argsort(-mesh[:, :, 0].mean(axis=1), kind="stable")]
    text = write(mesh)
    assert not load(text, draft=7).warnings
    for share in 1 - np.linspace(0.03, 0.9, 9) ** 2:
        end = int(share * len(text))
        for part in (text[:end], text[: text.rfind("\n", 0, end) + 1]):
            try:
                hull = load(part, draft=7)
            except hullice.HulliceError:
                continue
            if not hull.warnings:
                assert_is(hull, WEDGE, 0.01)


@pytest.mark.parametrize("spare", ["a curve on the stem", "a hundred curves", "marks"])
def test_spare_vertices_do_not_make_an_obj_cut_off(load, spare):
    z = np.linspace(0, 9, 900 if "hundred" in spare else 13)
    points = np.c_[WEDGE.stem(z), 0 * z, z + (20 if spare == "marks" else 0)]
    vertices, _, faces = obj(WEDGE.triangles(9, deck=spare == "marks")).partition("\nf ")
    more = "".join(f"\nv {x} {y} {z}" for x, y, z in points)
    assert_is(hull := load(f"{vertices}{more}\nf {faces}", draft=7), WEDGE)
    assert not hull.warnings


def rhino_mesh(rhino, triangles):
    mesh = rhino.Mesh()
    for index, triangle in enumerate(triangles):
        for point in triangle:
            mesh.Vertices.Add(*point)
        mesh.Faces.AddFace(3 * index, 3 * index + 1, 3 * index + 2)
    return mesh


@pytest.mark.parametrize("version", [4, 5, 8])
def test_rhino_meshes_surfaces_blocks_and_hidden_layers(tmp_path, version):
    rhino = pytest.importorskip("rhino3dm")
    model, path = rhino.File3dm(), tmp_path / "a.3dm"
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Feet
    layer, hidden = rhino.Layer(), rhino.ObjectAttributes()
    model.Layers.Add(layer)
    layer.Name, layer.Visible = "old", False
    hidden.LayerIndex = model.Layers.Add(layer)
    model.Objects.AddMesh(rhino_mesh(rhino, FAR / 0.3048), hidden)

    def surface():
        return rhino.Brep.CreateFromSphere(rhino.Sphere(rhino.Point3d(0, 0, 0), 1))

    meshed, shaded = surface(), rhino_mesh(rhino, HALF[::2] / 0.3048)
    meshed.Faces[0].SetMesh(shaded, rhino.MeshType.Render)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(shaded))  # the face frees it, so Python must not
    members = (meshed, rhino_mesh(rhino, HALF[1::2] / 0.3048))
    attributes = (rhino.ObjectAttributes(), rhino.ObjectAttributes())
    model.InstanceDefinitions.Add("side", "", "", "", rhino.Point3d(0, 0, 0), members, attributes)
    for side in (1, -1):
        move = rhino.Transform.Translation(0, 0, -7 / 0.3048)
        move.M11 = side
        model.Objects.AddInstanceObject(
            rhino.InstanceReference(model.InstanceDefinitions[0].Id, move)
        )
    model.Write(str(path), version)
    assert_is(hull := hullice.load(path, waterline=0), WEDGE)
    assert not hull.warnings

    linked = rhino.InstanceReference(uuid.uuid4(), rhino.Transform.Identity())
    model.Objects.AddInstanceObject(linked)
    model.Write(str(path), version)
    assert "no mesh" in hullice.load(path, waterline=0).warnings[0]
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(hullice.HulliceError, match="cut off"):
        hullice.load(path, draft=7)

    model = rhino.File3dm()
    model.Objects.AddInstanceObject(linked)
    model.Write(str(path), version)
    with pytest.raises(hullice.HulliceError, match="Save small"):
        hullice.load(path, draft=7)


@pytest.mark.parametrize(
    ("kind", "form"), [("3dfaces", "asc"), ("polyface", "bin"), ("mesh", "asc"), ("grid", "asc")]
)
def test_dxf_faces_in_blocks(tmp_path, kind, form):
    with warnings.catch_warnings(action="ignore"):
        ezdxf = pytest.importorskip("ezdxf")
    from ezdxf.render import MeshVertexMerger

    drawing, path = ezdxf.new(units=4), tmp_path / "hull"
    side, pair = drawing.blocks.new("side", base_point=(0, 3e3, 0)), drawing.blocks.new("pair")
    if kind == "grid":
        grid = WEDGE.grid(9, 2) * 1e3
        grid = np.concatenate([grid[:1] * [1, 0, 1], grid])
        mesh = side.add_polymesh(grid.shape[:2])
        for place in np.ndindex(grid.shape[:2]):
            mesh.set_mesh_vertex(place, grid[place])
    else:
        mesh = MeshVertexMerger()
        for triangle in WEDGE.half(9, 2) * 1e3:
            mesh.add_face(triangle)
        getattr(mesh, f"render_{kind}")(side)
    for sign in (1, -1):
        pair.add_blockref("side", (0, sign * 3e3, 0), dxfattribs={"yscale": sign})
    space = drawing.modelspace()
    space.add_blockref("pair", (0, 0, -7e3), dxfattribs={"rotation": 90})
    drawing.layers.add("Old").off()
    space.add_blockref("pair", (4e4, 0, -7e3), dxfattribs={"layer": "OLD"})
    space.add_line((0, 0, 0), (9e5, 0, 0))
    drawing.saveas(path, fmt=form)
    assert_is(hull := hullice.load(path, waterline=0), WEDGE)
    assert not hull.warnings

    path.write_bytes(path.read_bytes()[:-900])
    with pytest.raises(hullice.HulliceError, match="cut off"):
        hullice.load(path, waterline=0)


def test_dxf_without_a_header_or_without_faces(load):
    pytest.importorskip("ezdxf")

    def drawing(entities):
        return f"999\nA hull\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"

    faces = "".join(
        "0\n3DFACE\n8\n0\n" + "".join(f"{a + 1}{c}\n{v}\n" for (c, a), v in np.ndenumerate(face))
        for face in WEDGE.half(9, 2)[:, [0, 1, 2, 2]]
    )
    assert_is(hull := load(drawing(faces), draft=7), WEDGE)
    assert any("no unit" in text for text in hull.assumptions)
    with pytest.raises(hullice.HulliceError, match="no 3D faces"):
        load(drawing("0\nLINE\n8\n0\n10\n0\n20\n0\n11\n1\n21\n1\n"), draft=7)
