"""Decide which of a file's tables are read, and say why if there is none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bbnrel.errors import InputError, Place, column_letters, listing, quote
from bbnrel.fmea.reading.cells import rating
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.tables import FmeaTable
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.options import option
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import cell_text, filled
from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.texts import seen

_DESCRIPTIONS = ("step", "mode", "effect", "cause", "action")


def choose_tables(
    tables: Sequence[FmeaTable], book: Book, names: Mapping[str, str], notes: Notes, unrated: bool
) -> list[FmeaTable]:
    """Keep the tables that hold an FMEA. Raises InputError if there is none."""
    for name, header in names.items():
        if tables and not any(name in table.chosen for table in tables):
            raise no_column(header, max(tables, key=_likeness))
    chosen = [table for table in tables if table.is_sure]
    if unrated:
        described = [t for t in tables if t.is_described and t.body and "rpn" not in t.fields]
        chosen = chosen or described or [t for t in tables if t.is_described]
    chosen = chosen or [table for table in tables if table.is_rated]
    if not chosen:
        raise _no_fmea(tables, book)
    if any("detection" in table.fields and table.has_ratings for table in chosen):
        chosen = [table for table in chosen if "detection" in table.fields]
    lesser = {id(table): why for table in chosen if (why := _lesser(table))}
    if any(table.has_ratings and id(table) not in lesser for table in chosen):
        chosen = [table for table in chosen if id(table) not in lesser]
    chosen_ids = set(map(id, chosen))
    for table in tables:
        if id(table) in chosen_ids:
            _note_guesses(table, notes, unrated)
        elif id(table) in lesser:
            problem = f"A table with ratings is passed over, as {lesser[id(table)]}"
            notes.add(problem, table.place, f"To read it, name its {option('sheet')}")
        elif table.has_ratings and (table.is_rated or table.is_described):
            missing = [name for name in FACTORS if name not in table.fields]
            notes.add(
                f"A table with ratings is passed over, as it has no column for "
                f"{listing(missing or ['a failure mode or cause'])}",
                table.place,
                f"To read it, name its {option('sheet')} and {option('columns')}",
            )
    return chosen


def _lesser(table: FmeaTable) -> str:
    """Why a table does not count beside a proper FMEA, if there is a reason."""
    if not table.has_ratings:
        return ""
    if table.is_revision:
        return "it has only revised ratings, which count only beside the first ones"
    if not table.has_texts:
        return "it does not say what is rated"
    return ""


def _likeness(table: FmeaTable) -> tuple[int, int]:
    return len(table.fields), len(table.body)


def no_column(header: str, table: FmeaTable) -> InputError:
    return InputError(
        f"There is no column {quote(header)}. The headers are: {seen(table.heading.texts)}",
        table.place,
        "Give one of these headers, or its letter",
    )


def _no_fmea(tables: Sequence[FmeaTable], book: Book) -> InputError:
    if not tables:
        problem = "No FMEA is found: there is no header with severity, occurrence and detection"
        return InputError(problem, Place(book.name), "Add a header line above the rows")
    if sideways := next((table for table in tables if _is_sideways(table)), None):
        problem = "No FMEA is read: the ratings are named down a column, and not in a header"
        mend = "Turn the table, so that each failure is a line (Paste Special, Transpose)"
        return InputError(problem, sideways.place, mend)
    table = max(tables, key=_likeness)
    missing = [name for name in FACTORS if name not in table.fields]
    headers = f"The headers are: {seen(table.heading.texts)}"
    worded = [
        column
        for column in table.columns
        if column.texts
        and not column.is_numeric
        and column.concepts & {*missing[:2]} - {"detection"}
        and not column.concepts & {"action", "measure", "controls"}
    ]
    if worded:
        column = worded[0]
        return InputError(
            f"No row is rated: the column {quote(column.label.text)} holds words such as "
            f"{quote(column.texts[0], 30)}, not ratings. {headers}",
            table.place._replace(column=column.index),
            f"Give the ratings as numbers, or name their columns with {_naming(*missing)}",
        )
    if not missing:
        problem = "No FMEA is found, only a table of rating scales"
        return InputError(
            problem, table.place, f"Name the file or {option('sheet')} that holds the rows"
        )
    problem = f"No FMEA is found: there is no column for {listing(missing)}. {headers}"
    if table.is_described:
        problem = f"No column is found for {listing(missing)}. {headers}"
    if len(missing) == 1:
        return InputError(problem, table.place, f"Name it with {_naming(*missing)}")
    return InputError(problem, table.place, f"Name them with {_naming(*missing)}")


def _naming(*fields: str) -> str:
    """How the user names the columns of these fields."""
    return option("columns", dict.fromkeys(fields, "HEADER"))


def _is_sideways(table: FmeaTable) -> bool:
    """Whether lines begin with the names of ratings, and hold ratings."""
    lines = (table.grid.rows[row][:10] for row in table.body[:30])
    rated = (cells for cells in lines if any(map(rating, cells)))
    found = (meaning(cell_text(cells[filled(cells)[0]])) for cells in rated)
    return set(FACTORS[:2]) <= {name for each in found if each.is_name for name in each.concepts}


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
        mend = f"If that is wrong, give {_naming('FIELD')}"
        notes.add(f"Columns are guessed, as {why}: {read}", table.place, mend)
    if table.is_rated and table.is_revision:
        first = shown(table.fields["severity"][0])
        problem = f"There are no first ratings, so revised ones such as {first} are read"
        notes.add(problem, table.place, "Check that this file is the worksheet")
    spread = {at for others in table.spread.values() for at in others}
    for column in (c for c in table.ratings.unread_ratings() if c.index not in spread):
        notes.add(
            "A column seems to hold ratings too, and is not read",
            table.place._replace(column=column.index),
            f"To read it instead, give {_naming('FIELD')}",
            f"The column {shown(column.index)} seems to hold ratings too, and is not read",
        )
    if "detection" not in table.fields and "detection" not in table.chosen and not unrated:
        problem = "There is no detection column, so the RPN is severity × occurrence"
        notes.add(problem, table.place, f"If there is one, give {_naming('detection')}")
    if not table.fields.keys() & set(_DESCRIPTIONS) and any(
        column.texts and not column.is_numeric for column in table.columns
    ):
        problem = "No column is found for the failure mode or its cause"
        notes.add(problem, table.place, f"Give {_naming('mode', 'cause')}")
    if table.grid.hidden:
        mend = f"To read one sheet, give {option('sheet')}"
        notes.add("A hidden sheet is read", table.grid.place(), mend)
