"""`bbnrel serve`: the workbench in the browser."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from bbnrel.cli.spelling import as_flag

EXAMPLE = "bbnrel serve hose.csv"

FOLDER = "bbnrel-studies"


def command(
    worksheet: Annotated[
        str | None,
        typer.Argument(metavar="[WORKSHEET]", help="An FMEA to open. It is never changed."),
    ] = None,
    *,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port: by default a free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
    folder: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help=f"Where to keep the work: by default {FOLDER} at home."),
    ] = None,
) -> None:
    """Open the workbench in the browser: from a dropped worksheet to an agreed plan.

    It prints its address, and only this computer can reach it. Ctrl-C stops it.
    """
    from bbnrel.web.server import serve

    kept_in = folder or Path.home() / FOLDER
    with suppress(KeyboardInterrupt):
        serve(
            worksheet, kept_in, port=port, opens_browser=browser, as_flag=as_flag, ready=_announce
        )


def _announce(address: str, folder: Path) -> None:
    print(address, flush=True)
    print(f"The work is kept in {folder}. Ctrl-C stops the workbench.", file=sys.stderr, flush=True)
