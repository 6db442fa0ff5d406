"""The released interface, and calls whose results must not move.

The JSON files beside this one are of the first release, commit ce436b4. The folder 09795ee has
what that release added to them, and files that it stored. Each was recorded on its own commit:

    mkdir old && git archive 09795ee | tar -x -C old
    PYTHONPATH=old:tests/support python tests/release/released.py 09795ee

They say what the release gave, not what is right: the other tests do that. To correct a wrong
result, change its line by hand in the same commit, and say why in the commit's message.
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import math
import shlex
import shutil
import sys
import tarfile
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import records
import typer
import writers
from analytic import CONVEX, WEDGE, write_rows, write_stl

import hullice
from hullice.cli import main

HERE = Path(__file__).resolve().parent
RELEASES = {"ce436b4": HERE, "09795ee": HERE / "09795ee"}
PACKAGES = ["", ".methods", ".performance", ".loads", ".modeltest", ".studies", ".report"]
PROSE = {"assumptions", "warnings", "skipped", "bounds", "error", "sha256", "files"}
LABELS = ("dataset", "method", "case", "formula")  # rows are found by these, so more may be added

ENGINE = "--power 10MW --propellers 2 --diameter 4 --open-water-speed 16"
COMMANDS = [
    "geometry araon --csv out.csv",
    "geometry wedge.stl --draft 7 --trim 0.5",
    "geometry wedge.stl --waterline 3 --scale 0.5 --astern",
    "geometry offsets.csv --draft 7",
    "geometry offsets.csv --draft 6.5 --trim 0.4 --bow -x",
    "geometry sections.mgf --draft 7",
    "geometry sections.gf --waterline 6",
    "geometry waterline.csv",
    "geometry ship.toml --draft 5",
    "resist araon --thickness 0.5,1 --speed 1,5 --csv out.csv",
    "resist ship.toml --concentration 4,8 --speed 3 --friction 0.05",
    "resist uikku --speed 3 --method lindqvist --stem-angle 25 --salinity 5 --temperature -10",
    "resist araon --speed 2 --coefficients basin.toml --interval 90 --csv out.csv",
    "compare tanker --thickness 1.2 --speed 2 --csv out.csv",
    "compare araon --concentration 7 --speed 3",
    "validate --method integral,lindqvist,kashteljan --csv out.csv",
    f"performance araon {ENGINE} --thickness 0.5,1,4 --csv out.csv",
    f"performance araon {ENGINE} --thickness 1,1.5 --speed 3 --csv out.csv",
    "performance araon --diameter 4 --open-water-speed 16 --speed 3",
    "performance araon --bollard-pull 110t --open-water-speed 15 --concentration 8,9 --thickness 2",
    "performance uikku --thrust-table thrust.csv --method jeong --thickness 0.6",
    "performance ship.toml",
    "iceclass tanker --class IA --lower-draft 10 --csv out.csv",
    "table tanker --thickness 0,1,3 --concentration 70%,100% --max-speed 12 --out out.csv",
    "modeltest plan araon --ratio 20 --thickness 0.6 --speed 2 --csv out.csv",
    "modeltest reduce runs.csv --hull araon --ratio 18.667 --target-thickness 0.6 --csv out.csv",
    "calibrate runs.csv --hull araon --ratio 18.667 --friction 0.05 --csv out.csv",
    "optimise araon --speed 3 --population 8 --generations 2 --islands 1 --out new",
    "batch araon --vary stem_angle=25,30 --speed 3 --workers 1 --out out.csv",
    "report araon --thickness 1 --speed 3 --out page.html",
    "loads tanker --thickness 1.5 --speed 4 --area 1 --csv out.csv",
    "polarclass araon --class PC4 --csv out.csv",
    "gauges strain.csv --csv out.csv",
]
CALLS = [
    "hull",
    "parametric(length=100, beam=22, draft=7.5, stem_angle=0.4, waterline_angle=0.5)",
    "load('offsets.csv', draft=7, rules=Rules(band=0.05))",
    "Ice([0.5, 1], Ice.strength_from(5, -10), 0.8, friction=0.05)",
    "resistance(hull, ice, [1, 2])",
    "resistance(hull, ice, 2, lambda hull, ice, speed: 1e5 * ice.thickness * speed)",
    "resistance(hull, ice, 2, 'vance', {'c0': 0.01, 'c1': 2, 'c2': 0.1})",
    "resistance(hull, ice, 2, methods.Method('own', lambda h, i, v, k: k['a'] * v, 's', 'e', "
    "coefficients={'a': 1e5}, limits=(methods.Limit('Thick.', lambda h, i, v: i.thickness > 0.7),),"
    " fitted_span={'speed': (1, 3)}))",
    "compare(hull, ice, 1.5)",
    "drive",
    "Propulsion.from_ship(load('tanker'), power=25e6).net_thrust([0, 4])",
    "attainable_speed(hull, ice, drive, 'spencer-jones')",
    "performance.speed_curve(hull, ice, drive)",
    "performance.required_power(hull, ice, 1.5, drive)",
    "performance.route_table(hull, [0, 1, 2], [0.5, 0.9, 1], drive, max_speed=6)",
    "performance.ice_class_power(hull, 'IA Super', diameter=4)",
    "performance.PolarRouteVessel({'max_speed': 24, 'unit': 'km/hr', "
    "'hullice': {'hull': 'tanker'}})",
    "loads.global_loads(hull, speed=[1, 2], ice=ice, power=1e7)",
    "loads.local_pressures([0.5, 2])",
    "loads.polar_class_loads(hull, 'PC5')",
    "loads.measured_loads('strain.csv')",
    "loads.rosette_stresses(1e-4, 2e-4, -1e-4)",
    "modeltest.plan(hull, 20, ice, 1.5)",
    "modeltest.read_runs('runs.csv')",
    "modeltest.Scale(20, tank_density=1000)",
    "modeltest.reduce('runs.csv', hull, 18.667)",
    "modeltest.correct(modeltest.reduce('runs.csv', hull, 18.667), thickness=0.6)",
    "modeltest.calibrate(modeltest.reduce('runs.csv', hull, 18.667), 'lewis-edwards')",
    "modeltest.prediction_interval(resistance(hull, ice, 1, None, 'basin.toml'), 'basin.toml')",
    "modeltest.validate('riska')",
    "list(studies.batch('araon', ice, 1.5, vary={'beam': [18]}, workers=1))",
    "studies.read_study('study.toml')",
    "studies.read_result('study')",
]

SHIP = "--length 100 --beam 22 --draft 7.5"
LATER_COMMANDS = [
    f"predict {SHIP} --thickness 1.5 --snow 0.2 --speed 3 --csv out.csv",
    f"predict {SHIP} --stem-angle 20 --waterline-angle 50 --thickness 1,3 {ENGINE} --csv out.csv",
    "predict ship.toml --concentration 7 --thickness 0.7 --speed 4 --method integral",
    "predict tanker --channel 1.5 --crust 0.1 --method lindqvist --csv out.csv",
    "predict tanker --thickness 0.6 --ridge 6 --consolidated 1 --method riska",
    "predict by_riska.toml --thickness 0.8",
    "predict araon --thickness 0.8 --speed 2,4 --coefficients surface.toml --power 14MW",
    "predict araon --concentration 8 --coefficients unnamed.toml",
    "resist araon --speed 3 --method surface --coefficients surface.toml",
    "compare araon --speed 3 --method surface,riska --coefficients surface.toml",
    "transit tanker legs.csv --ice-class PC5 --max-speed 12 --csv out.csv",
    "transit ship.toml legs.csv --method integral --fuel lng --seed 2",
    "table tanker --thickness 1 --concentration 70%,90% --coefficients surface.toml --out out.csv",
    "table tanker --thickness 1 --concentration 9 --method surface --ice-class IA --out out.csv",
    "validate --method surface",
]
LATER_CALLS = [
    "predict(hull, ice, 1.5)",
    "predict(ice=Ice(1.2, snow=0.3), length=100, beam=22, draft=7.5, power=14e6, method='riska')",
    "predict(hull, Ice(0.5), [1, 2], drive, 'integral', channel=1, ridge=5)",
    "transit(load('tanker'), [{'distance': 9e4}, {'distance': 2e4, 'thickness': 0.6}])",
    "resistance(hull, ice, 2, coefficients='surface.toml')",
    "modeltest.prediction_interval(resistance(hull, ice, 1, None, 'surface.toml'), 'surface.toml')",
    "studies.read_study('judged.toml')",
    "studies.read_result('judged')",
]


def write_inputs(folder):
    shutil.copytree(HERE / "format1", folder, dirs_exist_ok=True)
    shutil.copytree(HERE / "09795ee" / "stored", folder, dirs_exist_ok=True)
    for path in folder.glob("*.tar.xz"):  # results, checkpoints and a hull
        with tarfile.open(path) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(folder)
    write_stl(folder / "wedge.stl", WEDGE.triangles(points=9))
    write_rows(folder / "waterline.csv", CONVEX.waterline_rows())
    write_rows(folder / "strain.csv", records.rows(*records.record(), np.linspace(1, 6, 5000)))
    (folder / "sections.mgf").write_text(writers.mgf(CONVEX))
    (folder / "sections.gf").write_text(writers.ghs(CONVEX))


def interface():
    """Each public name's parameters or members, and each command's options."""
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(f"hullice{package}")
        for name in module.__all__:
            found |= _described(f"hullice{package}.{name}", getattr(module, name))
    return found | _commands("hullice", typer.main.get_command(main._app("--help")))


def _described(name, thing):
    if inspect.ismodule(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return {name: []}
    parameters = inspect.signature(thing).parameters.values()
    found = {name: [_parameter(p) for p in parameters if p.name[0] != "_"]}
    if inspect.isclass(thing):
        for member in (member for member in dir(thing) if member[0] != "_"):
            value = getattr(thing, member)
            method = inspect.isroutine(value) and member not in getattr(
                thing, "__annotations__", ()
            )
            found |= _described(f"{name}.{member}", value) if method and callable(value) else {}
    return found


def _parameter(p):
    simple = isinstance(p.default, int | float | str | tuple | None)
    default = "required" if p.default is p.empty else repr(p.default) if simple else "optional"
    return [p.name, p.kind.name, default]


def _commands(name, command):
    found = {name: []}
    for p in command.params:
        named = p.param_type_name == "option"
        for flag in [*p.opts, *p.secondary_opts] if named else ["argument"]:
            kind = "KEYWORD_ONLY" if named else "POSITIONAL_ONLY"
            found[name].append([flag, kind, "required" if p.required else "optional"])
    for word, inner in getattr(command, "commands", {}).items():
        found |= _commands(f"{name} {word}", inner)
    return found


def run_command(line):
    """Its JSON, and the columns of any table that it writes, in the current folder."""
    Path("out.csv").unlink(missing_ok=True)
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main.run([*shlex.split(line), "--json"]) == 0
    found = flattened(json.loads(out.getvalue()))
    if Path("out.csv").exists():
        header, *rows = csv.reader(Path("out.csv").read_text("utf-8").splitlines())
        found |= {f"csv[{index}]": title for index, title in enumerate(header)}
        if "--out" in line:
            table = [dict(zip(header, map(_number, row), strict=True)) for row in rows]
            found |= flattened(table, "out")
    return found


def _number(cell):
    with contextlib.suppress(ValueError):
        return float(cell)
    return cell


def run_call(code):
    names = {name: getattr(hullice, name) for name in hullice.__all__}
    names["hull"], names["ice"] = hullice.load("araon"), hullice.Ice([0.5, 1.0])
    names["drive"] = hullice.Propulsion(power=1e7, propellers=2, diameter=4, open_water_speed=8)
    return eval(code, names)


def flattened(value, path=""):
    """Every public figure of a result by its path. Of a long list, only a few and their sum."""
    last = path.rpartition(".")[2]
    if last in PROSE and not isinstance(value, float):
        return {path: "present"}
    if isinstance(value, hullice.Hull) and path:  # a hull's own figures are recorded elsewhere
        return {f"{path}.name": value.name, f"{path}.volume": value.volume}
    if isinstance(value, np.ndarray | np.generic):
        if value.size > 12 and value.dtype.kind == "f":
            return {
                f"{path}.shape": list(value.shape),
                f"{path}.size": np.nansum(abs(value)).item(),
            }
        return {path: _plain(value.ravel()[:12].tolist() if value.ndim else value.item())}
    if isinstance(value, list | tuple):
        items = {}
        for index, item in enumerate(value):
            row = item if isinstance(item, dict) else getattr(item, "__dict__", {})
            label = " ".join(str(row[key]) for key in LABELS if key in row)
            if sum(key[0] == label for key in items) < 6:
                items[label, sum(key[0] == label for key in items) if label else index] = item
        parts = {f"{path}[{f'{label} {n}'.strip()}]": item for (label, n), item in items.items()}
    elif isinstance(value, Mapping):
        parts = {f"{path}.{key}": item for key, item in value.items()}
    elif type(value).__module__.startswith("hullice") and not isinstance(value, str):
        names = (
            [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        members = {n: getattr(value, n) for n in {*names, *dir(value)} if n[0] != "_"}
        parts = {f"{path}.{n}": v for n, v in sorted(members.items()) if not callable(v)}
    else:
        return {path: _plain(value)}
    return {k: v for part, item in parts.items() for k, v in flattened(item, part).items()}


def _plain(value):
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else str(value)
    return value.name if isinstance(value, Path) else value


def recorded(name):
    """The figures that the releases gave, by command or call."""
    found = {}
    for folder in RELEASES.values():
        for key, group in json.loads((folder / name).read_text()).items():
            found[key] = found.get(key, {}) | group
    return found


def _added(name, groups):
    """The figures that the first release did not have."""
    first = json.loads((HERE / name).read_text())
    added = {
        key: {path: value for path, value in group.items() if path not in first.get(key, ())}
        for key, group in groups.items()
    }
    return {key: group for key, group in added.items() if group}


def _record(path, groups):
    """A line for each figure, so that a correction shows as one."""

    def lines(group):
        if isinstance(group, list):
            return json.dumps(group)
        pairs = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in group.items())
        return "{\n" + ",\n".join(pairs) + "\n}"

    text = ",\n".join(f"{json.dumps(key)}: {lines(group)}" for key, group in groups.items())
    path.write_text(f"{{\n{text}\n}}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", hullice.HulliceWarning)
    release = RELEASES[sys.argv[1]]
    later = sys.argv[1] != "ce436b4"
    lines = [*COMMANDS, *LATER_COMMANDS] if later else COMMANDS
    codes = [*CALLS, *LATER_CALLS] if later else CALLS
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs(Path(folder))
        _record(release / "interface.json", interface())
        figures = {
            "commands.json": {line: run_command(line) for line in lines},
            "calls.json": {code: flattened(run_call(code)) for code in codes},
        }
        for name, groups in figures.items():
            _record(release / name, _added(name, groups) if later else groups)
