"""Decide which of a file's tables are read, and say why if there is none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bbnrel.errors import column_letters, listing, quote
from bbnrel.fmea.reading.layout.columns import Column
from bbnrel.fmea.reading.layout.recoding import holds_grades
from bbnrel.fmea.reading.layout.refusals import likeliest, naming, no_columns, no_fmea
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.words import FACTORS, is_sample, is_template, names_round
from bbnrel.options import option
from bbnrel.tables.formats.book import Book

ONLY_REVISED = "it has only revised ratings, and no rows with the same texts have first ones"
_DESCRIPTIONS = ("step", "mode", "effect", "cause", "action")


def choose_tables(
    tables: Sequence[FmeaTable], book: Book, names: Mapping[str, str], notes: Notes, unrated: bool
) -> tuple[list[FmeaTable], list[FmeaTable]]:
    """Give the tables that hold an FMEA, and those beside them that have only revised ratings.

    Raises InputError if there is no FMEA.
    """
    lacking = [text for name, text in names.items() if not any(name in t.chosen for t in tables)]
    if tables and lacking:
        raise no_columns(lacking, likeliest(tables))
    chosen = [table for table in tables if table.is_sure]
    if unrated:
        described = [t for t in tables if t.is_described and t.body and "rpn" not in t.fields]
        chosen = chosen or described or [t for t in tables if t.is_described]
    chosen = chosen or [table for table in tables if table.is_rated]
    if not chosen:
        raise no_fmea(tables, book)
    chosen, samples = _without_samples(chosen, notes)
    has_numbers = any(table.has_ratings and not table.has_words for table in chosen)
    lesser = {id(table): why for table in chosen if (why := _lesser(table, has_numbers))}
    if any(table.has_ratings and id(table) not in lesser for table in chosen):
        chosen = [table for table in chosen if id(table) not in lesser]
    if any("detection" in table.fields and table.has_ratings for table in chosen):
        chosen = [table for table in chosen if "detection" in table.fields]
    _note_templates(chosen, notes)
    chosen_ids, revisions = set(map(id, chosen)), []
    for table in tables:
        if id(table) in chosen_ids:
            _note_guesses(table, notes, unrated)
        elif id(table) in samples or not table.has_ratings:
            continue
        elif table.is_rated and (table.is_revision or _rates_ids_again(table)):
            revisions.append(table)
        elif id(table) in lesser:
            note_passed(table, lesser[id(table)], notes)
        elif table.is_rated or table.is_described:
            missing = [name for name in FACTORS if name not in table.fields]
            notes.add(
                f"A table with ratings is passed over, as it has no column for "
                f"{listing(missing or ['a failure mode or cause'])}",
                table.place,
                f"To read it, name its {option('sheet')} and {option('columns')}",
            )
    return chosen, revisions


def _rates_ids_again(table: FmeaTable) -> bool:
    """Whether a table titled such as "After" names its rows by their ids alone."""
    is_later = names_round(table.title or table.grid.sheet) == "revised"
    return is_later and "row" in table.fields and not table.is_described


def note_passed(table: FmeaTable, reason: str, notes: Notes) -> None:
    problem = f"A table with ratings is passed over, as {reason}"
    notes.add(problem, table.place, f"To read it, name its {option('sheet')}")


def _without_samples(tables: list[FmeaTable], notes: Notes) -> tuple[list[FmeaTable], set[int]]:
    """Pass over the sheets that show how to fill in the form, if the form is filled in."""
    samples = [table for table in tables if is_sample(table.grid.sheet)]
    ids = set(map(id, samples))
    real = [table for table in tables if id(table) not in ids]
    rated = [table for table in samples if table.has_ratings]
    if not (rated and real):
        return tables, set()
    sheets = list(dict.fromkeys(table.grid.sheet for table in rated))
    shown = listing(list(map(quote, sheets)))
    place = rated[0].grid.place()._replace(sheet="")
    if not any(table.has_ratings for table in real):
        problem = f"The form has no rated row, so only its samples are read: {shown}"
        notes.add(problem, place, "Fill in the form")
        return tables, set()
    problem = f"Sheets that hold samples or instructions are passed over: {shown}"
    notes.add(problem, place, f"To read one, give {option('sheet', sheets[0])}")
    return real, ids


def _note_templates(tables: list[FmeaTable], notes: Notes) -> None:
    """Name a template whose rows count beside other sheets'. People do fill in such a sheet."""
    rated = {table.grid.sheet: table.grid for table in tables if table.has_ratings}
    others = [sheet for sheet in rated if not is_template(sheet)]
    if not others:
        return
    for sheet, grid in rated.items():
        if sheet not in others:
            notes.add(
                "The sheet is named like a template or a copy, and its rows are counted too",
                grid.place(),
                f"If they are not real, give {option('sheet', others[0])}, or delete them",
            )


def _lesser(table: FmeaTable, beside_numbers: bool) -> str:
    """Why a table does not count beside a proper FMEA, if there is a reason."""
    if not table.has_ratings:
        return ""
    if table.is_revision:
        return ONLY_REVISED
    if not table.has_texts:
        return "it does not say what is rated"
    if table.has_words and beside_numbers:
        return "they are words, and those of the other tables are numbers"
    return ""


def _note_guesses(table: FmeaTable, notes: Notes, unrated: bool) -> None:
    if not table.has_ratings:
        return

    def shown(at: int) -> str:
        return f"{column_letters(at)} {quote(table.columns[at].label.text, 30)}"

    if guessed := table.ratings.guessed:
        read = ", ".join(f"{shown(table.fields[name][0])} as {name}" for name in guessed)
        why = "no header fits better"
        if table.ratings.confirmed:
            why = "they multiply to the RPN"
        mend = f"If that is wrong, give {naming('FIELD')}"
        notes.add(f"Columns are guessed, as {why}: {read}", table.place, mend)
    if table.is_rated and table.is_revision:
        first = shown(table.fields["severity"][0])
        problem = f"There are no first ratings, so revised ones such as {first} are read"
        notes.add(problem, table.place, "Check that this file is the worksheet")
    spread = {at for others in table.spread.values() for at in others}
    spread.update(table.effect_severities.values(), table.rival_severities)
    unread = (*table.ratings.unread_ratings(), *_revised_in_words(table))
    for column in (c for c in unread if c.index not in spread):
        notes.add(
            "A column seems to hold ratings too, and is not read",
            table.place._replace(column=column.index),
            f"To read it instead, give {naming('FIELD')}",
            f"The column {shown(column.index)} seems to hold ratings too, and is not read",
        )
    if table.is_shifted:
        problem = (
            "The header is one field short of the rows, and is read as if its first were blank"
        )
        notes.add(problem, table.place, "Add a name for the first column")
    is_asked = "detection" in table.chosen or table.unsettled is not None
    if "detection" not in table.fields and not (is_asked or unrated):
        problem = "There is no detection column, so the RPN is severity × occurrence"
        notes.add(problem, table.place, f"If there is one, give {naming('detection')}")
    if not table.fields.keys() & set(_DESCRIPTIONS) and any(
        column.texts and not column.is_numeric for column in table.columns
    ):
        problem = "No column is found for the failure mode or its cause"
        notes.add(problem, table.place, f"Give {naming('mode', 'cause')}")
    mode = table.column("mode")
    if mode is not None and _is_one_of_several_unknown(mode, table):
        problem = f"No header names the failure mode, so {shown(mode)} is taken for it"
        notes.add(problem, table.place, f"If that is wrong, give {naming('mode', 'cause')}")
    if table.grid.hidden:
        mend = f"To read one sheet, give {option('sheet')}"
        notes.add("A hidden sheet is read", table.grid.place(), mend)


def _revised_in_words(table: FmeaTable) -> list[Column]:
    """Revised ratings in words, which cannot stand beside first ones in numbers."""
    taken = {at for columns in table.fields.values() for at in columns}
    return [
        column
        for column in table.columns
        if column.index not in taken and "revised" in column.concepts
        if column.concepts & table.fields.keys() & set(FACTORS) and holds_grades(column)
    ]


def _is_one_of_several_unknown(at: int, table: FmeaTable) -> bool:
    texts = (column for column in table.columns if column.texts and not column.is_numeric)
    unknown = [column.index for column in texts if not column.label.meaning.names]
    return at in unknown and len(unknown) > 1 and "mode" not in table.chosen
