"""The `bbnrel` command: finds the subcommand, and turns errors into exit statuses."""

from __future__ import annotations

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from bbnrel import __version__
from bbnrel._progress import displaying
from bbnrel.cli.output import reporting, tell
from bbnrel.cli.progress import progress_bar
from bbnrel.cli.spelling import as_flag
from bbnrel.errors import InputError, InputWarning
from bbnrel.files.reading import tracking
from bbnrel.options import spelling

GROUPS = {
    "Start here": ("example", "template"),
    "FMEA: what to fix first": ("analyze", "classify", "diagnose", "scenario"),
    "System models": ("network", "fta", "rbd", "markov"),
    "Maintenance": ("mtbf", "life", "maintain", "update"),
    "Ratings": ("concordance", "panel", "kitting", "rate"),
}
COMMANDS = {name: group for group, names in GROUPS.items() for name in names}
_INTERRUPTED = 130


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bbnrel {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """From an FMEA worksheet to a Bayesian network and ranked corrective actions.

    Try: bbnrel example demo, then bbnrel analyze demo/fmea.xlsx
    """


def application(names: Sequence[str]) -> typer.Typer:
    """Build the command with these subcommands only: importing the rest would slow each run."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    for name in names:
        module = import_module(f"bbnrel.cli.{name}")
        app.command(name, rich_help_panel=COMMANDS[name], epilog=f"Example: `{module.EXAMPLE}`")(
            reporting(module.command)
        )
    return app


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    if argv is None:
        # The last collection frees what the exit frees anyway, for a tenth of a small job's time.
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    app = application(arguments[:1] if arguments and arguments[0] in COMMANDS else list(COMMANDS))
    bar = progress_bar if sys.stderr.isatty() else None
    try:
        with tracking(), spelling(as_flag), displaying(bar), warnings.catch_warnings():
            # The report prints them.
            warnings.simplefilter("ignore", InputWarning)
            app(arguments, prog_name="bbnrel")
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            print("Stopped.", file=sys.stderr)
        return stop.code if isinstance(stop.code, int) else 0
    except InputError as error:
        tell("Error", error)
        return 2
    except MemoryError:
        tell("Error", "The job needs more memory than there is. Split the input, or free memory.")
        return 2
    except BrokenPipeError:
        # The reader has all that it wants; keep Python's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
