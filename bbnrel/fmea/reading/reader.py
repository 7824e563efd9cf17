"""Read an FMEA worksheet as it is.

`layout` finds the tables and their columns, `rows` joins their lines into rows and checks them,
and `meaning` settles what the ratings stand for.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

from bbnrel._progress import Advance, progress
from bbnrel.errors import InputWarning, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.reading.again import taken_as_read
from bbnrel.fmea.reading.layout.assigning import Guidance, locate
from bbnrel.fmea.reading.layout.choice import ONLY_REVISED, choose_tables, note_passed
from bbnrel.fmea.reading.layout.finding import find_tables
from bbnrel.fmea.reading.layout.recoding import of_words
from bbnrel.fmea.reading.layout.refusals import no_columns
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.layout.texts import holds_amounts, is_action_cost
from bbnrel.fmea.reading.meaning.legend import high_detection_is_good, statements
from bbnrel.fmea.reading.meaning.scales import Stated, parse_scales, settle_scales
from bbnrel.fmea.reading.meaning.settling import settle_order, settle_words, turned_round
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.amounts import cost_fault, currencies_beside
from bbnrel.fmea.reading.rows.checks import check_rpns
from bbnrel.fmea.reading.rows.joining import read_records
from bbnrel.fmea.reading.rows.making import RowMaker
from bbnrel.fmea.reading.rows.record import Record, Records
from bbnrel.fmea.reading.rows.repeats import summaries
from bbnrel.fmea.reading.rows.rounds import join_rounds
from bbnrel.fmea.reading.rows.usable import no_rows, usable_records
from bbnrel.fmea.worksheet import FIELDS, Row, Worksheet
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import building_rows
from bbnrel.tables.headers.texts import chosen_fields, columns_named, key
from bbnrel.tables.unused import not_read, suggests
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.units import header_amount

if TYPE_CHECKING:
    from pandas import DataFrame


def read_worksheet(
    source: FilePath | DataFrame | Worksheet,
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
    source : path, DataFrame or Worksheet
        The worksheet. A DataFrame's column names are its line 1. A `Worksheet` is taken as it is.
    sheet : str, optional
        The name or number of the one sheet to read.
    columns : mapping, optional
        Maps a field to a header, a column letter or "none".
    encoding : str, optional
        The encoding of a text file. By default it is detected.
    scale : str or (int, int), optional
        The lowest and highest rating, as in "1-5", or "5-1" where 1 is the worst. One rating may
        have a scale or words of its own: "severity=1-4; detection=High,Medium,Low". By default
        it is inferred.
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
        If the file cannot be read, holds no FMEA or no rated row, if most of its rows cannot be
        used, or if most of its own RPNs are not the product of the ratings.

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
    if isinstance(source, Worksheet):
        given = {"sheet": sheet, "columns": columns, "encoding": encoding, "scale": scale}
        return taken_as_read(source, given, keep, unrated=unrated)
    stated = parse_scales(scale)
    book = open_book(source, sheet=sheet, encoding=encoding)
    lines = sum(len(grid.rows) for grid in book.grids)
    with building_rows(), progress("Reading the worksheet", 2 * lines) as advance:
        return _read(book, names, stated, keep, unrated, advance)


def _read(
    book: Book,
    names: Mapping[str, str],
    stated: Mapping[str, Stated],
    keep: Sequence[str],
    unrated: bool,
    advance: Advance,
) -> Worksheet:
    notes, faults = Notes(), Notes()
    legend = statements(book.grids)
    words = {name: of_words(each.words, each.scale) for name, each in stated.items() if each.words}
    found = find_tables(book.grids, Guidance(names, words, high_detection_is_good(legend)))
    tables, revisions = choose_tables(found, book, names, notes, unrated)
    recoded, assumed = settle_words([*tables, *revisions])
    extra = _extra_columns(tables, keep, notes)
    records = _records(tables, revisions, extra, notes, advance)
    settled = settle_scales(tables, [record for _, record in records], stated)
    turned, by_legend = settle_order(tables, legend, stated, settled.scales)
    recoded |= dict.fromkeys(turned, "counted from the other end, since 1 is the worst")
    assumed += [*settled.warnings, *by_legend]
    records, ids = usable_records(records, settled.scales, faults, unrated)
    if not records:
        raise no_rows(tables[0], faults.warnings())
    rated = ((table, r) for table, r in records if None not in r.values)
    for _, of_sheet in groupby(rated, lambda pair: pair[0].grid.sheet):
        check_rpns(list(of_sheet), faults, stop=not unrated)
    rows: list[Row] = []
    layouts, currencies, advice, beside = [], [], [], []
    for _, pairs in groupby(records, lambda pair: id(pair[0])):
        of_table = list(pairs)
        table = of_table[0][0]
        maker = RowMaker(table, extra[id(table)], settled.scales, faults)
        own_ids = ids[len(rows) : len(rows) + len(of_table)]
        rows += maker.rows([record for _, record in of_table], own_ids, advance)
        layouts.append(replace(table.layout, recoded=recoded))
        currencies += [*maker.actions.currencies, *maker.amounts.currencies]
        advice += maker.advice.warnings()
        beside += currencies_beside(table, [record for _, record in of_table])
        if not unrated:
            assumed += _unused_columns(table, extra[id(table)].values())
    check_one_currency(currencies)
    if turned:
        rows = [turned_round(row, turned, settled.scales) for row in rows]
    return Worksheet(
        book.name,
        tuple(rows),
        settled.scales.widest,
        tuple(layouts),
        (*book.warnings, *notes.warnings(), *assumed, *faults.warnings()),
        book,
        scale_is_inferred=settled.is_inferred,
        notes=tuple(advice),
        _scales=settled.scales,
        _cost_fault=cost_fault(currencies, beside),
    )


def _records(
    tables: Sequence[FmeaTable],
    revisions: Sequence[FmeaTable],
    extra: Mapping[int, Mapping[str, int | None]],
    notes: Notes,
    advance: Advance,
) -> Records:
    """The records of the tables, less those that repeat others or only give revised ratings."""
    records: Records = []
    for table in (*tables, *revisions):
        kept = [at for at in extra.get(id(table), {}).values() if at is not None]
        records += [(table, record) for record in read_records(table, kept, advance)]
    records, joined = join_rounds(records, notes)
    by_table: dict[int, list[Record]] = {id(table): [] for table in tables}
    for table, record in records:
        by_table.get(id(table), []).append(record)
    for table in revisions:
        if id(table) not in joined:
            note_passed(table, ONLY_REVISED, notes)
    found = [(table, by_table[id(table)]) for table in tables if by_table[id(table)]]
    passed = summaries(found, notes)
    return [(table, r) for table, of_table in found if id(table) not in passed for r in of_table]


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
            raise no_columns([name], tables[0])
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
