"""A report as text: the answer first, and no line spent needlessly."""

from __future__ import annotations

import shutil
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from bbnrel.report.document import Fact, Report, ReportTable
from bbnrel.report.formats import cells, clean, show
from bbnrel.report.wrapping import cut, measure, wrap

SCREEN_LINES = 23  # Of 24: the prompt takes one.
# A table that may take this many lines is not shortened to fit the screen.
WHOLE = 1000
_FEWEST_ROWS = 2
_WIDEST = 160
_NARROWEST_TEXT = 8
_DEEPEST = 8
_PLAIN_SIGNS = {
    "×": "x", "–": "-", "—": "-", "−": "-", "─": "-", "·": "*", "→": "->", "≤": "<=", "≥": ">=",
    "±": "+/-", "≈": "~", "‘": "'", "’": "'", "“": '"', "”": '"', "α": "alpha", "β": "beta",
    "η": "eta", "λ": "lambda", "σ": "sigma", "χ": "chi",
}  # fmt: skip


class _Line(NamedTuple):
    text: str
    style: str = ""


class _Screen(NamedTuple):
    width: int
    encoding: str

    def spell(self, text: str) -> str:
        """Respell what the console cannot show, before any width is measured."""
        if text.isascii() or self.encoding.lower().startswith("utf"):
            return text
        return "".join(map(self._letter, text))

    def _letter(self, letter: str) -> str:
        if letter.encode(self.encoding, "ignore"):
            return letter
        bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        return _PLAIN_SIGNS.get(letter) or bare or "?"

    def prose(self, texts: Sequence[str], style: str = "") -> list[_Line]:
        wrapped = (wrap(self.spell(clean(text)), self.width) for text in texts if text)
        return [_Line(line, style) for lines in wrapped for line in lines]


_USUAL = _Screen(80, "utf-8")


def print_report(report: Report, *, full: bool) -> None:
    """Print the summary or, with `full`, every row in full and the assumptions too."""
    width = min(max(shutil.get_terminal_size().columns, 40), _WIDEST)
    screen = _Screen(width, getattr(sys.stdout, "encoding", None) or "utf-8")
    blocks = _blocks(report, screen, full)
    tight = sum(map(len, blocks))
    spaced = tight + len(blocks) - 1
    # Blank lines go only where they alone would push the answer off the screen.
    crowded = spaced > SCREEN_LINES and tight <= SCREEN_LINES + 2
    lines: list[_Line] = []
    for block in blocks:
        if lines and not crowded:
            lines.append(_Line(""))
        lines += block
    _print(lines)


def fit_screen(report: Report) -> Report:
    """Shorten the longest tables of the summary until it fits 80 × 24, or none can be shorter.

    A table with remarks is not shortened to make room for them. They go first, if they must.
    """
    if any(table.remarks for table in report.tables):
        fitted = _shortened(report, spare_remarks=True)
        if sum(map(len, _blocks(fitted, _USUAL, full=False))) <= SCREEN_LINES:
            return fitted
        tables = tuple(replace(table, remarks_in_summary=False) for table in report.tables)
        report = replace(report, tables=tables)
    return _shortened(report, spare_remarks=False)


def _shortened(report: Report, *, spare_remarks: bool) -> Report:
    fitting = [at for at, table in enumerate(report.tables) if 0 < table.lines < WHOLE]
    tables = list(report.tables)
    for at in fitting:
        tables[at] = replace(tables[at], lines=min(tables[at].lines, len(tables[at])))
    while True:
        counted = replace(report, tables=tuple(tables[at] for at in fitting))
        longer = [at for at in reversed(fitting) if tables[at].lines > _FEWEST_ROWS]
        if spare_remarks:
            longer = [at for at in longer if not tables[at].remarks]
        if not longer or sum(map(len, _blocks(counted, _USUAL, full=False))) <= SCREEN_LINES:
            return replace(report, tables=tuple(tables))
        at = max(longer, key=lambda at: tables[at].lines)
        tables[at] = replace(tables[at], lines=tables[at].lines - 1)


def _blocks(report: Report, screen: _Screen, full: bool) -> list[list[_Line]]:
    blocks = [screen.prose(report.answer, "bold") + _facts(report.facts, screen)]
    blocks += [
        list(_table(table, screen, full))
        for table in report.tables
        if table.columns and len(table) and (full or table.lines)
    ]
    remarks = report.notes
    if full:
        remarks += report.assumptions
    blocks.append(screen.prose(remarks, "dim"))
    return [block for block in blocks if block]


def _print(lines: Sequence[_Line]) -> None:
    if not sys.stdout.isatty():
        sys.stdout.writelines(f"{line.text}\n" for line in lines)
        return
    from rich.console import Console

    console = Console(highlight=False)
    for text, style in lines:
        if style:
            console.out(text, style=style)
        else:
            print(text)


def _facts(facts: Sequence[Fact], screen: _Screen) -> list[_Line]:
    lines: list[str] = []
    for fact in facts:
        text = f"{fact.label}: {show(fact.value, fact.kind) or 'none'}"
        if fact.note:
            text += f" ({fact.note})"
        text = screen.spell(clean(text))
        if lines and measure(lines[-1]) + 3 + measure(text) <= screen.width:
            lines[-1] += f"   {text}"
        else:
            lines += wrap(text, screen.width)
    return [_Line(line) for line in lines]


def _table(table: ReportTable, screen: _Screen, full: bool) -> Iterator[_Line]:
    count = len(table)
    if not full:
        count = min(count, table.lines)
    has_more = bool(table.remarks) and not (full or table.remarks_in_summary)
    yield from _heading(table.title, len(table) - count, screen, has_more=has_more)
    columns = [column for column in table.columns if column.terminal]
    headers = [screen.spell(clean(column.header)) for column in columns]
    texts = [
        [screen.spell(show(value, column.kind)) for value in cells(column.values, count)]
        for column in columns
    ]
    elastic = [column.kind == "text" for column in columns]
    below = [""] * count
    if table.remarks and (full or table.remarks_in_summary):
        below = [screen.spell(clean(text)) for text in table.remarks[:count]]
    needs = (max(map(measure, (header, *own))) for header, own in zip(headers, texts, strict=True))
    if columns and columns[-1].below and sum(need + 2 for need in needs) - 2 > screen.width:
        below = texts.pop()
        del headers[-1], elastic[-1]
    widths, gap = _widths(headers, texts, elastic, screen.width)
    mark = screen.spell("…")

    def joined(parts: Sequence[str]) -> str:
        return gap.join(map(_padded, parts, widths, elastic)).rstrip()

    for parts in zip_longest(*map(wrap, headers, widths), fillvalue=""):
        yield _Line(joined(parts), "dim")
    lead = " " * min(widths[0] + len(gap), _DEEPEST) + screen.spell("→ ")
    for row, text in zip(zip(*texts, strict=True), below, strict=True):
        if full or table.wrapped:
            for parts in zip_longest(*map(wrap, row, widths), fillvalue=""):
                yield _Line(joined(parts))
        else:
            yield _Line(joined([cut(*pair, mark) for pair in zip(row, widths, strict=True)]))
        room = screen.width - len(lead)
        if not full:
            text = cut(text, room, mark)
        if text:
            first, *rest = wrap(text, room)
            yield _Line(lead + first)
            yield from (_Line(" " * len(lead) + line) for line in rest if line)
    yield from screen.prose([table.note], "dim")


def _padded(text: str, width: int, to_the_left: bool) -> str:
    spaces = " " * (width - measure(text))
    if to_the_left:
        return text + spaces
    return spaces + text


def _heading(title: str, hidden: int, screen: _Screen, *, has_more: bool) -> Iterator[_Line]:
    """The title, a rule and the count of hidden rows share one line."""
    hint = ""
    if hidden == 1:
        hint = " 1 more, --all shows it"
    elif hidden:
        hint = f" {hidden:,} more, --all shows them"
    elif has_more:
        hint = " --all shows more of each"
    *first, last = wrap(screen.spell(clean(title)), screen.width - len(hint) - 2)
    rule = screen.spell("─") * (min(screen.width, 80) - measure(last) - len(hint) - 1)
    for line in (*first, f"{last} {rule}{hint}"):
        yield _Line(line, "bold cyan")


def _widths(
    headers: Sequence[str], texts: Sequence[Sequence[str]], elastic: Sequence[bool], room: int
) -> tuple[list[int], str]:
    """Fit the columns: narrow the widest texts, then the gaps and headers, but never a number."""
    needs = [max(map(measure, column), default=0) for column in texts]
    words = [max(map(measure, header.split(" "))) for header in headers]
    whole = [measure(header) for header in headers]
    text_columns = [at for at, is_text in enumerate(elastic) if is_text]
    for heads, gap, least in ((whole, 2, 16), (whole, 1, 14), (words, 2, 14), (words, 1, 0)):
        wanted = [max(need, min(head, room), 1) for need, head in zip(needs, heads, strict=True)]
        for cap in range(room, max(least, _NARROWEST_TEXT) - 1, -1):
            widths = list(wanted)
            for at in text_columns:
                widths[at] = min(wanted[at], cap)
            if sum(widths) + gap * (len(widths) - 1) <= room:
                return widths, " " * gap
    return widths, " "
