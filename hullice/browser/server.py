"""Serving the page, to this machine's own browser and to no one else."""

import os
import socket
import tempfile
import threading
import warnings
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hullice.errors import FileError, HulliceWarning, InputError, import_extra
from hullice.geometry.loading import BUILT_IN, hull_path
from hullice.readers.ship import HULL_OPTIONS

PORT = 8642


def app(
    hull: str | Path | None = None, port: int | None = None, browser: bool = True, **options: Any
) -> None:
    """Serve the page on 127.0.0.1, and print its address. Ctrl-C ends it and removes its files.

    Parameters
    ----------
    hull
        A file or a built-in ship to begin with.
    port
        By default 8642, or any free one if that is taken. Zero is any free one.
    browser
        Whether to open the page in the default browser.
    **options
        Keywords of `load` for `hull`, such as `draft`. With no hull, the main particulars.

    Returns
    -------
    None
        Once the page has been stopped.

    Examples
    --------
    >>> app("araon")  # doctest: +SKIP
    """
    uvicorn = import_extra("uvicorn", "app")
    for module in ("starlette", "plotly"):
        import_extra(module, "app")
    from hullice.browser.designs import PARTICULARS, Shelf
    from hullice.browser.routes import site

    typed = hull is None and bool(options.keys() & {"length", "beam"})
    for name in options:
        if name not in (PARTICULARS if typed else HULL_OPTIONS) or not (typed or hull):
            raise InputError(
                f"`{name}=` does not fit the hull to begin with. Name a file with its options, or "
                "give `length=`, `beam=` and `draft=`."
            )
    given = None if hull is None else hull_path(hull)
    if given and not given.is_file():
        raise FileError(f"{given}: No such file. Check the name and the folder.")
    built_in = given is None or (str(hull).lower() in BUILT_IN and not Path(str(hull)).is_file())
    source = str(hull or "araon").lower() if built_in else "given"
    start = {
        "source": "particulars" if typed else source,
        "changes": options,
        "label": given and given.name,
    }
    with _listener(port) as listener, tempfile.TemporaryDirectory(prefix="hullice-") as folder:
        port = listener.getsockname()[1]
        address = f"http://127.0.0.1:{port}/"
        served = site(Shelf(Path(folder), given), port, start)
        config = uvicorn.Config(served, log_level="warning", timeout_graceful_shutdown=2)
        print(f"hullice is at {address} until Ctrl-C.", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with (
            _cache_in(Path(folder, "cache")),
            warnings.catch_warnings(),
            suppress(KeyboardInterrupt),
        ):
            warnings.simplefilter("ignore", HulliceWarning)  # the page shows them
            uvicorn.Server(config).run([listener])


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", PORT if port is None else port))
    except (OSError, OverflowError, TypeError):
        if port is None:
            return _listener(0)
        raise InputError(
            f"Port {port} is taken, or cannot be used. Give another `port=`."
        ) from None


@contextmanager
def _cache_in(folder: Path) -> Iterator[None]:
    """So that no mesh of an upload outlives the page, unless the user has chosen a cache."""
    chosen = os.environ.setdefault("HULLICE_CACHE", str(folder))
    try:
        yield
    finally:
        if chosen == str(folder):
            del os.environ["HULLICE_CACHE"]
