"""Applying edits to the XML of one sheet: cells, merged ranges, widths and drop-downs."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from html import unescape

from bbnrel.errors import column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.copy import MAX_COLUMNS, MAX_LINES, DropDown, Edit, SheetEdits
from bbnrel.tables.editing.markup import Part, Styles, attribute, start_tag, with_attributes
from bbnrel.tables.grid import Merge, column_index

# A sheet's elements must keep the order of the schema.
_BEFORE_MERGES = (
    *("sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios"),
    *("autoFilter", "sortState", "dataConsolidate", "customSheetViews"),
)
_BEFORE_VALIDATIONS = (*_BEFORE_MERGES, "mergeCells", "phoneticPr", "conditionalFormatting")

_ADDRESS = re.compile(r"""<[^>]*?\sr\s*=\s*["']([A-Za-z]{1,3})""")

_Cells = dict[int, dict[int, Edit]]


def edit_sheet(
    sheet: Part, edits: SheetEdits, styles: Styles, lists: Mapping[DropDown, str]
) -> None:
    """Change the sheet in place. `lists` gives each drop-down the range of its choices."""
    body = sheet.all("sheetData")[0]
    # The cells are nearly all of the text, and the searches below need not pass through them.
    sheet.fill("sheetData", "")
    cells = {line: dict(columns) for line, columns in edits.cells.items()}
    _edit_merges(sheet, cells, edits.merges)
    _edit_widths(sheet, edits)
    _add_drop_downs(sheet, lists)
    _widen(sheet, "dimension", edits)
    # Or sorting by the filter would leave the added cells behind.
    _widen(sheet, "autoFilter", edits)
    sheet.fill("sheetData", "".join(_Rows(sheet, edits, styles).edited(body, cells)))


def widen_table(table: Part, edits: SheetEdits) -> None:
    """Take the added columns into an Excel table that ends beside them, so they sort with it."""
    area = _area(attribute(table.all("table")[0], "ref"))
    cells = edits.cells.get(area.top + 1, {})
    names = [
        str(cells[column].value) if column in cells else "" for column in sorted(edits.columns)
    ]
    present = table.all("tableColumn")
    taken = {"", *(attribute(column, "name").casefold() for column in present)}
    beside = min(edits.columns, default=0) == area.right + 1
    if beside and not edits.merges and taken.isdisjoint(map(str.casefold, names)):
        first = max(int(attribute(column, "id")) for column in present) + 1
        added = (
            f'<tableColumn id="{n}" name="{escape(name)}"/>' for n, name in enumerate(names, first)
        )
        table.append("tableColumns", "".join(added), count=len(present) + len(names))
        _widen(table, "table", edits)
        _widen(table, "autoFilter", edits)


def _widen(part: Part, tag: str, edits: SheetEdits) -> None:
    if found := part.find(tag):
        area = _area(attribute(found[0], "ref"))
        wider = area._replace(right=max([area.right, *edits.columns]))
        part.text = part.text.replace(found[0], with_attributes(found[0], ref=_name(wider)), 1)


def offers_choices(sheet: Part, drop: DropDown) -> bool:
    """Whether these cells have a rule of their own already; two may not overlap."""
    ranges = re.findall(r"<[\w:]*dataValidation\s[^<]*?\bsqref=\"([^\"]*)", sheet.text)
    ranges += re.findall(r"<xm:sqref>([^<]*)</xm:sqref>\s*</x14:dataValidation>", sheet.text)
    return any(
        left <= drop.column <= right and top < drop.last_line and bottom + 1 >= drop.first_line
        for top, left, bottom, right in map(_area, " ".join(ranges).split())
    )


def text_cell(attributes: str, text: str) -> str:
    # In a workbook _x0041_ stands for "A", unless its own first sign is written that way.
    literal = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(text))
    return f'<c {attributes} t="inlineStr"><is><t xml:space="preserve">{literal}</t></is></c>'


def _area(name: str) -> Merge:
    """Read `B2:C3`, `B2`, `B:C` or `2:3`."""
    corners = re.findall(r"([A-Z]{0,3})(\d{0,7}):", f"{name.replace('$', '').upper()}:")
    (left, top), (right, bottom) = corners[0], corners[-1]
    last = column_index(right) if right else MAX_COLUMNS - 1
    return Merge(int(top or 1) - 1, column_index(left or "A"), int(bottom or MAX_LINES) - 1, last)


def _name(area: Merge) -> str:
    top, left, bottom, right = area
    return f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"


def _edit_merges(sheet: Part, cells: _Cells, added: list[Merge]) -> None:
    """A merged range takes its edits in its first cell if they agree, and is split if not."""
    lines: dict[int, list[int]] = {}
    for line in sorted(cells):
        for column in cells[line]:
            lines.setdefault(column, []).append(line)
    kept = []
    for element in sheet.all("mergeCell", sheet.take("mergeCells")):
        area = _area(attribute(element, "ref"))
        inside = [
            (line, column)
            for column, found in lines.items()
            if area.left <= column <= area.right
            for line in found[bisect_right(found, area.top) : bisect_left(found, area.bottom + 2)]
        ]
        if len({cells[line][column].value for line, column in inside}) > 1:
            continue
        kept.append(area)
        if moved := [cells[line].pop(column) for line, column in inside]:
            cells.setdefault(area.top + 1, {})[area.left] = moved[0]
    if merges := "".join(f'<mergeCell ref="{_name(area)}"/>' for area in (*kept, *added)):
        sheet.insert(f"<mergeCells>{merges}</mergeCells>", after=_BEFORE_MERGES)


def _edit_widths(sheet: Part, edits: SheetEdits) -> None:
    """Give the added columns their widths, cutting them out of any range that is hidden or set."""
    if not edits.columns:
        return
    spans = {
        column + 1: f'<col min="{column + 1}" max="{column + 1}" width="{width}" customWidth="1"/>'
        for column, (_, width) in edits.columns.items()
    }
    cuts = sorted(spans)
    for element in sheet.all("col"):
        first, last = int(attribute(element, "min")), int(attribute(element, "max"))
        for cut in (*(cut for cut in cuts if first <= cut <= last), last + 1):
            if first < cut:
                spans[first] = with_attributes(element, min=first, max=cut - 1)
            first = cut + 1
    while sheet.take("cols"):
        pass
    data = sheet.all("sheetData")[0]
    widths = "".join(spans[first] for first in sorted(spans))
    sheet.text = sheet.text.replace(data, sheet.prefixed(f"<cols>{widths}</cols>") + data, 1)


def _add_drop_downs(sheet: Part, lists: Mapping[DropDown, str]) -> None:
    # With no error message, a code may also be typed in short.
    rules = "".join(
        f'<dataValidation type="list" allowBlank="1" sqref="'
        f'{_name(Merge(drop.first_line - 1, drop.column, drop.last_line - 1, drop.column))}">'
        f"<formula1>{source}</formula1></dataValidation>"
        for drop, source in lists.items()
    )
    if rules:
        if not sheet.find("dataValidations"):
            sheet.insert("<dataValidations/>", after=_BEFORE_VALIDATIONS)
        sheet.append("dataValidations", rules, count=len(sheet.all("dataValidation")) + len(lists))


class _Rows:
    def __init__(self, sheet: Part, edits: SheetEdits, styles: Styles) -> None:
        self.sheet = sheet
        self.columns = edits.columns
        self.styles = styles
        self.cell, self.formula = sheet.pattern("c"), sheet.pattern("f")
        # Shared formulas whose defining cell was overwritten: the formula, and where it stood.
        self.orphaned: dict[str, tuple[str, str]] = {}

    def edited(self, body: str, cells: _Cells) -> Iterator[str]:
        """The sheet's rows in order, with any that only the edits have."""
        pending = sorted(cells, reverse=True)
        line = 0
        for row in self.sheet.all("row", body):
            line = int(attribute(row, "r") or line + 1)
            while pending and pending[-1] < line:
                yield self.row("<row/>", pending[-1], cells[pending.pop()])
            if pending and pending[-1] == line:
                yield self.row(row, line, cells[pending.pop()])
            else:
                yield self.row(row, line, {}) if self.orphaned else row
        for line in reversed(pending):
            yield self.row("<row/>", line, cells[line])

    def row(self, row: str, line: int, edits: Mapping[int, Edit]) -> str:
        cells: dict[int, str] = {}
        column = -1
        for found in self.cell.finditer(row):
            if address := _ADDRESS.match(found[0]):
                column = column_index(address[1])
                cells[column] = found[0]
            else:
                column += 1
                cells[column] = with_attributes(found[0], r=f"{column_letters(column)}{line}")
        written = {}
        for column, edit in edits.items():
            new = self.columns.get(column)
            style = int(attribute(cells.get(new.like if new else column, ""), "s") or 0)
            general = bool(new) or not isinstance(edit.value, str)
            style = self.styles.variant(style, marked=edit.marked, general=general)
            name = f"{column_letters(column)}{line}"
            written[column] = self.written(name, style, edit, cells.get(column, ""))
        cells |= written
        content = "".join(cells[column] for column in sorted(cells))
        if self.orphaned:
            content = self.cell.sub(self.adopt, content)
        return f"{start_tag(with_attributes(row, r=line, spans=None))}>{content}</row>"

    def written(self, name: str, style: int, edit: Edit, old: str) -> str:
        attributes = f'r="{name}" s="{style}"'
        formula = self.formula.search(old)
        if formula and edit.result:
            if isinstance(edit.value, str):
                return f'<c {attributes} t="str">{formula[0]}<v>{escape(edit.value)}</v></c>'
            return f"<c {attributes}>{formula[0]}<v>{edit.value:.15g}</v></c>"
        if formula and formula[1] and attribute(formula[0], "t") == "shared":
            self.orphaned[attribute(formula[0], "si")] = unescape(formula[1]), name
        if not isinstance(edit.value, str):
            return f"<c {attributes}><v>{edit.value:.15g}</v></c>"
        return text_cell(attributes, edit.value) if edit.value else f"<c {attributes}/>"

    def adopt(self, cell: re.Match[str]) -> str:
        """Give a cell its own copy of a formula that it shared with an overwritten one."""
        formula = self.formula.search(cell[0])
        if not formula or attribute(formula[0], "si") not in self.orphaned:
            return cell[0]
        from openpyxl.formula.translate import Translator

        text, origin = self.orphaned[attribute(formula[0], "si")]
        moved = Translator(f"={text}", origin).translate_formula(attribute(cell[0], "r"))
        return cell[0].replace(formula[0], f"<f>{escape(moved[1:])}</f>")
