"""The analytic hulls written in each format that is read, by the formats' own rules."""

import json
import struct
from base64 import b64encode

import numpy as np

FOOT = 0.3048


def gdf(triangles, isx=0, isy=0, per_line=12, gravity=9.80665, exponent="E"):
    numbers = [f"{v:.8E}".replace("E", exponent) for v in triangles[:, [0, 1, 2, 2]].ravel()]
    lines = [" ".join(numbers[i : i + per_line]) for i in range(0, len(numbers), per_line)]
    header = ["A hull", f"1.0 {gravity}  ULEN GRAV", f"{isx} {isy}  ISX ISY", f"{len(triangles)}"]
    return "\n".join(header + lines) + "\n"


def nemoh(triangles, mirror=0):
    nodes, faces = _indexed(triangles)
    lines = [
        f"2 {mirror}",
        *(f"{i} {x:.6f} {y:.6f} {z:.6f}" for i, (x, y, z) in enumerate(nodes, 1)),
    ]
    lines += ["0 0. 0. 0.", *(f"{a} {b} {c} {a}" for a, b, c in faces + 1)]
    return "\n".join([*lines, "0 0 0 0\n"])


def sections(form, stations=40, points=30):
    """Each station's x and (y, z) points, from the keel line up to the deck edge."""

    def bottom_at(x):
        return form.draft + (x - form.length) * np.tan(np.radians(form.stem_deg))

    found = []
    for x in np.arange(0, form.stem(form.depth), form.length / stations):
        bottom = max(bottom_at(x), 0)
        z = np.linspace(bottom, form.depth, points)
        shoulder = bottom_at(x + form.entrance)
        z = np.union1d(z, [shoulder] * int(bottom < shoulder < form.depth))  # a wedge's knuckle
        found.append((x, np.column_stack([np.r_[0, form.half_breadth(x, z)], np.r_[bottom, z]])))
    return found


def mgf(form, **density):
    lines = ["A hull", "", "", "", f"{form.length}"]
    for number, (x, outline) in enumerate(sections(form, **density)[::-1]):
        lines += [f"{number}", f"{form.length / 2 - x:.5f}", f"{len(outline)}"]
        lines += [f"{y:.5f}  {z:.5f}" for y, z in outline[::-1]]
    return "\r\n".join(lines) + "\r\n"


def ghs(form, **density):
    lines = [
        "A hull",
        "P:M",
        "*",
        "TANK",
        "2",
        "0,2",
        "0,0",
        "900,900",
        "900,2",
        "0,0",
        "900,900",
        "0,0,0",
    ]
    lines += ["*", "SHELL", f"{len(sections(form, **density))}"]
    for x, outline in sections(form, **density)[::-1]:
        lines += [
            f"{-x / FOOT:.4f},{len(outline)}",
            *(f"{y:.4f},{z:.4f}" for y, z in outline / FOOT),
        ]
    lines += [
        "0,0,0",
        "**",
        "HULL.C",
        "0",
        "1",
        "0,0,0",
        "SHELL",
        "**",
        "FUEL.C",
        "0",
        "1",
        "0,0,0",
        "TANK",
    ]
    lines += ["***", "HULL", "WATER", "1", "1.025", "0,0,0", "1", "HULL.C", "****"]
    return "\n".join(lines) + "\n"


def pdstrip(form, **density):
    lines = [f"{len(sections(form, **density))} T {form.draft}"]
    for x, outline in sections(form, **density):
        lines.append(f"{x:.5f} {len(outline)} 0")
        for values in outline.T:
            lines += [
                " ".join(f"{v:.5f}" for v in values[i : i + 8]) for i in range(0, len(values), 8)
            ]
    return "\n".join(lines) + "\n"


def point_rows(form, **density):
    return [
        [f"{x:.4f}", f"{y:.4f}", f"{z:.4f}"]
        for x, outline in sections(form, **density)
        for y, z in outline
    ]


def patches(form):
    """A parabolic half hull as Bézier patches (along, up, 3): entrance, midbody and run."""
    z = np.array([0, form.depth])
    stem, run = form.stem(z), 0.25 * form.length + 0 * z
    shoulder = stem - form.entrance
    nets = [
        [(shoulder, 1), ((shoulder + stem) / 2, 1), (stem, 0)],
        [(run, 1), ((run + shoulder) / 2, 1), (shoulder, 1)],
        [(0 * z, 0.7), (run / 2, 1), (run, 1)],
    ]
    sides = [
        np.array([np.column_stack([x, share * form.half_beam(z), z]) for x, share in net])
        for net in nets
    ]
    return sides + [np.stack([side[:, 0] * [1, 0, 1], side[:, 0]], axis=1) for side in sides]


def iges(form, unit, declared=None):
    own, size = {"m": ("6,1HM", 1), "mm": ("2,2HMM", 1e-3), "ft": ("4,2HFT", FOOT)}[unit]
    return iges_file([iges_surface(net / size) for net in patches(form)], declared or own)


def _knots(points):
    return [0.0] * points + [1.0] * points


def iges_surface(net):
    """A Bézier patch as entity 128."""
    m, n = net.shape[:2]
    values = [128, m - 1, n - 1, m - 1, n - 1, 0, 0, 1, 0, 0, *_knots(m), *_knots(n)]
    points = net.transpose(1, 0, 2).ravel().round(7).tolist()
    return [*values, *[1.0] * (m * n), *points, 0.0, 1.0, 0.0, 1.0]


def iges_trimmed(net, edges):
    """One patch, bounded by four Bézier curves in space."""
    curves = [
        [
            126,
            2,
            2,
            0,
            0,
            1,
            0,
            *_knots(3),
            1.0,
            1.0,
            1.0,
            *edge.ravel().round(7).tolist(),
            0.0,
            1.0,
        ]
        for edge in edges
    ]
    entities = [iges_surface(net), *curves, [102, 4, 3, 5, 7, 9], [142, 0, 1, 0, 11, 2]]
    return iges_file([*entities, [144, 1, 1, 0, 13]], "6,1HM", "0.01", parts=len(entities))


def iges_file(entities, unit, resolution="1.E-05", parts=0, scale=1.0, entries=None):
    """The first `parts` entities only serve the others.

    `entries` gives the status, form or matrix of some, by their places in the list.
    """
    special = entries or {}
    settings = [
        ",,4Hhull,9Ha,2,2HMM;,4Htest,4Htest,32,308,15,308,15,",
        f"4Hhull,{scale},{unit},1,0.01,",
        f"15H20260101.000000,{resolution},1000.,,,11,0;",
    ]
    entries, parameters = [], []
    for index, values in enumerate(entities):
        lines = [",".join(map(str, values[i : i + 4])) + "," for i in range(0, len(values), 4)]
        lines[-1] = lines[-1][:-1] + ";"
        own = special.get(index, {})
        status = own.get("status", "00010000" if index < parts else "00000000")
        first = (values[0], len(parameters) + 1, 0, 0, 0, 0, own.get("matrix", 0), 0, status)
        entries += ["".join(f"{v:>8}" for v in first)]
        parameters += [f"{line:<64}{len(entries):>8}" for line in lines]
        entries += ["".join(f"{v:>8}" for v in (values[0], 0, 0, len(lines), own.get("form", 0)))]
    sections = {"S": [""], "G": settings, "D": entries, "P": parameters}
    sections["T"] = ["".join(f"{key}{len(lines):>7}" for key, lines in sections.items())]
    return "".join(
        f"{line:<72}{key}{i:07}\n"
        for key, lines in sections.items()
        for i, line in enumerate(lines, 1)
    )


def step(form, unit, nets=None):
    prefix, size = {"m": ("$", 1), "mm": (".MILLI.", 1e-3)}[unit]
    entities = []

    def add(text):
        entities.append(f"#{len(entities) + 1}={text};")
        return f"#{len(entities)}"

    surfaces = []
    for net in patches(form) if nets is None else nets:
        net = net / size
        rows = [
            ",".join(add("CARTESIAN_POINT('',({:.7f},{:.7f},{:.7f}))".format(*p)) for p in row)
            for row in net
        ]
        grid = ",".join(f"({row})" for row in rows)
        # Straight from each of its rows to the next.
        repeats = ",".join(["2", *["1"] * (net.shape[1] - 2), "2"])
        knots = ",".join(f"{knot}." for knot in range(net.shape[1]))
        surfaces.append(
            add(
                f"B_SPLINE_SURFACE_WITH_KNOTS('',2,1,({grid}),.UNSPECIFIED.,.F.,.F.,.F.,"
                f"(3,3),({repeats}),(0.,1.),({knots}),.UNSPECIFIED.)"
            )
        )
    length = add(f"(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))")
    angle = add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
    space = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle})) "
        "REPRESENTATION_CONTEXT('',''))"
    )
    members = add(f"GEOMETRIC_SET('',({','.join(surfaces)}))")
    shape = add(f"GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION('',({members}),{space})")
    field = add("APPLICATION_CONTEXT('design')")
    product = add(
        f"""PRODUCT('hull','hull','',({add(f"PRODUCT_CONTEXT('',{field},'mechanical')")}))"""
    )
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{field},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    owner = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
    header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
    header += "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    data = "\n".join(entities)
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"


def _indexed(triangles):
    nodes, faces = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    return nodes, faces.reshape(-1, 3)


def nemoh_mesher(triangles):
    nodes, faces = _indexed(triangles)
    lines = [f"{len(nodes)}", f"{len(faces)}", *(f"{x:E} {y:E} {z:E}" for x, y, z in nodes)]
    return "\n".join([*lines, *(f"{a} {b} {c} {c}" for a, b, c in faces + 1)]) + "\n"


def hst(triangles, header="SYMMETRY 1 1", kind=0, first=1, step=1):
    """With `first` None, the nodes bear no numbers, and the triangles have three corners."""
    nodes, faces = _indexed(triangles)
    names = (first or 0) + step * np.arange(len(nodes)) + (first is None)
    lines = ["PROJECT A hull", "NBBODY 1", header, "COORDINATES"]
    for name, (x, y, z) in zip(names, nodes, strict=True):
        lines.append(f"{name} " * (first is not None) + f"{x:.6e} {y:.6e} {z:.6e}")
    lines += ["ENDCOORDINATES", f"PANEL TYPE {kind}"]
    for number, (a, b, c) in enumerate(names[faces], 1):
        lines.append(f"{number} " * kind + f"{a} {b} {c}" + f" {c}" * (first is not None))
    return "\n".join([*lines, "ENDPANEL", "ENDFILE\n"])


def gltf(meshes, nodes, binary=True):
    """Each mesh is a list of (mode, points), with the points interleaved with padding."""
    tree = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": nodes}
    tree |= {"meshes": [], "accessors": [], "bufferViews": []}
    data = b""
    for mesh in meshes:
        tree["meshes"].append({"primitives": []})
        for mode, points in mesh:
            index = len(tree["accessors"])
            block = np.pad(np.reshape(points, (-1, 3)), ((0, 0), (1, 0))).astype("<f4").tobytes()
            view = {"buffer": 0, "byteOffset": len(data), "byteLength": len(block)}
            accessor = {"bufferView": index, "byteOffset": 4, "componentType": 5126, "type": "VEC3"}
            tree["bufferViews"].append(view | {"byteStride": 16})
            tree["accessors"].append(accessor | {"count": len(block) // 16})
            primitive = {"attributes": {"POSITION": index}, "mode": mode}
            tree["meshes"][-1]["primitives"].append(primitive)
            data += block
    tree["buffers"] = [{"byteLength": len(data)}]
    if not binary:
        tree["buffers"][0]["uri"] = (
            "data:application/octet-stream;base64," + b64encode(data).decode()
        )
        return json.dumps(tree).encode()
    text = json.dumps(tree).encode()
    text += b" " * (-len(text) % 4)
    head = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
    return head + text + struct.pack("<I4s", len(data), b"BIN") + data
