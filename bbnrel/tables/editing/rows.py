"""Writing edits and stored values into the rows of a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from html import unescape

from bbnrel.errors import column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.cells import (
    cells_of,
    numbered_rows,
    row_of,
    value_cell,
    with_stored_value,
)
from bbnrel.tables.editing.edits import Edit, SheetEdits
from bbnrel.tables.editing.markup import Styles, XmlPart, attribute, with_attributes

# The stored values of one sheet's formulas, by line and column; None is no value.
StoredByLine = Mapping[int, Mapping[int, str | float | None]]


class RowEditor:
    """Rewrites the rows that change, and passes the others through."""

    def __init__(
        self, sheet: XmlPart, edits: SheetEdits, stored: StoredByLine, styles: Styles
    ) -> None:
        self.sheet = sheet
        self.edits = edits
        self.stored = stored
        self.styles = styles
        self.formula = sheet.pattern("f")
        # Shared formulas whose defining cell was overwritten: the formula, and where it stood.
        self.orphaned: dict[str, tuple[str, str]] = {}

    def rows(self, body: str) -> Iterator[str]:
        """The sheet's rows in order, with any that only the edits have."""
        pending = sorted({*self.edits.cells, *self.stored}, reverse=True)
        for line, row in numbered_rows(self.sheet, body):
            while pending and pending[-1] < line:
                yield self._row("<row/>", pending.pop())
            if pending and pending[-1] == line:
                yield self._row(row, pending.pop())
            elif self.orphaned:
                yield self._row(row, line)
            else:
                yield row
        for line in reversed(pending):
            yield self._row("<row/>", line)

    def _row(self, row: str, line: int) -> str:
        old = cells_of(self.sheet, row, line)
        cells = dict(old)
        stored = self.stored.get(line, {})
        for column in stored.keys() & old.keys():
            cells[column] = with_stored_value(self.sheet, old[column], stored[column])
        for column, edit in self.edits.cells.get(line, {}).items():
            style = self._style(old, column, edit)
            if column not in stored:
                name = f"{column_letters(column)}{line}"
                self._note_orphans(old.get(column, ""), name)
                cells[column] = value_cell(f'r="{name}" s="{style}"', self._value(edit))
            elif column in cells:
                cells[column] = with_attributes(cells[column], s=style)
        if self.orphaned:
            cells = {column: self._with_own_formula(cell) for column, cell in cells.items()}
        return row_of(row, line, cells)

    def _value(self, edit: Edit) -> str | float:
        if edit.is_date:
            return float((date.fromisoformat(str(edit.value)) - self.styles.day_zero).days)
        return edit.value

    def _style(self, cells: Mapping[int, str], column: int, edit: Edit) -> int:
        added = self.edits.columns.get(column)
        if added:
            column = added.like
        style = int(attribute(cells.get(column, ""), "s") or 0)
        # A number format might hide the decimals of a new number, or make it a text.
        general = added is not None or not isinstance(edit.value, str)
        return self.styles.variant(style, marked=edit.marked, general=general, dated=edit.is_date)

    def _note_orphans(self, overwritten: str, name: str) -> None:
        formula = self.formula.search(overwritten)
        if formula and formula[1] and attribute(formula[0], "t") == "shared":
            self.orphaned[attribute(formula[0], "si")] = unescape(formula[1]), name

    def _with_own_formula(self, cell: str) -> str:
        """Give a cell its own copy of a formula that it shared with an overwritten one."""
        formula = self.formula.search(cell)
        if not formula or attribute(formula[0], "si") not in self.orphaned:
            return cell
        from openpyxl.formula.tokenizer import TokenizerError
        from openpyxl.formula.translate import Translator, TranslatorError

        text, origin = self.orphaned[attribute(formula[0], "si")]
        try:
            moved = Translator(f"={text}", origin).translate_formula(attribute(cell, "r"))
        except (TokenizerError, TranslatorError) as error:
            raise ValueError("a shared formula that cannot be moved") from error
        return cell.replace(formula[0], f"<f>{escape(moved[1:])}</f>")
