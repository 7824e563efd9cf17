"""Excel's tables and filters, and the queries and pivot tables that stand on a sheet's cells."""

from __future__ import annotations

import re
from collections.abc import Mapping

from bbnrel.errors import InputWarning, Place, column_letters, quote
from bbnrel.files.xml import escape
from bbnrel.tables.editing.areas import contains, read_area
from bbnrel.tables.editing.edits import SheetEdits
from bbnrel.tables.editing.markup import XmlPart, attribute
from bbnrel.tables.editing.package import Package
from bbnrel.tables.editing.sheet import widen


def edit_tables(package: Package, edits: SheetEdits, place: Place) -> list[InputWarning]:
    """Take the added columns into the tables of the sheet `place`, so that they sort with them."""
    warnings = []
    for path in package.linked(package.sheets[place.sheet], "table"):
        table = package.part(path)
        queries = [package.part(query) for query in package.linked(path, "queryTable")]
        if queries:
            warnings += _refresh_warnings(table, queries[0], edits, place)
        names = _joining_headers(table, edits)
        if not names:
            continue
        if queries and queries[0].find("queryTableFields"):
            _add_columns(table, names, edits, queries[0])
        elif attribute(table.root, "tableType") in ("", "worksheet"):
            _add_columns(table, names, edits, None)
    return warnings


def widen_filter_name(package: Package, sheet: str, edits: SheetEdits) -> None:
    """A filter's range is also kept under a hidden name, which LibreOffice goes by."""
    number = str(list(package.sheets).index(sheet))
    for element in package.book.all("definedName"):
        is_filter = attribute(element, "name") == "_xlnm._FilterDatabase"
        end = re.search(r":\$([A-Z]{1,3})(\$\d+)?<", element)
        if is_filter and end and attribute(element, "localSheetId") == number:
            last = column_letters(max([read_area(end[1]).right, *edits.columns]))
            wider = element[: end.start(1)] + last + element[end.end(1) :]
            package.book.text = package.book.text.replace(element, wider)


def refresh_pivots(package: Package, edits: Mapping[str, SheetEdits]) -> None:
    """Have the pivot tables that may hold old values of the edited sheets refresh on opening."""
    changed = {
        name
        for name, sheet in edits.items()
        if any(cells.keys() - sheet.columns.keys() for cells in sheet.cells.values())
    }
    if not changed:
        return
    for path in package.linked("xl/workbook.xml", "pivotCacheDefinition"):
        cache = package.part(path)
        for source in cache.all("worksheetSource"):
            if attribute(source, "name") or attribute(source, "sheet") in changed:
                cache.set("pivotCacheDefinition", refreshOnLoad=1)


def _joining_headers(table: XmlPart, edits: SheetEdits) -> list[str]:
    """The headers of the added columns if they can be those of this table, and else none."""
    area = read_area(attribute(table.root, "ref"))
    is_beside = min(edits.columns, default=0) == area.right + 1
    if not is_beside or edits.merges or attribute(table.root, "headerRowCount") == "0":
        return []
    cells = edits.cells.get(area.top + 1, {})
    if not cells.keys() >= edits.columns.keys():
        return []
    names = [str(cells[column].value) for column in sorted(edits.columns)]
    taken = {"", *(attribute(column, "name").casefold() for column in table.all("tableColumn"))}
    if taken.isdisjoint(map(str.casefold, names)):
        return names
    return []


def _add_columns(
    table: XmlPart, names: list[str], edits: SheetEdits, query: XmlPart | None
) -> None:
    for name in names:
        present = table.all("tableColumn")
        number = max(int(attribute(column, "id")) for column in present) + 1
        attributes = f'id="{number}" name="{escape(name)}"'
        if query:
            field = _add_unbound_field(query, number)
            attributes += f' uniqueName="{number}" queryTableFieldId="{field}"'
        table.append("tableColumns", f"<tableColumn {attributes}/>", count=len(present) + 1)
    widen(table, "table", edits)
    widen(table, "autoFilter", edits)


def _add_unbound_field(query: XmlPart, column: int) -> int:
    """Tell a query of a column that it does not fill, and give the id of that field."""
    refresh, fields = query.all("queryTableRefresh")[0], query.all("queryTableField")
    after_last = max(int(attribute(field, "id")) for field in fields) + 1
    number = max(after_last, int(attribute(refresh, "nextId") or 0))
    unbound = int(attribute(refresh, "unboundColumnsRight") or 0) + 1
    element = f'<queryTableField id="{number}" dataBound="0" tableColumnId="{column}"/>'
    query.append("queryTableFields", element, count=len(fields) + 1)
    query.set("queryTableRefresh", nextId=number + 1, unboundColumnsRight=unbound)
    return number


def _refresh_warnings(
    table: XmlPart, query: XmlPart, edits: SheetEdits, place: Place
) -> list[InputWarning]:
    area = read_area(attribute(table.root, "ref"))
    unbound = sum(
        int(attribute(refresh, "unboundColumnsRight") or 0)
        for refresh in query.all("queryTableRefresh")
    )
    from_query = area._replace(right=area.right - unbound)
    for line, cells in sorted(edits.cells.items()):
        for column in sorted(cells):
            if contains(from_query, line, column):
                name = quote(attribute(table.root, "displayName"))
                problem = f"A query fills the table {name}, and a refresh undoes the changes in it"
                cell = place._replace(line=line, column=column)
                return [InputWarning(problem, cell, "Make them in the query's source too")]
    return []
