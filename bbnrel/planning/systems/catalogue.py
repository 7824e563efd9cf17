"""A catalogue of actions on a system model, from any table."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

from bbnrel import locales
from bbnrel.decision.actions import Action, Change
from bbnrel.errors import InputError, InputWarning, Place, gather, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.reading.progress import is_done
from bbnrel.options import spelling
from bbnrel.planning.systems.system import MAX_COPIES, VALUE, System
from bbnrel.study.register import reading
from bbnrel.study.register.efficiencies import read_efficiencies
from bbnrel.study.register.lines import ACTIONS_SHEET
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.grid import Cell
from bbnrel.tables.headers import texts
from bbnrel.tables.names import folded, name_key
from bbnrel.tables.table import Field, InputTable, read_table, table_fields
from bbnrel.tables.unused import not_read, unused_columns
from bbnrel.tables.values.numbers import is_number, read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

# The columns that a register fills in for its reader.
WRITTEN = ("Rows", "Plan", "Cuts")

_HOW_TO_HEAD = "Head the columns Action, Cost, Target, Efficiency, Set, Copies and Group"
_NEXT_SETTING = re.compile(r"[;\n]|[,\s]\s*(?=[^\W\d][\w.]*\s*[=:])")
_EFFECTS = ("efficiency", "set", "copies")


@dataclass(frozen=True)
class Line:
    """One line of a catalogue. Its `change` is as it was typed."""

    action: str
    change: Change
    cost: float | None = None
    group: str = ""
    owner: str = ""
    due: date | str = ""
    status: str = ""
    # The cells of the user's own columns, by header, and those of them that are further costs.
    extra: tuple[tuple[str, Cell], ...] = ()
    uses: tuple[tuple[str, float], ...] = ()

    @property
    def is_estimated(self) -> bool:
        change = self.change
        return bool(change.values) or change.efficiency is not None or change.copies is not None

    @property
    def is_rejected(self) -> bool:
        return texts.key(self.status) == "rejected"


@dataclass(frozen=True)
class Catalogue:
    """The lines, and the actions that they make, with resolved changes."""

    lines: tuple[Line, ...]
    actions: tuple[Action[Change], ...]
    warnings: tuple[InputWarning, ...] = ()
    file: str = ""
    # Whether these are only the usual changes, for want of a catalogue.
    is_suggested: bool = False


def usual_catalogue(system: System) -> Catalogue:
    lines = tuple(Line(name, change) for name, change in system.usual_changes())
    actions = tuple(
        Action(line.action, None, tuple(system.resolved(line.change)), Place()) for line in lines
    )
    return Catalogue(lines, actions, is_suggested=True)


def read_catalogue(
    source: FilePath | DataFrame,
    system: System,
    *,
    limited: Collection[str] = (),
    include_done: bool = False,
) -> Catalogue:
    """The `limited` columns must hold numbers."""
    table = _table(source)
    lines, warnings = _lines(table, limited)
    actions: dict[str, Action[Change]] = {}
    idle = []
    for at, line in enumerate(lines):
        if line.is_rejected:
            continue
        action = _action(line, table, at, system)
        if key := name_key(line.action):
            actions[key] = _joined(actions.get(key), action, table, at)
        if not line.is_estimated:
            idle.append((key, table.place(at, "action")))
    places = [place for key, place in idle if not actions[key].changes]
    mend = "Give it an efficiency, values to set or a number of copies"
    warnings += gather("An action that changes nothing yet is left out", places, mend)
    single = [
        table.place(at, "copies")
        for at, line in enumerate(lines)
        if line.change.copies == 1 and not (line.change.values or line.change.efficiency)
    ]
    mend = "Copies counts the part that is there, so write 2 for one more"
    warnings += gather("One copy changes nothing", single, mend)
    kept = [action for action in actions.values() if action.changes]
    if include_done:
        kept = [replace(action, done=False) for action in kept]
    return Catalogue(tuple(lines), tuple(kept), tuple(warnings), table.name)


def _fields() -> dict[str, Field]:
    common = table_fields("catalogue", required=["action"])
    own = {
        name: Field(headers, name == "target")
        for name, headers in locales.section("changes.headers").items()
    }
    return {name: common[name] for name in ("action", "cost", "efficiency", "status")} | own


def _table(source: FilePath | DataFrame) -> InputTable:
    with spelling(reading.without_options):
        book = open_book(source)
        # The other sheets of a register are its report.
        own = tuple(grid for grid in book.grids if grid.sheet == ACTIONS_SHEET)
        table = read_table(replace(book, grids=own or book.grids), _fields())
    if not any(map(table.has, _EFFECTS)):
        raise InputError("No column says what the actions change", table.place(), _HOW_TO_HEAD)
    columns = dict(table.columns)
    for at, header in enumerate(table.headers):
        if at in table.columns.values():
            continue
        if header in WRITTEN:
            columns[header] = at
        for duty in {"owner", "due"}.intersection(reading.details_under(header)):
            columns.setdefault(duty, at)
    # A line with a target is no total, and the reader of totals knows it as a row.
    if not all(table.texts("target")):
        table = reading.without_totals(replace(table, columns=columns | {"row": columns["target"]}))
    return replace(table, columns=columns)


def _lines(table: InputTable, limited: Collection[str]) -> tuple[list[Line], list[InputWarning]]:
    efficiencies, guessed = read_efficiencies(table)
    owners, dues, _ = reading.read_owners(table)
    costs, copies, values = table.numbers("cost", money=True), table.numbers("copies"), _sets(table)
    text = {name: table.texts(name) for name in ("action", "target", "group", "status")}
    spare = {table.headers[at]: at for at in unused_columns(table)}
    cells = {header: table.cells(at) for header, at in spare.items()}
    amounts = _further_costs(table, spare, limited)
    lines = []
    for at in range(len(table)):
        _check_numbers(table, at, costs[at], efficiencies[at], copies[at])
        count = None
        if number := copies[at]:
            count = int(number)
        place = table.place(at, "target")
        line = Line(
            " ".join(text["action"][at].split()),
            Change(text["target"][at], values[at], efficiencies[at], count, place),
            costs[at],
            text["group"][at],
            owners[at],
            dues[at],
            text["status"][at],
            tuple((name, own) for name, column in cells.items() if (own := column[at]) is not None),
            tuple(
                (name, own) for name, column in amounts.items() if (own := column[at]) is not None
            ),
        )
        lines.append(line)
    # Such a column may be the cost or the effect under another header.
    doubtful = unused_columns(table, ["cost", "efficiency", "quantity", "exclusion"])
    doubtful = [at for at in doubtful if not _is_limited(table.headers[at], limited)]
    unread = not_read(table.headers, doubtful, table.place(), _HOW_TO_HEAD)
    return lines, [*table.warnings, *guessed, *table.amounts("cost").unapplied_note(), *unread]


def names_column(name: str, header: str) -> bool:
    """Whether a limit's name is this header, with or without its unit."""
    return texts.key(name) in (texts.key(header), texts.key(texts.without_brackets(header)))


def _is_limited(header: str, limited: Collection[str]) -> bool:
    return any(names_column(name, header) for name in limited)


def _further_costs(
    table: InputTable, spare: dict[str, int], limited: Collection[str]
) -> dict[str, list[float | None]]:
    """Every further column of amounts. A fault in one counts only if a limit is set on it."""
    found = {}
    for header, column in spare.items():
        try:
            amounts = table.numbers(column)
            for at, amount in enumerate(amounts):
                if amount is not None and amount < 0:
                    problem = f"Under {quote(header)}, an action cannot take {amount:,.15g}"
                    raise InputError(problem, table.place(at, column), "Give 0 or more")
            found[header] = amounts
        except InputError:
            if _is_limited(header, limited):
                raise
    return found


def _check_numbers(
    table: InputTable, at: int, cost: float | None, efficiency: float | None, copies: float | None
) -> None:
    if cost is not None and cost < 0:
        raise InputError(
            f"The cost cannot be {cost:,.15g}", table.place(at, "cost"), "Give 0 or more"
        )
    if efficiency is not None and not 0 <= efficiency <= 1:
        problem = f"The efficiency cannot be {quote(table.texts('efficiency')[at])}"
        mend = "Give from 0% to 100%, and write a half as 50% or 0.5"
        raise InputError(problem, table.place(at, "efficiency"), mend)
    if copies is not None and (copies % 1 or not 1 <= copies <= MAX_COPIES):
        mend = f"Give a whole number from 1 to {MAX_COPIES:,}, which counts the part that is there"
        raise InputError(f"There cannot be {copies:g} copies", table.place(at, "copies"), mend)


def _sets(table: InputTable) -> list[dict[str, float]]:
    """Cells such as "mttr=12; rate=1e-4". The decimal mark is decided over all their numbers."""
    entries: list[tuple[int, str]] = []
    numbers: list[Cell] = []
    for at, cell in enumerate(table.cells("set")):
        if isinstance(cell, int | float):
            entries.append((at, VALUE))
            numbers.append(cell)
            continue
        for part in filter(str.strip, _NEXT_SETTING.split(str(cell or "").strip().strip("{}"))):
            key, _, number = part.replace(":", "=").rpartition("=")
            if not is_number(number.strip()):
                mend = "Write keys and plain numbers in the model's own units: mttr=12; rate=1e-4"
                raise InputError(f"{quote(part)} cannot be set", table.place(at, "set"), mend)
            entries.append((at, folded(key).removeprefix("weibull.").replace(" ", "_") or VALUE))
            numbers.append(number.strip())
    values = read_numbers(numbers, table.grid, lambda entry: table.place(entries[entry][0], "set"))
    found: list[dict[str, float]] = [{} for _ in range(len(table))]
    for (at, key), value in zip(entries, values, strict=True):
        if key in found[at]:
            raise InputError(f"{quote(key)} is set twice", table.place(at, "set"), "Keep one")
        found[at][key] = value or 0.0
    return found


def _action(line: Line, table: InputTable, at: int, system: System) -> Action[Change]:
    if not name_key(line.action):
        raise InputError(
            "The action has no name", table.place(at, "action"), "Name it on every line"
        )
    changes: list[Change] = []
    if line.is_estimated and not line.change.target:
        problem = f"{quote(line.action)} has no target"
        raise InputError(problem, line.change.place, f"Name a {system.target_words} on every line")
    for target in _targets(line.change.target, system):
        change = replace(line.change, target=target)
        if not line.is_estimated:
            continue
        if change.values and system.has_target(target):
            change = replace(change, place=table.place(at, "set"))
        changes += system.resolved(change)
    due, due_text = None, line.due
    if isinstance(due_text, date):
        due, due_text = due_text, ""
    return Action(
        line.action,
        line.cost,
        tuple(changes),
        table.place(at, "action"),
        is_done(line.status),
        folded(line.group),
        line.uses,
        owner=line.owner,
        due=due,
        due_text=due_text,
        status=line.status,
    )


def _targets(cell: str, system: System) -> Sequence[str]:
    """A cell may list several."""
    if system.has_target(cell):
        return [cell]
    parts = [part.strip() for part in re.split(r"[;,\n]", cell) if part.strip()]
    if any(map(system.has_target, parts)):
        return parts
    return [cell]


def _joined(
    earlier: Action[Change] | None, more: Action[Change], table: InputTable, at: int
) -> Action[Change]:
    """Lines with one name are one action. What it takes stands on one line, or alike on each."""
    if earlier is None:
        return more

    def one(what: str, field: str | int, first: object, second: object) -> None:
        if first not in (None, "") and second not in (None, "") and first != second:
            problem = f"{quote(more.name)} has another {what} here than at {earlier.place.spot}"
            mend = f"Give an action one {what}: lines with the same name are one action"
            raise InputError(problem, table.place(at, field), mend)

    one("cost", "cost", earlier.cost, more.cost)
    one("group", "group", earlier.group, more.group)
    if earlier.status and more.status:
        one("status", "status", earlier.done, more.done)
    uses = dict(earlier.uses)
    cost = earlier.cost
    if cost is None:
        cost = more.cost
    clashing = {name for name, amount in more.uses if uses.setdefault(name, amount) != amount}
    return replace(
        earlier,
        cost=cost,
        changes=earlier.changes + more.changes,
        done=earlier.done or more.done,
        group=earlier.group or more.group,
        # NaN is an error only once a limit is set on it: the column may be a line number.
        uses=tuple((uses | dict.fromkeys(clashing, float("nan"))).items()),
        owner=earlier.owner or more.owner,
        due=earlier.due or more.due,
        due_text=earlier.due_text or more.due_text,
        status=earlier.status or more.status,
    )
