"""Surveys of the workbooks that are zipped XML: xlsx and ods."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence
from pyexpat import ParserCreate

from bbnrel.tables.formats.survey.summary import ERROR, Archive, Survey
from bbnrel.tables.grid import MAX_CELLS, Merge, check_cells, column_index
from bbnrel.tables.values.units import header_amount

# A sheet may hold millions of cells, so patterns pick out the few that matter.
_WITH_VALUE = rb"""["'][^<>]{0,200}+(?<!/)>"""
_FAR_COLUMN = re.compile(rb"""r=["']([A-Za-z]{2,7})[0-9]+""" + _WITH_VALUE)
_FAR_ROW = re.compile(rb"""r=["'][A-Za-z]+([0-9]{4,12})""" + _WITH_VALUE)
_CELL = rb'c (?=[^<>]{0,200}?\br="([A-Z]{1,3})([0-9]{1,7})")'
_ERROR = re.compile(
    _CELL + rb'[^<>]{0,200}?\bt="e"[^<>]*+>(?:<[^v<>]*f\b[^<]*+){0,2}(?:<v>([^<]+))?'
)
_UNSAVED = re.compile(
    _CELL + rb"([^<>]{0,200}+)>\s*+<(?:\w+:)?f\b[^<>]{0,200}+>(?:([^<]*+)</(?:\w+:)?f>)?\s*+"
    rb"(<(?:\w+:)?v ?/>|<v></v>)?\s*+</(?:\w+:)?c>"
)
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})"')
_STYLED = re.compile(_CELL + rb'[^<>]{0,200}?\bs="([0-9]{1,6})"[^<>]{0,200}+(?<!/)>')
_SIGN = re.compile(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)|([$€£¥₹₩₽])')
_DIVIDES = re.compile(r"[0#],+(?![0#,])")
_STYLES = "xl/styles.xml"
_LONGEST_CELL = 2**20

_Start = Callable[[str, dict[str, str]], None]


def _walk(archive: Archive, part: str, start: _Start) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = ParserCreate()
    parser.StartElementHandler = start
    parser.StartDoctypeDeclHandler = refuse
    for chunk in archive.chunks(part):
        parser.Parse(chunk)
    parser.Parse(b"", True)


def sheet_parts(archive: Archive, workbook: str) -> dict[str, str]:
    """Map the id of each relationship of a workbook part to the part that it names."""
    folder, name = posixpath.split(workbook)
    parts = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        if "Id" in attributes:
            path = posixpath.join("/", folder, attributes.get("Target", ""))
            path = posixpath.normpath(path).lstrip("/").lower()
            parts[attributes["Id"]] = path.replace("xl/xl/", "xl/")

    _walk(archive, posixpath.join(folder, "_rels", f"{name}.rels"), start)
    return parts


def survey_xlsx(archive: Archive, workbook: str) -> dict[str, Survey]:
    """Survey each sheet, by name. Narrow or short sheets are given a size that bounds them."""
    parts, sheets = sheet_parts(archive, workbook), {}
    properties: dict[str, str] = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == "workbookPr":
            properties.update(attributes)
        if tag.rpartition(":")[2] == "sheet":
            link = next(value for name, value in attributes.items() if name.endswith(":id"))
            sheets[attributes["name"]] = parts.get(link, "")

    _walk(archive, workbook, start)
    sheets = {name: part for name, part in sheets.items() if part in archive.parts}
    archive.check_size(sum(archive.parts[part].file_size for part in sheets.values()))
    formats = _number_formats(archive)
    styles = _money_styles(formats)
    surveys = {name: _survey_sheet(archive, part, styles) for name, part in sheets.items()}
    for survey in surveys.values():
        survey.from_1904 = properties.get("date1904") in ("1", "true")
        survey.lacks_percent_formats = not any("%" in code for code in formats)
    return surveys


def _number_formats(archive: Archive) -> list[str]:
    """The number format of each style; of those that are built in, only the percentages."""
    codes = {"9": "0%", "10": "0.00%"}
    formats: list[str] = []
    section = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal section
        name = tag.rpartition(":")[2]
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif (section, name) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
        elif (section, name) == ("cellXfs", "xf"):
            formats.append(attributes.get("numFmtId", ""))

    if _STYLES in archive.parts:
        _walk(archive, _STYLES, start)
    return [codes.get(number, "") for number in formats]


def _money_styles(formats: Sequence[str]) -> dict[bytes, str]:
    """What each style writes beside money: thousands, or a currency if there are several."""
    signs = {code: sign for code in set(formats) if (sign := _currency_sign(code))}
    units = {code: header_amount(sign) for code, sign in signs.items()}
    # After a comma, as in `0,"k€"`, the format itself divides, and the cell holds whole units.
    divided = {code for code in units if units[code].power and _DIVIDES.search(code)}
    currencies = {code for code in units if units[code].currencies} - divided
    shown = {code for code in units if units[code].power} - divided
    if len({signs[code] for code in currencies}) > 1:
        shown |= currencies
    return {b"%d" % at: signs[code] for at, code in enumerate(formats) if code in shown}


def _currency_sign(code: str) -> str:
    """What a number format such as `#,##0 [$€-407]` writes beside a positive number."""
    found = _SIGN.findall(code.partition(";")[0])
    return "".join(text for parts in found for text in parts).strip()


def _whole_cells(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Cut a sheet's XML between rows, or failing that between elements."""
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        cut = max(text.rfind(b"row>", -_LONGEST_CELL), 0) or text.rfind(b"<", -_LONGEST_CELL)
        yield text[:cut]
        rest = text[cut:]
    yield rest


def _survey_sheet(archive: Archive, part: str, styles: dict[bytes, str]) -> Survey:
    survey = Survey(height=1000, width=26)

    def at(letters: bytes, digits: bytes) -> tuple[int, int]:
        return int(digits) - 1, column_index(letters.decode())

    for text in _whole_cells(archive.chunks(part)):
        survey.values += text.count(b"v>") // 2 + text.count(b"is>") // 2
        check_cells(survey.values, archive.place)
        for letters in set(_FAR_COLUMN.findall(text)):
            survey.reach(0, column_index(letters.decode()))
        survey.reach(max(map(int, set(_FAR_ROW.findall(text))), default=1) - 1, 0)
        for found in _MERGE.findall(text):
            survey.merges.append(Merge(*at(*found[:2]), *at(*found[2:])))
        if b't="e"' in text:
            for letters, digits, shown in _ERROR.findall(text):
                survey.errors[at(letters, digits)] = shown.decode(errors="replace") or ERROR
        if styles:
            for letters, digits, style in _STYLED.findall(text):
                if style in styles:
                    survey.money_formats[at(letters, digits)] = styles[style]
        if b"<f" not in text and b":f" not in text:
            continue
        for letters, digits, tag, formula, value in _UNSAVED.findall(text):
            # A formula whose result is the empty text has been worked out.
            if not (value and b't="str"' in tag):
                survey.unsaved[at(letters, digits)] = formula.decode(errors="replace")
    return survey


class _OdsWalk:
    """Counts rows and columns, which an ods gives by repetition and not by address."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.from_1904 = False
        self.row = self.next_row = self.column = self.copies = self.spaces = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell(attributes)
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += max(1, int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            self.survey = self.surveys.setdefault(attributes.get("table:name", ""), Survey())
            self.next_row = self.survey.height
            self.survey.from_1904 = self.from_1904
        elif tag == "table:null-date":
            self.from_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif tag == "text:s":
            self.spaces += abs(int(attributes.get("text:c", 1))) * min(self.copies, MAX_CELLS)
            self.archive.check_size(self.spaces)

    def cell(self, attributes: dict[str, str]) -> None:
        survey, at = self.survey, (self.row, self.column)
        repeats = max(1, int(attributes.get("table:number-columns-repeated", 1)))
        self.column += repeats
        self.copies = repeats * (self.next_row - self.row)
        formula = attributes.get("table:formula")
        if any(name.startswith("office:") for name in attributes):
            survey.reach(self.next_row - 1, self.column - 1)
        elif formula and "calcext:value-type" not in attributes:
            survey.unsaved[at] = formula
        if attributes.get("calcext:value-type") == "error":
            survey.errors[at] = ERROR
        down = int(attributes.get("table:number-rows-spanned", 1))
        across = int(attributes.get("table:number-columns-spanned", 1))
        if down > 1 or across > 1:
            survey.merges.append(Merge(*at, at[0] + down - 1, at[1] + across - 1))


def survey_ods(archive: Archive) -> dict[str, Survey]:
    """Survey each sheet, by name."""
    walk = _OdsWalk(archive)
    _walk(archive, "content.xml", walk.start)
    return walk.surveys
