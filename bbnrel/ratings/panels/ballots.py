"""Turn a panel's answers into rankings of one list of failure modes."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.ratings.answers.reader import Answer, Names, look_like_ranks
from bbnrel.ratings.panels.ranking import Mark, Ranking, members, parse_ranking, ranking_by_value
from bbnrel.ratings.sheet import RowFinder, row_label
from bbnrel.ratings.vocabulary import FACTORS
from bbnrel.tables.names import folded

MAX_MODES = 1000
MAX_RATERS = 1000
POINTS = 100


class Ballot(NamedTuple):
    """One rater's ranking on one factor."""

    rater: str
    factor: str
    kind: str
    ranking: Ranking
    place: Place


class Ballots(NamedTuple):
    """A panel's rankings. `modes` maps each name to where it is first named, if anywhere."""

    modes: dict[str, Place | None]
    rows: dict[str, Row]
    ballots: list[Ballot]
    warnings: list[InputWarning]


def listed_rows(worksheet: Worksheet, modes: Sequence[str]) -> list[Row]:
    """The rows that `modes` names, or else all."""
    finder = RowFinder(worksheet)
    found = {row.id: row for row in (finder.find(name, Place(option("modes"))) for name in modes)}
    return list(found.values() or worksheet.rows)


def check_size(modes: int, place: Place) -> None:
    if modes > MAX_MODES:
        problem = f"There are more than the limit of {MAX_MODES:,} failure modes"
        raise InputError(problem, place, f"Choose some with {option('modes')}, or split the study")


def gather_ballots(
    answers: Sequence[Answer], worksheet: Worksheet | None, modes: Sequence[str], scale: str | None
) -> Ballots:
    """Name the modes as the worksheet or `modes` does, or else as the answers first do."""
    if len({answer.rater for answer in answers}) > MAX_RATERS:
        problem = f"There are more than the limit of {MAX_RATERS:,} raters"
        raise InputError(problem, answers[-1].place, "Check the column of raters")
    warnings: list[InputWarning] = []
    finder, rows, top, listed_in = None, {}, 10, Place(option("modes"))
    if worksheet:
        finder = RowFinder(worksheet)
        rows = {row_label(row): row for row in listed_rows(worksheet, modes)}
        top, listed_in = worksheet.scale[1], Place(worksheet.name)
    listed = list(rows) or [" ".join(name.split()) for name in modes]
    resolve = _resolver(finder, listed)
    guessed = _kind_of_numbers([answer for answer in answers if not answer.kind])
    ends = _ends(scale, answers, top)
    first: dict[str, Place | None] = {}
    ballots = []
    for answer in answers:
        _check_factor(answer)
        kind = answer.kind or guessed
        if kind == "rankings":
            stated = parse_ranking(answer.ranking, answer.place)
        elif answer.given:
            stated = _ranked(answer, kind, ends, warnings)
        else:
            problem = f"{quote(answer.rater)} has rated nothing on {answer.factor}, and is left out"
            warnings.append(InputWarning(problem, answer.place))
            continue
        ranking = _resolved(stated, answer, resolve, first)
        check_size(len(first), answer.place)
        ballots.append(Ballot(answer.rater, answer.factor, kind, ranking, answer.place))
    if listed:
        # A panel may rate part of a worksheet, so "..." does not reach rows that nobody names.
        first = {name: first.get(name) for name in listed if name in first or modes}
        check_size(len(first), listed_in)
    else:
        warnings += _named_once(answers, ballots, first)
    if finder:
        warnings += finder.warnings
    return Ballots(first, rows, ballots, warnings)


def strike(found: Ballots, without: Sequence[str]) -> Ballots:
    """Take these modes, named in full or by their row, out of every ranking."""
    if not without:
        return found
    known = {folded(name.partition(": ")[0]): name for name in found.modes}
    known |= {folded(name): name for name in found.modes}
    for name in without:
        if folded(name) not in known:
            problem = f"{option('without')} names {quote(name)}, which is in no answer"
            raise InputError(problem, mend=nearest(name, found.modes))
    struck = {known[folded(name)] for name in without}

    def rest(ranking: Ranking) -> Ranking:
        levels = (
            [tuple(t for t in group if t not in struck) for group in each] for each in ranking
        )
        return tuple(tuple(filter(None, level)) for level in levels if any(level))

    return found._replace(
        modes={name: place for name, place in found.modes.items() if name not in struck},
        ballots=[ballot._replace(ranking=rest(ballot.ranking)) for ballot in found.ballots],
    )


def _check_factor(answer: Answer) -> None:
    if not answer.factor:
        problem = "The table does not say whether this is severity, occurrence or detection"
        raise InputError(
            problem, answer.place, f"Add a column 'factor', or give {option('factor')}"
        )
    if answer.factor not in FACTORS:
        place = answer.place._replace(column=None)
        mend = "Write severity, occurrence or detection, or S, O or D"
        raise InputError(f"Unknown factor {quote(answer.factor)}", place, mend)


def _resolver(finder: RowFinder | None, listed: list[str]) -> Callable[[str, Place], str]:
    names, known = Names(), {folded(name): name for name in listed}
    found: dict[str, str] = {}

    def resolve(name: str, place: Place) -> str:
        if name not in found:
            full = names(name)
            if finder:
                full = row_label(finder.find(name, place))
            if known and folded(full) not in known:
                problem = f"Unknown failure mode {quote(name)}: it is not among {option('modes')}"
                raise InputError(problem, place, nearest(name, listed))
            found[name] = known.get(folded(full), full)
        return found[name]

    return resolve


def _resolved(
    ranking: Ranking,
    answer: Answer,
    resolve: Callable[[str, Place], str],
    first: dict[str, Place | None],
) -> Ranking:
    seen: set[str] = set()

    def full(term: str | Mark) -> str | Mark:
        if isinstance(term, Mark):
            return term
        place = answer.place
        if answer.numbers:
            place = answer.numbers[term].place
        name = resolve(term, place)
        if name in seen:
            problem = f"{quote(name)} stands twice in the answer of {quote(answer.rater)}"
            raise InputError(problem, place, "Name each failure mode once")
        seen.add(name)
        first.setdefault(name, place)
        return name

    return tuple(tuple(tuple(map(full, group)) for group in level) for level in ranking)


def _kind_of_numbers(answers: Sequence[Answer]) -> str:
    """What the numbers of a table are whose headers do not say."""
    if look_like_ranks(answers):
        problem = (
            "These numbers may be ranks, where 1 is the highest, or scores, where it is lowest"
        )
        mend = f"Add {option('values', 'ranks')} or {option('values', 'scores')}"
        raise InputError(problem, answers[0].place, mend)
    given = [answer.given.values() for answer in answers if answer.given]
    shared_out = all(_adds_up(sum(each)) for each in given)
    if shared_out and any(max(each) > 10 for each in given):
        return "points"
    return "scores"


def _adds_up(total: float) -> bool:
    # Three modes at 33 points each are meant as 100.
    return math.isclose(total, POINTS, abs_tol=1)


def _ends(scale: str | None, answers: Sequence[Answer], top: int) -> tuple[float, float]:
    """The scores that tie with the anchors Z and M. `top` ends the worksheet's scale."""
    if scale is None:
        scores = {s for each in answers if each.kind in ("", "scores") for s in each.given.values()}
        bottom = 1
        if 0 in scores:
            bottom = 0
        if max(scores, default=0) > top:
            top = max(top, 10)
        return bottom, top
    found = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:-|–|to|\.\.)\s*([0-9]{1,6})\s*", scale)
    if not found or int(found[1]) >= int(found[2]):
        raise InputError(
            f"{option('scale')} cannot read {quote(scale)}", mend="Write it as 1-5 or 0-100"
        )
    return int(found[1]), int(found[2])


def _ranked(
    answer: Answer, kind: str, ends: tuple[float, float], warnings: list[InputWarning]
) -> Ranking:
    """Only the numbers' order counts. Scores alone say where the anchors stand."""
    low, high = {"scores": ends, "ranks": (1, math.inf), "points": (0, POINTS)}[kind]
    values: dict[str | Mark, float] = {}
    for item, value in answer.given.items():
        if not low <= value <= high:
            allowed = f"from {low:g} to {high:g}"
            if kind == "ranks":
                allowed = f"{low:g} or more"
            problem = f"{value:g} is off the scale: {kind} are {allowed}"
            mend = f"Mend it, or say what the numbers are with {option('scale')} or "
            mend += option("values")
            raise InputError(problem, answer.numbers[item].place, mend)
        values[item] = value
    total = sum(values.values())
    if kind == "ranks":
        values = {item: -rank for item, rank in values.items()}
    if kind == "points" and not _adds_up(total):
        problem = f"{quote(answer.rater)} shares out {total:g} points on {answer.factor}, not 100"
        warnings.append(InputWarning(problem, answer.place, "Check for a slip; the order is used"))
    if kind == "scores":
        values |= {Mark.MOST: high, Mark.ZERO: low}
    return ranking_by_value(values)


def _named_once(
    answers: Sequence[Answer], ballots: Sequence[Ballot], first: dict[str, Place | None]
) -> list[InputWarning]:
    """With no list of the modes, a slip of the keyboard shows only as a mode nobody else names."""
    # A rater copies a slip from one factor to the next, so raters are counted and not answers.
    named = {(ballot.rater, term) for ballot in ballots for term in members(ballot.ranking)}
    named |= {(answer.rater, item) for answer in answers for item in answer.numbers}
    counts = Counter(term for _, term in named)
    usual = [name for name in first if counts[name] > 1]
    once = [name for name in first if counts[name] == 1]
    if len(once) > len(usual):
        return []
    mend = f"{option('modes')} or {option('worksheet')} makes unknown names errors"
    return [
        InputWarning(
            f"{quote(name)} is named by this rater only", first[name], hint(name, usual) + mend
        )
        for name in once[:10]
    ]


def hint(name: str, known: Sequence[str]) -> str:
    """The known names that are like this one, as a question, or nothing."""
    question = nearest(name, known)
    if question.endswith("?"):
        return f"{question} "
    return ""
