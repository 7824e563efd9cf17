"""The rules about actions: whether there is one, who owns it, by when, and what came of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache

from bbnrel.errors import quote
from bbnrel.fmea.checking import wording
from bbnrel.fmea.checking.findings import Breach
from bbnrel.fmea.checking.sheet import FmeaPart, Sheet, named
from bbnrel.fmea.critical import is_critical, is_severe
from bbnrel.fmea.reading.cells import is_nothing
from bbnrel.fmea.reading.duties import read_duties
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.tables.grid import cell_text

Parts = Sequence[FmeaPart]


def is_open(row: Row) -> bool:
    """Whether a row has an action that is still to be carried out."""
    if not row.action or row.done:
        return False
    return not (wording.declines_action(row.action) or wording.is_dropped(row.status))


def critical_no_action(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        is_empty = not any(row.action for _, row in sheet.each([part]))
        remarks = _remark_columns(part)
        for at, row in sheet.each([part]):
            if row.action or not _is_critical(sheet, row) or _has_reason(part, row, remarks):
                continue
            if is_empty:
                message = "The column of actions is empty, so no critical row has an action."
                yield Breach((at,), message, ("action",), group=number)
            else:
                message = f"{named(row)} {_why_critical(sheet, row)}, but has no action."
                yield Breach((at,), message, ("action",))


def _is_critical(sheet: Sheet, row: Row) -> bool:
    if row.rated:
        return is_critical(row, row.ratings, sheet.scales)
    return bool(row.special) or is_severe(row.ratings.severity, sheet.scales)


def _why_critical(sheet: Sheet, row: Row) -> str:
    severity = row.ratings.severity
    if is_severe(severity, sheet.scales):
        return f"has severity {severity:g}"
    if row.special:
        return f"is a special characteristic ({quote(row.special, 20)})"
    return "has Action Priority H"


def _remark_columns(part: FmeaPart) -> list[tuple[int, bool]]:
    """The columns that may hold a reason, each with whether any text in it is one."""
    return [
        (at, wording.is_header("reason_headers", header))
        for at, header in enumerate(part.layout.headers)
        if wording.is_header("reason_headers", header) or wording.is_header("remarks", header)
    ]


def _has_reason(part: FmeaPart, row: Row, remarks: list[tuple[int, bool]]) -> bool:
    for column, any_text in remarks:
        text = cell_text(part.cell(row, column))
        if not is_nothing(text) and (any_text or wording.gives_reason(text)):
            return True
    return bool(row.status) and wording.gives_reason(row.status)


def revised_no_action(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        is_empty = not any(row.action for _, row in sheet.each([part]))
        for at, row in sheet.each([part]):
            if row.action or not row.revised:
                continue
            falls = [
                f"{name[0].upper()} from {first:g} to {later:g}"
                for name, first, later in zip(
                    Ratings._fields, row.ratings, row.revised, strict=True
                )
                if first is not None and later is not None and later < first
            ]
            if falls and is_empty:
                message = "The column of actions is empty, though the revised ratings are lower."
                yield Breach((at,), message, ("action",), group=number)
            elif falls:
                message = f"{named(row)} lowers {' and '.join(falls)}, but has no action."
                yield Breach((at,), message, ("action",))


def severity_lowered(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for at, row in sheet.each(parts):
        if row.revised and row.revised.severity < row.ratings.severity:
            fall = f"from {row.ratings.severity:g} to {row.revised.severity:g}"
            message = f"The severity of {quote(row.effect or row.mode or row.cause)} falls {fall}"
            if row.action:
                message += f" through {quote(row.action)}"
            yield Breach((at,), f"{message}.", ("revised_severity",))


@lru_cache(maxsize=4096)
def _readings(text: str) -> tuple[date, ...]:
    """The days that a date may mean, if nothing says whether the day or the month is first."""
    settlers = ("31/01/2000", "01/31/2000")
    days = (read_duties(["", ""], [text, settler])[0].due for settler in settlers)
    return tuple(sorted({day for day in days if day}))


def possible_dates(row: Row) -> tuple[date, ...]:
    """A row's due date; or its two readings; or nothing."""
    if row.due:
        return (row.due,)
    if row.due_text:
        return _readings(row.due_text)
    return ()


def _of_action(at: int, row: Row, message: str, field: str) -> Breach:
    """Rows that share an action share its finding."""
    return Breach((at,), message, (field,), {"action": row.action}, (row.action, message))


def action_overdue(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for at, row in sheet.each(parts):
        days = possible_dates(row)
        if not (days and days[-1] < sheet.today and is_open(row)):
            continue
        action = quote(row.action)
        if row.owner:
            action += f" ({quote(row.owner, 30)[1:-1]})"
        when = f"on {quote(row.due_text, 30)}"
        if row.due:
            when = f"on {row.due}"
        yield _of_action(at, row, f"{action} was due {when} and is still open.", "due")


def action_no_owner(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        is_empty = not any(row.owner for _, row in sheet.each([part]))
        for at, row in sheet.each([part]):
            if row.owner or not is_open(row):
                continue
            if is_empty:
                yield Breach((at,), "No action has an owner.", ("owner",), {}, number)
            else:
                yield _of_action(at, row, f"{quote(row.action)} has no owner.", "owner")


def action_no_date(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        is_empty = not any(row.due or row.due_text for _, row in sheet.each([part]))
        for at, row in sheet.each([part]):
            if row.due or not is_open(row):
                continue
            if is_empty:
                yield Breach((at,), "No action has a due date.", ("due",), {}, number)
            elif fault := _date_fault(row, sheet.today):
                yield _of_action(at, row, f"{quote(row.action)} {fault}.", "due")


def _date_fault(row: Row, today: date) -> str:
    if not row.due_text:
        return "has no due date"
    days = possible_dates(row)
    if not days:
        return f"is due {quote(row.due_text, 30)}, which is not a date"
    if days[0] < today <= days[-1]:
        return f"is due {quote(row.due_text, 30)}, which is past if it means {days[0]}"
    return ""


def done_not_rerated(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        is_empty = not any(row.revised for _, row in sheet.each([part]))
        for at, row in sheet.each([part]):
            if not row.done or row.revised or wording.declines_action(row.action):
                continue
            if is_empty:
                message = "The revised ratings are empty, though actions are done."
                yield Breach((at,), message, ("revised_occurrence",), {}, number)
            else:
                message = f"{quote(row.action)} is done, but has no revised ratings."
                yield _of_action(at, row, message, "revised_occurrence")
