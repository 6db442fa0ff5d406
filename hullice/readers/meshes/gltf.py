"""glTF 2.0, binary or with its data embedded: triangles, strips and fans, placed by their nodes.

trimesh drops fans, and takes longer to import than a CAD file takes to mesh.
"""

import base64
import json
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError, HulliceError
from hullice.readers.meshes.polygons import Parts, moved
from hullice.readers.shapes import Mesh, check_triangle_count, fan
from hullice.readers.source import Source
from hullice.readers.text import decode
from hullice.units import Floats

_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_COMPRESSED = ("draco", "meshopt")
_MOST_NODES = 1_000_000


def read_gltf(source: Source) -> Mesh:
    return Mesh(gltf_corners(source.read()), usual_up="+y")


def gltf_corners(data: bytes, attribute: str = "POSITION") -> Floats:
    """The position, or the "NORMAL", at each corner of each triangle in the scene."""
    try:
        tree, buffers = _unpack(data)
        parts = Parts()
        for primitive, matrix in _primitives(tree):
            values = _accessor(tree, buffers, primitive["attributes"][attribute], 3)
            if "indices" in primitive:
                order = _accessor(tree, buffers, primitive["indices"], 1).ravel().astype(np.intp)
            else:
                order = np.arange(len(values))
            faces = _faces(order, primitive.get("mode", _TRIANGLES))
            triangles = values[faces].astype(float)
            if attribute == "POSITION":
                parts.add(moved(triangles, matrix))
            else:
                turn = np.eye(4)
                turn[:3, :3] = np.linalg.pinv(matrix[:3, :3]).T
                parts.add(moved(triangles, turn))
        return parts.joined()
    except HulliceError:
        raise
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError, struct.error):
        raise FileError("The glTF file is damaged or cut off. Export it again.") from None


def _unpack(data: bytes) -> tuple[Any, list[bytes]]:
    binary = b""
    if data.startswith(b"glTF"):
        version, whole, size = struct.unpack_from("<3I", data, 4)
        if version != 2:
            raise FileError(f"This is glTF version {version}. Export it as glTF 2.0, or as STL.")
        if whole > len(data):
            raise FileError(
                "The GLB header claims more than the file holds: it is cut off. Export it again."
            )
        data, binary = data[20 : 20 + size], data[28 + size :]
    tree = json.loads(decode(data))
    if any(word in name for name in tree.get("extensionsRequired", []) for word in _COMPRESSED):
        raise FileError("The glTF's meshes are compressed. Export it without compression.")
    addresses = [buffer.get("uri") for buffer in tree.get("buffers", [])]
    if any(uri and not uri.startswith("data:") for uri in addresses):
        raise FileError("The glTF keeps its meshes in another file. Export it as one GLB file.")
    return tree, [base64.b64decode(uri.partition(",")[2]) if uri else binary for uri in addresses]


def _primitives(tree: Any) -> Iterator[tuple[Any, Floats]]:
    """Each visible surface of the default scene, with the product of the transforms above it."""
    nodes = tree.get("nodes", [])
    if scenes := tree.get("scenes"):
        roots = scenes[tree.get("scene", 0)].get("nodes", [])
    else:
        roots = set(range(len(nodes))) - {i for node in nodes for i in node.get("children", [])}
    waiting = [(index, np.eye(4)) for index in roots]
    for _ in range(_MOST_NODES):
        if not waiting:
            return
        index, above = waiting.pop()
        node = nodes[index]
        if not node.get("extensions", {}).get("KHR_node_visibility", {}).get("visible", True):
            continue  # and so are its children
        matrix = above @ _transform(node)
        waiting += [(child, matrix) for child in node.get("children", [])]
        if "mesh" in node:
            for primitive in tree["meshes"][node["mesh"]]["primitives"]:
                if primitive.get("mode", _TRIANGLES) >= _TRIANGLES:  # not points or lines
                    yield primitive, matrix
    raise ValueError("a node is its own ancestor")


def _transform(node: Any) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], dtype=float).reshape(4, 4).T
    quaternion = np.array(node.get("rotation", [0, 0, 0, 1]), dtype=float)
    x, y, z, w = quaternion / (np.linalg.norm(quaternion) or 1)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix


def _accessor(tree: Any, buffers: list[bytes], index: int, width: int) -> NDArray[Any]:
    def read(place: Any, kind: int, count: int, width: int) -> NDArray[Any]:
        view, dtype = tree["bufferViews"][place["bufferView"]], np.dtype(_TYPES[kind])
        start = view.get("byteOffset", 0) + place.get("byteOffset", 0)
        strides = view.get("byteStride") or width * dtype.itemsize, dtype.itemsize
        return np.ndarray((count, width), dtype, buffers[view["buffer"]], start, strides)

    accessor = tree["accessors"][index]
    kind, count = accessor["componentType"], accessor["count"]
    check_triangle_count(count // 3)
    if "bufferView" in accessor:
        values = read(accessor, kind, count, width)
    else:
        values = np.zeros((count, width), _TYPES[kind])
    if sparse := accessor.get("sparse"):
        rows = read(sparse["indices"], sparse["indices"]["componentType"], sparse["count"], 1)
        values = values.copy()
        values[rows.ravel()] = read(sparse["values"], kind, sparse["count"], width)
    if accessor.get("normalized"):
        return np.maximum(values / np.iinfo(values.dtype).max, -1)
    return values


def _faces(order: NDArray[np.intp], mode: int) -> NDArray[np.intp]:
    if mode == _FAN:
        return fan(order, np.array([len(order)]))
    if mode == _STRIP:
        faces = np.stack([order[:-2], order[1:-1], order[2:]], axis=1)
        faces[1::2] = faces[1::2, ::-1]  # every other one is wound the other way
        return faces
    return order.reshape(-1, 3)
