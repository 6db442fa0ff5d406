"""The `hullice` command."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

import hullice
from hullice.cli import commands
from hullice.cli.output import about_files
from hullice.errors import HulliceError, HulliceWarning, OutputWarning, unknown
from hullice.notes import as_options

_TASKS = {
    "Size a ship": ("predict", "assess", "app", "report"),
    "Look at a hull, and choose a bow": ("geometry", "batch", "optimise"),
    "Plan a route": ("transit", "table"),
    "Ice classes and loads": ("iceclass", "polarclass", "loads", "gauges"),
    "Model tests": ("modeltest", "calibrate", "tank"),
    "The methods themselves": ("resist", "compare", "validate", "performance"),
}


def _version(asked: bool) -> None:
    if asked:
        print(f"hullice {hullice.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Ship resistance in ice, from the hull's own shape.

    Begin with predict, which is fitted to real ships and supersedes performance. resist gives the
    method of the paper by Kim, Ahn, Ju and Shin, which is too low in thick ice.

    Try: hullice predict --length 100 --beam 22 --draft 7.5 --thickness 1.5 --speed 3
    """


def _app(first: str) -> typer.Typer:
    """Only the command that was asked for is imported, which keeps the start quick."""
    tasks = {name: task for task, names in _TASKS.items() for name in names}
    if not first.startswith("-") and first not in tasks:
        raise unknown("command", first, tasks)
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in [first] if first in tasks else tasks:
        command = import_module(f"{commands.__name__}.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=tasks[name])
        else:
            app.command(name, rich_help_panel=tasks[name])(command)
    return app


def _heard(show: Callable[..., None], message: Warning | str, *rest: Any) -> None:
    if isinstance(message, OutputWarning):
        about_files.append(str(message))
    else:
        show(message, *rest)


def run(arguments: Sequence[str]) -> int:
    """Run the command line and return its exit status."""
    arguments = list(arguments) or ["--help"]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HulliceWarning)  # commands print their results' own
            warnings.simplefilter("always", OutputWarning)
            warnings.showwarning = partial(_heard, warnings.showwarning)
            status = _app(arguments[0])(arguments, prog_name="hullice", standalone_mode=False)
        return status if isinstance(status, int) else 0
    except HulliceError as error:
        message = str(error)
    except MemoryError:
        message = "There is not enough memory for this. Ask for fewer rows, or use a coarser hull."
    except typer.Abort:
        return 130
    except Exception as error:
        # Typer has its own copy of click in some releases, so its errors are told by their method.
        if not hasattr(error, "format_message"):
            raise
        command = getattr(getattr(error, "ctx", None), "command_path", "hullice")
        message = f"{error.format_message()} See: {command} --help"
    finally:  # however a command ends, its user learns where a file has gone
        while about_files:
            print("warning:", about_files.pop(0), file=sys.stderr)
    print("error:", *as_options(message).splitlines(), file=sys.stderr)
    return 2


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(
                errors="replace"
            )  # a console that has no ° or ³ still gets its table
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
