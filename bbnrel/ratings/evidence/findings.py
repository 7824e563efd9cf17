"""What one table makes of the evidence: a rating for each row that has any, with its reason."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, nearest, quote
from bbnrel.fmea.worksheet import Row
from bbnrel.ratings.evidence.columns import Evidence, is_blank
from bbnrel.ratings.evidence.file import ANY, PlacedTable, RatingTable
from bbnrel.ratings.vocabulary import meaning
from bbnrel.tables.names import folded
from bbnrel.tables.values.amounts import check_one_currency

# A count is too small to go by if one more defect would move the rating this far.
_SHAKY_POINTS = 3


class Finding(NamedTuple):
    """A row's rating; `value` is the rate, share or money behind it."""

    row: Row
    rating: float
    value: float | None
    reason: str


class _Measure(NamedTuple):
    row: Row
    header: str
    value: float
    reason: str
    one_more: float | None = None


@lru_cache(maxsize=4096)
def answer(text: str) -> str:
    """An answer's plain form, in which "Y" and "TRUE" are "yes"."""
    if text.isalpha():
        word = meaning("judgements", text)[0]
        if word in ("yes", "no"):
            return word
    return folded(text)


def headers_of(table: RatingTable) -> list[str]:
    """The worksheet's columns that a table takes its evidence from."""
    if table.judgement:
        return table.judgement
    stated = getattr(table, table.kinds[0]).model_dump(exclude={"unit"}).values()
    headers = []
    for part in stated:
        if isinstance(part, list):
            headers += part
        elif isinstance(part, str):
            headers.append(part)
    return headers


def findings(
    placed: PlacedTable, evidence: Evidence, warnings: list[InputWarning]
) -> list[Finding]:
    """Rate the rows that have this table's evidence."""
    table = placed.table
    if table.judgement:
        return list(_judged(placed, evidence))
    measured = {
        "defect_rate": _defect_rates,
        "share_detected": _shares_detected,
        "cost": _costs,
        "net_present_value": _present_values,
    }[table.kinds[0]]
    found, shaky, bands = [], [], table.bands
    for row, header, value, reason, one_more in measured(table, evidence, warnings):
        rating = bands.rating(value)
        if rating is None or not math.isfinite(value):
            problem = f"{reason[:1].upper()}{reason[1:]} is in no band of {quote(table.title)}"
            mend = f"Add a band or `otherwise` at {placed.place()}"
            raise InputError(problem, evidence.place(row, header), mend)
        if one_more is not None:
            rating_then = bands.rating(one_more) or rating
            if abs(rating_then - rating) >= _SHAKY_POINTS:
                shaky.append(evidence.place(row, header))
        found.append(Finding(row, rating, value, reason))
    problem = f"One more defect would move the {placed.factor} by {_SHAKY_POINTS} or more"
    warnings += gather(problem, shaky, "Count over a longer time, or rate it by judgement")
    return found


def _judged(placed: PlacedTable, evidence: Evidence) -> Iterator[Finding]:
    table, questions = placed.table, placed.table.judgement or []
    admitted = [[answer(text) for text in each[:-1]] for each in table.combinations]
    choices = [
        {answer(each[at]): each[at] for each in table.combinations if answer(each[at]) != ANY}
        for at in range(len(questions))
    ]

    @cache
    def fitting(given: tuple[str, ...]) -> dict[float, int]:
        return {
            float(table.combinations[number][-1]): number
            for number, each in enumerate(admitted)
            if all(wanted in (ANY, text) for wanted, text in zip(each, given, strict=True))
        }

    for row, *texts in zip(evidence.rows, *map(evidence.texts, questions), strict=True):
        given = tuple(
            answer(text) if answer(text) in known or not is_blank(text) else ""
            for text, known in zip(texts, choices, strict=True)
        )
        if not any(given):
            continue
        fits = fitting(given)
        for question, text, plain, known in zip(questions, texts, given, choices, strict=True):
            if not fits and plain and known and plain not in known:
                problem = f"{quote(table.title)} knows no answer {quote(text)} to {quote(question)}"
                raise InputError(
                    problem, evidence.place(row, question), nearest(text, known.values())
                )
        reason = ", ".join(
            f"{question}: {text}"
            for question, text, plain in zip(questions, texts, given, strict=True)
            if plain
        )
        if len(fits) != 1:
            raise _refused(placed, evidence, row, given, reason, list(fits.values()))
        yield Finding(row, next(iter(fits)), None, reason)


def _refused(
    placed: PlacedTable,
    evidence: Evidence,
    row: Row,
    given: Sequence[str],
    reason: str,
    fits: Sequence[int],
) -> InputError:
    table, questions = placed.table, placed.table.judgement or []
    if fits:
        lines = listing([str(placed.place("combinations", number).line) for number in sorted(fits)])
        problem = f"The combinations on lines {lines} give row {row.id} different ratings"
        return InputError(problem, placed.place("combinations", min(fits)), "Let only one fit it")
    blank = [question for question, text in zip(questions, given, strict=True) if not text]
    problem = f"The table {quote(table.title)} does not admit the combination {quote(reason, 200)}"
    if blank:
        mend = f"Answer {listing(list(map(quote, blank)))} too"
        return InputError(problem, evidence.place(row, blank[0]), mend)
    shown = listing([f"[{', '.join(each[:-1])}]" for each in table.combinations])
    return InputError(problem, evidence.place(row, questions[0]), f"It admits {shown}")


def _amounts(
    evidence: Evidence,
    stated: str | float | None,
    read: Callable[[Evidence, str], list[float | None]] = Evidence.counts,
) -> list[float | None]:
    """A column of counts, hours or costs, or one number for every row."""
    if not isinstance(stated, str):
        return [stated] * len(evidence.rows)
    amounts = read(evidence, stated)
    for row, amount in zip(evidence.rows, amounts, strict=True):
        if amount is not None and amount < 0:
            problem = f"{quote(stated)} cannot be negative"
            raise InputError(problem, evidence.place(row, stated), "Write it with no minus sign")
    return amounts


def _needed(evidence: Evidence, row: Row, header: object, value: float | None) -> float:
    if value is None:
        problem = f"{quote(header)} is empty, though the rest of this evidence is given"
        raise InputError(problem, evidence.place(row, str(header)), "Fill it in, with 0 for none")
    return value


def _share(share: float) -> str:
    if 0 < share < 1e-3:
        return f"{share * 1e6:.4g} ppm"
    return f"{share * 100:.6g}%"


def _defect_rates(
    table: RatingTable, evidence: Evidence, _: list[InputWarning]
) -> Iterator[_Measure]:
    stated = table.defect_rate
    assert stated
    if stated.rate:
        for row, rate in zip(evidence.rows, evidence.shares(stated.rate, stated.unit), strict=True):
            if rate is not None:
                yield _Measure(row, stated.rate, rate, f"{_share(rate)} defective")
        return
    header = stated.defects or ""
    counts = _amounts(evidence, header), _amounts(evidence, stated.units)
    for row, defects, made in zip(evidence.rows, *counts, strict=True):
        if defects is None:
            continue
        units = _needed(evidence, row, stated.units, made)
        reason = f"{defects:,.12g} defective of {units:,.12g}"
        if defects > units or units <= 0:
            mend = "Give more than 0 units, and no more defects than units"
            raise InputError(f"{reason} is no rate", evidence.place(row, header), mend)
        yield _Measure(row, header, defects / units, reason, (defects + 1) / units)


def _shares_detected(
    table: RatingTable, evidence: Evidence, warnings: list[InputWarning]
) -> Iterator[_Measure]:
    stated = table.share_detected
    assert stated
    if stated.share:
        for row, share in zip(
            evidence.rows, evidence.shares(stated.share, stated.unit), strict=True
        ):
            if share is not None:
                yield _Measure(row, stated.share, share, f"{_share(share)} caught")
        return
    header, none = stated.caught or "", []
    counts = _amounts(evidence, header), _amounts(evidence, stated.escaped)
    for row, stopped, missed in zip(evidence.rows, *counts, strict=True):
        if stopped is None and missed is None:
            continue
        caught = _needed(evidence, row, header, stopped)
        total = caught + _needed(evidence, row, stated.escaped, missed)
        if total:
            reason = f"{caught:,.12g} caught of {total:,.12g}"
            yield _Measure(row, header, caught / total, reason, caught / (total + 1))
        else:
            none.append(evidence.place(row, header))
    warnings += gather("With no defect caught or escaped there is no share to rate by", none)


def _zeros(
    evidence: Evidence,
    headers: Sequence[str | None],
    columns: Sequence[list[float | None]],
    warnings: list[InputWarning],
) -> Iterator[tuple[Row, list[float]]]:
    """The rows that have any of these amounts, with 0 for those that they lack."""
    blanks: list[Place] = []
    for row, *amounts in zip(evidence.rows, *columns, strict=True):
        if any(amount is not None for amount in amounts):
            pairs = zip(headers, amounts, strict=True)
            blanks += [evidence.place(row, name) for name, value in pairs if name and value is None]
            yield row, [amount or 0.0 for amount in amounts]
    warnings += gather("An empty amount counts as 0", blanks, "Write 0 if that is meant")


def _check_currency(evidence: Evidence, headers: Sequence[str | float | None]) -> None:
    columns = [evidence.amounts(header) for header in headers if isinstance(header, str)]
    check_one_currency(currency for column in columns for currency in column.currencies())


def _costs(
    table: RatingTable, evidence: Evidence, warnings: list[InputWarning]
) -> Iterator[_Measure]:
    stated = table.cost
    assert stated
    headers = stated.damage, stated.hours_down
    _check_currency(evidence, [stated.damage, stated.margin_per_hour])
    columns = (
        _amounts(evidence, stated.damage, Evidence.money),
        _amounts(evidence, stated.hours_down, Evidence.hours),
    )
    ids = [row.id for row in evidence.rows]
    margins = dict(
        zip(ids, _amounts(evidence, stated.margin_per_hour, Evidence.money), strict=True)
    )
    for row, (damage, hours) in _zeros(evidence, headers, columns, warnings):
        cost, parts = damage, ""
        if hours:
            margin = _needed(evidence, row, stated.margin_per_hour, margins[row.id])
            cost += hours * margin
            parts = f" ({damage:,.12g} + {hours:,.12g} h at {margin:,.12g})"
        yield _Measure(row, headers[0] or headers[1] or "", cost, f"cost {cost:,.12g}{parts}")


def _present_values(
    table: RatingTable, evidence: Evidence, warnings: list[InputWarning]
) -> Iterator[_Measure]:
    stated = table.net_present_value
    assert stated
    headers = [stated.now, *stated.cash_flows]
    _check_currency(evidence, headers)
    columns = [_amounts(evidence, None), *map(evidence.money, stated.cash_flows)]
    if stated.now:
        columns[0] = evidence.money(stated.now)
    for row, flows in _zeros(evidence, headers, columns, warnings):
        value = sum(flow * (1 + stated.discount_rate) ** -year for year, flow in enumerate(flows))
        yield _Measure(row, stated.cash_flows[0], value, f"net present value {value:,.0f}")
