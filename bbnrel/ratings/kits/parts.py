"""Reading a parts list for KEMCA."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, gather, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.options import option
from bbnrel.ratings.kits.scores import (
    KitPart,
    cost_before_assembly,
    cost_end_of_line,
    errors_of,
    tables,
)
from bbnrel.tables.headers.texts import key
from bbnrel.tables.headers.vocabulary import is_total
from bbnrel.tables.names import folded
from bbnrel.tables.table import InputTable, read_table, table_fields
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.numbers import readings
from bbnrel.tables.values.shares import read_percentages
from bbnrel.tables.values.units import header_share

if TYPE_CHECKING:
    from pandas import DataFrame

_REQUIREMENTS = ("similar", "features", "damage", "processing", "placement", "quantity", "check")
_FETCHING = ("pick_time", "distance", "speed", "hourly_cost")
_REWORK = ("disassembly_time", "inspection_time", "reassembly_time")
# These hold for the whole plant, so a figure given once counts for every part.
_SHARED = (*_FETCHING, "affordable_cost")
_MONEY = ("error_cost", "affordable_cost", "hourly_cost")
_LARGEST = 1e15
# The scores of the first two answers to "Found at".
_BEFORE_ASSEMBLY, _END_OF_LINE = 0, 1

# What a unit in a header is in hours, metres or metres per hour. The first needs no saying.
_HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hours"), 1.0),
    **dict.fromkeys(("min", "mins", "minutes"), 1 / 60),
    **dict.fromkeys(("s", "sec", "seconds"), 1 / 3600),
}
_UNITS: dict[str, Mapping[str, float]] = {
    **dict.fromkeys(("pick_time", *_REWORK), _HOURS),
    "distance": {"m": 1, "metres": 1, "meters": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048},
    "speed": {"m/s": 3600, "m/min": 60, "m/h": 1, "km/h": 1000, "ft/s": 0.3048 * 3600},
}


class PartsList(NamedTuple):
    name: str
    parts: tuple[KitPart, ...]
    warnings: tuple[InputWarning, ...]


def read_parts(
    source: FilePath | DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> PartsList:
    fields = table_fields("kitting", required=["part", "effect", "harm"])
    table = read_table(source, fields, sheet=sheet, columns=columns, encoding=encoding)
    if not any(map(table.has, _REQUIREMENTS)):
        problem = f"No column is found for any requirement: {listing(_REQUIREMENTS)}"
        raise InputError(problem, table.place(), "Start from the blank form of `bbnrel kitting`")
    left_out = []
    if len(table) > 1 and is_total(table.texts("part")[-1]):
        left_out = gather("A line of totals is left out", [table.place(-1)])
        table = replace(table, indices=table.indices[:-1])
    check_one_currency(currencies_of(table, _MONEY))
    reader = _Reader(table)
    parts = tuple(map(reader.part, range(len(table))))
    warnings = [*table.warnings, *left_out, *reader.warnings]
    naming = option("columns", {"FIELD": "HEADER"})
    warnings += warn_of_unused(table, f"If it holds a requirement or a cost, name it with {naming}")
    warnings += gather(
        "An error is listed that the part's requirements do not bring, and is passed over",
        [table.place(*cell) for cell in reader.inapplicable],
        "Check the requirements, or take it out",
    )
    return PartsList(table.name, parts, tuple(warnings))


def _plain(text: str) -> str:
    """Words lose their case and spacing, but -1 and 0.1 must not become 1."""
    if any(map(str.isalpha, text)):
        return key(text)
    return text


@cache
def _answers(kind: str) -> dict[str, int]:
    spellings = enumerate(locales.ranks("kitting.answers", kind))
    return {_plain(text): score for score, texts in spellings for text in texts}


class _Reader:
    def __init__(self, table: InputTable) -> None:
        self.table = table
        self.warnings: list[InputWarning] = []
        self.texts = {name: table.texts(name) for name in table_fields("kitting")}
        numeric = dict.fromkeys(("features", "quantity", "cost_ratio", *_MONEY, *_UNITS))
        self.numbers = {name: self.column(name) for name in numeric}
        self.lines: dict[str, int] = {}
        self.inapplicable: dict[tuple[int, str], None] = {}

    def error(self, at: int | None, name: str, problem: str, mend: str) -> InputError:
        return InputError(problem, self.table.place(at, name), mend)

    def label(self, name: str) -> str:
        return quote(self.table.header(name) or name.replace("_", " ").capitalize())

    def column(self, name: str) -> list[float | None]:
        """A column of numbers in hours and metres."""
        if name in ("features", "quantity"):
            values = [self.whole(at, name) for at in range(len(self.table))]
        elif name == "cost_ratio" and header_share(self.table.header(name)) == 100:
            values, warnings = read_percentages(self.table, name)
            self.warnings += warnings
        else:
            values = self.table.numbers(name, money=name in _MONEY)
        self.check_range(name, values)
        given = set(values) - {None}
        if name in _SHARED and len(given) == 1:
            values = [given.pop()] * len(values)
        if name not in _UNITS:
            return values
        units, unit = _UNITS[name], self.unit(name)
        if not unit and units is _HOURS and any((value or 0) >= 1 for value in values):
            problem = f"{self.label(name)} has no unit, and is read as hours"
            mend = "Add (h), (min) or (s) to the header"
            self.warnings.append(InputWarning(problem, self.table.place(None, name), mend))
        factor = units[unit or next(iter(units))]
        return [None if value is None else value * factor for value in values]

    def check_range(self, name: str, values: list[float | None]) -> None:
        least, start = 0.0, "from"
        if name in ("quantity", "speed", "affordable_cost"):
            least, start = 1 / _LARGEST, "above"
        for at, value in enumerate(values):
            if value is not None and not least <= value <= _LARGEST:
                problem = f"{self.label(name)} cannot be {value:g}"
                mend = f"Give a number {start} 0 and up to {_LARGEST:g}"
                raise self.error(at, name, problem, mend)

    def whole(self, at: int, name: str) -> float | None:
        text = self.texts[name][at]
        if text.casefold() in ("", "-", "–", "n/a"):
            return None
        values = set(readings(re.sub(r"(?i)(pcs?|x|\+)$", "", text))[:2]) - {None}
        value = None
        if len(values) == 1:
            value = values.pop()
        if value is None or value % 1:
            problem = f"{self.label(name)} cannot be {quote(text)}"
            raise self.error(at, name, problem, "Give a whole number, in plain digits")
        return value

    def unit(self, name: str) -> str:
        """The unit that a header states, if any."""
        units = _UNITS[name]
        header = unicodedata.normalize("NFKC", self.table.header(name)).casefold()
        _, *after = re.split(r"[(\[【,]| / ", header, maxsplit=1)
        words = [word for word in re.split(r"[\s_]", header) if word in units]
        unit = next(iter([*after, *words]), "").strip(" )]】.")
        if unit and unit not in units:
            problem = f"The unit {quote(unit)} is not known"
            raise self.error(None, name, problem, f"Use {listing(list(units))}")
        return unit

    def answer(self, at: int, name: str, kind: str = "") -> int | None:
        text, kind = self.texts[name][at], kind or name
        found = _answers(kind).get(_plain(re.sub(r"(?<=^\d)[.,]00?$", "", text)))
        if text and found is None:
            offered = listing([quote(texts[0]) for texts in locales.ranks("kitting.answers", kind)])
            problem = f"{self.label(name)} cannot be {quote(text)}"
            raise self.error(at, name, problem, f"Choose from {offered}")
        return found

    def required(self, at: int, name: str) -> int:
        found = self.answer(at, name)
        if found is None:
            raise self.error(at, name, f"{self.label(name)} is blank", "Fill it in, or write none")
        return found

    def part(self, at: int) -> KitPart:
        name = " ".join(self.texts["part"][at].split())
        if not name:
            raise self.error(at, "part", "The part has no name", "Name it, or delete the line")
        first = self.lines.setdefault(folded(name), at)
        if first != at:
            problem = f"{quote(name)} is listed twice, first on line {self.table.place(first).line}"
            raise self.error(at, "part", problem, "Rename or remove one")
        part = KitPart(
            name,
            features=self.features(at),
            damage=self.answer(at, "damage") or 0,
            processed=bool(self.answer(at, "processing", "yes_or_no")),
            placement=self.answer(at, "placement") or 0,
            quantity=int(self.numbers["quantity"][at] or 1),
            checked=bool(self.answer(at, "check", "yes_or_no")),
            effect=self.required(at, "effect"),
            harm=self.required(at, "harm"),
            several_people=self.several_people(at),
        )
        return self.with_costs(at, self.with_controls(at, part))

    def several_people(self, at: int) -> bool:
        count = readings(self.texts["people"][at]).point
        if count is not None and count >= 0:
            return count > 1
        return bool(self.answer(at, "people"))

    def features(self, at: int) -> int | None:
        similar, count = self.answer(at, "similar", "yes_or_no"), self.numbers["features"][at]
        if similar and count is None:
            problem = "The part has similar ones, and its distinguishing features are not given"
            raise self.error(at, "features", problem, "Count them: 0, 1, 2 or more")
        if similar is None and count is not None and self.table.has("similar"):
            problem = "Distinguishing features are given, but not whether there are similar parts"
            raise self.error(at, "similar", problem, "Write yes or no")
        if similar == 0 or count is None:
            return None
        return int(count)

    def with_controls(self, at: int, part: KitPart) -> KitPart:
        prevented, easy, fairly = (
            self.errors(at, name, part) for name in ("prevented", "easy", "fairly_easy")
        )
        if both := sorted(easy & fairly):
            problem = f"{listing(both)} is listed as both easy and fairly easy to detect"
            raise self.error(at, "fairly_easy", problem, "Keep it in one column")
        detectability = dict.fromkeys(fairly, 2) | dict.fromkeys(easy, 3)
        return replace(part, prevented=prevented, detectability=detectability)

    def errors(self, at: int, name: str, part: KitPart) -> frozenset[str]:
        """Read a list such as `EA1, ED2`, in which `ED` is both counting errors, or `all`."""
        own, known = errors_of(part), tables()["errors"]
        found: set[str] = set()
        for word in re.findall(r"\w+", self.texts[name][at].upper()):
            if word in ("NONE", "NO", "AND"):
                continue
            meant = {code for code in known if word in (code, code[:2], "ALL")}
            if not meant:
                mend = f"List some of {', '.join(known)}, or write all"
                raise self.error(at, name, f"There is no error {quote(word)}", mend)
            if meant.isdisjoint(own) and word != "ALL":
                self.inapplicable[at, name] = None
            found |= meant.intersection(own)
        return frozenset(found)

    def with_costs(self, at: int, part: KitPart) -> KitPart:
        line = {name: cells[at] for name, cells in self.numbers.items()}
        given = {name: value for name, value in line.items() if value is not None}
        before = end = None
        if all(name in given for name in _FETCHING):
            before = cost_before_assembly(*(given[name] for name in _FETCHING))
            if all(name in given for name in _REWORK):
                rework = sum(given[name] for name in _REWORK)
                end = cost_end_of_line(before, rework, given["hourly_cost"])
        found = self.answer(at, "found")
        if found is None:
            found = _BEFORE_ASSEMBLY
            if any(name in given for name in _REWORK):
                found = _END_OF_LINE
        needs: tuple[str, ...] = ("error_cost",)
        cost, basis = given.get("error_cost"), "as given"
        if cost is None and found == _BEFORE_ASSEMBLY:
            cost, basis, needs = before, "before assembly", _FETCHING
        elif cost is None and found == _END_OF_LINE:
            cost, basis, needs = end, "at the end of line", _FETCHING + _REWORK
        if cost is None:
            basis = ""
        ratio = given.get("cost_ratio")
        if ratio is None:
            if cost is None:
                raise self.no_cost(at, [name for name in needs if name not in given])
            if "affordable_cost" not in given:
                raise self.no_cost(at, ["affordable_cost"])
            ratio = cost / given["affordable_cost"]
        return replace(
            part,
            cost_ratio=ratio,
            cost=cost,
            cost_basis=basis,
            cost_before_assembly=before,
            cost_end_of_line=end,
        )

    def no_cost(self, at: int, missing: list[str]) -> InputError:
        others = "'Error cost' or 'Cost ratio'"
        if missing[0] in ("error_cost", "affordable_cost"):
            others = "'Cost ratio'"
        mend = f"Give {listing([self.label(name) for name in missing])}, or else {others}"
        return self.error(at, missing[0], "The cost of an error cannot be rated", mend)
