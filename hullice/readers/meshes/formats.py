"""The formats of surfaces."""

from functools import partial

from hullice.readers.meshes.dxf import read_dxf
from hullice.readers.meshes.gdf import GDF_HEADER, read_gdf
from hullice.readers.meshes.gltf import read_gltf
from hullice.readers.meshes.hydrostar import HST_MARK, read_hst
from hullice.readers.meshes.iges import read_iges
from hullice.readers.meshes.nemoh import MESHER_MARK, NEMOH_HEADER, read_mesher_input, read_nemoh
from hullice.readers.meshes.obj import read_obj
from hullice.readers.meshes.rhino import read_3dm
from hullice.readers.meshes.scenes import read_mesh
from hullice.readers.meshes.step import read_step
from hullice.readers.meshes.stl import read_ascii_stl
from hullice.readers.source import Format

MESHES: list[Format] = [
    (".ply", r"\Aply\s+format", partial(read_mesh, kind="ply")),
    (".off", r"\A(#.*\n|\s)*+[stcn]*off\s+[#\d]", partial(read_mesh, kind="off")),
    (".glb .gltf", r'\Agltf|\A\s*\{[\s\S]*"(asset|accessors)"\s*:', read_gltf),
    (".3dm", r"\A3d geometry file format", read_3dm),
    (".dxf", r"\Aautocad binary dxf|\A\s*(999\s*\n.*\n\s*)*+0\s*\n\s*section\s", read_dxf),
    (".step .stp", r"\A\s*iso-10303-21", read_step),
    (".iges .igs", r"\A.{72}s[ 0]{6}1", read_iges),
    ("", r"outer\s+loop\s+vertex|\A\s*solid.*\s+(facet|endsolid)", read_ascii_stl),
    (".obj", r"(?m)^[ \t]*v([ \t]+[-+.\d]\S*){3}", read_obj),
    (".mar", rf"\A{NEMOH_HEADER.pattern}", read_nemoh),
    (".gdf", rf"\A{GDF_HEADER.pattern}", read_gdf),
    (".hst", HST_MARK, read_hst),
    ("", MESHER_MARK, read_mesher_input),
]
