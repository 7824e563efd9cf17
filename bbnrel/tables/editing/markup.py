"""Small changes to the XML of a workbook's part, made in its text so that the rest stays as it is.

None of the elements handled here can hold one of its own name, so patterns suffice.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import unescape

from bbnrel.tables.editing.copy import HIGHLIGHT

# An attribute's value may hold ">".
_ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*+\s*"""
_START = re.compile(rf"<([\w:.-]+){_ATTRIBUTES}")
_VALUE = r"""\s*=\s*(?:"([^"]*)"|'([^']*)')"""


def start_tag(element: str) -> str:
    """An element's name and attributes, up to the closing sign."""
    found = _START.match(element)
    return found[0] if found else ""


def attribute(element: str, name: str) -> str:
    found = re.search(rf"\s{name}{_VALUE}", start_tag(element))
    return unescape(found[1] or found[2] or "") if found else ""


def with_attributes(element: str, **values: object) -> str:
    """Set attributes of an element, and remove those given as None."""
    start = start_tag(element)
    kept = re.sub(rf"\s(?:{'|'.join(values)}){_VALUE}", "", start).rstrip()
    added = "".join(f' {name}="{value}"' for name, value in values.items() if value is not None)
    return kept + added + element[len(start) :]


class Part:
    """An XML document. New markup is written without a prefix, and gets that of the root."""

    def __init__(self, text: str) -> None:
        self.text = text
        root = _START.search(text)
        if not root:
            raise ValueError("no XML")
        self.prefix = root[1][: root[1].find(":") + 1]
        self.namespace = attribute(root[0], f"xmlns:{self.prefix}".rstrip(":"))

    def pattern(self, tag: str) -> re.Pattern[str]:
        """Matches a whole element; its one group is the content."""
        name = re.escape(self.prefix + tag)
        # An element that is never closed runs to the end, or each one would search that far.
        return re.compile(rf"<{name}{_ATTRIBUTES}(?:/>|>(.*?)(?:</{name}\s*>|\Z))", re.DOTALL)

    def all(self, tag: str, within: str | None = None) -> list[str]:
        text = self.text if within is None else within
        return [found[0] for found in self.pattern(tag).finditer(text)]

    def find(self, tag: str) -> re.Match[str] | None:
        return self.pattern(tag).search(self.text)

    def prefixed(self, markup: str) -> str:
        return re.sub(r"(</?)(?=\w+[\s/>])", rf"\1{self.prefix}", markup) if self.prefix else markup

    def take(self, tag: str) -> str:
        """Remove the first such element, and give it."""
        found = self.find(tag)
        if found:
            self.text = self.text[: found.start()] + self.text[found.end() :]
        return found[0] if found else ""

    def fill(self, tag: str, content: str, **attributes: object) -> None:
        """Replace the content of the first such element."""
        found = self.find(tag)
        if not found:
            raise LookupError(tag)
        start = start_tag(with_attributes(found[0], **attributes) if attributes else found[0])
        element = f"{start}>{self.prefixed(content)}</{self.prefix}{tag}>"
        self.text = self.text[: found.start()] + element + self.text[found.end() :]

    def append(self, tag: str, markup: str, **attributes: object) -> None:
        found = self.find(tag)
        self.fill(tag, (found[1] or "" if found else "") + markup, **attributes)

    def insert(self, markup: str, *, after: Sequence[str]) -> None:
        """Add an element behind the last of the siblings that the schema puts before it."""
        at = max(found.end() for tag in after for found in self.pattern(tag).finditer(self.text))
        self.text = self.text[:at] + self.prefixed(markup) + self.text[at:]


class Styles:
    """A workbook's cell formats, to which variants of the user's own are added."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.formats = part.all("xf", part.all("cellXfs")[0])
        self.highlight = len(part.all("fill", part.all("fills")[0]))
        self.variants: dict[tuple[int, bool, bool], int] = {}

    def variant(self, number: int, *, marked: bool, general: bool) -> int:
        """The number of a format like this one, highlighted or without its number format."""
        key = (number if number < len(self.formats) else 0, marked, general)
        if not (marked or general):
            return key[0]
        if key not in self.variants:
            element = self.formats[key[0]]
            if marked:
                element = with_attributes(element, fillId=self.highlight, applyFill=1)
            if general:
                element = with_attributes(element, numFmtId=0)
            self.variants[key] = len(self.formats)
            self.formats.append(element)
        return self.variants[key]

    def save(self) -> None:
        colours = f'<fgColor rgb="FF{HIGHLIGHT}"/><bgColor indexed="64"/>'
        fill = f'<fill><patternFill patternType="solid">{colours}</patternFill></fill>'
        self.part.append("fills", fill, count=self.highlight + 1)
        self.part.fill("cellXfs", "".join(self.formats), count=len(self.formats))
