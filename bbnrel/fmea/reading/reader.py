"""Read an FMEA worksheet as it is.

The work is done in steps, a module to each: `reader_header` finds headers, `reader_ratings` and
`reader_texts` choose columns, `reader_choice` keeps the tables that are FMEAs, `reader_records`
joins their lines into records, `reader_repeats` passes over summaries, `reader_checks` checks the
records, and `reader_rows` makes the rows.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.reading.checks import Scale, check_rpns, infer_scale, parse_scale, record_fault
from bbnrel.fmea.reading.choice import choose_tables, no_column
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.records import Record, read_records
from bbnrel.fmea.reading.repeats import summaries
from bbnrel.fmea.reading.rows import RowMaker, row_ids
from bbnrel.fmea.reading.tables import FmeaTable, find_tables, locate
from bbnrel.fmea.worksheet import FIELDS, Row, Worksheet
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import building_rows
from bbnrel.tables.headers.texts import chosen_fields, columns_named, key

if TYPE_CHECKING:
    from pandas import DataFrame

_Records = list[tuple[FmeaTable, Record]]


def read_worksheet(
    source: FilePath | DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
    keep: Sequence[str] = (),
    unrated: bool = False,
) -> Worksheet:
    """Read every FMEA table of a workbook, a text file, standard input (`-`) or a DataFrame.

    `columns` maps a field to a header, a column letter or "none". `keep` names columns, by header
    or field, whose text goes into `Row.extra`. With `unrated`, rows that lack a usable rating are
    kept, with NaN in its place. What is left out or guessed is in the result's `warnings`.

    Raises InputError if the file cannot be read, holds no FMEA or no rated row, or if most of its
    own RPNs are not the product of the ratings.
    """
    names = chosen_fields(columns, FIELDS)
    given = None if scale is None else parse_scale(scale)
    book = open_book(source, sheet=sheet, encoding=encoding)
    with building_rows():
        return _read(book, names, given, keep, unrated)


def _read(
    book: Book, names: Mapping[str, str], scale: Scale | None, keep: Sequence[str], unrated: bool
) -> Worksheet:
    notes, faults = Notes(), Notes()
    tables = choose_tables(find_tables(book.grids, names), book, names, notes, unrated)
    kept = _kept_columns(tables, keep, notes)
    found = [
        (table, read_records(table, [at for at in kept[id(table)].values() if at is not None]))
        for table in tables
    ]
    passed = summaries(found, notes)
    records = [(table, r) for table, of_table in found if id(table) not in passed for r in of_table]
    inferred: list[InputWarning] = []
    if scale is None:
        scale, inferred = infer_scale(tables, [record for _, record in records])
    records, ids = _usable(records, scale, faults, unrated)
    if not records:
        raise _no_rows(tables[0], faults.warnings())
    rated = ((table, r) for table, r in records if None not in r.values)
    for _, of_sheet in groupby(rated, lambda pair: pair[0].grid.sheet):
        check_rpns(list(of_sheet), faults, stop=not unrated)
    rows: list[Row] = []
    layouts = []
    for _, pairs in groupby(records, lambda pair: id(pair[0])):
        of_table = list(pairs)
        table = of_table[0][0]
        maker = RowMaker(table, kept[id(table)], scale, faults)
        rows += maker.rows([r for _, r in of_table], ids[len(rows) : len(rows) + len(of_table)])
        layouts.append(table.layout)
    warnings = (*book.warnings, *notes.warnings(), *inferred, *faults.warnings())
    return Worksheet(book.name, tuple(rows), scale, tuple(layouts), warnings, book)


def _kept_columns(
    tables: Sequence[FmeaTable], keep: Sequence[str], notes: Notes
) -> dict[int, dict[str, int | None]]:
    """Find the columns to keep in each table: by header, else by field, else by letter."""
    kept: dict[int, dict[str, int | None]] = {id(table): {} for table in tables}
    for name in keep:
        for table in tables:
            fields = {key(field): columns[0] for field, columns in table.fields.items()}
            at = fields.get(key(name))
            if at is None or len(columns_named(name, table.heading.texts)) == 1:
                at = locate(name, table.heading, len(table.columns), table.place)
            kept[id(table)][name] = at
        lacking = [table for table in tables if kept[id(table)][name] is None]
        if len(lacking) == len(tables):
            raise no_column(name, tables[0])
        for table in lacking:
            notes.add(f"This table has no column {quote(name)}", table.place, "Add it")
    return kept


def _usable(
    records: _Records, scale: Scale, notes: Notes, unrated: bool
) -> tuple[_Records, list[str]]:
    """Keep the records that can be used, with their ids, and note why the others cannot."""
    found = [record_fault(record, table, scale) for table, record in records]
    # Where only one sheet has rated rows, their ids do without its name.
    used = {pair[0].grid.sheet for pair, f in zip(records, found, strict=True) if f is None}
    sheets = {table.grid.sheet for table, _ in records}
    used = sheets if unrated or not used else used
    ids = row_ids(records, sheets if len(used) > 1 else sheets - used)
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
        outcome = "counts as not rated" if unrated and fault.is_of_rating else "is left out"
        place = table.grid.place(record.line.row, fault.column)
        which = "This row" if name.endswith(f"line {place.line}") else f"Row {name}"
        detail = f"{which} {outcome}: {fault.detail}"
        notes.add(f"A row {outcome}, as {fault.kind}", place, fault.mend, detail)
    return usable, usable_ids


def _no_rows(table: FmeaTable, faults: Sequence[InputWarning]) -> InputError:
    if not faults:
        problem = "No row is rated: the FMEA has a header and no rows, like a blank template"
        return InputError(problem, table.place, "Fill in a row with its ratings")
    first = faults[0]
    mend = first.mend
    detection = table.fields.get("detection")
    if table.has_ratings and detection and not table.columns[detection[0]].values:
        mend += "; or give --column detection=none to do without detection"
    return InputError(f"No row is rated. {first.problem}", first.place, mend)
