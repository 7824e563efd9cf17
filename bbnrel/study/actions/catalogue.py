"""The actions of a catalogue or register, together with the worksheet's own."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bbnrel.decision.actions import Action
from bbnrel.errors import InputError, nearest, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.estimates import Estimator
from bbnrel.study.actions.worksheet import (
    Assignment,
    Line,
    assigned,
    assignment,
    named_uniquely,
    together,
)
from bbnrel.study.register.lines import Register, RegisterLine
from bbnrel.study.register.listing import Entry, Listing
from bbnrel.study.register.prefilled import filled_in, prefilled, recommends, without_row
from bbnrel.tables.headers.texts import key as header_key
from bbnrel.tables.values.amounts import AmountColumn, Currency, check_one_currency


def with_catalogue(
    own: Sequence[Action[Line]], listing: Listing, coded: CodedWorksheet
) -> list[Action[Line]]:
    """The worksheet's own actions and the catalogue's, with unique names.

    What is typed in a register for one of the worksheet's actions goes before the worksheet. Any
    other action with the name of an open one in the worksheet extends it, or gives it its cost.
    At another cost it is another action.
    """
    if currencies := listing.register.currencies:
        check_one_currency([*_worksheet_currencies(coded.worksheet), *currencies])
    merger = _Merger(own, listing, coded)
    for entry in listing.entries:
        merger.add(entry)
    own, listed = merger.own_actions(), merger.listed_actions()
    open_names = Counter(text_key(action.name) for action in own if not action.done)
    joined = []
    for action in own:
        key = text_key(action.name)
        is_only_open = open_names[key] == 1 and not action.done
        if is_only_open and key in listed and _agree(action, listed[key]):
            action = _joined(action, listed.pop(key))
        joined.append(action)
    taken = [action.name for action in listed.values() if action.changes]
    actions = {text_key(a.name): a for a in named_uniquely(joined, coded.worksheet, taken)}
    for key, action in listed.items():
        if key in actions and (action.changes or listing.register.is_plain):
            actions[key] = _joined(actions[key], action)
        elif action.changes:
            actions[key] = action
        elif key not in merger.placed:
            raise _unknown(action, coded.worksheet, list(actions.values()))
    return list(actions.values())


def name_of(entry: Entry, worksheet: Worksheet) -> str:
    """A register's line may be estimated before anyone has named its action."""
    if text_key(entry.line.action) or not entry.rows:
        return entry.line.action
    return f"Action on row {worksheet.rows[entry.rows[0]].id}"


def _worksheet_currencies(worksheet: Worksheet) -> list[Currency]:
    """The worksheet's costs are added to the catalogue's, so their currencies must agree."""
    from bbnrel.fmea.revise import tables_of

    if all(row.cost is None for row in worksheet.rows):
        return []
    found = []
    for layout, grid, rows in tables_of(worksheet):
        column = layout.columns.get("cost")
        if column is None:
            continue
        places = [row.place._replace(column=column) for row in rows]
        cells = [grid.cell((place.line or 0) - grid.first_line, column) for place in places]
        top = places[0]._replace(line=layout.header_lines[-1])
        costs = AmountColumn(cells, layout.headers[column], grid, top, places.__getitem__)
        found += costs.currencies()
    return found


def _agree(one: Action[Line], other: Action[Line]) -> bool:
    return None in (one.cost, other.cost) or one.cost == other.cost


def _joined(action: Action[Line], more: Action[Line]) -> Action[Line]:
    if not _agree(action, more):
        problem = f"{quote(more.name)} costs {more.cost:,.15g} here, but {action.cost:,.15g} at"
        raise InputError(f"{problem} {action.place}", more.place, "Give an action one cost")
    if more.done and not action.done:
        problem = f"{quote(more.name)} is done here, but open at {action.place}"
        raise InputError(problem, more.place, "Give an action one status")
    cost = action.cost
    if cost is None:
        cost = more.cost
    action = assigned(action, together([assignment(action), assignment(more)]))
    uses = dict(action.uses)
    for name, amount in more.uses:
        if uses.setdefault(name, amount) != amount:
            problem = (
                f"{quote(more.name)} has {amount:g} under {quote(name)} here, but {uses[name]:g}"
            )
            raise InputError(
                f"{problem} at {action.place}", more.place, "Give an action one figure"
            )
    changes = action.changes + more.changes
    return replace(action, cost=cost, changes=changes, uses=tuple(uses.items()))


def _uses(line: RegisterLine, register: Register) -> tuple[tuple[str, float], ...]:
    """The line's figures in the columns that a plan limits."""
    cells = {header_key(header): cell for header, cell in line.extra}
    uses = []
    for name in register.limited:
        amount = cells.get(header_key(name))
        if amount is None:
            continue
        if not (isinstance(amount, int | float) and 0 <= amount < math.inf):
            problem = f"{quote(name)} cannot be {quote(amount)}"
            raise InputError(problem, line.place, "Give 0 or more, or leave it blank")
        uses.append((name, float(amount)))
    return tuple(uses)


def _unknown(price: Action[Line], worksheet: Worksheet, known: list[Action[Line]]) -> InputError:
    names = [action.name for action in known] + [row.action for row in worksheet.rows if row.action]
    return InputError(
        f"{quote(price.name)} names no row or cause, and is no action of the worksheet",
        price.place,
        f"Give it a row or a cause code. {nearest(price.name, names)}".strip(),
    )


class _Merger:
    """Sorts the lines into those that amend an action of the worksheet, and further actions."""

    def __init__(
        self, own: Sequence[Action[Line]], listing: Listing, coded: CodedWorksheet
    ) -> None:
        self.own, self.listing, self.worksheet = own, listing, coded.worksheet
        self.estimator = Estimator(listing, coded)
        self.action_of = {line.row: at for at, action in enumerate(own) for line in action.changes}
        # By the index of a worksheet's action, or by the key of a further action's name.
        self.heads: dict[int | str, Action[Line]] = {}
        self.lines: dict[int | str, list[Line]] = {}
        self.rejected: set[int | str] = set()
        # The names that have rows or a cause, though perhaps no estimate yet.
        self.placed: set[str] = set()

    def add(self, entry: Entry) -> None:
        if entry.is_void:
            self.placed.add(text_key(entry.line.action))
            return
        name = entry.line.action
        if entry.amends:
            name = name_of(entry, self.worksheet)
        if not text_key(name):
            place = self.listing.register.cell(entry.line, "action")
            raise InputError("The action has no name", place, "Name it on every line")
        if entry.rows or entry.line.cause:
            self.placed.add(text_key(name))
        amended = self._amended(entry)
        lines = self.estimator.lines(entry)
        if not amended:
            self._note(text_key(name), name, self._with_worksheet_cells(entry))
            self.lines[text_key(name)] += lines
            return
        for index in dict.fromkeys(amended.values()):
            self._note(index, name, entry)
        first = next(iter(amended.values()))
        for line in lines:
            self.lines[amended.get(line.row, first)].append(line)

    def _amended(self, entry: Entry) -> dict[int, int]:
        """The worksheet's estimated actions that a line stands for, by the rows that they share."""
        if not entry.amends:
            return {}
        return {
            row: self.action_of[row]
            for row in entry.rows
            if row in self.action_of and recommends(self.worksheet.rows[row], entry.origin)
        }

    def _with_worksheet_cells(self, entry: Entry) -> Entry:
        """An action that is only estimated here keeps the worksheet's cost, owner and date."""
        rows = [self.worksheet.rows[index] for index in entry.rows]
        own = [row for row in rows if recommends(row, entry.origin)]
        if not (entry.amends and own):
            return entry
        given = prefilled(own, entry.origin)
        line = filled_in(entry.line, replace(given, status=""))
        if all(row.done for row in own):
            line = replace(line, status=given.status or "Done")
        elif not line.status and not is_done(given.status):
            line = replace(line, status=given.status)
        return replace(entry, line=line)

    def _note(self, key: int | str, name: str, entry: Entry) -> None:
        """Take a line's cost, owner, date and status into the head of its action."""
        line, register = entry.line, self.listing.register
        place = register.cell(line, "action")
        if line.cost is not None:
            place = register.cell(line, "cost")
        head: Action[Line] = Action(
            name, line.cost, (), place, is_done(line.status), uses=_uses(line, register)
        )
        head = assigned(head, Assignment(line.owner, line.due, line.status))
        if entry.is_rejected:
            self.rejected.add(key)
        if key in self.heads:
            earlier = self.heads[key]
            if entry.amends and not earlier.status:
                earlier = replace(earlier, done=head.done)
            if line.status and earlier.done != head.done:
                problem = f"{quote(name)} is done on one line and open on another"
                raise InputError(
                    problem, register.cell(line, "status"), "Give an action one status"
                )
            head = _joined(earlier, head)
        self.heads[key] = head
        self.lines.setdefault(key, [])

    def own_actions(self) -> list[Action[Line]]:
        actions = []
        for index, action in enumerate(self.own):
            if index in self.rejected and not action.done:
                continue
            if index in self.heads:
                action = _amend(action, self.heads[index], self.lines[index])
            actions.append(action)
        return actions

    def listed_actions(self) -> dict[str, Action[Line]]:
        return {
            key: replace(head, changes=tuple(self.lines[key]))
            for key, head in self.heads.items()
            if isinstance(key, str) and key not in self.rejected
        }


def _amend(action: Action[Line], typed: Action[Line], lines: Sequence[Line]) -> Action[Line]:
    """The worksheet's action with what is typed over it. What is done there stays done."""
    if text_key(action.name) not in (text_key(typed.name), without_row(typed.name)):
        action = replace(action, name=typed.name)
    if typed.cost is not None:
        action = replace(action, cost=typed.cost, place=typed.place)
    own, new = assignment(action), assignment(typed)
    status = new.status or own.status
    if action.done:
        status = own.status
    action = assigned(action, Assignment(new.owner or own.owner, new.due or own.due, status))
    estimated = {line.row for line in lines}
    kept = [line for line in action.changes if line.row not in estimated]
    return replace(action, changes=(*kept, *lines), done=action.done or typed.done, uses=typed.uses)
