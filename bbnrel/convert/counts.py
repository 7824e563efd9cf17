"""Counts of failures, from a table or a log, and the worksheet rows that each is about."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import code_key
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.maintenance.mtbf import Observed
from bbnrel.process.reading import CodedWorksheet
from bbnrel.tables.table import read_table, table_fields
from bbnrel.tables.values.numbers import readings

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_VOLUME = 1e15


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
        both = self.code and self.cause != self.code
        return f"{self.code} {self.cause}".strip() if both else self.cause or "(no cause)"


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
    fields = table_fields("counts")
    table = read_table(source, fields, sheet=sheet, columns=columns, encoding=encoding)
    if not table.has("failures") or not any(map(table.has, ("row", "code", "cause"))):
        raise InputError(
            "A table of counts needs a column of failures, and one of rows, codes or causes",
            table.place(),
            "Name them with --counts-column FIELD=HEADER; give a downtime log as --log FILE",
        )
    names = zip(table.texts("row"), table.texts("code"), table.texts("cause"), strict=True)
    numbers = (table.numbers(field, money=True) for field in ("failures", "volume"))
    counts, blank = [], []
    for at, ((row, code, cause), failures, own) in enumerate(zip(names, *numbers, strict=True)):
        units = volume if own is None else own
        if failures is None:
            blank.append(table.place(at, "failures"))
        elif failures < 0 or failures % 1:
            problem = f"{failures:g} is not a number of failures"
            raise InputError(problem, table.place(at, "failures"), "Give a whole number, or 0")
        elif units is None:
            problem = "The volume produced is not given"
            raise InputError(problem, table.place(at, "volume"), "Add it, or give --volume N")
        elif not 1 <= units <= MAX_VOLUME:
            problem = f"The volume cannot be {units:g}"
            raise InputError(problem, table.place(at, "volume"), "Give a number from 1 to 1e15")
        else:
            # Lines under one common volume share it; lines with their own add theirs up.
            counts.append(Count(row, code, cause, failures, own or 0, table.place(at)))
    mend = "Write 0 where there were none"
    return counts, [*table.warnings, *gather("A line with no count is left out", blank, mend)]


def log_counts(observed: Observed) -> list[Count]:
    """Each failure counts once, for the cause of the stop that began it."""
    log, first = observed.log, dict[tuple[str, str], int]()
    if not any(log.causes):
        problem = "The log names no causes"
        raise InputError(problem, log.table.place(), 'Give --log-column cause="HEADER"')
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
            for known in (*self.codes(row.code), code_key(code.cause_code) if code.coded else ""):
                self.by_code.setdefault(known, set()).add(at)
        self.by_text.pop("", None)
        self.by_code.pop("", None)

    def codes(self, text: str) -> list[str]:
        """The keys of a text's sub-cause, if it names one, and of its cause."""
        found, typed = self.classifier.find(text), code_key(text)
        cause = code_key(found.code) if found else typed
        is_part = typed.startswith(cause) and typed[len(cause) :].strip(" .").isdigit()
        return [typed, cause] if is_part else [cause]

    def rows(self, count: Count) -> Iterable[int]:
        if count.row:
            # A column of numbers with blanks in it is often saved as 35.0.
            number = readings(count.row).point
            row = count.row if count.row in self.ids or number is None else f"{number:.15g}"
            if row not in self.ids:
                problem = f"The worksheet has no rated row {quote(count.row)}"
                raise InputError(problem, count.place, nearest(count.row, self.ids))
            return [self.ids[row]]
        worded = self.by_text.get(text_key(count.cause), set())
        found = map(self.by_code.get, self.codes(count.code or count.cause))
        coded = next(filter(None, found), set[int]())
        return (worded & coded or coded or worded) if count.code else (worded or coded)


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
        units = sum(volumes) + (0 if all(volumes) else volume or 0)
        pooled = same[0]._replace(failures=sum(count.failures for count in same), volume=units)
        if pooled.failures > units:
            raise InputError(
                f"{quote(pooled.name)} has {pooled.failures:,.0f} failures in {units:,.0f} units",
                pooled.place,
                "Occurrence is a chance per unit: count the units with a failure, out of all made",
            )
        narrowed += [pooled.place] if rows & taken else []
        repeated += [pooled.place] if len(same) > 1 and any(volumes) else []
        evidence.append(Evidence(pooled, tuple(sorted(rows - taken))))
        taken |= rows
    warnings = [
        *gather("This count is applied only to the rows with no count of their own", narrowed),
        *gather(
            "Several lines are about the same rows, so their failures and volumes are added",
            repeated,
            "If they cover the same units, give the volume once, with --volume",
        ),
    ]
    if unmatched:
        unmatched.sort(key=lambda count: -count.failures)
        names = listing([f"{quote(count.name)} ({count.failures:,.0f})" for count in unmatched])
        problem = f"No row of the worksheet is left for these failures: {names}"
        mend = "Add rows for them, or spell them as the worksheet does"
        warnings.append(InputWarning(problem, unmatched[0].place._replace(line=None), mend))
    return evidence, unmatched, warnings
