"""What edits do to a workbook's formulas, and to the values that are stored with them.

LibreOffice, pandas and file previews show a stored value without calculating it. So a formula
that reads a changed cell gets its new value where that is known, and else is left without one.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from bbnrel.errors import InputError, InputWarning, OutputWarning, Place, gather, quote
from bbnrel.tables.editing.areas import area_name, cell_count, contains
from bbnrel.tables.editing.edits import Edit, SheetEdits
from bbnrel.tables.editing.formulas.dependents import Dependents
from bbnrel.tables.editing.formulas.finding import Address, Formula
from bbnrel.tables.editing.formulas.references import References

StoredValues = dict[Address, str | float | None]


class Recalculation:
    """Fits `edits` to the formulas. It takes out those edits that may not replace a formula."""

    def __init__(
        self,
        file: str,
        edits: Mapping[str, SheetEdits],
        formulas: Mapping[Address, Formula],
        references: References,
    ) -> None:
        self.file = file
        self.edits = edits
        self.formulas = dict(formulas)
        self.references = references
        self.warnings: list[InputWarning] = []
        self._settle_replacements()

    def stored_values(self) -> StoredValues:
        """The new stored value of each formula's cell that needs one; None removes it."""
        if not self.formulas:
            return {}
        changed = dict(self._changed_cells())
        if self._are_unread(changed):
            return {}
        affected = self._affected(changed)
        values: StoredValues = {cell: edit.value for cell, edit in changed.items()}
        for formula in affected:
            values.update(dict.fromkeys(formula.cells))
        for formula in affected:
            source = self.references.copied_cell(formula)
            if source:
                values[formula.first_cell] = values.get(source)
        self._warn_of_inputs(affected, values)
        return {cell: value for cell, value in values.items() if cell in self.formulas}

    def changed_cells(self) -> list[Address]:
        return [cell for cell, _ in self._changed_cells()]

    def _edited_cells(self) -> Iterator[tuple[Address, Edit]]:
        for sheet, edits in self.edits.items():
            for line, cells in edits.cells.items():
                for column, edit in cells.items():
                    yield (sheet, line, column), edit

    def _changed_cells(self) -> Iterator[tuple[Address, Edit]]:
        """The edited cells, less the blank ones of added columns."""
        for cell, edit in self._edited_cells():
            if edit.value != "" or not self._is_added(cell):
                yield cell, edit

    def _is_added(self, cell: Address) -> bool:
        sheet, _, column = cell
        return column in self.edits[sheet].columns

    def _is_input(self, cell: Address) -> bool:
        sheet, line, column = cell
        if sheet not in self.edits:
            return False
        return any(contains(area, line, column) for area in self.edits[sheet].inputs)

    def _place(self, cell: Address) -> Place:
        return Place(self.file, *cell)

    def _settle_replacements(self) -> None:
        spared, replaced = [], []
        for cell, edit in list(self._edited_cells()):
            formula = self.formulas.get(cell)
            if formula is None or edit.result:
                continue
            sheet, line, column = cell
            if self.edits[sheet].keeps_formulas:
                del self.edits[sheet].cells[line][column]
                spared.append(self._place(cell))
            elif cell_count(formula.area) > 1:
                raise self._inside_array(cell, formula)
            else:
                del self.formulas[cell]
                replaced.append(self._place(cell))
        self.warnings += gather(
            "The cell holds a formula, which the copy keeps in place of the new value",
            sorted(spared),
            "Clear the cell to have it filled in",
        )
        self.warnings += gather(
            "The copy has a value in place of this formula",
            sorted(replaced),
            "It no longer follows the cells that the formula read",
        )

    def _inside_array(self, cell: Address, formula: Formula) -> InputError:
        return InputError(
            f"This cell is part of the array formula {quote(f'={formula.text}')} in "
            f"{area_name(formula.area)}, so it cannot be changed alone",
            self._place(cell),
            "Paste that range over itself as values, or write a CSV file",
        )

    def _are_unread(self, cells: Collection[Address]) -> bool:
        """A short cut for changes in added columns alone, which formulas seldom reach."""
        if not all(self._is_added(cell) and cell not in self.formulas for cell in cells):
            return False
        last = self.references.last_columns(self.formulas.values())
        return all(column > last.get(sheet, -1) for sheet, _, column in cells)

    def _affected(self, changed: Mapping[Address, Edit]) -> list[Formula]:
        """The formulas whose values may change in a way that the edits do not give."""
        results = [
            (self.formulas[cell], changed[cell]) for cell in changed if cell in self.formulas
        ]
        known = {formula for formula, edit in results if edit.certain}
        if len(known) == len(self.formulas) and all(edit.certain for _, edit in results):
            return []
        dependents = Dependents(dict.fromkeys(self.formulas.values()), self.references)
        first = [formula for formula in dependents.direct(list(changed)) if formula not in known]
        first += [formula for formula, edit in results if not edit.certain]
        untraced = []
        if not all(map(self._is_added, changed)):
            # Among the inputs these number rows or look ratings up, and the analysis needs them.
            untraced = [formula for formula in dependents.untraced if formula not in known]
            first += [formula for formula in untraced if not self._is_input(formula.first_cell)]
        affected = dependents.following(first)
        self._warn_of_kept(set(untraced).difference(affected))
        return affected

    def _warn_of_kept(self, untraced: Collection[Formula]) -> None:
        found = gather(
            "This formula may read any cell, and the copy keeps its stored value",
            sorted(self._place(formula.first_cell) for formula in untraced),
            "If it reads a changed cell, calculate the copy anew in a spreadsheet program",
        )
        self.warnings += [OutputWarning(each.problem, each.place, each.mend) for each in found]

    def _warn_of_inputs(self, affected: list[Formula], values: StoredValues) -> None:
        unknown, following = [], []
        for formula in affected:
            inputs = [cell for cell in formula.cells if self._is_input(cell)]
            if not inputs:
                continue
            cell, source = inputs[0], self.references.copied_cell(formula)
            if values[cell] is None:
                unknown.append(self._place(cell))
            elif source and source[:2] != cell[:2]:
                following.append(self._place(cell))
        self.warnings += gather(
            "This formula reads a changed cell, so the copy stores no value for it",
            sorted(unknown),
            "Open the copy in a spreadsheet program and save it before you analyse it",
        )
        self.warnings += gather(
            "This formula repeats a changed cell of another row, and so it changes too",
            sorted(following),
            "Type its old value into the copy if it should stay",
        )
