"""Only hullice's own, unchanged output is written over, and a write that stops leaves nothing."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from hullice import files
from hullice.errors import OutputWarning

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and limits")


def write(path, text):
    with files.replacing(path) as temporary:
        temporary.write_text(text)


def held(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in found}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLICE_CACHE", str(tmp_path / "cache"))
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.fixture
def no_attributes(monkeypatch):
    for name in ("setxattr", "getxattr"):
        monkeypatch.delattr(os, name, raising=False)


def test_an_edited_or_renamed_output_is_the_users(folder):
    for name in ("a", "b"):
        write(folder / name, "first")
    (folder / "a").write_text("First")
    (folder / "b").rename(folder / "kept")
    for name in ("a", "kept"):
        with pytest.warns(OutputWarning, match=f"replaced-1: {name}"):
            write(folder / name, "new")
    aside = {"replaced-1/a": "First", "replaced-1/kept": "first"}
    assert held(folder) == {"a": "new", "kept": "new", **aside}


def test_outputs_are_known_in_a_copied_folder(folder, no_attributes):
    write(folder / "a", "first")
    copy = shutil.copytree(folder, folder.with_name("copy"))
    for place in (folder, copy):
        for text in ("second", "third"):
            write(place / "a", text)
        assert held(place) == {"a": "third"}


@pytest.mark.parametrize("cache", ["off", os.devnull])
def test_outputs_are_known_without_a_cache(folder, monkeypatch, cache):
    try:
        os.setxattr(folder, "user.trial", b"")
    except (OSError, AttributeError):
        pytest.skip("no extended attributes here")
    monkeypatch.setenv("HULLICE_CACHE", cache)
    write(folder / "a", "first")
    moved = folder.rename(folder.with_name("moved"))
    write(moved / "a", "second")
    assert held(moved) == {"a": "second"}


def test_with_no_record_only_an_empty_or_identical_file_goes(folder, monkeypatch, no_attributes):
    monkeypatch.setenv("HULLICE_CACHE", "off")
    (folder / "a").touch()
    (folder / "replaced-1").write_text("mine")
    for text in ("first", "first", "second"):
        write(folder / "a", text)
    assert held(folder) == {"a": "second", "replaced-1": "mine", "replaced-2/a": "first"}


def test_the_list_of_outputs_stays_small(folder, monkeypatch, no_attributes):
    monkeypatch.setattr(files, "_MOST_LEDGER_BYTES", 400)
    for count in range(20):
        write(folder / "a", str(count))
    assert held(folder) == {"a": "19"}
    assert sum(map(len, held(folder.with_name("cache")).values())) <= 400


def table_after(preparation, folder):
    """Write a NetCDF table over a user's file, in a process of its own."""
    pytest.importorskip("h5netcdf")
    (folder / "out.nc").write_text("mine")
    script = f"import resource, signal, weakref, h5py, hullice.cli.main\n{preparation}\n"
    command = [sys.executable, "-B", "-c", script + "hullice.cli.main.main()", "table", "tanker"]
    command += ["--thickness=0:3:0.1", "--out", folder / "out.nc"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert held(folder) == {"out.nc": "mine"}
    return done


@posix
def test_a_full_disk_is_an_error(folder):
    done = table_after("resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))", folder)
    assert done.returncode == 2
    assert done.stderr == f"error: {folder / 'out.nc'}: Cannot be written: File too large.\n"


@posix
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15)])
def test_a_signal_stops_a_write_even_where_exceptions_are_swallowed(folder, number, status):
    in_a_finaliser = f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
create = h5py.Group.create_dataset
def interrupted(*arguments, **keywords):
    weakref.finalize(set(), signal.raise_signal, {number:d})
    return create(*arguments, **keywords)
h5py.Group.create_dataset = interrupted"""
    done = table_after(in_a_finaliser, folder)
    assert (done.returncode, done.stderr) == (status, "")
