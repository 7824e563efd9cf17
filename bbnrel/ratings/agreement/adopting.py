"""The raters' medians as a worksheet's ratings."""

from __future__ import annotations

from collections.abc import Mapping

from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    listing,
    quote,
)
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.ratings.answers.reader import Answer
from bbnrel.ratings.records import Records
from bbnrel.ratings.sheet import Revision, RowFinder, revise
from bbnrel.ratings.vocabulary import FACTORS


def check_adoptable(answers: list[Answer], kind: str) -> None:
    if kind != "scores":
        problem = f"The answers are {kind}, whose medians are no ratings for a worksheet"
        mend = "Use `bbnrel panel` to make ratings of them; if they are scores, add "
        mend += option("values", "scores")
        raise InputError(problem, answers[0].place, mend)
    for answer in answers:
        if answer.factor not in FACTORS:
            problem = "The table does not say whether this is severity, occurrence or detection"
            raise InputError(problem, answer.place, f"Say it, as in {option('factor', 'severity')}")


def adopt_medians(
    worksheet: Worksheet,
    answers: list[Answer],
    records: Mapping[str, Records],
    warnings: list[InputWarning],
) -> Revision:
    finder, (low, high) = RowFinder(worksheet), worksheet.scale
    rows: dict[str, str] = {}
    named: dict[tuple[str, str], str] = {}
    for answer in answers:
        for item, (value, place) in answer.numbers.items():
            if item not in rows:
                rows[item] = finder.find(item, place).id
            row = rows[item]
            other = named.setdefault((row, answer.factor), item)
            if other != item:
                problem = f"{quote(item)} and {quote(other)} are both row {row} of the worksheet"
                raise InputError(problem, place, "Give it one name")
            if value is not None and not low <= value <= high:
                problem = f"{value:g} is off the worksheet's scale of {low} to {high}"
                raise InputError(
                    problem, place, f"Mend it, or give the scale with {option('scale')}"
                )
    cells: dict[str, dict[str, float]] = {}
    for record in records["items"]:
        cells.setdefault(rows[record["name"]], {})[record["factor"]] = record["median"]
    warnings += [*worksheet.warnings, *finder.warnings]
    cautions = []
    if disputed := [each["factor"] for each in records["factors"] if each["consistent"] is False]:
        problem = f"The copy adopts medians on {listing(disputed)}, where the raters do not agree"
        mend = "Settle the disputed items first"
        cautions.append(InputWarning(problem, Place(worksheet.name), mend))
    return revise(worksheet, cells, cautions)
