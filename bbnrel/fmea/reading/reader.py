"""Read an FMEA worksheet as it is.

The work is done in steps, a module to each: `header` finds headers, `ratings` and `texts` choose
columns, `choice` keeps the tables that are FMEAs, `records` joins their lines into records,
`repeats` passes over summaries, `checks` checks the records, and `rows` makes the rows.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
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
from bbnrel.fmea.reading.texts import holds_amounts, is_action_cost
from bbnrel.fmea.worksheet import FIELDS, Row, Worksheet
from bbnrel.options import option
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import building_rows
from bbnrel.tables.headers.texts import chosen_fields, columns_named, key
from bbnrel.tables.unused import not_read, suggests
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.units import header_amount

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

    Parameters
    ----------
    source : path or DataFrame
        The worksheet. A DataFrame's column names are its line 1.
    sheet : str, optional
        The name or number of the one sheet to read.
    columns : mapping, optional
        Maps a field to a header, a column letter or "none".
    encoding : str, optional
        The encoding of a text file. By default it is detected.
    scale : str or (int, int), optional
        The lowest and highest rating, as in "1-5". By default it is inferred.
    keep : sequence of str
        Further columns, by header or field, whose text goes into each row's `extra`.
    unrated : bool
        Whether to keep the rows that lack a usable rating, with NaN in its place.

    Returns
    -------
    Worksheet
        The rows. What is left out or guessed is in its `warnings`.

    Raises
    ------
    InputError
        If the file cannot be read, holds no FMEA or no rated row, or if most of its own RPNs are
        not the product of the ratings.

    Examples
    --------
    >>> import pandas as pd
    >>> from bbnrel.fmea import read_worksheet
    >>> table = pd.DataFrame({"Fehlerart": ["Grat"], "B": [7], "A": [4], "E": [3], "RPZ": [84]})
    >>> row = read_worksheet(table).rows[0]
    >>> row.mode, row.ratings.rpn
    ('Grat', 84.0)
    """
    names = chosen_fields(columns, FIELDS)
    if isinstance(keep, str):
        keep = [keep]
    given = None
    if scale is not None:
        given = parse_scale(scale)
    book = open_book(source, sheet=sheet, encoding=encoding)
    with building_rows():
        return _read(book, names, given, keep, unrated)


def _read(
    book: Book, names: Mapping[str, str], scale: Scale | None, keep: Sequence[str], unrated: bool
) -> Worksheet:
    notes, faults = Notes(), Notes()
    tables = choose_tables(find_tables(book.grids, names), book, names, notes, unrated)
    extra = _extra_columns(tables, keep, notes)
    found = [
        (table, read_records(table, [at for at in extra[id(table)].values() if at is not None]))
        for table in tables
    ]
    passed = summaries(found, notes)
    records = [(table, r) for table, of_table in found if id(table) not in passed for r in of_table]
    assumed: list[InputWarning] = []
    if scale is None:
        scale, assumed = infer_scale(tables, [record for _, record in records])
    records, ids = _usable(records, scale, faults, unrated)
    if not records:
        raise _no_rows(tables[0], faults.warnings())
    rated = ((table, r) for table, r in records if None not in r.values)
    for _, of_sheet in groupby(rated, lambda pair: pair[0].grid.sheet):
        check_rpns(list(of_sheet), faults, stop=not unrated)
    rows: list[Row] = []
    layouts, currencies, advice = [], [], []
    for _, pairs in groupby(records, lambda pair: id(pair[0])):
        of_table = list(pairs)
        table = of_table[0][0]
        maker = RowMaker(table, extra[id(table)], scale, faults)
        rows += maker.rows([r for _, r in of_table], ids[len(rows) : len(rows) + len(of_table)])
        layouts.append(table.layout)
        currencies += maker.currencies
        advice += maker.advice.warnings()
        if not unrated:
            assumed += _unused_columns(table, extra[id(table)].values())
    check_one_currency(currencies)
    warnings = (*book.warnings, *notes.warnings(), *assumed, *faults.warnings())
    return Worksheet(
        book.name, tuple(rows), scale, tuple(layouts), warnings, book, notes=tuple(advice)
    )


def _extra_columns(
    tables: Sequence[FmeaTable], keep: Sequence[str], notes: Notes
) -> dict[int, dict[str, int | None]]:
    """Find the columns to keep in each table: by header, else by field, else by letter."""
    extra: dict[int, dict[str, int | None]] = {id(table): {} for table in tables}
    for name in keep:
        for table in tables:
            fields = {key(field): columns[0] for field, columns in table.fields.items()}
            at = fields.get(key(name))
            if at is None or len(columns_named(name, table.heading.texts)) == 1:
                at = locate(name, table.heading, len(table.columns), table.place)
            extra[id(table)][name] = at
        lacking = [table for table in tables if extra[id(table)][name] is None]
        if len(lacking) == len(tables):
            raise no_column(name, tables[0])
        for table in lacking:
            notes.add(f"This table has no column {quote(name)}", table.place, "Add it")
    return extra


def _unused_columns(table: FmeaTable, extra: Iterable[int | None]) -> list[InputWarning]:
    """Beside actions, a second cost or an efficiency would change their ranking."""
    if "action" not in table.fields:
        return []
    taken = {at for columns in table.fields.values() for at in columns}.union(extra)
    unused = []
    for column in table.columns:
        if column.index in taken or not column.texts:
            continue
        header = column.label.text
        is_cost = is_action_cost(column) and "cost" not in table.chosen
        is_efficiency = suggests(header, ["efficiency"]) and holds_amounts(column)
        is_currency = suggests(header, ["currency"]) and _changes_costs(column.texts)
        if is_cost or is_efficiency or (is_currency and "cost" in table.fields):
            unused.append(column.index)
    headers = [column.label.text for column in table.columns]
    mend = (
        "An action is ranked by its revised ratings and by one column of costs, in one currency. "
        "An efficiency belongs in a catalogue of actions"
    )
    return not_read(headers, unused, table.grid.place(table.heading.bottom), mend)


def _changes_costs(currencies: Sequence[str]) -> bool:
    """Whether a column of currencies has several, or one such as "k€"."""
    return len(set(currencies)) > 1 or bool(header_amount(currencies[0]).power)


def _usable(
    records: _Records, scale: Scale, notes: Notes, unrated: bool
) -> tuple[_Records, list[str]]:
    """Keep the records that can be used, with their ids, and note why the others cannot."""
    found = [record_fault(record, table, scale) for table, record in records]
    # Where only one sheet has rated rows, their ids do without its name.
    used = {pair[0].grid.sheet for pair, f in zip(records, found, strict=True) if f is None}
    sheets = {table.grid.sheet for table, _ in records}
    if unrated or not used:
        used = sheets
    named_sheets = sheets
    if len(used) <= 1:
        named_sheets = sheets - used
    ids = row_ids(records, named_sheets)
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
    return usable, usable_ids


def _no_rows(table: FmeaTable, faults: Sequence[InputWarning]) -> InputError:
    if not faults:
        problem = "No row is rated: the FMEA has a header and no rows, like a blank template"
        return InputError(problem, table.place, "Fill in a row with its ratings")
    first = faults[0]
    mend = first.mend
    detection = table.fields.get("detection")
    if table.has_ratings and detection and not table.columns[detection[0]].values:
        mend += f"; or give {option('columns', {'detection': 'none'})} to do without detection"
    return InputError(f"No row is rated. {first.problem}", first.place, mend)
