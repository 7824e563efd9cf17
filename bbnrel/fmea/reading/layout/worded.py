"""Find the ratings that a table gives in words or as probabilities, and read them as numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bbnrel.fmea.reading.layout.columns import Column
from bbnrel.fmea.reading.layout.product import confirms
from bbnrel.fmea.reading.layout.ratings import RatingColumns
from bbnrel.fmea.reading.layout.recoding import (
    GRADES,
    Recoding,
    holds_probabilities,
    worded_columns,
)
from bbnrel.fmea.reading.words import FACTORS, positions
from bbnrel.fmea.worksheet import PROBABILITY


class Worded(NamedTuple):
    """A table's columns once they are recoded, and its ratings chosen among them.

    `unsettled` is a column of detection in words such as "High", which may mean either.
    """

    columns: list[Column]
    ratings: RatingColumns
    recodings: dict[str, Recoding]
    unsettled: int | None = None


def recode(
    columns: Sequence[Column],
    ratings: RatingColumns,
    given: Mapping[str, Recoding],
    high_is_good: bool | None,
) -> Worded:
    """Recode the ratings that have no column of numbers. `given` holds the user's own words.

    `high_is_good` is what the file's legend says of detection, if anything.
    """
    plain = Worded(list(columns), ratings, {})
    if ratings.joint:
        return plain
    numeric = {name: at for name, at in ratings.found.items() if columns[at].is_numeric}
    found: dict[str, tuple[Column, Recoding]] = {}
    for name in FACTORS:
        if name in numeric or ratings.chosen.get(name, 0) is None:
            continue
        taken = {*numeric.values(), *(column.index for column, _ in found.values())}
        options = worded_columns(columns, name, ratings.chosen, given.get(name), taken)
        if options:
            found[name] = options[0]
        later = [(c, r) for c, r in options[1:] if _revises(c, options[0][0], name, ratings.chosen)]
        if later:
            found[f"revised_{name}"] = later[0][0], options[0][1]
    if "occurrence" in numeric and holds_probabilities(columns[numeric["occurrence"]]):
        for name in ("occurrence", "revised_occurrence"):
            if name in numeric:
                found[name] = columns[numeric[name]], Recoding(PROBABILITY)
    if not found or not {"severity", "occurrence"} <= {*numeric, *found}:
        return plain
    unsettled = None
    if "detection" in found and found["detection"][1].ladder in GRADES:
        column, recoding = found.pop("detection")
        revised = found.pop("revised_detection", None)
        settled = _detection(column, recoding, high_is_good, found, numeric, columns)
        if settled is None:
            unsettled = column.index
        else:
            found["detection"] = column, settled
        if settled and revised:
            found["revised_detection"] = revised[0], settled
    if not found:
        return plain._replace(unsettled=unsettled)
    return _recoded(columns, ratings, found)._replace(unsettled=unsettled)


def _revises(column: Column, first: Column, name: str, chosen: Mapping[str, int | None]) -> bool:
    """Whether a further column of a rating is marked as revised, or repeats the first's header."""
    if f"revised_{name}" in chosen:
        return chosen[f"revised_{name}"] == column.index
    is_repeat = column.index > first.index and column.label.text == first.label.text
    return is_repeat or "revised" in column.concepts | column.label.group


def _as_numbers(column: Column, recoding: Recoding) -> Column:
    cells = [recoding.value(cell) for cell in column.cells]
    return Column(column.index, column.label, cells, column.unsaved)


def _detection(
    column: Column,
    recoding: Recoding,
    high_is_good: bool | None,
    found: Mapping[str, tuple[Column, Recoding]],
    numeric: Mapping[str, int],
    columns: Sequence[Column],
) -> Recoding | None:
    """Settle which way "High" runs: by the sheet's RPNs, its legend, or the column's header."""
    if "rpn" in numeric:
        numbers = {at: columns[at].numbers for at in numeric.values()}
        numbers |= {c.index: _as_numbers(c, each).numbers for c, each in found.values()}
        placed = dict(numeric) | {name: c.index for name, (c, _) in found.items()}
        factors = [placed["severity"], placed["occurrence"], column.index]
        fitting = [
            way
            for way in (recoding, recoding.turned())
            if confirms(
                numbers | {column.index: _as_numbers(column, way).numbers}, factors, numeric["rpn"]
            )
        ]
        if len(fitting) == 1:
            return fitting[0]
    header = column.label.text
    if high_is_good is None and positions("hard_to_detect", header):
        high_is_good = False
    elif high_is_good is None and positions("easy_to_detect", header):
        high_is_good = True
    if high_is_good is None:
        return None
    if high_is_good:
        return recoding.turned()
    return recoding


def _recoded(
    columns: Sequence[Column],
    ratings: RatingColumns,
    found: Mapping[str, tuple[Column, Recoding]],
) -> Worded:
    recoded = list(columns)
    chosen = dict(ratings.chosen)
    for name, (column, recoding) in found.items():
        recoded[column.index] = _as_numbers(column, recoding)
        chosen[name] = column.index
    again = RatingColumns(recoded, chosen)
    has_words = any(recoding.words for _, recoding in found.values())
    if has_words and not again.confirmed:
        # The sheet's RPNs rest on numbers of its own for the words, and cannot be checked.
        again = RatingColumns(recoded, chosen | {"rpn": None, "revised_rpn": None})
    return Worded(recoded, again, {name: recoding for name, (_, recoding) in found.items()})
