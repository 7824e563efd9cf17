"""Fill a worksheet's ratings from its columns of evidence."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, announce, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.revise import tables_of
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.ratings.evidence.columns import Evidence, is_blank
from bbnrel.ratings.evidence.criticality import criticality_band
from bbnrel.ratings.evidence.file import PlacedTable, read_tables
from bbnrel.ratings.evidence.findings import Finding, answer, findings, headers_of
from bbnrel.ratings.records import Records, as_columns, as_frame
from bbnrel.ratings.sheet import BASIS, Revision, revise, write_revision
from bbnrel.ratings.vocabulary import FACTORS, factor_of
from bbnrel.results.columns import descending
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.headers.texts import columns_named, seen

if TYPE_CHECKING:
    from pandas import DataFrame

# By row id and factor: the table's title, and what it found.
_Found = dict[tuple[str, str], tuple[str, Finding]]


@dataclass(frozen=True, repr=False)
class Rated:
    """A worksheet's ratings once the evidence has been applied.

    Attributes
    ----------
    rows : DataFrame
        Every row's ratings, RPN and criticality band, the highest RPN first.
    ratings : DataFrame
        Each rating that a table gave, with the one before and the evidence.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.ratings import rate
    >>> rate("assembly.csv", tables="evidence.yaml").rows.criticality[0]
    'very high'
    """

    warnings: tuple[InputWarning, ...]
    records: Mapping[str, Records]
    revision: Revision
    sources: tuple[Source, ...]

    @property
    def rows(self) -> DataFrame:
        """Every row's ratings, RPN, criticality band and RPN before, the highest RPN first."""
        return as_frame(self.records["rows"])

    @property
    def ratings(self) -> DataFrame:
        """Each rating that a table gave, with the one before and the evidence."""
        return as_frame(self.records["ratings"])

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with these ratings and their basis.

        Parameters
        ----------
        path : str or path
            The new file, whose extension chooses xlsx or CSV.

        Raises
        ------
        InputError
            If `path` has another extension, or is one of the inputs.

        Examples
        --------
        >>> from bbnrel.ratings import rate
        >>> rate("assembly.csv", tables="evidence.yaml").write_worksheet("rated.xlsx")
        """
        write_revision(self.revision, path, self.sources)

    def __repr__(self) -> str:
        return f"<Rated: {self._summary()}>"

    def _repr_html_(self) -> str:
        tables = {name: as_columns(lines) for name, lines in self.records.items()}
        return notebook_view(f"{self._summary()}.", "", tables, self.warnings)

    def _summary(self) -> str:
        ratings, rows = self.records["ratings"], self.records["rows"]
        return f"{len(ratings):,} ratings from evidence on {len(rows):,} rows"


def rate(
    worksheet: FilePath | DataFrame | Worksheet,
    *,
    tables: FilePath,
    blank_only: bool = False,
    scale: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Rated:
    """Rate each row by the first table, for each factor, whose evidence the row has.

    Parameters
    ----------
    worksheet : str, path, DataFrame or Worksheet
        An FMEA with columns of evidence.
    tables : str or path
        A YAML file of judgement tables, and of bands for defect rates, shares detected, costs and
        net present values.
    blank_only : bool, default False
        Keep the ratings that the worksheet has.
    scale : str, optional
        The ends of the worksheet's scale, as in "1-5".
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file.
    columns : mapping, optional
        The header of each field that is not recognised, as in ``{"severity": "Impact"}``.

    Returns
    -------
    Rated

    Raises
    ------
    InputError
        For a combination that a table does not admit, evidence that is incomplete or in no band,
        and a worksheet with no evidence at all.

    Examples
    --------
    >>> from bbnrel.ratings import rate
    >>> rated = rate("assembly.csv", tables="evidence.yaml")
    >>> float(rated.rows.rpn.max())
    378.0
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
    if rating is None or math.isnan(rating):
        return None
    return rating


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
    if not mend.endswith("?"):
        mend = f"Its headers are: {seen(evidence.layout.headers)}"
    return InputError(
        f"{quote(placed.table.title)} needs a column {quote(header)}, which "
        f"{evidence.grid.place()} lacks",
        placed.place(placed.table.kinds[0]),
        mend,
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
        if BASIS in new:
            basis = f"{new[BASIS]}; {basis}"
        new[BASIS] = basis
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
        needed = [now["severity"], now["occurrence"]]
        if not no_detection:
            needed.append(now["detection"])
        given = [rating for rating in needed if rating is not None]
        rpn, band = math.nan, None
        if len(given) < len(needed):
            unrated.append(row.place)
        else:
            rpn = math.prod(given)
            if worksheet.scale[1] == 10 and not no_detection:
                band = criticality_band(rpn)
        rows.append(
            {**about, **now, "rpn": rpn, "criticality": band, "rpn_before": row.ratings.rpn}
        )
    mend = "Add evidence or a rating, or `analyze` will leave the row out"
    warnings += gather("A row still lacks a rating", unrated, mend)
    order = descending(np.array([row["rpn"] for row in rows]))
    return {"rows": [rows[at] for at in order], "ratings": ratings}
