"""Read raters' answers: rankings, scores, ranks or points, in wide or long tables."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, check_choice, gather, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.options import option
from bbnrel.ratings.answers.layout import (
    AnswerLayout,
    find_layout,
    holds_numbers,
    is_summary,
    is_unknown,
)
from bbnrel.ratings.vocabulary import FACTORS, factor_of
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.grid import cell_text
from bbnrel.tables.names import folded
from bbnrel.tables.table import Field, InputTable, read_table
from bbnrel.tables.values.numbers import read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

KINDS = ("scores", "ranks", "points")
MAX_ANSWERS = 2_000_000
_LARGEST = 1e15

# The other fields are matched exactly, since "Expert 1" and "D" are more often raters.
_FIELDS = {"factor": Field(), "ranking": Field()}


class Number(NamedTuple):
    """What a rater gave an item; None if the cell is empty or says "unknown"."""

    value: float | None
    place: Place


@dataclass
class Answer:
    """One rater's answer on one factor: the text of a `ranking`, or `numbers` by item.

    `kind` is "rankings", one of `KINDS`, or "" if nothing says what the numbers are. `factor` is
    one of `FACTORS`, the table's own word for another, or "" if the table names none.
    """

    rater: str
    factor: str
    kind: str
    place: Place
    ranking: str = ""
    numbers: dict[str, Number] = field(default_factory=dict)

    @property
    def given(self) -> dict[str, float]:
        return {item: value for item, (value, _) in self.numbers.items() if value is not None}


class Names:
    """Gives a name the spelling that it first had, whatever its case and spacing later."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._met: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        if name not in self._met:
            self._met[name] = self._first.setdefault(folded(name), " ".join(name.split()))
        return self._met[name]


def read_answers(
    sources: Sequence[FilePath | DataFrame],
    *,
    factor: str | None = None,
    values: str | None = None,
    raters: Sequence[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> tuple[list[Answer], list[InputWarning]]:
    """Merge the answers in these tables. `factor` names the one that is rated, or chooses it."""
    if values is not None:
        check_choice(option("values"), values, KINDS)
    merger = _Merger(_factor(factor or ""), values or "", raters)
    for source in sources:
        for table in _tables(source, sheet, encoding, merger.warnings):
            layout = find_layout(table, columns, raters, PurePath(table.name).stem)
            merger.add(table, layout)
    return merger.chosen(), merger.warnings


def _factor(text: str) -> str:
    return factor_of(text) or folded(text)


def _tables(
    source: FilePath | DataFrame,
    sheet: str | None,
    encoding: str | None,
    warnings: list[InputWarning],
) -> Iterator[InputTable]:
    """The one table of a source or, if its sheets are named after factors, each of those."""
    table = _table(source, sheet, encoding)
    sheets = []
    if table.grid.sheet and not sheet:
        sheets = [grid.sheet for grid in open_book(source).grids]
    by_factor = [_table(source, name, encoding) for name in sheets if factor_of(name)]
    for each in by_factor or [table]:
        warnings.extend(each.warnings)
        yield each


def _table(source: FilePath | DataFrame, sheet: str | None, encoding: str | None) -> InputTable:
    """Read again with no fields if raters such as "Factory" or "Ranking B" were taken for them."""
    with suppress(InputError):
        table = read_table(source, _FIELDS, sheet=sheet, encoding=encoding)
        if not any(holds_numbers(table, at) for at in table.columns.values()):
            return table
    return read_table(source, sheet=sheet, encoding=encoding)


class _Merger:
    def __init__(self, factor: str, kind: str, raters: Sequence[str]) -> None:
        self.factor, self.kind, self.raters = factor, kind, raters
        self.answers: dict[tuple[str, str], Answer] = {}
        self.warnings: list[InputWarning] = []
        self.rater_names, self.item_names = Names(), Names()
        self.wanted = set(map(folded, raters))
        self.count = 0

    def add(self, table: InputTable, layout: AnswerLayout) -> None:
        self.warnings += layout.warnings
        self.count += len(table) * len(layout.answers)
        if self.count > MAX_ANSWERS:
            problem = f"There are more than the limit of {MAX_ANSWERS:,} answers"
            raise InputError(problem, table.place(), "Split the table")
        kind = self._kind(table, layout)
        items = _items(table, layout)
        texts = {name: table.texts(at) for name, at in layout.fields.items()}
        lines = list(range(len(table)))
        # Only a wide table has a last line of totals or means.
        if layout.wide:
            lines = self._without_summaries(table, texts.get("rater", items))
        unnamed = [line for line in lines if not items[line]]
        if unnamed and kind != "rankings":
            place = table.place(unnamed[0], layout.fields.get("item", layout.fields.get("row")))
            raise InputError("The item has no name", place, "Name it, or delete the line")

        def stated(name: str, line: int) -> str:
            if name not in texts:
                return ""
            if not texts[name][line]:
                place = table.place(line, layout.fields[name])
                raise InputError(f"The {name} is missing", place, "Fill it in on every line")
            return texts[name][line]

        default = factor_of(table.grid.sheet) or self.factor
        for column, rater, factor, item in layout.answers:
            cells = table.texts(column)
            numbers = {}
            if kind != "rankings":
                numbers = _numbers(table, column, lines)
            for line in lines:
                place = table.place(line, column)
                name = self.rater_names(rater or stated("rater", line))
                rated = factor or _factor(stated("factor", line)) or default
                if kind != "rankings":
                    number = Number(numbers[line], place)
                    self._add_number(name, rated, kind, item or items[line], number)
                elif not is_unknown(cells[line]):
                    self._add(Answer(name, rated, kind, place, cells[line]))
                else:
                    self.warnings.append(InputWarning("An empty ranking is left out", place))

    def _kind(self, table: InputTable, layout: AnswerLayout) -> str:
        """The caller may overrule a header that says "score", and no other."""
        if layout.kind == "rankings" or not self.kind:
            return layout.kind
        if layout.kind in ("ranks", "points") and layout.kind != self.kind:
            problem = f"The header says {layout.kind} and {option('values')} says {self.kind}"
            place = table.place(None, layout.answers[0].column)
            raise InputError(problem, place, f"Drop {option('values')}")
        return self.kind

    def _without_summaries(self, table: InputTable, labels: list[str]) -> list[int]:
        lines, summaries = [], []
        for line, label in enumerate(labels):
            if is_summary(label):
                summaries.append(table.place(line))
            else:
                lines.append(line)
        self.warnings += gather("A line that sums up the others is left out", summaries)
        return lines

    def _add(self, answer: Answer) -> Answer:
        first = self.answers.setdefault((answer.rater, answer.factor), answer)
        if first is not answer:
            raise InputError(
                f"{quote(answer.rater)} answers twice on {answer.factor or 'the factor'}, "
                f"first at {first.place}",
                answer.place,
                "Keep one answer, or give each rater a name of their own",
            )
        return answer

    def _add_number(self, rater: str, factor: str, kind: str, item: str, number: Number) -> None:
        answer = self.answers.get((rater, factor))
        if answer is None or answer.kind != kind or answer.place.file != number.place.file:
            answer = self._add(Answer(rater, factor, kind, number.place))
        first = answer.numbers.setdefault(self.item_names(item), number)
        if first is not number:
            raise InputError(
                f"{quote(rater)} rates {quote(item)} twice, first at {first.place.spot}",
                number.place,
                "Keep one, or tell them apart with a column 'Row' or 'Factor'",
            )

    def chosen(self) -> list[Answer]:
        answers = list(self.answers.values())
        file = None
        if answers:
            file = Place(answers[0].place.file)
        known = {folded(answer.rater): answer.rater for answer in answers}
        for rater in self.raters:
            if folded(rater) not in known:
                mend = nearest(rater, known.values())
                raise InputError(f"There is no rater {quote(rater)}", file, mend)
        factors = factors_of(answers)
        if self.factor and answers and self.factor not in factors:
            problem = f"Nobody answers on {quote(self.factor)}"
            raise InputError(problem, file, nearest(self.factor, factors))
        return [
            answer
            for answer in answers
            if self.factor in ("", answer.factor)
            and (not self.wanted or folded(answer.rater) in self.wanted)
        ]


def _items(table: InputTable, layout: AnswerLayout) -> list[str]:
    """Name each line "7: Leak" by its row and item, or "Leak / Worn seal" by item and cause."""
    row, item, cause = (layout.fields.get(name) for name in ("row", "item", "cause"))
    given = [at for at in (row, item, cause) if at is not None][:2]
    if not given:
        return [str(line + 1) for line in range(len(table))]
    joint = ": "
    if row is None:
        joint = " / "
    columns = list(map(table.texts, given))
    # pandas writes whole numbers as 7.0 once their column has had a gap.
    if all(re.fullmatch(r"([0-9]+\.0)?", text) for text in columns[0]):
        columns[0] = [text.removesuffix(".0") for text in columns[0]]
    lines = zip(*columns, strict=True)
    return [joint.join(filter(None, parts)) for parts in lines]


def _numbers(table: InputTable, column: int, lines: list[int]) -> dict[int, float | None]:
    cells = [table.grid.cell(table.indices[line], column) for line in lines]
    known = [None if is_unknown(cell_text(cell)) else cell for cell in cells]
    numbers = read_numbers(known, table.grid, lambda at: table.place(lines[at], column))
    for line, number in zip(lines, numbers, strict=True):
        if number and abs(number) > _LARGEST:
            problem = f"{number:g} is too large to be a score"
            raise InputError(problem, table.place(line, column), "Mend it, or leave it empty")
    return dict(zip(lines, numbers, strict=True))


def factors_of(answers: Iterable[Answer]) -> list[str]:
    """The factors that are answered: S, O and D in that order, then any others."""
    found = dict.fromkeys(answer.factor for answer in answers)
    return [name for name in dict.fromkeys((*FACTORS, *found)) if name in found]


def look_like_ranks(answers: Sequence[Answer]) -> bool:
    """Whether every rater's numbers run from 1 and add up as the ranks 1, 2, 3 … do."""
    given = [list(answer.given.values()) for answer in answers]
    if max(map(len, given), default=0) < 3:
        return False
    for numbers in filter(None, given):
        count = len(numbers)
        if sum(numbers) != count * (count + 1) / 2:
            return False
        if min(numbers) < 1 or max(numbers) > count:
            return False
    return True
