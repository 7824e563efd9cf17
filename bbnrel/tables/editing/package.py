"""Editing an xlsx file part by part, so that whatever is not edited stays byte for byte.

Loading and saving with a library would drop shapes, form controls and the stored value of every
formula, without which a copy cannot be read until a spreadsheet program has opened it.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping

from bbnrel.errors import InputError, Place, column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.copy import DropDown, SheetEdits
from bbnrel.tables.editing.markup import Part, Styles, attribute, with_attributes
from bbnrel.tables.editing.sheet import edit_sheet, offers_choices, text_cell, widen_table

_TYPES = "[Content_Types].xml"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PLAIN_BOOK = f"{_SPREADSHEET}.sheet.main+xml"
_MACRO_BOOK = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_BOOK_TYPE = r"application/vnd[\w.-]+\.(?:sheet|template)(?:\.macroEnabled)?\.main\+xml"
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")
_BARE_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="1"><font/></fonts><fills count="2"><fill>'
    '<patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellXfs count="1"><xf/></cellXfs></styleSheet>'
)


def is_package(data: bytes) -> bool:
    """Whether this is an xlsx or xlsm file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, ValueError):
        return False


def edit_package(data: bytes, edits: Mapping[str, SheetEdits], name: str, *, macros: bool) -> bytes:
    """Apply the edits of each sheet, and give the file as an xlsx or, with `macros`, an xlsm."""
    try:
        package = _Package(data)
        if not macros and package.find("vbaProject"):
            problem = "This workbook has macros, which an xlsx file cannot hold"
            raise InputError(problem, Place(name), "End the copy's name in .xlsm")
        _edit(package, edits)
        types = package.part(_TYPES)
        types.text = re.sub(_BOOK_TYPE, _MACRO_BOOK if macros else _PLAIN_BOOK, types.text)
        return package.save()
    except InputError:
        raise
    except (LookupError, ValueError, zipfile.BadZipFile, zlib.error, NotImplementedError):
        problem = "This workbook is built in a way that cannot be copied"
        mend = "Save it again from a spreadsheet program, or write a CSV file"
        raise InputError(problem, Place(name), mend) from None


def _edit(package: _Package, edits: Mapping[str, SheetEdits]) -> None:
    path = package.find("styles") or package.add("styles", "styles.xml", _BARE_STYLES)[0]
    styles = Styles(package.part(path))
    sheets = {name: package.part(package.sheets[name]) for name in edits}
    wanted = {
        name: [drop for drop in edits[name].drop_downs if not offers_choices(sheet, drop)]
        for name, sheet in sheets.items()
    }
    sources = _add_lists(package, [drop for drops in wanted.values() for drop in drops])
    for name, sheet in sheets.items():
        edit_sheet(sheet, edits[name], styles, {d: sources[d.choices] for d in wanted[name]})
        for table in package.tables(name):
            widen_table(table, edits[name])
    styles.save()
    # The chain may name a formula that is gone; spreadsheet programs build it anew.
    package.remove("calcChain")
    calculation = package.book.take("calcPr") or "<calcPr/>"
    recalculating = with_attributes(calculation, fullCalcOnLoad=1)
    package.book.insert(recalculating, after=_BEFORE_CALCULATION)


def _add_lists(package: _Package, drop_downs: list[DropDown]) -> dict[tuple[str, ...], str]:
    """Put the choices on a sheet of their own, and give the range of each list."""
    lists = {drop.choices: drop.title for drop in drop_downs}
    if not lists:
        return {}
    taken = {name.casefold() for name in package.sheets}
    names = (f"Lists{number or ''}" for number in range(len(taken) + 1))
    name = next(name for name in names if name.casefold() not in taken)
    columns = [(title, *choices) for choices, title in lists.items()]
    rows = (
        "".join(
            text_cell(f'r="{column_letters(at)}{line}"', texts[line - 1])
            for at, texts in enumerate(columns)
            if line <= len(texts)
        )
        for line in range(1, max(map(len, columns)) + 1)
    )
    body = "".join(f'<row r="{line}">{cells}</row>' for line, cells in enumerate(rows, 1))
    widths = f'<cols><col min="1" max="{len(columns)}" width="50" customWidth="1"/></cols>'
    package.add_sheet(name, f"{widths}<sheetData>{body}</sheetData>")
    return {
        choices: f"{name}!${column_letters(at)}$2:${column_letters(at)}${len(choices) + 1}"
        for at, choices in enumerate(lists)
    }


class _Package:
    """The parts of a workbook. Those that were asked for as a `Part` are saved as they then are."""

    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self.names = {name.casefold(): name for name in self.archive.namelist()}
        self.parts: dict[str, Part] = {}
        self.book = self.part("xl/workbook.xml")
        self.links = self.part("xl/_rels/workbook.xml.rels")
        paths = {attribute(link, "Id"): _path(link) for link in self.links.all("Relationship")}
        self.sheets = {
            attribute(sheet, "name"): paths.get(attribute(sheet, r"\w+:id"), "")
            for sheet in self.book.all("sheet")
        }

    def part(self, path: str) -> Part:
        name = self.names[path.casefold()]
        if name not in self.parts:
            self.parts[name] = Part(self.archive.read(name).decode("utf-8-sig"))
        return self.parts[name]

    def tables(self, sheet: str) -> list[Part]:
        """The parts of a sheet's Excel tables."""
        folder, name = posixpath.split(self.sheets[sheet])
        path = f"{folder}/_rels/{name}.rels"
        links = self.part(path).all("Relationship") if path.casefold() in self.names else []
        own = (link for link in links if attribute(link, "Type").endswith("/table"))
        return [self.part(_path(link, folder)) for link in own]

    def link(self, kind: str) -> str:
        links = self.links.all("Relationship")
        return next((link for link in links if attribute(link, "Type").endswith(f"/{kind}")), "")

    def find(self, kind: str) -> str:
        """The path of the workbook's part of this kind, if it has one."""
        link = self.link(kind)
        return _path(link) if link and _path(link).casefold() in self.names else ""

    def remove(self, kind: str) -> None:
        if path := self.find(kind):
            self.links.text = self.links.text.replace(self.link(kind), "")
            types = self.part(_TYPES)
            for override in types.all("Override"):
                if attribute(override, "PartName") == f"/{path}":
                    types.text = types.text.replace(override, "")
            del self.names[path.casefold()]

    def add(self, kind: str, target: str, text: str) -> tuple[str, str]:
        """Add a part, and give its path and the id of the workbook's link to it."""
        path, link = f"xl/{target}", f"rId{kind}{len(self.names)}"
        self.names[path.casefold()] = path
        self.parts[path] = Part(text)
        family = attribute(self.link("worksheet"), "Type").removesuffix("worksheet")
        self.links.append(
            "Relationships", f'<Relationship Id="{link}" Type="{family}{kind}" Target="{target}"/>'
        )
        self.part(_TYPES).append(
            "Types", f'<Override PartName="/{path}" ContentType="{_SPREADSHEET}.{kind}+xml"/>'
        )
        return path, link

    def add_sheet(self, name: str, body: str) -> None:
        sheets = self.book.all("sheet")
        number = max(int(attribute(sheet, "sheetId") or 0) for sheet in sheets) + 1
        while f"xl/worksheets/sheet{number}.xml" in self.names:
            number += 1
        text = f'<worksheet xmlns="{self.book.namespace}">{body}</worksheet>'
        _, link = self.add("worksheet", f"worksheets/sheet{number}.xml", text)
        # The prefix of the link may be declared on each sheet, not on the workbook.
        declared = "".join(re.findall(r' xmlns:\w+="[^"]*"', sheets[0]))
        key = re.findall(r"\s(\w+:id)=", sheets[0])[0]
        self.book.append(
            "sheets", f'<sheet{declared} name="{escape(name)}" sheetId="{number}" {key}="{link}"/>'
        )

    def save(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name in self.names.values():
                part = self.parts.get(name)
                data = part.text.encode() if part else self.archive.read(name)
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()


def _path(link: str, folder: str = "xl") -> str:
    return posixpath.normpath(posixpath.join("/", folder, attribute(link, "Target"))).lstrip("/")
