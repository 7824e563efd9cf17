"""The pipe tables of a Markdown document."""

from __future__ import annotations

import html
import re
from dataclasses import replace

from bbnrel.errors import Place
from bbnrel.tables.grid import Cell, Grid, check_cells

MAX_PROSE_LINES = 1000

_RULE = re.compile(r"(?m)^(?=[^\n]*?\|)(?=[^\n]*?-)[ \t>|:-]++\r?$")
_PIPE = re.compile(r"(?<!\\)\|")
_BREAK = re.compile(r"<(?:br|/li|/p) ?/?>", re.IGNORECASE)
_TAG = re.compile(
    r"</?(?:a|b|i|u|p|em|strong|span|font|div|center|code|mark|small|su[bp]|[uo]l|li)\b[^<>]{0,200}>",
    re.IGNORECASE,
)
_LINK = re.compile(r"!?\[([^\[\]]{0,300})\]\([^()]{0,500}\)")
_EMPHASIS = re.compile(r"(?<![\w\\])(\*{1,3}|_{1,3})(?=\S)([^*]{1,500}?)(?<=\S)\1(?!\w)")
_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])")
_CODE = re.compile(r"`[^`]{1,300}`")
_STRUCK = re.compile(r"~~[^~]{1,300}~~")
_NOTE = re.compile(r"\[\^\w{1,20}\]|^:[a-z_]{2,30}: (?=[0-9])|(?<=[0-9])<sup>[a-z*†]</sup>")
# The signs of "$5 to $10" and "5$, 10$" enclose no formula.
_MATH = re.compile(
    r"(?<![\w\\])\$(?:\\(?:text|math)[a-z]{0,2}\{)?(\w[\w.,' ]{0,19})(?<! )\}?\$(?!\w)"
)
_MARKUP = re.compile(r"[*_`<\[\\&~$]|^:")


def has_tables(text: str) -> bool:
    """Whether the text has a table's rule, as in `|---|---|`."""
    return "|" in text and bool(_RULE.search(text))


def read_markdown(text: str, file: str) -> list[Grid]:
    """Give a grid for each table, titled by the heading above it. Its rule is an empty row."""
    check_cells(text.count("|") + text.count("\n"), Place(file))
    lines = [line.strip().lstrip("> ") for line in re.split(r"\r\n|\r|\n", text)]
    grids: list[Grid] = []
    rows: list[list[Cell]] | None = None
    title = ""
    prose: list[tuple[int, str]] = []
    for at, line in enumerate(lines):
        is_header = "|" in line and at + 1 < len(lines) and _RULE.match(lines[at + 1])
        if is_header and rows is None:
            rows = [_cells(line)]
            grids.append(Grid(file, "", rows, first_line=at + 1, separator="|", title=title))
        elif rows is not None and _RULE.match(line):
            rows.append([])
        elif rows is not None and "|" in line:
            rows.append(_cells(line, len(rows[0])))
        elif grids and line.startswith("|") and line.count("|") > 2:
            # A blank line or a remark has broken the table, and its rows go on.
            rows = grids[-1].rows
            rows.extend([] for _ in range(at + 1 - grids[-1].first_line - len(rows)))
            rows.append(_cells(line, len(rows[0])))
        else:
            rows = None
            if line.startswith("#"):
                title = _plain(line.strip("# "))
            elif "1" in line or "=" in line:
                prose.append((at + 1, f"{title}: {_plain(line[:1000])}"))
    if grids:
        grids[0] = replace(grids[0], prose=prose[:MAX_PROSE_LINES])
    return grids


def _cells(line: str, width: int = 0) -> list[Cell]:
    """Split a line. If it is wider than the header, the bars in its `code` are text."""
    cells = _PIPE.split(line.removeprefix("|"))
    if not cells[-1]:
        cells.pop()
    if 0 < width < len(cells):
        return _cells(_CODE.sub(lambda code: _PIPE.sub(r"\\|", code[0]), line))
    return [_plain(cell) for cell in cells]


def _plain(text: str) -> str:
    if _MARKUP.search(text):
        # What is struck out yields to what stands beside it.
        text = _STRUCK.sub("", text).strip() or text.replace("~~", "")
        text = _MATH.sub(r"\1", _NOTE.sub("", _BREAK.sub("\n", text)))
        text = _LINK.sub(r"\1", _TAG.sub("", text))
        text = _EMPHASIS.sub(r"\2", text.replace("**", "").replace("`", ""))
        text = html.unescape(_ESCAPE.sub(r"\1", text))
    return text.strip()
