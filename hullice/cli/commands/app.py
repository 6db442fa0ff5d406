"""hullice app"""

from typing import Annotated

from hullice.browser.server import app
from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import option


@with_groups
def command(
    options: AnyHull,
    name: HullName = None,
    port: Annotated[
        int | None, option("Page", "N", "On 127.0.0.1. Default: 8642, or else any that is free.")
    ] = None,
    no_browser: Annotated[
        bool, option("Page", None, "Only print the address.", "--no-browser")
    ] = False,
) -> None:
    """Drop a hull on a page in your browser, see it in 3D, and move the ice with sliders.

    The page runs on this machine alone. Ctrl-C ends it and removes its files.
    """
    if name is None and options.shape():
        options.load(None)  # a mistake in them is told here, and not on the page
    typed = {key: value for key, value in vars(options).items() if value not in (None, False)}
    app(name, port, not no_browser, **typed)
