"""What a worksheet says of each row's action: its text, cost, owner, due date and progress."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import quote
from bbnrel.fmea.reading.cells import said_in
from bbnrel.fmea.reading.duties import Duty, read_duties
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.progress import Progress, is_done, progress
from bbnrel.fmea.reading.rows.amounts import Amounts
from bbnrel.fmea.reading.rows.record import Record, field_texts
from bbnrel.tables.grid import cell_text
from bbnrel.tables.values.amounts import Currency


class TypedAction(NamedTuple):
    """One row's action. `is_finished` is what its status, or else the action taken, says."""

    text: str
    taken: str
    status: str
    is_finished: bool
    cost: float | None
    duty: Duty


class Actions:
    """Reads actions. `notes` takes the warnings, and `advice` what changes no figure."""

    def __init__(self, notes: Notes, advice: Notes) -> None:
        self.notes, self.advice = notes, advice
        self.currencies: list[Currency] = []

    def read(self, table: FmeaTable, records: Sequence[Record]) -> list[TypedAction]:
        """Each record's action, completed by what stands beside its ratings in a later table."""
        actions = self._in_table(table, records)
        later: dict[int, list[tuple[int, FmeaTable, Record]]] = {}
        for index, record in enumerate(records):
            if record.later:
                later.setdefault(id(record.later[0]), []).append((index, *record.later))
        for members in later.values():
            indices, tables, again = zip(*members, strict=True)
            for index, other in zip(indices, self._in_table(tables[0], again), strict=True):
                actions[index] = _completed(actions[index], other)
            new_controls = map(said_in, field_texts(tables[0], "controls", again))
            for index, controls in zip(indices, new_controls, strict=True):
                actions[index] = actions[index]._replace(text=actions[index].text or controls)
        return actions

    def _in_table(self, table: FmeaTable, records: Sequence[Record]) -> list[TypedAction]:
        amounts = Amounts(table, self.notes)
        costs = amounts.read("cost", records)
        self.currencies += amounts.currencies
        texts = (field_texts(table, name, records) for name in ("action", "action_taken", "status"))
        lines = zip(records, *texts, costs, self._duties(table, records), strict=True)
        actions = []
        for record, text, taken, typed_status, cost, duty in lines:
            status = typed_status.strip("-")
            is_finished = self._is_finished(table, record, status, taken)
            named = text or taken or _further_controls(table, record)
            actions.append(TypedAction(named, taken, status, is_finished, cost, duty))
        return actions

    def _is_finished(self, table: FmeaTable, record: Record, status: str, taken: str) -> bool:
        """The status decides, or else the text of the action taken."""
        if status:
            return all(map(is_done, status.split("; ")))
        if not taken:
            return False
        said = progress(taken)
        if said is Progress.UNCLEAR:
            self.notes.add(
                "An action taken may not be finished, and counts as open",
                table.grid.place(record.line.row, table.column("action_taken")),
                "To settle it, add a column Status that says Done or Open",
                f"The action taken {quote(taken)} may not be finished, and counts as open",
            )
        if said is Progress.UNSAID:
            self.advice.add(
                "An action taken does not say whether it is finished, and counts as done",
                table.grid.place(record.line.row, table.column("action_taken")),
                "If it is not, add a column Status that says Open",
            )
        return said in (Progress.DONE, Progress.UNSAID)

    def _duties(self, table: FmeaTable, records: Sequence[Record]) -> list[Duty]:
        dated = table.fields.get("due") or table.fields.get("owner")
        if not dated:
            return [Duty()] * len(records)
        owners, dues = (field_texts(table, name, records) for name in ("owner", "due"))
        duties = read_duties(owners, dues)
        for record, duty in zip(records, duties, strict=True):
            if duty.doubt:
                self.advice.add(
                    f"A due date {duty.doubt}, and is not used",
                    table.grid.place(record.line.row, dated[0]),
                    "Write it as in 2027-03-31",
                    f"The due date {quote(duty.due_text)} {duty.doubt}, and is not used",
                )
        return duties


def _further_controls(table: FmeaTable, record: Record) -> str:
    """The controls on a line of revised ratings, which are the action that revises them."""
    line = record.revision
    if line is None:
        return ""
    texts = (said_in(cell_text(line.cells[at])) for at in table.fields.get("controls", ()))
    return "; ".join(filter(None, texts))


def _completed(first: TypedAction, later: TypedAction) -> TypedAction:
    """The later table knows best how far the action has come, and fills in the other blanks."""
    action = first._replace(text=first.text or later.text)
    if later.status or later.taken:
        action = action._replace(
            taken=later.taken, status=later.status, is_finished=later.is_finished
        )
    if first.cost is None:
        action = action._replace(cost=later.cost)
    if not any(first.duty):
        action = action._replace(duty=later.duty)
    return action
