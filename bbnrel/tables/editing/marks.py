"""A copy of a user's table with cells coloured and commented, and a sheet that lists them.

No value changes. Marking a marked copy replaces the marks of the earlier run.
"""

from __future__ import annotations

import math
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.areas import read_area
from bbnrel.tables.editing.cells import cells_of, numbered_rows, row_of, value_cell
from bbnrel.tables.editing.comments import Spot, set_comments
from bbnrel.tables.editing.copy import keeps_layout
from bbnrel.tables.editing.edits import Copy
from bbnrel.tables.editing.markup import XmlPart, attribute, with_attributes
from bbnrel.tables.editing.package import Package
from bbnrel.tables.editing.values import ValuesWorkbook
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import building_rows

_FOOTER = "Written by bbnrel, and replaced by its next run"
_LONGEST_CELL = 30_000


class Mark(NamedTuple):
    """`colour` is RRGGBB. Of several marks on a cell, the first gives the colour."""

    place: Place
    colour: str
    text: str


class Listing(NamedTuple):
    """A sheet to add. Each line has the colour of its first cell, or none, and its texts."""

    name: str
    headers: Mapping[str, int]
    lines: Sequence[tuple[str, Sequence[str]]]


def copy_with_marks(book: Book, suffix: str, marks: Sequence[Mark], listing: Listing) -> Copy:
    """Give an xlsx or xlsm. `listing.headers` has the width of each column."""
    warnings: list[InputWarning] = []
    names = {grid.sheet: grid.sheet for grid in book.grids}
    if book.source and keeps_layout(book):
        content = book.source.data
    else:
        values = ValuesWorkbook(book)
        content, names, warnings = values.content, values.names, values.warnings
    try:
        with building_rows():
            package = Package(content)
            if suffix != ".xlsm" and package.find("vbaProject"):
                problem = "This workbook has macros, which an xlsx file cannot hold"
                raise InputError(problem, Place(book.name), "End the copy's name in .xlsm")
            formats = _Formats(package.styles())
            for sheet, name in names.items():
                own = [mark for mark in marks if mark.place.sheet == sheet]
                _mark_sheet(package, name, own, formats)
            _add_listing(package, listing, formats)
            formats.save()
            return Copy(package.save(macros=suffix == ".xlsm"), tuple(warnings))
    except InputError:
        raise
    except (LookupError, ValueError, zipfile.BadZipFile, zlib.error):
        problem = "This workbook is built in a way that cannot be copied"
        mend = "Save it again from a spreadsheet program"
        raise InputError(problem, Place(book.name), mend) from None


class _Formats:
    """A workbook's cell formats, and coloured variants of them."""

    def __init__(self, part: XmlPart) -> None:
        self.part = part
        self.formats = part.all("xf", part.all("cellXfs")[0])
        self.fills = part.all("fill", part.all("fills")[0])
        self.fonts = part.all("font", part.all("fonts")[0])
        self._variants: dict[tuple[int, str], int] = {}

    def _number(self, elements: list[str], element: str) -> int:
        if element not in elements:
            elements.append(element)
        return elements.index(element)

    def coloured(self, number: int, colour: str) -> int:
        """The number of a format like this one, filled with a colour or with none."""
        if (number, colour) not in self._variants:
            fill = 0
            if colour:
                colours = f'<fgColor rgb="FF{colour}"/><bgColor indexed="64"/>'
                pattern = f'<fill><patternFill patternType="solid">{colours}</patternFill></fill>'
                fill = self._number(self.fills, self.part.prefixed(pattern))
            known = self.formats[min(number, len(self.formats) - 1)]
            element = with_attributes(known, fillId=fill, applyFill=1)
            self._variants[number, colour] = self._number(self.formats, element)
        return self._variants[number, colour]

    def wrapping(self, *, bold: bool) -> int:
        font = '<font><sz val="10"/><name val="Arial"/></font>'
        if bold:
            font = font.replace("<font>", "<font><b/>")
        number = self._number(self.fonts, self.part.prefixed(font))
        element = (
            f'<xf numFmtId="0" fontId="{number}" fillId="0" borderId="0" applyFont="1" '
            'applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>'
        )
        return self._number(self.formats, self.part.prefixed(element))

    def save(self) -> None:
        lists = {"fonts": self.fonts, "fills": self.fills, "cellXfs": self.formats}
        for tag, elements in lists.items():
            self.part.fill(tag, "".join(elements), count=len(elements))


def _mark_sheet(package: Package, name: str, marks: Sequence[Mark], formats: _Formats) -> None:
    if not (marks or package.linked(package.sheets.get(name, ""), "comments")):
        return
    sheet = package.sheet(name)
    spots = [(mark.place.line or 1, mark.place.column or 0) for mark in marks]
    corners = _merged_corners(sheet, set(spots))
    colours: dict[int, dict[int, str]] = {}
    texts: dict[Spot, dict[str, None]] = {}
    for spot, mark in zip(spots, marks, strict=True):
        line, column = corners.get(spot, spot)
        colours.setdefault(line, {}).setdefault(column, mark.colour)
        texts.setdefault((line, column), {})[mark.text] = None
    earlier = set_comments(package, name, {spot: "\n\n".join(own) for spot, own in texts.items()})
    for line, column in earlier:
        colours.setdefault(line, {}).setdefault(column, "")
    rows = []
    for line, row in numbered_rows(sheet, sheet.content("sheetData")):
        if line in colours:
            cells = cells_of(sheet, row, line)
            for column, colour in colours[line].items():
                cell = cells.get(column) or f'<c r="{column_letters(column)}{line}"/>'
                style = formats.coloured(int(attribute(cell, "s") or 0), colour)
                cells[column] = with_attributes(cell, s=style)
            row = row_of(row, line, cells)
        rows.append(row)
    sheet.fill("sheetData", "".join(rows))


def _merged_corners(sheet: XmlPart, spots: set[Spot]) -> dict[Spot, Spot]:
    """The first cell of the merged range that each of these cells lies in."""
    columns = {column for _, column in spots}
    last_line = max((line for line, _ in spots), default=0)
    corners = {}
    for element in sheet.all("mergeCell"):
        top, left, bottom, right = read_area(attribute(element, "ref"))
        for column in columns:
            if left <= column <= right:
                for line in range(top + 1, min(bottom + 1, last_line) + 1):
                    corners[line, column] = top + 1, left
    return corners


def _add_listing(package: Package, listing: Listing, formats: _Formats) -> None:
    body = _listing_body(listing, formats)
    for name, path in package.sheets.items():
        if name.startswith(listing.name) and _is_listing(package.part(path)):
            namespace = package.book.namespace
            package.parts[package.names[path.casefold()]] = XmlPart(
                f'<worksheet xmlns="{namespace}">{body}</worksheet>'
            )
            return
    taken = {name.casefold() for name in package.sheets}
    names = (f"{listing.name} {number}".removesuffix(" 1") for number in count(1))
    package.add_sheet(next(name for name in names if name.casefold() not in taken), body)


def _is_listing(sheet: XmlPart) -> bool:
    """Whether an earlier run wrote this sheet, which its page footer says."""
    return any(_FOOTER in footer for footer in sheet.all("oddFooter"))


def _listing_body(listing: Listing, formats: _Formats) -> str:
    widths = list(listing.headers.values())
    plain, bold = formats.wrapping(bold=False), formats.wrapping(bold=True)
    rows = [_row(1, list(listing.headers), [bold] * len(widths), widths)]
    for line, (colour, texts) in enumerate(listing.lines, 2):
        styles = [formats.coloured(plain, colour)] + [plain] * (len(widths) - 1)
        rows.append(_row(line, texts, styles, widths))
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        for number, width in enumerate(widths, 1)
    )
    return (
        '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
        f"</sheetViews><cols>{columns}</cols><sheetData>{''.join(rows)}</sheetData>"
        '<pageSetup orientation="landscape" fitToHeight="0"/>'
        f"<headerFooter><oddFooter>&amp;L{escape(_FOOTER)}</oddFooter></headerFooter>"
    )


def _row(line: int, texts: Sequence[str], styles: Sequence[int], widths: Sequence[int]) -> str:
    cells = (
        value_cell(f'r="{column_letters(column)}{line}" s="{style}"', text[:_LONGEST_CELL])
        for column, (text, style) in enumerate(zip(texts, styles, strict=True))
    )
    needed = max(math.ceil(len(text) / width) for text, width in zip(texts, widths, strict=True))
    height = 13 * min(max(needed, 1), 12) + 4
    return f'<row r="{line}" ht="{height}" customHeight="1">{"".join(cells)}</row>'
