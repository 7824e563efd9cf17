"""A copy of a user's table with some cells changed, as a workbook or as CSV."""

from __future__ import annotations

from collections.abc import Mapping

from bbnrel.errors import InputError, Place
from bbnrel.tables.editing.areas import MAX_COLUMNS
from bbnrel.tables.editing.edits import Copy, SheetEdits
from bbnrel.tables.editing.package import is_package
from bbnrel.tables.editing.values import ValuesWorkbook, copy_as_csv
from bbnrel.tables.editing.workbook import WorkbookEditor
from bbnrel.tables.formats.book import Book


def keeps_layout(book: Book) -> bool:
    """Whether a workbook copy has the source's formats and formulas, and not just its values."""
    return book.source is not None and is_package(book.source.data)


class Copier:
    """Makes one copy of a book, as ".xlsx", ".xlsm" or ".csv".

    An xlsx or xlsm is edited as it is, and any other source becomes a workbook of its values.
    """

    def __init__(self, book: Book, suffix: str) -> None:
        self.book = book
        self.suffix = suffix
        self.editor = None
        if book.source and suffix != ".csv" and keeps_layout(book):
            self.editor = WorkbookEditor(book.source.data, book.name)

    def last_formula_column(self, sheet: str, first_line: int, last_line: int) -> int:
        """The last column in these lines where the copy will have a formula, or -1."""
        if self.editor is None:
            return -1
        return self.editor.last_formula_column(sheet, first_line, last_line)

    def copy(self, edits: Mapping[str, SheetEdits]) -> Copy:
        if self.suffix == ".csv":
            return copy_as_csv(self.book, edits)
        for sheet, changed in edits.items():
            if max(changed.columns, default=0) >= MAX_COLUMNS:
                problem, place = (
                    "The sheet has no room for more columns",
                    Place(self.book.name, sheet),
                )
                raise InputError(problem, place, "Delete the stray cells far right")
        macros = self.suffix == ".xlsm"
        if self.editor:
            return self.editor.copy(edits, macros=macros)
        values = ValuesWorkbook(self.book)
        renamed = {values.names[sheet]: changed for sheet, changed in edits.items()}
        copy = WorkbookEditor(values.content, self.book.name).copy(renamed, macros=macros)
        return Copy(copy.content, (*values.warnings, *copy.warnings))
