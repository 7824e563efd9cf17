"""A table or sheet that rates the same failures again, after the actions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from bbnrel.errors import quote
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.record import Record, Records
from bbnrel.fmea.reading.words import names_round
from bbnrel.options import option
from bbnrel.tables.grid import cell_text

# What a row is known by in the other table, the surest first.
_KEYS = (
    ("step", "mode", "cause", "effect"),
    ("step", "mode", "cause"),
    ("mode", "cause"),
    ("row", "mode"),
    ("step", "mode"),
    ("mode",),
    ("cause",),
    ("row",),
)


def join_rounds(records: Records, notes: Notes) -> tuple[Records, set[int]]:
    """Make later ratings the revised ones of the rows that they rate again.

    Gives the records that are left, and the id() of each table that gave revised ratings.
    """
    parts = {(id(table), record.section): table for table, record in records}
    titles = _later_titles(parts)
    if not any(titles.values()):
        return records, set()
    first: Records = []
    rounds: dict[str, Records] = {}
    for table, record in records:
        if title := titles[id(table), record.section]:
            rounds.setdefault(title, []).append((table, record))
        else:
            first.append((table, record))
    joined: set[int] = set()
    used: set[int] = set()
    for title, later in rounds.items():
        pairs = list(_pairs([pair for pair in first if pair[1].later is None], later))
        if 2 * len(pairs) <= len(later) or all(a.values == b.values for a, (_, b) in pairs):
            continue
        for record, (table, again) in pairs:
            record.later = table, again
            joined.add(id(again))
            used.add(id(table))
        _tell(title, later, joined, notes)
    left = [
        (t, r) for t, r in records if id(r) not in joined and not (id(t) in used and t.is_revision)
    ]
    return left, used


def _later_titles(parts: Mapping[tuple[int, str], FmeaTable]) -> dict[tuple[int, str], str]:
    """Give each section of a table its title, if that may mark a later round.

    Of two tables, the one that follows "As is" may be the later, whatever it is called.
    """
    titles = {part: _later_title(table, part[1]) for part, table in parts.items()}
    tables = list({id(table): table for table in parts.values()}.values())
    names = [table.title or table.grid.sheet for table in tables]
    if list(map(names_round, names)) == ["initial", ""] and not any(titles.values()):
        titles |= {part: names[1] for part, table in parts.items() if table is tables[1]}
    return titles


def _later_title(table: FmeaTable, section: str) -> str:
    """The name that marks a record as one of a later round, if there is one."""
    for title in (section, table.title, table.grid.sheet):
        if stage := names_round(title):
            if stage == "initial":
                return ""
            return title
    if table.is_revision:
        return table.title or table.grid.sheet or str(table.place.spot)
    return ""


def _pairs(first: Records, later: Records) -> Iterator[tuple[Record, tuple[FmeaTable, Record]]]:
    """Pair the records that are alone on both sides in having some texts."""
    for fields in _KEYS:
        known, sought = _by_texts(first, fields), _by_texts(later, fields)
        pairs = [(known[texts], pair) for texts, pair in sought.items() if texts in known]
        if fields == ("row",):
            # Two tables that both count from 1 are not for that reason the same rows.
            pairs = [(one, other) for one, other in pairs if _is_same_id(one, other)]
        yield from ((one[1], other) for one, other in pairs)
        paired = {id(record) for pair in pairs for _, record in pair}
        first = [pair for pair in first if id(pair[1]) not in paired]
        later = [pair for pair in later if id(pair[1]) not in paired]


def _is_same_id(one: tuple[FmeaTable, Record], other: tuple[FmeaTable, Record]) -> bool:
    table, record = other
    name = cell_text(record.line.cell(table.column("row")))
    return not (name.isdigit() and table.is_described and one[0].is_described)


def _by_texts(
    records: Records, fields: Collection[str]
) -> dict[tuple[str, ...], tuple[FmeaTable, Record]]:
    keys = [_texts(table, record, fields) for table, record in records]
    counts = Counter(keys)
    pairs = zip(keys, records, strict=True)
    return {texts: pair for texts, pair in pairs if all(texts) and counts[texts] == 1}


def _texts(table: FmeaTable, record: Record, fields: Collection[str]) -> tuple[str, ...]:
    cells = (record.line.cell(table.column(name)) for name in fields)
    return tuple(" ".join(cell_text(cell).casefold().split()).rstrip(".") for cell in cells)


def _tell(
    title: str, later: Sequence[tuple[FmeaTable, Record]], joined: set[int], notes: Notes
) -> None:
    table = later[0][0]
    problem = f"The ratings under {quote(title)} are read as the revised ones of the same rows"
    mend = "If they are other failures, give them another title"
    if table.grid.sheet:
        mend = f"To read one sheet alone, give {option('sheet')}"
    notes.add(problem, table.place, mend)
    for table, record in later:
        if id(record) in joined or None in record.values:
            continue
        outcome = "counts as a row of its own"
        if table.is_revision or not table.is_sure:
            outcome = "is left out"
        notes.add(
            f"A line under {quote(title)} has no one row with the same texts, and {outcome}",
            table.grid.place(record.line.row),
            "Give it the failure mode and cause of the row that it rates again",
        )
