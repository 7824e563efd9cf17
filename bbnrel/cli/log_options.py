"""The flags that say how a downtime log is read, which several commands share."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bbnrel.cli.options import pairs
from bbnrel.cli.spelling import as_flag
from bbnrel.errors import InputError
from bbnrel.options import spelling
from bbnrel.report.document import Report

if TYPE_CHECKING:
    from bbnrel.maintenance.mtbf import Mtbf

LogFlags = dict[str, Any]

_PANEL = "The log"
_OF_THE_LOG = {"columns": "log_column", "sheet": "log_sheet"}


def _option(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=_PANEL)


HoursPerWeek = Annotated[
    float, typer.Option(metavar="HOURS", help="The operating hours in a week, such as 80.")
]
Renews = Annotated[
    list[str] | None,
    _option("TEXT", "A type or cause of planned stops that replaces the part. Repeatable."),
]
LogSheet = Annotated[str | None, _option("NAME", "Read this sheet of the log.")]
LogColumns = Annotated[
    list[str] | None, _option("FIELD=HEADER", "As --column, for the log.", "--log-column")
]


def _flags(
    all_stops: Annotated[
        bool, _option(None, "Count every line as a failure, planned or not.", "--all-stops")
    ] = False,
    planned: Annotated[
        list[str] | None, _option("TEXT", "A planned type or cause; * is any text. Repeatable.")
    ] = None,
    unplanned: Annotated[
        list[str] | None, _option("TEXT", "A type or cause that is a failure. Repeatable.")
    ] = None,
    only: Annotated[
        list[str] | None, _option("TEXT", "Keep only the lines of this type or cause. Repeatable.")
    ] = None,
    since: Annotated[
        str | None, _option("DATE", "When observation began. By default, at the first stop.")
    ] = None,
    until: Annotated[
        str | None, _option("DATE", "The last day observed. By default, to the last stop's end.")
    ] = None,
    date_order: Annotated[
        str | None, _option("dmy|mdy|ymd", "The order in dates such as 01/02/2025.")
    ] = None,
    duration_unit: Annotated[
        str | None, _option("s|min|h|d", "The unit of durations that are bare numbers.")
    ] = None,
    timezone: Annotated[
        str | None, _option("ZONE", "The zone of times that name none, such as Europe/Tallinn.")
    ] = None,
) -> None:
    """Only the signature is used."""


def with_log_flags(command: Callable[..., Report]) -> Callable[..., Report]:
    """Add the flags to a command, which takes those that were given as `log_flags`."""
    own = dict(inspect.signature(command, eval_str=True).parameters)
    del own["log_flags"]
    shared = inspect.signature(_flags, eval_str=True).parameters

    def run(**given: Any) -> Report:
        values = {name: given.pop(name) for name in shared}
        flags = {name: value for name, value in values.items() if value}
        return command(log_flags=flags, **given)

    run.__signature__ = inspect.Signature([*own.values(), *shared.values()])  # type: ignore[attr-defined]
    run.__doc__ = command.__doc__
    return run


def refuse_without_log(flags: LogFlags) -> None:
    for name, value in flags.items():
        if value:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} is for a log, and none is given", mend="Leave it out")


def second_log(
    path: str | None, flags: LogFlags, sheet: str | None, columns: list[str] | None, **common: Any
) -> Mtbf | None:
    """Read the log of `--log`, whose messages must name its own flags for sheets and columns."""
    if path is None:
        refuse_without_log({**flags, "log_sheet": sheet, "log_column": columns})
        return None
    from bbnrel.maintenance.mtbf import analyze_log

    chosen = pairs("--log-column", columns)
    with spelling(_as_log_flag):
        return analyze_log(path, sheet=sheet, columns=chosen, **flags, **common)


def _as_log_flag(name: str, value: object) -> str:
    return as_flag(_OF_THE_LOG.get(name, name), value)
