"""The parts of an xlsx file, and the links between them."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile

from bbnrel.files.xml import escape
from bbnrel.tables.editing.markup import XmlPart, attribute

_TYPES = "[Content_Types].xml"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PLAIN_BOOK = f"{_SPREADSHEET}.sheet.main+xml"
_MACRO_BOOK = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_BOOK_TYPE = r"application/vnd[\w.-]+\.(?:sheet|template)(?:\.macroEnabled)?\.main\+xml"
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


class Package:
    """The parts of a workbook. Those that were asked for are saved as they then are."""

    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self.names = {name.casefold(): name for name in self.archive.namelist()}
        self.parts: dict[str, XmlPart] = {}
        self.book = self.part("xl/workbook.xml")
        self.links = self.part("xl/_rels/workbook.xml.rels")
        paths = {attribute(link, "Id"): _path(link) for link in self.links.all("Relationship")}
        self.sheets = {
            attribute(sheet, "name"): paths.get(attribute(sheet, r"\w+:id"), "")
            for sheet in self.book.all("sheet")
        }

    def part(self, path: str) -> XmlPart:
        name = self.names[path.casefold()]
        if name not in self.parts:
            self.parts[name] = XmlPart(self.archive.read(name).decode("utf-8-sig"))
        return self.parts[name]

    def sheet(self, name: str) -> XmlPart:
        return self.part(self.sheets[name])

    def styles(self) -> XmlPart:
        path = self.find("styles")
        if not path:
            path, _ = self.add("styles", "styles.xml", _BARE_STYLES)
        return self.part(path)

    def may_hold_formulas(self, path: str) -> bool:
        if path.casefold() not in self.names:
            return False
        data = self.archive.read(self.names[path.casefold()])
        return any(start in data for start in (b"<f>", b"<f ", b":f>", b":f "))

    def linked(self, path: str, kind: str) -> list[str]:
        """The paths of the parts of this kind that a part links to."""
        folder, name = posixpath.split(path)
        links_path = f"{folder}/_rels/{name}.rels"
        if links_path.casefold() not in self.names:
            return []
        links = self.part(links_path).all("Relationship")
        paths = [_path(link, folder) for link in links if _is_of_kind(link, kind)]
        return [found for found in paths if found.casefold() in self.names]

    def link(self, kind: str) -> str:
        links = self.links.all("Relationship")
        return next((link for link in links if _is_of_kind(link, kind)), "")

    def find(self, kind: str) -> str:
        """The path of the workbook's part of this kind, if it has one."""
        return next(iter(self.linked("xl/workbook.xml", kind)), "")

    def remove(self, kind: str) -> None:
        path = self.find(kind)
        if not path:
            return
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
        self.parts[path] = XmlPart(text)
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

    def save(self, *, macros: bool) -> bytes:
        """The file, as an xlsx or, with `macros`, an xlsm."""
        kind = _PLAIN_BOOK
        if macros:
            kind = _MACRO_BOOK
        types = self.part(_TYPES)
        types.text = re.sub(_BOOK_TYPE, kind, types.text)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name in self.names.values():
                if name in self.parts:
                    data = self.parts[name].text.encode()
                else:
                    data = self.archive.read(name)
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()


def _is_of_kind(link: str, kind: str) -> bool:
    return attribute(link, "Type").endswith(f"/{kind}")


def _path(link: str, folder: str = "xl") -> str:
    return posixpath.normpath(posixpath.join("/", folder, attribute(link, "Target"))).lstrip("/")
