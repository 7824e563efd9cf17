"""A copy of the user's own form with the planned actions written into it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, gather, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.revise import Added, make_copy, tables_of
from bbnrel.fmea.worksheet import Layout, Ratings, Row, Worksheet
from bbnrel.options import option
from bbnrel.study.actions.assignments import Rerating, Task, tasks
from bbnrel.study.actions.reach import Lines
from bbnrel.study.actions.worksheet import Assignment, due_of, is_estimated, is_rerated, together
from bbnrel.study.register.prefilled import recommends, without_row
from bbnrel.study.register.spelling import JOINT, Spelling, labelled
from bbnrel.tables.editing.edits import Copy
from bbnrel.tables.grid import cell_text

_NOTE = "plan_note"
_ADDED = {
    "action": Added("Recommended action", width=32),
    "cost": Added("Action cost", width=10),
    "owner": Added("Owner"),
    "due": Added("Due date", width=12),
    "status": Added("Status", width=12),
    **{f"revised_{name}": Added(f"Revised {name}", width=11) for name in Ratings._fields},
    JOINT: Added("Revised ratings", width=16),
    "efficiency": Added("Planned efficiency", width=11),
}

Cells = dict[str, str | float | date]


class _Planned(NamedTuple):
    """A planned action on one row. `is_own` if it is the one that the row recommends."""

    task: Task
    rerating: Rerating
    is_own: bool


def write_back(lines: Lines, planned: Sequence[str], suffix: str) -> Copy:
    """Write in the planned actions, and those that the register says are done.

    Raises InputError if there are none, or the worksheet cannot be copied as this kind of file.
    """
    worksheet = lines.listing.worksheet
    done = [action.name for action in lines.actions if action.done]
    writer = _Writer(worksheet)
    changes = {
        name: writer.cells(actions)
        for name, actions in _by_row(lines, tasks(lines, [*done, *planned]), set(done)).items()
    }
    if not changes:
        raise InputError(
            "No action is planned, so there is nothing to write back",
            Place(worksheet.name),
            f"Fill in a register and give it as {option('actions')}, or allow more money",
        )
    used = {name for cells in changes.values() for name, value in cells.items() if value != ""}
    added = {name: column for name, column in _ADDED.items() if name in used}
    added[_NOTE] = Added(_note_header(worksheet), width=36)
    copy = make_copy(worksheet, suffix, changes, added, tables_only=True)
    return Copy(copy.content, (*writer.warnings(), *copy.warnings))


def _note_header(worksheet: Worksheet) -> str:
    """It states the scale, which a later reading would otherwise infer from better ratings."""
    scales = [f"{low}-{high}" for low, high in worksheet.scales]
    if len(set(scales)) == 1:
        del scales[1:]
    return f"Plan note (scale {', '.join(scales)})"


def _by_row(lines: Lines, chosen: Sequence[Task], done: set[str]) -> dict[str, list[_Planned]]:
    rows = {row.id: row for row in lines.listing.worksheet.rows}
    renamed = {
        (text_key(entry.line.action), row.id)
        for entry in lines.listing.entries
        for row in lines.listing.rows_of(entry)
        if entry.amends and recommends(row, entry.origin)
    }
    found: dict[str, list[_Planned]] = {}
    for task in chosen:
        for rerating in task.rows:
            row = rows[rerating.row.id]
            is_own = (text_key(task.name), row.id) in renamed or _is_named(row, task.name)
            if not (is_own and row.done and task.name in done):
                found.setdefault(row.id, []).append(
                    _Planned(task, rerating._replace(row=row), is_own)
                )
    return found


def _is_named(row: Row, name: str) -> bool:
    return recommends(row, text_key(name)) or recommends(row, without_row(name))


class _Writer:
    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        # Where several columns hold a row's action, only the first is written to.
        self.first_cells = {
            row.id: cell_text(
                grid.cell((row.place.line or 0) - grid.first_line, layout.columns["action"])
            )
            for layout, grid, rows in tables_of(worksheet)
            if "action" in layout.joined
            for row in rows
        }
        self.spellings = {
            id(layout): Spelling(layout, grid, rows, worksheet.scales)
            for layout, grid, rows in tables_of(worksheet)
        }
        self.shared: list[Place] = []
        self.occupied: list[Place] = []
        self.unspelt: list[Place] = []

    def cells(self, actions: Sequence[_Planned]) -> Cells:
        row = actions[0].rerating.row
        layout = self.worksheet.layout(row)
        assert layout is not None
        has_own = any(each.is_own for each in actions)
        has_other = not has_own and bool(text_key(row.action) or is_estimated(row))
        if row.done and not has_own:
            # The cells tell what was achieved, and are the only record of it.
            self.occupied.append(self.worksheet.cell(row, "action"))
            return {_NOTE: " ".join(f"Planned next: {_in_words(each)}." for each in actions)}
        notes = []
        if has_other:
            notes += _replaced(row)
        if has_other or len(actions) > 1:
            self.shared.append(self.worksheet.cell(row, "action"))
            notes += [f"Planned: {_in_words(each)}." for each in actions]
        if not all(without_row(each.task.name) for each in actions):
            notes.append("The action is still to be described.")
        cells = _action_cells(
            row, actions, self.first_cells.get(row.id, row.action), has_other=has_other
        )
        cells |= _duty_cells(row, layout, actions)
        cells |= self._rating_cells(row, layout, actions, notes)
        cells |= _efficiency_cells(row, actions)
        if notes:
            cells[_NOTE] = " ".join(notes)
        return cells

    def _rating_cells(
        self, row: Row, layout: Layout, actions: Sequence[_Planned], notes: list[str]
    ) -> Cells:
        """The ratings of the strongest action. An efficiency is not turned into ratings."""
        given = [each.rerating.after for each in actions if each.rerating.after]
        after = min(given, key=lambda ratings: ratings.rpn, default=None)
        if after == row.revised or (after is None and not is_rerated(row)):
            return {}
        if after is None:
            names = [f"revised_{name}" for name in (*Ratings._fields, "rpn")]
            if any(each.is_own for each in actions):
                notes.append(f"The revised ratings were {labelled(row.revised)}.")
            return {name: "" for name in names if name in layout.columns}
        spelt = self.spellings[id(layout)].cells(after)
        if spelt is None:
            self.unspelt.append(row.place)
            notes.append(f"Expected ratings: {labelled(after)}.")
            return {}
        return dict(spelt)

    def warnings(self) -> list[InputWarning]:
        return [
            *gather(
                "A row has room for one action, so several share its cells and read back as one",
                self.shared,
                "The column Plan note tells them apart. Plan on with the register",
            ),
            *gather(
                "A row's cells hold a done action, so the planned one is only in Plan note",
                self.occupied,
                "Make the revised ratings the row's first ratings, and write back again",
            ),
            *gather(
                "No row shows the form's word for a new rating, so they are only in Plan note",
                self.unspelt,
                "Enter them in the form's own way",
            ),
        ]


def _efficiency_cells(row: Row, actions: Sequence[_Planned]) -> Cells:
    """The efficiency of the strongest action, where none of them gives new ratings."""
    given = [each.rerating.efficiency for each in actions]
    efficiencies = [efficiency for efficiency in given if efficiency is not None]
    if efficiencies == given:
        if max(efficiencies) == row.efficiency:
            return {}
        return {"efficiency": f"{100 * max(efficiencies):.12g}%"}
    if row.efficiency is None:
        return {}
    return {"efficiency": ""}


def _action_cells(row: Row, actions: Sequence[_Planned], typed: str, *, has_other: bool) -> Cells:
    """The row's own words stay wherever they are those of a planned action."""
    texts = []
    if has_other:
        texts.append(typed)
    for each in actions:
        if _is_named(row, each.task.name):
            texts.append(typed)
        else:
            texts.append(each.task.name)
    cells: Cells = {}
    text = "\n".join(filter(None, texts))
    if text != typed:
        cells["action"] = text
    costs = [each.task.cost for each in actions if each.task.cost is not None]
    if costs and sum(costs) != row.cost:
        cells["cost"] = sum(costs)
    return cells


def _duty_cells(row: Row, layout: Layout, actions: Sequence[_Planned]) -> Cells:
    parts = [Assignment(each.task.owner, each.task.due, each.task.status) for each in actions]
    owner, due, status = together(parts)
    cells: Cells = {}
    if owner and owner != row.owner:
        cells["owner"] = owner
    if due and due != due_of(row):
        cells["due"] = due
    shares_cell = layout.columns.get("owner", -1) == layout.columns.get("due")
    if cells and shares_cell:
        both = filter(None, (owner or row.owner, str(due or due_of(row))))
        cells = {"owner": ", ".join(both)}
    if status != row.status:
        cells["status"] = status
    return cells


def _estimate(ratings: Ratings | None, efficiency: float | None) -> str:
    if efficiency is None:
        return labelled(ratings)
    return f"removes {100 * efficiency:.3g}%"


def _details(cost: float | None, *more: object) -> list[str]:
    details = [str(each) for each in more if each]
    if cost is not None:
        details.insert(0, f"cost {cost:,.15g}")
    return details


def _in_words(planned: _Planned) -> str:
    task, rerating = planned.task, planned.rerating
    estimate = _estimate(rerating.after, rerating.efficiency)
    details = _details(task.cost, estimate, task.owner, task.due, task.status)
    return f"{quote(task.name, 200)} ({'; '.join(details)})"


def _replaced(row: Row) -> list[str]:
    """What the cells said of the row's own action, which is not planned."""
    estimate = _estimate(row.revised, row.expected_efficiency)
    details = _details(row.cost, estimate, row.owner, due_of(row), row.status)
    text = f"Not planned: {quote(row.action or 'the action with no text', 200)}"
    if details:
        text += f" ({'; '.join(details)})"
    return [f"{text}."]
