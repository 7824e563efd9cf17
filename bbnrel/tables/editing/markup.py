"""Small changes to the XML of a workbook's part, made in its text so that the rest stays as it is.

None of the elements handled here can hold one of its own name, so patterns suffice.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from functools import cache
from html import unescape

from bbnrel.tables.editing.edits import HIGHLIGHT

# An attribute's value may hold ">".
_ATTRIBUTES = r"""(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*+\s*"""
_START = re.compile(rf"<([\w:.-]+){_ATTRIBUTES}")
_VALUE = r"""\s*=\s*(?:"([^"]*)"|'([^']*)')"""

# The built-in number format that follows the reader's own settings.
_SHORT_DATE = 14


def start_tag(element: str) -> str:
    """An element's name and attributes, up to the closing sign."""
    found = _START.match(element)
    if not found:
        return ""
    return found[0]


@cache
def _attribute_pattern(names: str) -> re.Pattern[str]:
    return re.compile(rf"\s(?:{names}){_VALUE}")


def attribute(element: str, name: str) -> str:
    found = _attribute_pattern(name).search(start_tag(element))
    if not found:
        return ""
    return unescape(found[1] or found[2] or "")


def with_attributes(element: str, **values: object) -> str:
    """Set attributes of an element, and remove those given as None."""
    start = start_tag(element)
    others = _attribute_pattern("|".join(values)).sub("", start).rstrip()
    added = "".join(f' {name}="{value}"' for name, value in values.items() if value is not None)
    return others + added + element[len(start) :]


class XmlPart:
    """An XML document. New markup is written without a prefix, and gets that of the root."""

    def __init__(self, text: str) -> None:
        self.text = text
        root = self.root
        name = root[1:].split()[0]
        self.prefix = name[: name.find(":") + 1]
        self.namespace = attribute(root, f"xmlns:{self.prefix}".rstrip(":"))
        self._patterns: dict[str, re.Pattern[str]] = {}

    @property
    def root(self) -> str:
        """The start tag of the outermost element."""
        found = _START.search(self.text)
        if not found:
            raise ValueError("no XML")
        return found[0]

    def pattern(self, tag: str) -> re.Pattern[str]:
        """Matches a whole element; its one group is the content."""
        if tag not in self._patterns:
            name = re.escape(self.prefix + tag)
            content = ".*?"
            if tag == "sheetData":
                # It is long and there is only one, so its end is looked for from behind.
                content = rf".*(?=</{name}\s*>)|.*"
            # An element that is never closed runs to the end, or each one would search that far.
            pattern = rf"<{name}{_ATTRIBUTES}(?:/>|>({content})(?:</{name}\s*>|\Z))"
            self._patterns[tag] = re.compile(pattern, re.DOTALL)
        return self._patterns[tag]

    def all(self, tag: str, within: str | None = None) -> list[str]:
        if within is None:
            within = self.text
        return [found[0] for found in self.pattern(tag).finditer(within)]

    def find(self, tag: str) -> re.Match[str] | None:
        return self.pattern(tag).search(self.text)

    def content(self, tag: str) -> str:
        """What the first such element holds."""
        return self._first(tag)[1] or ""

    def prefixed(self, markup: str) -> str:
        if not self.prefix:
            return markup
        return re.sub(r"(</?)(?=\w+[\s/>])", rf"\1{self.prefix}", markup)

    def take(self, tag: str) -> str:
        """Remove the first such element, if there is one, and give it."""
        found = self.find(tag)
        if not found:
            return ""
        self._replace(found, "")
        return found[0]

    def set(self, tag: str, **attributes: object) -> None:
        """Set attributes of the first such element."""
        found = self._first(tag)
        self._replace(found, with_attributes(found[0], **attributes))

    def fill(self, tag: str, content: str, **attributes: object) -> None:
        """Replace the content of the first such element."""
        found = self._first(tag)
        start = start_tag(found[0])
        if attributes:
            start = with_attributes(start, **attributes)
        self._replace(found, f"{start}>{self.prefixed(content)}</{self.prefix}{tag}>")

    def append(self, tag: str, markup: str, **attributes: object) -> None:
        self.fill(tag, self.content(tag) + markup, **attributes)

    def insert(self, markup: str, *, after: Sequence[str]) -> None:
        """Add an element behind the last of the siblings that the schema puts before it."""
        at = max(found.end() for tag in after for found in self.pattern(tag).finditer(self.text))
        self.text = self.text[:at] + self.prefixed(markup) + self.text[at:]

    def _first(self, tag: str) -> re.Match[str]:
        found = self.find(tag)
        if not found:
            raise LookupError(tag)
        return found

    def _replace(self, found: re.Match[str], markup: str) -> None:
        self.text = self.text[: found.start()] + markup + self.text[found.end() :]


class Styles:
    """A workbook's cell formats, to which variants of the user's own are added."""

    def __init__(self, part: XmlPart, *, from_1904: bool = False) -> None:
        self.part = part
        # A date is stored as the number of days since this one.
        self.day_zero = date(1899, 12, 30)
        if from_1904:
            self.day_zero = date(1904, 1, 1)
        self.formats = part.all("xf", part.all("cellXfs")[0])
        self.highlight = len(part.all("fill", part.all("fills")[0]))
        self.variants: dict[tuple[int, bool, bool, bool], int] = {}

    def variant(self, number: int, *, marked: bool, general: bool, dated: bool = False) -> int:
        """The number of a format like this one, highlighted, or with no or a date's format."""
        if number >= len(self.formats):
            number = 0
        if not (marked or general or dated):
            return number
        key = number, marked, general, dated
        if key not in self.variants:
            element = self.formats[number]
            if marked:
                element = with_attributes(element, fillId=self.highlight, applyFill=1)
            if dated:
                element = with_attributes(element, numFmtId=_SHORT_DATE, applyNumberFormat=1)
            elif general:
                element = with_attributes(element, numFmtId=0)
            self.variants[key] = len(self.formats)
            self.formats.append(element)
        return self.variants[key]

    def save(self) -> None:
        colours = f'<fgColor rgb="FF{HIGHLIGHT}"/><bgColor indexed="64"/>'
        fill = f'<fill><patternFill patternType="solid">{colours}</patternFill></fill>'
        self.part.append("fills", fill, count=self.highlight + 1)
        self.part.fill("cellXfs", "".join(self.formats), count=len(self.formats))
