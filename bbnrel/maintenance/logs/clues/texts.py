"""The columns of a log's assets, causes and types."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.maintenance.logs.clues.guesses import announced, hinted, unhinted, with_field
from bbnrel.maintenance.logs.layout import sample_of, sample_texts, unread_columns
from bbnrel.maintenance.vocabulary import hints_at, known_words, may_be_a_group
from bbnrel.options import option
from bbnrel.tables.headers.texts import key
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.date_spellings import take_apart
from bbnrel.tables.values.dates import are_dates

# A plant's tag, such as P-101, CNC_07 or 21-PU-004A.
_TAG = re.compile(r"(?:\d+[-_./])?[^\W\d_]{1,12}(?:[-_ ./#]*\d+[^\W\d_]?)+")
_ORDER_PREFIX = re.compile(r"^(?:work[ _]?order|wo)[ _]", re.IGNORECASE)
_LONGEST_NAME = 60


def _names(table: InputTable, column: int) -> list[str]:
    """A column's sample, if it holds names or whole numbers, and else nothing."""
    texts = sample_texts(table, column)
    parts = take_apart(texts)
    are_moments = are_dates(texts) or 2 * (parts.clock > 0).sum() > len(texts)
    if are_moments or (parts.number % 1 > 0).any():
        return []
    return texts


def _share(texts: Sequence[str], kind: str) -> float:
    distinct = set(texts)
    return sum(hints_at(kind, text) for text in distinct) / max(len(distinct), 1)


def _asset_evidence(table: InputTable, column: int) -> int:
    """3 for a header that hints at assets, 2 for names of machines, 1 for tags, and else 0."""
    header, texts = table.header(column), _names(table, column)
    if 2 * len(texts) < len(sample_of(table)) or max(map(len, texts)) > _LONGEST_NAME:
        return 0
    if hints_at("no_asset", _ORDER_PREFIX.sub("", header)):
        return 0
    if hints_at("asset", header):
        return 3
    repeats = len(set(texts)) < len(texts) or len(set(table.texts(column))) < 0.8 * len(table)
    if not repeats or hints_at("cause", header) or hints_at("failure", header):
        return 0
    if hints_at("remark", header) or _share(texts, "symptoms") > 0.2:
        return 0
    if _share(texts, "machines") >= 0.4:
        return 2
    return int(all(map(_TAG.fullmatch, set(texts))))


def find_asset(table: InputTable) -> InputTable:
    """Take the column that looks most like the assets, or say which ones might be."""
    if table.has("asset") and not may_be_a_group(table.header("asset")):
        return table
    evidence = {column: _asset_evidence(table, column) for column in unread_columns(table)}
    best = max(evidence.values(), default=0)
    if best == 0 and not table.has("asset"):
        return _with_possible_assets(table)
    likely = [column for column, found in evidence.items() if found == best]
    if table.has("asset"):
        if best < 3:
            return table
        groups = _distinct(table, "asset")
        likely = [column for column in likely if _distinct(table, column) > groups]
    if not likely:
        return table
    return announced(
        table, with_field(table, "asset", max(likely, key=lambda at: _distinct(table, at)))
    )


def _distinct(table: InputTable, field: str | int) -> int:
    return len(set(sample_texts(table, field)))


def _with_possible_assets(table: InputTable) -> InputTable:
    possible = []
    for column in unread_columns(table):
        header, texts = table.header(column), _names(table, column)
        if any(hints_at(kind, header) for kind in ("no_asset", "cause", "failure", "remark")):
            continue
        is_filled = 2 * len(texts) > len(sample_of(table))
        if is_filled and 1 < len(set(texts)) < len(texts) and _share(texts, "symptoms") <= 0.2:
            possible.append(column)
    if not possible:
        return table
    names = listing([quote(table.header(column)) for column in possible], 4)
    warning = InputWarning(
        f"No asset column is known, so all stops are taken to be of one asset. {names} may name "
        "the assets",
        table.place(None, possible[0]),
        f"Give {option('columns', {'asset': table.header(possible[0])})} or the like, or "
        f"{option('columns', {'asset': 'none'})}",
    )
    return replace(table, warnings=(*table.warnings, warning))


def find_work_type(table: InputTable) -> InputTable:
    """A header such as "PMType" or "WO class" is of the types of work."""
    if table.has("type"):
        return table
    likely = hinted(table, hinted(table, unread_columns(table), "type"), "work")
    if likely:
        return with_field(table, "type", likely[0])
    return table


def _may_be_causes(table: InputTable, column: int) -> bool:
    """Not a tick, nor the number of each line, nor a column that is nearly all blank."""
    texts = _names(table, column)
    if 4 * len(texts) < len(sample_of(table)):
        return False
    if set(map(key, texts)) <= known_words("affirmative") | known_words("negative"):
        return False
    return not (len(set(texts)) == len(texts) and all(map(_TAG.fullmatch, texts)))


def find_split_causes(table: InputTable) -> list[int]:
    """Columns such as "Hardware", "Software" and "Network", of which each line fills one."""
    filled, sample = {}, sample_of(table)
    for column in unhinted(table, unread_columns(table), "no_cause"):
        texts = sample.texts(column)
        is_worded = not any(text[:1].isdigit() for text in texts)
        if is_worded and 0.1 * len(texts) < texts.count("") and any(table.texts(column)):
            filled[column] = list(map(bool, texts))
    if len(filled) < 3 or (np.sum(list(filled.values()), axis=0) == 1).mean() < 0.9:
        return []
    return list(filled)


def find_cause(table: InputTable) -> list[int]:
    """The best header goes first, then cells that speak of faults."""
    unread = unhinted(table, unread_columns(table), "no_cause")
    named = [column for column in unread if _may_be_causes(table, column)]
    worded = [at for at in named if not all(map(str.isdigit, sample_texts(table, at)))]
    shares = {column: _share(sample_texts(table, column), "symptoms") for column in worded}
    speaking = [column for column in worded if shares[column] > 0.2]
    kinds = hinted(table, worded, "cause") or hinted(table, worded, "failure")
    likely = kinds or hinted(table, named, "cause") or speaking or hinted(table, worded, "remark")
    # Of a category and a free text, the category adds up to more.
    varied = [column for column in likely if _distinct(table, column) > 1] or likely
    return sorted(varied, key=lambda column: _distinct(table, column))[:1]


def find_split_assets(table: InputTable) -> list[int]:
    """Columns such as "Truck" and "Excavator", of which each line fills one."""
    columns = unhinted(table, hinted(table, unread_columns(table), "asset"), "no_asset")
    if table.has("asset"):
        columns = sorted([*columns, table.columns["asset"]])
    if len(columns) < 2:
        return []
    filled = np.array([list(map(bool, sample_of(table).texts(column))) for column in columns])
    if filled.sum(axis=0).max() > 1 or filled.any(axis=1).sum() < 2:
        return []
    return columns
