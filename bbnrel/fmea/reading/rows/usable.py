"""Name the records, keep those that can be used, and say why the others cannot."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

from bbnrel.errors import InputError, InputWarning
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.checks import Fault, record_fault
from bbnrel.fmea.reading.rows.record import Record, Records
from bbnrel.fmea.worksheet import Scales
from bbnrel.options import option
from bbnrel.tables.grid import cell_text


def _row_ids(records: Sequence[tuple[FmeaTable, Record]], named: Collection[str]) -> list[str]:
    """Name each record by the sheet's own id, or else by its line, so that no two are alike.

    The id begins with the sheet's name on the sheets that are `named`.
    """
    own = [cell_text(record.line.cell(table.column("row"))) for table, record in records]
    # A program that reads ids as numbers writes 7 back as 7.0.
    if all(name.endswith(".0") for name in own if name):
        own = [name.removesuffix(".0") for name in own]
    counts = Counter(zip([table.grid.sheet for table, _ in records], own, strict=True))
    numbered = {sheet for sheet, name in counts if name}
    ids: dict[str, None] = {}
    for (table, record), name in zip(records, own, strict=True):
        sheet, line = table.grid.sheet, record.line.row + table.grid.first_line
        if not name and sheet in numbered:
            name = f"line {line}"
        elif not name:
            name = str(line)
        elif counts[sheet, name] > 1:
            name = f"{name} (line {line})"
        if sheet in named:
            name = f"{sheet}!{name}"
        while name in ids:
            name += f" (line {line})"
        ids[name] = None
    return list(ids)


def usable_records(
    records: Records, scales: Scales, notes: Notes, unrated: bool
) -> tuple[Records, list[str]]:
    """Keep the records that can be used, with their ids, and note why the others cannot."""
    found = [record_fault(record, table, scales) for table, record in records]
    # Where only one sheet has rated rows, their ids do without its name.
    used = {pair[0].grid.sheet for pair, f in zip(records, found, strict=True) if f is None}
    sheets = {table.grid.sheet for table, _ in records}
    if unrated or not used:
        used = sheets
    named_sheets = sheets
    if len(used) <= 1:
        named_sheets = sheets - used
    ids = _row_ids(records, named_sheets)
    usable, usable_ids = [], []
    for (table, record), fault, name in zip(records, found, ids, strict=True):
        if fault is None and record.line.surplus > 0:
            problem = "A line has more fields than the header, so its last texts may be cut"
            mend = f"Quote a text that holds {table.grid.separator!r}"
            notes.add(problem, table.grid.place(record.line.row), mend)
        if fault is None or (unrated and fault.is_of_rating):
            usable.append((table, record))
            usable_ids.append(name)
        if fault is None or (unrated and fault.is_blank):
            continue
        outcome = "is left out"
        if unrated and fault.is_of_rating:
            outcome = "counts as not rated"
        place = table.grid.place(record.line.row, fault.column)
        which = f"Row {name}"
        if name.endswith(f"line {place.line}"):
            which = "This row"
        detail = f"{which} {outcome}: {fault.detail}"
        notes.add(f"A row {outcome}, as {fault.kind}", place, fault.mend, detail)
    if not unrated:
        _refuse_great_loss(records, found, notes)
    return usable, usable_ids


def no_rows(table: FmeaTable, faults: Sequence[InputWarning]) -> InputError:
    if not faults:
        problem = "No row is rated: the FMEA has a header and no rows, like a blank template"
        return InputError(problem, table.place, "Fill in a row with its ratings")
    first = faults[0]
    mend = first.mend
    detection = table.fields.get("detection")
    if table.has_ratings and detection and not table.columns[detection[0]].values:
        mend += f"; or give {option('columns', {'detection': 'none'})} to do without detection"
    return InputError(f"No row is rated. {first.problem}", first.place, mend)


def _refuse_great_loss(records: Records, faults: Sequence[Fault | None], notes: Notes) -> None:
    """Refuse a worksheet most of whose rated rows cannot be used. One not yet rated is not lost."""
    lost = sum(
        fault is not None
        and not record.suspicion
        and (not fault.is_blank or any(record.values[1:]))
        for (_, record), fault in zip(records, faults, strict=True)
    )
    kept = faults.count(None)
    if kept and lost > max(kept, 2):
        warnings = [warning for warning in notes.warnings() if "left out" in warning.problem]
        reasons = ". ".join(warning.problem for warning in warnings[:4])
        problem = f"Only {kept:,} of {kept + lost:,} rated rows can be used. {reasons}"
        mends = ". ".join(dict.fromkeys(warning.mend for warning in warnings[:4]))
        raise InputError(problem, warnings[0].place, mends)
