"""The text of a BIF file as nested statements, each with its line."""

from __future__ import annotations

import re
from typing import NamedTuple

from bbnrel.errors import InputError, Place, quote

_MAX_DEPTH = 3
_STRING = r'"[^"\n]*"'
# The slashes of http:// in a property begin no comment.
_COMMENT = re.compile(rf"({_STRING})|(?<!:)//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_PIECE = re.compile(rf'((?:[^{{}};"]++|{_STRING}|")*+)([{{}};]|\Z)')


class Statement(NamedTuple):
    """The text up to a semicolon or a brace, and the statements within the braces."""

    text: str
    place: Place
    inner: list[Statement]

    def after(self, keyword: str) -> str | None:
        """What follows the keyword, if the statement begins with it."""
        size = len(keyword)
        if self.text[:size].lower() != keyword or self.text[size : size + 1].isalpha():
            return None
        return self.text[size:].strip()


def statements(text: str, name: str) -> list[Statement]:
    text = re.sub(r"\r\n?", "\n", text)
    text = _COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text)
    blocks, line = [Statement("", Place(name), [])], 1
    for found in _PIECE.finditer(text):
        words, end = found.groups()
        body = words.lstrip()
        place = Place(name, line=line + words.count("\n", 0, len(words) - len(body)))
        line += words.count("\n")
        statement = Statement(body.rstrip(), place, [])
        if body or end == "{":
            blocks[-1].inner.append(statement)
        if end == "{":
            blocks.append(statement)
        elif end == "}":
            blocks.pop()
        if not blocks:
            raise InputError("This } closes nothing", Place(name, line=line), "Remove it")
        if len(blocks) > _MAX_DEPTH + 1:
            break
    if len(blocks) > 1:
        problem = f"The block {quote(blocks[1].text)} is not closed"
        raise InputError(problem, blocks[1].place, "Add a }, or check that the file is whole")
    return blocks[0].inner


def names(text: str) -> list[str]:
    """Split a list by its quotes or its commas or, if it has neither, by its spaces."""
    if '"' in text:
        return [word.strip('"').strip() for word in re.findall(rf"{_STRING}|[^\s,]+", text)]
    if "," not in text:
        return text.split()
    return [word.strip() for word in text.split(",") if word.strip()]
