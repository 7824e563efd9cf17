"""Read the table of assets, their tasks and their costs."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, gather, quote
from bbnrel.files.reading import FilePath
from bbnrel.maintenance.intervals.task_columns import TASK_FIELDS, Task, read_hours, read_tasks
from bbnrel.maintenance.intervals.tasks import FIND, REPLACE
from bbnrel.maintenance.mistaken import with_hint_for_a_log
from bbnrel.maintenance.vocabulary import is_total, known_words, log_fields
from bbnrel.options import option
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.headers.fields import Matcher
from bbnrel.tables.headers.texts import words
from bbnrel.tables.headers.vocabulary import known_keys
from bbnrel.tables.names import name_key
from bbnrel.tables.stated_units import TIMES, with_unit_endings
from bbnrel.tables.table import Field, InputTable, Value, read_table, table_fields
from bbnrel.tables.unused import unused_columns, warn_of_unused
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.dates import read_moments
from bbnrel.tables.values.durations import header_unit
from bbnrel.tables.values.numbers import read_numbers
from bbnrel.tables.values.units import header_amount, header_share

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_ASSETS = 100_000
MAX_QUANTITY = 10**9

_COSTS = ("cost_preventive", "cost_corrective")
_RANGES = {
    "cost_preventive": (1e-9, 1e15),
    "cost_corrective": (1e-9, 1e15),
    "shape": (0.05, 1000.0),
    "scale": (1e-9, 1e15),
    "reliability": (1e-6, 1 - 1e-12),
}


class Asset(NamedTuple):
    """A line of the table, with None for a blank. `scale` is hours, and `replaced` a moment.

    A test or an inspection may have no costs, and any job no `hours`: they are then NaN.
    """

    name: str
    place: Place
    cost_preventive: float
    cost_corrective: float
    shape: float | None
    scale: float | None
    reliability: float | None
    replaced: float | None
    quantity: int
    task: Task
    hours: float
    crew: str


class AssetTable(NamedTuple):
    assets: list[Asset]
    warnings: list[InputWarning]
    notes: list[str]


def _fields(required: Collection[str]) -> dict[str, Field]:
    fields = table_fields("costs", required=required)
    fields["asset"] = Field(log_fields()["asset"].names + fields["asset"].names, required=True)
    for name in ("mttf", "pf_interval"):
        fields[name] = with_unit_endings(name, fields[name], TIMES)
    return fields


def _read(book: Book, columns: Mapping[str, str] | None) -> InputTable:
    """The costs are required, unless the table has tests or inspections, which need none."""
    try:
        return read_table(book, _fields(_COSTS), columns=columns)
    except InputError as error:
        with suppress(InputError):
            table = read_table(book, _fields(()), columns=columns)
            if any(map(table.has, TASK_FIELDS)):
                return table
        wanted = "asset, cost_preventive and cost_corrective"
        raise with_hint_for_a_log(error, book, wanted) from None


def _with_parts_as_jobs(table: InputTable) -> InputTable:
    """Beside a column of assets, one of parts tells an asset's jobs apart."""
    parts = Matcher({"part": table_fields("costs")["asset"]})
    spare = [at for at in unused_columns(table) if parts.sure_fits(table.headers[at])]
    names = table.texts("asset")
    if table.has("job") or not spare or len(set(map(name_key, names))) == len(names):
        return table
    return replace(table, columns={**table.columns, "job": spare[0]})


def read_assets(
    source: FilePath | DataFrame,
    *,
    has_log: bool,
    has_crews: bool,
    date_order: str | None,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> AssetTable:
    table = _with_parts_as_jobs(_read(open_book(source, sheet=sheet, encoding=encoding), columns))
    if len(table) > MAX_ASSETS:
        problem = f"There are more assets than the limit of {MAX_ASSETS:,}"
        raise InputError(problem, table.place(), "Split the table")
    values = {name: _numbers(table, name) for name in _RANGES}
    scale_hours = _hours_in_scale(table)
    dates, warnings = _dates(table, date_order)
    planned, failed = map(table.amounts, _COSTS)
    check_one_currency(currencies_of(table, _COSTS))
    warnings += planned.unapplied_note() or failed.unapplied_note()
    quantities, quantity_warnings = _quantities(table)
    warnings += quantity_warnings
    names, crews = table.texts("asset"), table.texts("crew")
    totals = {row for row, name in enumerate(names) if is_total(name)}
    warnings += [InputWarning("A line of totals is left out", table.place(at)) for at in totals]
    rows = [row for row in range(len(table)) if row not in totals]
    if not rows:
        raise InputError("The table has no assets", table.place(), "Give a line to each")
    lifeless = {row for row in rows if values["shape"][row] is None and not has_log}
    tasks, notes = read_tasks(table, rows, lifeless)
    hours, hours_notes = _job_hours(table, rows, has_crews)
    assets: dict[tuple[str, str, str], Asset] = {}
    for row in rows:
        line = {field: values[field][row] for field in _RANGES}
        name, task, scale = names[row], tasks[row], line["scale"]
        identity = name_key(name), task.kind, name_key(task.job)
        _check_name(table, row, name, assets.get(identity))
        _check_line(table, row, line, task)
        if scale is not None:
            scale *= scale_hours
        assets[identity] = Asset(
            name=name,
            place=table.place(row),
            cost_preventive=line["cost_preventive"] or math.nan,
            cost_corrective=line["cost_corrective"] or math.nan,
            shape=line["shape"],
            scale=scale,
            reliability=line["reliability"],
            replaced=dates[row],
            quantity=quantities[row],
            task=task,
            hours=hours.get(row, math.nan),
            crew=crews[row],
        )
    warnings += _doubtful_columns(table, assets.values())
    return AssetTable(list(assets.values()), [*table.warnings, *warnings], notes + hours_notes)


def _check_name(table: InputTable, row: int, name: str, same: Asset | None) -> None:
    if not name:
        raise InputError("The asset has no name", table.place(row, "asset"), "Fill it in")
    if same:
        problem = f"{quote(name)} is already in {same.place.spot}"
        mend = "Keep one line to an asset, or tell its jobs apart in a column 'job'"
        raise InputError(problem, table.place(row, "asset"), mend)


def _check_line(table: InputTable, row: int, line: Mapping[str, float | None], task: Task) -> None:
    for field in _COSTS:
        if line[field] is None and task.kind == REPLACE:
            mend = "Fill it in"
            if not table.has(field):
                mend = f"A replacement needs the column {quote(field)}"
            raise InputError("The cost is blank", table.place(row, field), mend)
    for field, other in (("shape", "scale"), ("scale", "shape")):
        if line[field] is None and line[other] is not None:
            place = table.place(row, field)
            raise InputError("A shape and a scale go together", place, "Give both or neither")
    if task.kind == FIND and task.mttf is None and line["shape"] is None:
        mend = "Give under 'mttf' the mean time to the hidden failure"
        raise InputError("A failure-finding test needs 'mttf'", table.place(row, "mttf"), mend)


def _job_hours(
    table: InputTable, rows: Sequence[int], has_crews: bool
) -> tuple[dict[int, float], list[str]]:
    """With no crews the hours only feed a chart, so a column that cannot be read stops nothing."""
    try:
        return read_hours(table, "hours", rows), []
    except InputError as error:
        if has_crews:
            raise
        return {}, [f"The jobs' hours are not used. {error}"]


def _doubtful_columns(table: InputTable, assets: Iterable[Asset]) -> list[InputWarning]:
    swapped = [each.place for each in assets if each.cost_corrective < each.cost_preventive]
    mend = "Its cost must hold the part, the damage and the lost production"
    warnings = gather("A failure costs less than a planned replacement", swapped, mend)
    mend = (
        f"If it counts the units, give {option('columns', {'quantity': 'HEADER'})}. Each cost must "
        f"be the whole of it, and the operating hours come from {option('hours_per_week')}"
    )
    kinds = ["quantity", "cost", "duty", "weight", "exclusion"]
    return warnings + warn_of_unused(table, mend, kinds)


def _quantities(table: InputTable) -> tuple[list[int], list[InputWarning]]:
    """How many like units each line stands for. A blank is one."""
    cells = table.cells("quantity")
    try:
        numbers = table.amounts("quantity").counts()
    except InputError:
        numbers = [_number_or_nan(table, cell) for cell in cells]
    quantities, unreadable = [], []
    for row, number in enumerate(numbers):
        if number is None:
            number = 1
        elif not 1 <= number <= MAX_QUANTITY or number % 1:
            unreadable.append(table.place(row, "quantity"))
            number = 1
        quantities.append(int(number))
    problem = "A quantity that is not a whole number of units, from 1 up, is read as 1"
    return quantities, gather(problem, unreadable, "Correct it, or delete the line")


def _number_or_nan(table: InputTable, cell: Value) -> float | None:
    try:
        return read_numbers([cell], table.grid, lambda _: table.place(), money=True)[0]
    except InputError:
        return math.nan


def _hours_in_scale(table: InputTable) -> float:
    header = table.header("scale")
    # Shorter words, such as "a" for a year, are too often something else.
    named = {word for word in words(header) if len(word) > 2}
    in_calendar_time = any(named & known_keys("parts.units", unit) for unit in ("month", "year"))
    if in_calendar_time or not known_words("not_hours").isdisjoint(words(header)):
        problem = f"{quote(header)} is not in running hours, which the schedule needs"
        raise InputError(problem, table.place(None, "scale"), "Convert it, and head it 'scale (h)'")
    if named & known_keys("parts.units", "week"):
        return TIMES["week"]
    seconds = header_unit(header) or HOUR * 10.0 ** header_amount(header).power
    return seconds / HOUR


def _numbers(table: InputTable, field: str) -> list[float | None]:
    values = table.numbers(field, money=field.startswith("cost"))
    if field == "reliability" and header_share(table.header(field)) == 100:
        for row, value in enumerate(values):
            if value is not None and value > 1:
                values[row] = value / 100
    least, most = _RANGES[field]
    for row, value in enumerate(values):
        if value is not None and not least <= value <= most:
            mend = f"Give a number from {least:g} to {most:g}"
            if field == "reliability":
                mend = "Give a fraction such as 0.9, or 90%"
            problem = f"{quote(table.header(field))} cannot be {value:g}"
            raise InputError(problem, table.place(row, field), mend)
    return values


def _dates(table: InputTable, order: str | None) -> tuple[list[float | None], list[InputWarning]]:
    if not table.has("last_replaced"):
        return [None] * len(table), []
    column = table.columns["last_replaced"]
    found, warnings = read_moments(table, [column], order=order)
    day, clock, _, unreadable = found[column]
    wrong = unreadable | (np.isnan(day) & ~np.isnan(clock))
    if wrong.any():
        row = int(wrong.argmax())
        problem = f"{quote(table.texts(column)[row])} is not a date"
        raise InputError(problem, table.place(row, column), "Write it as 2025-03-31")
    moments = (day + np.nan_to_num(clock)).astype(object)
    moments[np.isnan(day)] = None
    return moments.tolist(), warnings
