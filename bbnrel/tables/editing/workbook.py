"""Editing an xlsx file part by part, so that whatever is not edited stays byte for byte.

Loading and saving with a library would drop shapes, form controls and the stored value of every
formula, without which a copy cannot be read until a spreadsheet program has opened it.
"""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import unescape
from itertools import chain, count

from bbnrel.errors import InputError, InputWarning, Place, column_letters
from bbnrel.tables.editing.areas import read_area
from bbnrel.tables.editing.cells import value_cell
from bbnrel.tables.editing.edits import Copy, DropDown, SheetEdits
from bbnrel.tables.editing.excel_tables import edit_tables, refresh_pivots, widen_filter_name
from bbnrel.tables.editing.formulas.charts import charts_of, drop_stale_values
from bbnrel.tables.editing.formulas.finding import Address, Formula, find_formulas
from bbnrel.tables.editing.formulas.references import ExcelTable, References
from bbnrel.tables.editing.formulas.stored import Recalculation, StoredValues
from bbnrel.tables.editing.markup import Styles, attribute, with_attributes
from bbnrel.tables.editing.package import Package
from bbnrel.tables.editing.sheet import edit_cells, edit_layout, fit_to_merges, offers_choices
from bbnrel.tables.grid import Merge, building_rows

_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class WorkbookEditor:
    """An xlsx or xlsm file, to be copied once with edits."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.formulas: dict[Address, Formula] = {}
        with self._working():
            self.package = Package(data)
            for sheet, path in self.package.sheets.items():
                if self.package.may_hold_formulas(path):
                    self.formulas |= find_formulas(sheet, self.package.part(path))

    def last_formula_column(self, sheet: str, first_line: int, last_line: int) -> int:
        """The last column that a formula fills in these lines, or -1. It may look blank."""
        columns = (
            column
            for own_sheet, line, column in self.formulas
            if own_sheet == sheet and first_line <= line <= last_line
        )
        return max(columns, default=-1)

    def copy(self, edits: Mapping[str, SheetEdits], *, macros: bool) -> Copy:
        """Apply the edits of each sheet. Gives an xlsx or, with `macros`, an xlsm."""
        with self._working():
            if not macros and self.package.find("vbaProject"):
                problem = "This workbook has macros, which an xlsx file cannot hold"
                raise InputError(problem, Place(self.name), "End the copy's name in .xlsm")
            warnings = self._edit(edits)
            self._ask_for_calculation()
            return Copy(self.package.save(macros=macros), tuple(warnings))

    @contextmanager
    def _working(self) -> Iterator[None]:
        try:
            with building_rows():
                yield
        except InputError:
            raise
        except (LookupError, ValueError, zipfile.BadZipFile, zlib.error, NotImplementedError):
            problem = "This workbook is built in a way that cannot be copied"
            mend = "Save it again from a spreadsheet program, or write a CSV file"
            raise InputError(problem, Place(self.name), mend) from None

    def _edit(self, given: Mapping[str, SheetEdits]) -> list[InputWarning]:
        package = self.package
        edits: dict[str, SheetEdits] = {}
        merges: dict[str, list[Merge]] = {}
        warnings = []
        for name in given:
            edits[name], merges[name] = fit_to_merges(package.sheet(name), given[name])
            warnings += edit_tables(package, edits[name], Place(self.name, name))
            widen_filter_name(package, name, edits[name])
        references = _references(package)
        recalculation = Recalculation(self.name, edits, self.formulas, references)
        values = recalculation.stored_values()
        if charts := charts_of(package):
            changed = [*recalculation.changed_cells(), *values]
            for chart in charts:
                drop_stale_values(chart, changed, references)
        stored = _by_sheet(values)
        lists = _add_lists(package, edits)
        from_1904 = any(
            attribute(element, "date1904") in ("1", "true")
            for element in package.book.all("workbookPr")
        )
        styles = Styles(package.styles(), from_1904=from_1904)
        for name in edits:
            edit_layout(package.sheet(name), edits[name], merges[name], lists[name])
        for name in dict.fromkeys([*edits, *stored]):
            own = edits.get(name, SheetEdits())
            edit_cells(package.sheet(name), own, stored.get(name, {}), styles)
        styles.save()
        refresh_pivots(package, edits)
        return [*recalculation.warnings, *warnings]

    def _ask_for_calculation(self) -> None:
        # The chain may name a formula that is gone; spreadsheet programs build it anew.
        self.package.remove("calcChain")
        book = self.package.book
        calculation = book.take("calcPr") or "<calcPr/>"
        book.insert(with_attributes(calculation, fullCalcOnLoad=1), after=_BEFORE_CALCULATION)


def _references(package: Package) -> References:
    # A name may mean something else on each sheet, and is taken to mean all of that.
    names: dict[str, list[str]] = {}
    for found in package.book.pattern("definedName").finditer(package.book.text):
        name = attribute(found[0], "name").casefold()
        names.setdefault(name, []).append(unescape(found[1] or ""))
    tables = {}
    for sheet, path in package.sheets.items():
        for table in map(package.part, package.linked(path, "table")):
            headers = [attribute(column, "name").casefold() for column in table.all("tableColumn")]
            area = read_area(attribute(table.root, "ref"))
            name = attribute(table.root, "displayName").casefold()
            tables[name] = ExcelTable(sheet, area, headers)
    return References(package.sheets, names, tables)


def _by_sheet(values: StoredValues) -> dict[str, dict[int, dict[int, str | float | None]]]:
    sheets: dict[str, dict[int, dict[int, str | float | None]]] = {}
    for (sheet, line, column), value in values.items():
        sheets.setdefault(sheet, {}).setdefault(line, {})[column] = value
    return sheets


def _add_lists(package: Package, edits: Mapping[str, SheetEdits]) -> dict[str, dict[DropDown, str]]:
    """Put the choices on a sheet of their own. Gives each sheet's drop-downs with their ranges."""
    wanted = {
        name: [drop for drop in own.drop_downs if not offers_choices(package.sheet(name), drop)]
        for name, own in edits.items()
    }
    titles = {drop.choices: drop.title for drops in wanted.values() for drop in drops}
    ranges = {}
    if titles:
        taken = {name.casefold() for name in package.sheets}
        names = chain(["Lists"], (f"Lists{number}" for number in count(1)))
        sheet = next(name for name in names if name.casefold() not in taken)
        package.add_sheet(sheet, _list_sheet([(titles[each], *each) for each in titles]))
        for column, choices in enumerate(titles):
            letter = column_letters(column)
            ranges[choices] = f"{sheet}!${letter}$2:${letter}${len(choices) + 1}"
    return {name: {drop: ranges[drop.choices] for drop in drops} for name, drops in wanted.items()}


def _list_sheet(columns: list[tuple[str, ...]]) -> str:
    rows = []
    for line in range(1, max(map(len, columns)) + 1):
        cells = (
            value_cell(f'r="{column_letters(column)}{line}"', texts[line - 1])
            for column, texts in enumerate(columns)
            if line <= len(texts)
        )
        rows.append(f'<row r="{line}">{"".join(cells)}</row>')
    widths = f'<cols><col min="1" max="{len(columns)}" width="50" customWidth="1"/></cols>'
    return f"{widths}<sheetData>{''.join(rows)}</sheetData>"
