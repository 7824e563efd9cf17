"""The `bbnrel` command: finds the subcommand, and turns errors into exit statuses."""

from __future__ import annotations

import atexit
import gc
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from bbnrel import __version__
from bbnrel._progress import displaying
from bbnrel.cli.output import LimitExceededError, reporting, tell
from bbnrel.cli.progress import progress_bar
from bbnrel.cli.spelling import as_flag
from bbnrel.cli.streams import guarded_streams
from bbnrel.errors import InputError, InputWarning
from bbnrel.files.reading import tracking
from bbnrel.options import spelling

GROUPS = {
    "Decide what to fix first": ("plan", "serve"),
    "Get started": ("example", "template"),
    "Study and review an FMEA": ("analyze", "check", "compare", "diagnose", "classify", "scenario"),
    "Plan maintenance from a log or from lives": ("mtbf", "life", "maintain", "forecast", "spares"),
    "Model a system": ("fta", "rbd", "markov", "network"),
    "Get ratings from data or from a team": ("update", "rate", "concordance", "panel", "kitting"),
}
COMMANDS = {name: group for group, names in GROUPS.items() for name in names}
# The workbench runs until it is stopped, and so has no report and no output flags.
REPORTING = [name for name in COMMANDS if name != "serve"]

_DONE = 0
_LIMIT_EXCEEDED = 1
_BAD_INPUT = 2
_OWN_FAULT = 70
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bbnrel {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Decide what to fix first, from an FMEA worksheet, a downtime log or a model of the system.

    Start with `bbnrel plan FMEA.xlsx` or `bbnrel mtbf LOG.csv`, or get files to try with
    `bbnrel example demo`. `bbnrel COMMAND --help` gives a command's flags and an example.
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
        command = module.command
        if name in REPORTING:
            command = reporting(command)
        example = f"Example: `{module.EXAMPLE}`"
        app.command(name, rich_help_panel=COMMANDS[name], epilog=example)(command)
    return app


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    if argv is None:
        # The last collection frees what the exit frees anyway, for a tenth of a small job's time.
        atexit.register(gc.freeze)
        # Nearly all that a job makes lives to its end, so searching it often for garbage is waste.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        argv = sys.argv[1:]
    with guarded_streams():
        try:
            status = _run(list(argv))
            sys.stdout.flush()
        except InputError as error:
            tell("Error", error)
            return _BAD_INPUT
        except MemoryError:
            problem = "The job needs more memory than there is. Split the input, or free memory."
            tell("Error", problem)
            return _BAD_INPUT
        except KeyboardInterrupt:
            status = _INTERRUPTED
        except Exception:
            # Python itself would end with status 1, which a script takes for an exceeded limit.
            import traceback

            traceback.print_exc()
            tell("Error", "This is a fault in bbnrel. Please report it, with the lines above.")
            return _OWN_FAULT
        if status == _INTERRUPTED:
            print("Stopped.", file=sys.stderr)
        return status


def _run(arguments: list[str]) -> int:
    names = list(COMMANDS)
    if arguments and arguments[0] in COMMANDS:
        names = arguments[:1]
    app = application(names)
    bar = None
    if sys.stderr.isatty():
        bar = progress_bar
    try:
        with tracking(), spelling(as_flag), displaying(bar), warnings.catch_warnings():
            # The report prints them.
            warnings.simplefilter("ignore", InputWarning)
            app(arguments, prog_name="bbnrel")
    except LimitExceededError:
        return _LIMIT_EXCEEDED
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            return _INTERRUPTED
        if stop.code:
            # Typer ends with 1 when it gives up, and that status has one meaning here.
            return _BAD_INPUT
    return _DONE
