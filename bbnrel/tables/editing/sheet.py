"""Applying edits to the XML of one sheet: cells, merged ranges, widths and drop-downs."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import replace

from bbnrel.tables.editing.areas import area_name, read_area
from bbnrel.tables.editing.edits import DropDown, SheetEdits
from bbnrel.tables.editing.markup import Styles, XmlPart, attribute, with_attributes
from bbnrel.tables.editing.rows import RowEditor, StoredByLine
from bbnrel.tables.grid import Merge

# A sheet's elements must keep the order of the schema.
_BEFORE_MERGES = (
    *("sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios"),
    *("autoFilter", "sortState", "dataConsolidate", "customSheetViews"),
)
_BEFORE_VALIDATIONS = (*_BEFORE_MERGES, "mergeCells", "phoneticPr", "conditionalFormatting")


def fit_to_merges(sheet: XmlPart, edits: SheetEdits) -> tuple[SheetEdits, list[Merge]]:
    """A merged range takes its edits in its first cell if they agree, and is split if not.

    Gives the edits so moved, and the merged ranges that the sheet will have.
    """
    cells = {line: dict(columns) for line, columns in edits.cells.items()}
    lines: dict[int, list[int]] = {}
    for line in sorted(cells):
        for column in cells[line]:
            lines.setdefault(column, []).append(line)
    merges = []
    for element in sheet.all("mergeCell"):
        area = read_area(attribute(element, "ref"))
        inside = [
            (line, column)
            for column, found in lines.items()
            if area.left <= column <= area.right
            for line in found[bisect_right(found, area.top) : bisect_left(found, area.bottom + 2)]
        ]
        if len({cells[line][column].value for line, column in inside}) > 1:
            continue
        merges.append(area)
        moved = [cells[line].pop(column) for line, column in inside]
        if moved:
            cells.setdefault(area.top + 1, {})[area.left] = moved[0]
    return replace(edits, cells=cells), [*merges, *edits.merges]


def edit_layout(
    sheet: XmlPart, edits: SheetEdits, merges: list[Merge], lists: Mapping[DropDown, str]
) -> None:
    """Change all but the cells. `lists` gives each drop-down the range of its choices."""
    body = sheet.content("sheetData")
    # The cells are nearly all of the text, and the searches below need not pass through them.
    sheet.fill("sheetData", "")
    sheet.take("mergeCells")
    if merges:
        elements = "".join(f'<mergeCell ref="{area_name(area)}"/>' for area in merges)
        sheet.insert(f"<mergeCells>{elements}</mergeCells>", after=_BEFORE_MERGES)
    _edit_widths(sheet, edits)
    _add_drop_downs(sheet, lists)
    widen(sheet, "dimension", edits)
    # Or sorting by the filter would leave the added cells behind.
    widen(sheet, "autoFilter", edits)
    sheet.fill("sheetData", body)


def edit_cells(sheet: XmlPart, edits: SheetEdits, stored: StoredByLine, styles: Styles) -> None:
    """Write the edits, and the formulas' new stored values."""
    rows = RowEditor(sheet, edits, stored, styles).rows(sheet.content("sheetData"))
    sheet.fill("sheetData", "".join(rows))


def widen(part: XmlPart, tag: str, edits: SheetEdits) -> None:
    """Stretch the range of the first such element over the added columns."""
    found = part.find(tag)
    if found:
        area = read_area(attribute(found[0], "ref"))
        wider = area._replace(right=max([area.right, *edits.columns]))
        part.text = part.text.replace(found[0], with_attributes(found[0], ref=area_name(wider)), 1)


def offers_choices(sheet: XmlPart, drop: DropDown) -> bool:
    """Whether these cells have a rule of their own already; two may not overlap."""
    ranges = re.findall(r"<[\w:]*dataValidation\s[^<]*?\bsqref=\"([^\"]*)", sheet.text)
    ranges += re.findall(r"<xm:sqref>([^<]*)</xm:sqref>\s*</x14:dataValidation>", sheet.text)
    return any(
        left <= drop.column <= right and top < drop.last_line and bottom + 1 >= drop.first_line
        for top, left, bottom, right in map(read_area, " ".join(ranges).split())
    )


def _edit_widths(sheet: XmlPart, edits: SheetEdits) -> None:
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


def _add_drop_downs(sheet: XmlPart, lists: Mapping[DropDown, str]) -> None:
    # With no error message, a code may also be typed in short.
    rules = "".join(
        f'<dataValidation type="list" allowBlank="1" sqref="'
        f'{_cells_of(drop)}">'
        f"<formula1>{source}</formula1></dataValidation>"
        for drop, source in lists.items()
    )
    if rules:
        if not sheet.find("dataValidations"):
            sheet.insert("<dataValidations/>", after=_BEFORE_VALIDATIONS)
        sheet.append("dataValidations", rules, count=len(sheet.all("dataValidation")) + len(lists))


def _cells_of(drop: DropDown) -> str:
    return area_name(Merge(drop.first_line - 1, drop.column, drop.last_line - 1, drop.column))
