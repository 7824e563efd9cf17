"""Fill a worksheet's ratings from its columns of evidence."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputError, InputWarning, Place, announce, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.revise import tables_of
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.ratings.evidence.columns import Evidence, is_blank
from bbnrel.ratings.evidence.criticality import criticality_band
from bbnrel.ratings.evidence.file import PlacedTable, read_tables
from bbnrel.ratings.evidence.findings import Finding, answer, findings, headers_of
from bbnrel.ratings.records import Records, frame
from bbnrel.ratings.sheet import BASIS, Revision, revise, write_revision
from bbnrel.ratings.vocabulary import FACTORS, factor_of
from bbnrel.tables.headers.texts import columns_named, seen

if TYPE_CHECKING:
    from pandas import DataFrame

# By row id and factor: the table's title, and what it found.
_Found = dict[tuple[str, str], tuple[str, Finding]]


@dataclass(frozen=True)
class Rated:
    """A worksheet's ratings once the evidence has been applied."""

    warnings: tuple[InputWarning, ...] = field(repr=False)
    _records: Mapping[str, Records] = field(repr=False)
    _revision: Revision = field(repr=False)
    _sources: tuple[Source, ...] = field(repr=False)

    @property
    def rows(self) -> DataFrame:
        """Every row's ratings, RPN, criticality band and RPN before, the highest RPN first."""
        return frame(self._records["rows"])

    @property
    def ratings(self) -> DataFrame:
        """Each rating that a table gave, with the one before and the evidence."""
        return frame(self._records["ratings"])

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet, as xlsx or CSV, with these ratings and their basis."""
        write_revision(self._revision, path, self._sources)


def rate(
    worksheet: FilePath | DataFrame,
    *,
    tables: FilePath,
    blank_only: bool = False,
    scale: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Rated:
    """Rate each row by the first table, for each factor, whose evidence the row has.

    `tables` is a YAML file of judgement tables and of bands for defect rates, shares detected,
    costs and net present values. With `blank_only`, ratings that the sheet has are kept.

    Raises InputError for a combination that a table does not admit, evidence that is incomplete
    or in no band, and a worksheet with no evidence at all.
    """
    reading = partial(
        read_worksheet, worksheet, sheet=sheet, encoding=encoding, scale=scale, unrated=True
    )
    with tracking():
        read = reading(columns=columns)
        stated, notes = read_tables(tables, read.scale)
        if mended := _ratings_own_columns(stated, read, columns or {}):
            read = reading(columns={**(columns or {}), **mended})
        inputs = tracked()
    warnings = list(notes)
    found: _Found = {}
    parts = _evidence(read)
    usable = [[each for each in stated if _has_columns(each, part)] for part in parts]
    if not any(usable):
        raise _no_column(stated[0], parts[0], headers_of(stated[0].table)[0])
    for placed in stated:
        if not any(placed in some for some in usable):
            missing = listing(list(map(quote, headers_of(placed.table))))
            problem = f"{quote(placed.table.title)} is not used: the worksheet lacks {missing}"
            warnings.append(InputWarning(problem, placed.place()))
    for part, some in zip(parts, usable, strict=True):
        for factor in FACTORS:
            rows = [row for row in part.rows if not blank_only or _rating(row, factor) is None]
            own = [placed for placed in some if placed.factor == factor]
            _apply(own, part.only(rows), found, warnings)
    if not found and not blank_only:
        mend = "Fill in the columns that the tables name"
        raise InputError("No row has evidence that a table can rate", Place(read.name), mend)
    revision = revise(read, _cells(found))
    records = _records(read, found, warnings)
    warnings = list({str(each): each for each in (*read.warnings, *warnings)}.values())
    announce(warnings)
    return Rated(tuple(warnings), records, revision, inputs)


def _evidence(worksheet: Worksheet) -> list[Evidence]:
    return [Evidence(grid, layout, rows) for layout, grid, rows in tables_of(worksheet)]


def _ratings_own_columns(
    tables: Sequence[PlacedTable], worksheet: Worksheet, chosen: Mapping[str, str]
) -> dict[str, str]:
    """Find a rating's column again where a count of defects or escapes was taken for it.

    Words such as "High" may stand under the rating's own header, and are replaced there.
    """
    headers = {header for placed in tables for header in headers_of(placed.table)}
    mended = {}
    for part, factor in product(_evidence(worksheet), FACTORS):
        column, texts = part.layout.columns.get(factor), part.layout.headers
        if column is None or factor_of(texts[column]) == factor:
            continue
        if any(column in columns_named(header, texts) for header in headers):
            if factor in map(factor_of, chosen):
                problem = f"{quote(texts[column])} is evidence, and the {factor} would replace it"
                place = part.header_place()._replace(column=column)
                raise InputError(problem, place, "Give the rating a column of its own")
            mended[factor] = next((text for text in texts if factor_of(text) == factor), "none")
    return mended


def _rating(row: Row, factor: str) -> float | None:
    rating: float | None = getattr(row.ratings, factor)
    return None if rating is None or math.isnan(rating) else rating


def _has_columns(placed: PlacedTable, evidence: Evidence) -> bool:
    """A table may be meant for another worksheet; one that is half there is misspelt."""
    headers = headers_of(placed.table)
    if not any(map(evidence.has, headers)):
        return False
    for header in (*placed.table.when, *headers):
        if not evidence.has(header):
            raise _no_column(placed, evidence, header)
    return True


def _no_column(placed: PlacedTable, evidence: Evidence, header: str) -> InputError:
    mend = nearest(header, filter(None, evidence.layout.headers))
    return InputError(
        f"{quote(placed.table.title)} needs a column {quote(header)}, which "
        f"{evidence.grid.place()} lacks",
        placed.place(placed.table.kinds[0]),
        mend if mend.endswith("?") else f"Its headers are: {seen(evidence.layout.headers)}",
    )


def _apply(
    tables: Sequence[PlacedTable], evidence: Evidence, found: _Found, warnings: list[InputWarning]
) -> None:
    """Try one factor's tables in turn on the rows that are still open."""
    admitted: set[str] = set()
    for placed in tables:
        rows = evidence.rows
        for header, choices in placed.table.when.items():
            wanted = set(map(answer, choices))
            texts = evidence.only(rows).texts(header)
            rows = [row for row, text in zip(rows, texts, strict=True) if answer(text) in wanted]
        if placed.table.when:
            admitted.update(row.id for row in rows)
        for finding in findings(placed, evidence.only(rows), warnings):
            found[finding.row.id, placed.factor] = placed.table.title, finding
        evidence = evidence.only([r for r in evidence.rows if (r.id, placed.factor) not in found])
    _check_unclaimed(tables, evidence.only([r for r in evidence.rows if r.id not in admitted]))


def _check_unclaimed(tables: Sequence[PlacedTable], evidence: Evidence) -> None:
    """Refuse a row that has a table's evidence, and that the `when` of no table admits."""
    for placed in (each for each in tables if each.table.when):
        columns = map(evidence.texts, headers_of(placed.table))
        for row, *texts in zip(evidence.rows, *columns, strict=True):
            if all(map(is_blank, texts)):
                continue
            given = {name: evidence.only([row]).texts(name)[0] for name in placed.table.when}
            header, text = next(
                (name, text)
                for name, text in given.items()
                if answer(text) not in map(answer, placed.table.when[name])
            )
            choices = [choice for each in tables for choice in each.table.when.get(header, ())]
            raise InputError(
                f"The row has evidence of {placed.factor}, but no table is for rows whose "
                f"{quote(header)} is {quote(text) if text else 'empty'}",
                evidence.place(row, header),
                nearest(text, choices),
            )


def _cells(found: _Found) -> dict[str, dict[str, float | str]]:
    cells: dict[str, dict[str, float | str]] = {}
    for (row, factor), (_, finding) in found.items():
        new = cells.setdefault(row, {})
        basis = f"{factor[0].upper()} {finding.rating:g} from {finding.reason}"
        new[BASIS] = f"{new[BASIS]}; {basis}" if BASIS in new else basis
        new[factor] = finding.rating
    return cells


def _records(
    worksheet: Worksheet, found: _Found, warnings: list[InputWarning]
) -> dict[str, Records]:
    rows: list[dict[str, Any]] = []
    ratings, unrated = [], []
    rated_factors = {factor for _, factor in found}
    for row in worksheet.rows:
        about = {"row": row.id, "name": row.mode or row.cause or row.effect}
        now = {factor: _rating(row, factor) for factor in FACTORS}
        for factor in FACTORS:
            if (row.id, factor) in found:
                title, (_, rating, value, reason) = found[row.id, factor]
                change = {"factor": factor, "before": now[factor], "rating": rating}
                ratings.append(
                    {**about, **change, "table": title, "value": value, "reason": reason}
                )
                now[factor] = rating
        no_detection = row.ratings.detection is None and "detection" not in rated_factors
        needed = FACTORS[:2] if no_detection else FACTORS
        rpn = math.prod(math.nan if (rating_ := now[f]) is None else rating_ for f in needed)
        if math.isnan(rpn):
            unrated.append(row.place)
        banded = worksheet.scale[1] == 10 and not no_detection and not math.isnan(rpn)
        band = criticality_band(rpn) if banded else None
        rows.append(
            {**about, **now, "rpn": rpn, "criticality": band, "rpn_before": row.ratings.rpn}
        )
    mend = "Add evidence or a rating, or `analyze` will leave the row out"
    warnings += gather("A row still lacks a rating", unrated, mend)
    rows.sort(key=lambda each: 1 if math.isnan(each["rpn"]) else -each["rpn"])
    return {"rows": rows, "ratings": ratings}
