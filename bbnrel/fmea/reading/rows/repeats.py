"""Tables that repeat the rows of another: summaries and copies."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.options import option
from bbnrel.tables.grid import cell_text


def _one_sheet() -> str:
    return f"To read one sheet, give {option('sheet')}"


def _names(table: FmeaTable, record: Record) -> list[tuple[str, str]]:
    """What a row may be known by in another table."""
    texts = (
        (name, cell_text(record.line.cells[at]).casefold())
        for name in ("mode", "cause", "row")
        for at in table.fields.get(name, ())
    )
    return [(name, text) for name, text in texts if text and not text.isdigit()]


def _failure(table: FmeaTable, record: Record) -> tuple[str, ...]:
    """Where a row's failure arises, what it is and why."""
    names = ("structure", "step", "mode", "cause")
    cells = (record.line.cells[at] for name in names for at in table.fields.get(name, ()))
    texts = tuple(cell_text(cell).casefold() for cell in cells)
    if "step" in table.fields:
        return texts
    return record.section, *texts


def _is_brief(table: FmeaTable, other: FmeaTable) -> bool:
    is_full = {"mode", "effect", "cause"} <= table.fields.keys()
    return not is_full and len(table.fields) < len(other.fields)


def summaries(found: Sequence[tuple[FmeaTable, list[Record]]], notes: Notes) -> set[int]:
    """Give the id() of each briefer table that only repeats rows, as a list of the top risks does.

    Other repeats count twice, with a warning.
    """
    if len(found) < 2:
        return set()
    passed = set()
    ordered = sorted(found, key=lambda pair: -len(pair[0].fields))
    fullest = ordered[0][0]
    known: dict[object, FmeaTable] = {}
    ratings: Counter[tuple[float, ...]] = Counter()
    failures: set[tuple[str, ...]] = set()
    worst = 0.0
    for table, records in ordered:
        rated = [record for record in records if None not in record.values]
        values = [tuple(filter(None, record.values)) for record in rated]
        marks = [
            [(*name, own) for name in _names(table, record)]
            for record, own in zip(rated, values, strict=True)
        ]
        sources = [next((known[mark] for mark in own if mark in known), None) for own in marks]
        top = max(map(math.prod, values), default=0.0)
        is_repeat = bool(rated) and all(source and _is_brief(table, source) for source in sources)
        # A summary may put its rows in other words, but it has their ratings, and the worst.
        is_reworded = (
            len(rated) > 1
            and top == worst
            and _is_brief(table, fullest)
            and len(table.columns) < len(fullest.columns)
            and all(count <= ratings[own] for own, count in Counter(values).items())
        )
        if is_repeat or is_reworded:
            passed.add(id(table))
            problem = "A table that only repeats rows of another is passed over"
            notes.add(problem, table.place, f"To read it, name its {option('sheet')}")
            continue
        own_failures = {_failure(table, record) for record in rated if table.is_described}
        if len(sources) > 1 and all(sources):
            problem = "The rows of this table repeat those of another, and count twice"
            notes.add(problem, table.place, _one_sheet())
        elif len(own_failures) > 1 and 5 * len(own_failures & failures) >= 4 * len(own_failures):
            problem = "This table rates the same failures as another, and both are counted"
            mend = f'If it holds the revised ratings, title it "After". {_one_sheet()}'
            notes.add(problem, table.place, mend)
        failures |= own_failures
        known.update((mark, table) for own in marks for mark in own)
        ratings.update(values)
        worst = max(worst, top)
    return passed
