"""Counts of failures, from a table or a log, and the worksheet rows that each is about."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from contextvars import copy_context
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import code_key
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.maintenance.mtbf import Observed
from bbnrel.options import option, spelling
from bbnrel.process.reading import CodedWorksheet
from bbnrel.tables.table import InputTable, read_table, table_fields
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.numbers import readings

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_VOLUME = 1e15
# `sheet` and `columns` are the worksheet's, so the counts have options of their own.
_OWN_OPTIONS = {"sheet": "counts_sheet", "columns": "counts_columns"}


class Count(NamedTuple):
    """`failures` in `volume` units, of a row or else of a cause given by its code or text."""

    row: str
    code: str
    cause: str
    failures: float
    volume: float
    place: Place

    @property
    def name(self) -> str:
        if self.row:
            return f"row {self.row}"
        if self.code and self.cause != self.code:
            return f"{self.code} {self.cause}".strip()
        return self.cause or "(no cause)"


class Evidence(NamedTuple):
    """A count, pooled over its lines, and the indices of the rows that share it."""

    pooled: Count
    rows: tuple[int, ...]


def read_counts(
    source: FilePath | DataFrame,
    volume: float | None,
    *,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> tuple[list[Count], list[InputWarning]]:
    """A line's own volume goes before the common one."""
    table = _read_table(source, sheet, columns, encoding)
    mend = "Each count is taken as the units with a failure, out of the volume made"
    unused = warn_of_unused(table, mend, kinds=["exposure", "quantity", "weight"])
    names = zip(table.texts("row"), table.texts("code"), table.texts("cause"), strict=True)
    numbers = (table.amounts(field).counts() for field in ("failures", "volume"))
    counts, blank = [], []
    for at, ((row, code, cause), failures, own) in enumerate(zip(names, *numbers, strict=True)):
        units = own
        if units is None:
            units = volume
        if failures is None:
            blank.append(table.place(at, "failures"))
        elif failures < 0 or failures % 1:
            problem = f"{failures:g} is not a number of failures"
            raise InputError(problem, table.place(at, "failures"), "Give a whole number, or 0")
        elif units is None:
            problem = "The volume produced is not given"
            mend = f"Add it, or give it for all lines with {option('volume')}"
            raise InputError(problem, table.place(at, "volume"), mend)
        elif not 1 <= units <= MAX_VOLUME:
            problem = f"The volume cannot be {units:g}"
            raise InputError(problem, table.place(at, "volume"), "Give a number from 1 to 1e15")
        else:
            # Lines under one common volume share it; lines with their own add theirs up.
            counts.append(Count(row, code, cause, failures, own or 0, table.place(at)))
    mend = "Write 0 where there were none"
    left_out = gather("A line with no count is left out", blank, mend)
    return counts, [*table.warnings, *unused, *left_out]


def _read_table(
    source: FilePath | DataFrame,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> InputTable:
    front_end = copy_context()

    def spell(name: str, value: object) -> str:
        return front_end.run(option, _OWN_OPTIONS.get(name, name), value)

    fields = table_fields("counts")
    with spelling(spell):
        table = read_table(source, fields, sheet=sheet, columns=columns, encoding=encoding)
    if not table.has("failures") or not any(map(table.has, ("row", "code", "cause"))):
        raise InputError(
            "A table of counts needs a column of failures, and one of rows, codes or causes",
            table.place(),
            f"Name them with {option('counts_columns', {'FIELD': 'HEADER'})}; "
            f"give a downtime log with {option('log')}",
        )
    return table


def check_causes(observed: Observed) -> None:
    """Refuse a log whose failures cannot be told apart by cause."""
    if not any(observed.log.causes):
        mend = f"Read the log with {option('columns', {'cause': 'HEADER'})}"
        raise InputError("The log names no causes", observed.log.table.place(), mend)


def log_counts(observed: Observed) -> list[Count]:
    """Each failure counts once, for the cause of the stop that began it."""
    check_causes(observed)
    log = observed.log
    first: dict[tuple[str, str], int] = {}
    tally = Counter[tuple[str, str]]()
    for row in sorted(observed.stops.row.tolist()):
        name = log.codes[row], log.causes[row]
        first.setdefault(name, row)
        tally[name] += 1
    return [
        Count("", *name, count, 0, log.table.place(first[name])) for name, count in tally.items()
    ]


class _Finder:
    def __init__(self, coded: CodedWorksheet) -> None:
        self.classifier = coded.classifier
        self.ids = {row.id: at for at, row in enumerate(coded.worksheet.rows)}
        self.by_text: dict[str, set[int]] = {}
        self.by_code: dict[str, set[int]] = {}
        for at, (row, code) in enumerate(zip(coded.worksheet.rows, coded.codes, strict=True)):
            self.by_text.setdefault(text_key(row.cause), set()).add(at)
            keys = self.codes(row.code)
            if code.coded:
                keys.append(code_key(code.cause_code))
            for known in keys:
                self.by_code.setdefault(known, set()).add(at)
        self.by_text.pop("", None)
        self.by_code.pop("", None)

    def codes(self, text: str) -> list[str]:
        """The keys of a text's sub-cause, if it names one, and of its cause."""
        found, typed = self.classifier.find(text), code_key(text)
        if not found:
            return [typed]
        cause = code_key(found.code)
        if typed.startswith(cause) and typed[len(cause) :].strip(" .").isdigit():
            return [typed, cause]
        return [cause]

    def rows(self, count: Count) -> Iterable[int]:
        if count.row:
            return [self.numbered(count)]
        by_text = self.by_text.get(text_key(count.cause), set())
        found = map(self.by_code.get, self.codes(count.code or count.cause))
        by_code = next(filter(None, found), set[int]())
        if count.code:
            return by_text & by_code or by_code or by_text
        return by_text or by_code

    def numbered(self, count: Count) -> int:
        if count.row in self.ids:
            return self.ids[count.row]
        # A column of numbers with blanks in it is often saved as 35.0.
        number = readings(count.row).point
        if number is not None and f"{number:.15g}" in self.ids:
            return self.ids[f"{number:.15g}"]
        problem = f"The worksheet has no rated row {quote(count.row)}"
        raise InputError(problem, count.place, nearest(count.row, self.ids))


def match_counts(
    counts: list[Count], volume: float | None, coded: CodedWorksheet
) -> tuple[list[Evidence], list[Count], list[InputWarning]]:
    """Pool the lines about the same rows. Gives the evidence, and the counts that fit no row.

    A row takes the narrowest count that covers it, and a wider count then covers the other rows.
    """
    finder = _Finder(coded)
    lines: dict[frozenset[int], list[Count]] = {}
    for count in counts:
        lines.setdefault(frozenset(finder.rows(count)), []).append(count)
    unmatched = lines.pop(frozenset(), [])
    evidence, taken, narrowed, repeated = [], set[int](), [], []
    for rows, same in sorted(lines.items(), key=lambda item: len(item[0])):
        if not rows - taken:
            unmatched += same
            continue
        volumes = [count.volume for count in same]
        units = sum(volumes)
        if volume and not all(volumes):
            units += volume
        pooled = same[0]._replace(failures=sum(count.failures for count in same), volume=units)
        if pooled.failures > units:
            raise InputError(
                f"{quote(pooled.name)} has {pooled.failures:,.0f} failures in {units:,.0f} units",
                pooled.place,
                "Occurrence is a chance per unit: count the units with a failure, out of all made",
            )
        if rows & taken:
            narrowed.append(pooled.place)
        if len(same) > 1 and any(volumes):
            repeated.append(pooled.place)
        evidence.append(Evidence(pooled, tuple(sorted(rows - taken))))
        taken |= rows
    warnings = [
        *gather("This count is applied only to the rows with no count of their own", narrowed),
        *gather(
            "Several lines are about the same rows, so their failures and volumes are added",
            repeated,
            f"If they cover the same units, give the volume once, with {option('volume')}",
        ),
    ]
    if unmatched:
        unmatched.sort(key=lambda count: -count.failures)
        names = listing([f"{quote(count.name)} ({count.failures:,.0f})" for count in unmatched])
        problem = f"No row of the worksheet is left for these failures: {names}"
        mend = "Add rows for them, or spell them as the worksheet does"
        warnings.append(InputWarning(problem, unmatched[0].place._replace(line=None), mend))
    return evidence, unmatched, warnings
