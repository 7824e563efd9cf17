"""How a table lays out its lives: one to a line, or failures and suspensions side by side."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.life.reading.vocabulary import known_words, life_fields, speaks_of
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, seen, without_brackets, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.numbers import readings

SIDES = "failures", "suspensions"


def settle_fields(table: InputTable, named: Collection[str]) -> InputTable:
    """Find what the headers alone do not show. The user has settled the fields `named`."""
    if table.has("installed"):
        return table
    if not {"status", "count"} & {*named}:
        table = _side_by_side(table)
    if not table.has("time") and not table.has("failures"):
        table = _find_time(table)
    if _is_number(table.header("time")):
        raise _no_header(table)
    is_chosen = "time" in named or len(table.headers) == 1
    if not is_chosen and speaks_of("repairs", table.header("time")):
        problem = f"{quote(table.header('time'))} holds repair times, which are not lives"
        mend = (
            "For lives, give a log with the date of each stop. To fit the repair times themselves, "
            f"give {option('columns', {'time': table.header('time')})}"
        )
        raise InputError(problem, table.place(None, "time"), mend)
    if "count" not in named and key(table.header("count")) in known_words("weak_counts"):
        problem = f"{quote(table.header('count'))} is read as the number of units on each line"
        table = _with(
            table, {}, problem, f"If it is not, give {option('columns', {'count': 'none'})}"
        )
    return table


def _with(table: InputTable, columns: dict[str, int], problem: str, mend: str) -> InputTable:
    remaining = {name: at for name, at in table.columns.items() if at not in columns.values()}
    # A guess about a column is void once the column is put to another use.
    others = [
        each
        for each in table.warnings
        if each.place.line != table.place().line or each.place.column not in columns.values()
    ]
    warning = InputWarning(problem, table.place(), mend)
    return replace(table, columns=remaining | columns, warnings=(*others, warning))


def _is_number(text: str) -> bool:
    return readings(text)[:2] != (None, None)


def _no_header(table: InputTable) -> InputError:
    problem = "The table has no header, so its first time would be lost"
    return InputError(problem, table.place(), "Add a first line, such as time,status")


def _unread(table: InputTable) -> list[int]:
    used = table.columns.values()
    return [at for at, text in enumerate(table.headers) if text and at not in used]


def _side_by_side(table: InputTable) -> InputTable:
    """Beside a column of times, two such columns hold counts; without one, they hold times."""
    keys = [key(without_brackets(text)) for text in table.headers]
    sides = {
        side: at for side in SIDES for at, text in enumerate(keys) if text in known_words(side)
    }
    values = [set(table.texts(at)) - {""} for at in sides.values()]
    if len(sides) < 2 or table.has("count") or not all(map(_is_number, set().union(*values))):
        return table
    are_counts = table.has("time") and table.columns["time"] not in sides.values()
    if not are_counts and values[1] <= {"0", "1", "2"}:
        return table
    one, other = (quote(table.headers[at]) for at in sides.values())
    what = "times"
    if are_counts:
        what = "numbers"
    problem = f"{one} and {other} are read as the {what} of failures and of suspensions"
    return _with(
        table,
        sides,
        problem,
        f"If one holds statuses, give {option('columns', {'status': 'HEADER'})}",
    )


def _find_time(table: InputTable) -> InputTable:
    """Take the one column with a word of time in its header, or else the only one left."""
    spare, known = _unread(table), set(map(key, life_fields()["time"].names))
    found = [at for at in spare if not known.isdisjoint(words(table.headers[at]))] or spare
    if len(found) == 1:
        problem = f"The column {quote(table.headers[found[0]])} is read as 'time'"
        return _with(
            table,
            {"time": found[0]},
            problem,
            f"If that is wrong, give {option('columns', {'time': 'HEADER'})}",
        )
    if any(map(_is_number, table.headers)):
        raise _no_header(table)
    problem = f"No column is found for time. The headers are: {seen(table.headers)}"
    mend = (
        f"Name it with {option('columns', {'time': 'HEADER'})}. An earlier age beside it is "
        "last_good if the unit failed between the two, or entry if it was watched from then on"
    )
    raise InputError(problem, table.place(), mend)


def unread_columns(table: InputTable) -> list[InputWarning]:
    """Another column may hold counts, the other end of an interval, or groups to keep apart."""
    fields = [name for name in table.columns if name != "group"]
    used = listing([f"{name} from {quote(table.header(name))}" for name in fields])
    mend = (
        f"The table gives {used}. To read another column, name it with {option('columns')}; to "
        f"fit its groups apart, with {option('by')}"
    )
    return warn_of_unused(table, mend)
