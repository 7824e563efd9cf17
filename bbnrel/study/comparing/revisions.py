"""Making two revisions comparable, and what a comparison of them must warn of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.fmea.checking.findings import Breach
from bbnrel.fmea.checking.inspection import Further
from bbnrel.fmea.checking.sheet import named
from bbnrel.fmea.critical import is_critical, why_critical
from bbnrel.fmea.worksheet import Ratings, Row, Scales, Worksheet
from bbnrel.options import option
from bbnrel.process.model import present_ratings
from bbnrel.study.comparing.pairing import Pair

_CHANCES = (0, 1)
_SCALE_GUESS = "The rating scale is taken to be"


def on_one_scale(old: Worksheet, new: Worksheet) -> tuple[Worksheet, Worksheet]:
    """Both on the wider scale, since an inferred one can shrink as a worksheet improves."""
    for worksheet in (old, new):
        if not any(row.rated for row in worksheet.rows):
            problem = "No row is rated, so there is no loss to compare"
            raise InputError(problem, Place(worksheet.name), "`bbnrel check` shows what is missing")
    _check_same_ratings(old, new)
    if old.scales == new.scales:
        return old, new
    pairs = zip(old.scales, new.scales, strict=True)
    wider = Scales._make((min(one[0], other[0]), max(one[1], other[1])) for one, other in pairs)
    return _widened(old, wider), _widened(new, wider)


def _check_same_ratings(old: Worksheet, new: Worksheet) -> None:
    for one, other in ((old, new), (new, old)):
        if _has_detection(one) and not _has_detection(other):
            problem = f"This revision has no detection rating, but {quote(one.name)} has"
            mend = f"Compare without it: give {option('columns', {'detection': 'none'})}"
            raise InputError(problem, Place(other.name), mend)
        if one.scales.occurrence == _CHANCES != other.scales.occurrence:
            problem = f"This revision rates occurrence, but {quote(one.name)} gives probabilities"
            raise InputError(problem, Place(other.name), "Rate both alike")


def _has_detection(worksheet: Worksheet) -> bool:
    return any(row.ratings.detection is not None for row in worksheet.rows)


def _widened(worksheet: Worksheet, scales: Scales) -> Worksheet:
    if worksheet.scales == scales:
        return worksheet
    low, high = worksheet.scale
    warnings = [each for each in worksheet.warnings if not each.problem.startswith(_SCALE_GUESS)]
    notes = list(worksheet.notes)
    widest = "{}-{}".format(*scales.widest)
    place = Place(worksheet.name)
    mend = "If the scale itself was changed, rate the old revision again on the new scale"
    if worksheet.scale_is_inferred:
        problem = f"No rating is above {high}, but it is read on the other revision's {widest}"
        notes.append(InputWarning(problem, place, mend))
    else:
        problem = f"Its scale is {low}-{high}, but it is read on the other revision's {widest}"
        warnings.append(InputWarning(problem, place, mend))
    return replace(
        worksheet, scale=scales.widest, _scales=scales, warnings=tuple(warnings), notes=tuple(notes)
    )


def pairing_warnings(
    old: Sequence[Row], new: Sequence[Row], pairs: Sequence[Pair], place: Place
) -> list[InputWarning]:
    """Warn of unrelated worksheets, and of unsure pairs on which a figure depends."""
    if 2 * len(pairs) < min(len(old), len(new)):
        problem = (
            f"The two worksheets seem unrelated: of {len(old):,} old and {len(new):,} new rows, "
            f"{len(pairs):,} can be paired"
        )
        mend = "Check that both are revisions of one FMEA, with their texts in the same columns"
        return [InputWarning(problem, place, mend)]
    unsure = [
        f"{old[pair.old].id} with {new[pair.new].id}"
        for pair in pairs
        if not pair.sure and _ratings(old[pair.old]) != _ratings(new[pair.new])
    ]
    if not unsure:
        return []
    problem = (
        "Rows whose ratings differ are paired, though they may not be the same failure "
        f"(old with new: {listing(unsure)})"
    )
    return [InputWarning(problem, place, "To settle it, give both revisions the same texts")]


def _ratings(row: Row) -> Ratings | None:
    if row.rated:
        return present_ratings(row)
    return None


def removed_critical(old: Sequence[Row], pairs: Sequence[Pair], scales: Scales) -> list[int]:
    """The indices of the critical rows that the new revision lacks."""
    paired = {pair.old for pair in pairs}
    gone = (at for at, row in enumerate(old) if at not in paired and row.rated)
    return [at for at in gone if is_critical(old[at], present_ratings(old[at]), scales)]


def lowered_severities(old: Sequence[Row], new: Sequence[Row], pairs: Sequence[Pair]) -> list[Pair]:
    return [
        pair
        for pair in pairs
        if present_ratings(new[pair.new]).severity < present_ratings(old[pair.old]).severity
    ]


def findings_between(old: Worksheet, new: Worksheet, pairs: Sequence[Pair]) -> list[Further]:
    """The breaches that neither revision shows by itself."""
    removed = []
    for at in removed_critical(old.rows, pairs, old.scales):
        row = old.rows[at]
        why = why_critical(row, present_ratings(row), old.scales)
        message = f"The old row {row.id}, {named(row)}, was critical ({why}) and is gone."
        removed.append(Breach((at,), message, ("mode",)))
    lowered = list(_lowered(old.rows, new.rows, pairs))
    return [Further("critical-removed", old, removed), Further("severity-lowered", new, lowered)]


def _lowered(old: Sequence[Row], new: Sequence[Row], pairs: Sequence[Pair]) -> Iterator[Breach]:
    for pair in lowered_severities(old, new, pairs):
        was, row = present_ratings(old[pair.old]).severity, new[pair.new]
        # The rule itself finds a severity that falls within the new revision.
        if row.ratings.severity < was:
            subject = quote(row.effect or row.mode or row.cause)
            message = (
                f"The severity of {subject} was {was:g} in the old revision, "
                f"and is now {row.ratings.severity:g}."
            )
            yield Breach((pair.new,), message, ("severity",))
