"""KEMCA: a kitted part's error modes, and its criticality number PCN = (S + O) × D.

References:
    A. C. Caputo, P. M. Pelagagge and P. Salini, "A criticality analysis of kitting processes",
    XXII Summer School "Francesco Turco", 2017.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from bbnrel import locales
from bbnrel.fmea.classifying.classifier_file import read_shipped

KITS = 1000
CRITICALITIES = ("not critical", "needs attention", "critical")
# The highest value of each band but the last.
_PCN_LIMITS = (5, 12)
_COST_RATIO_LIMITS = (0.3, 0.6)


def offered_answers() -> dict[str, list[str]]:
    """The answers that the form offers for each kind of column, in the order of their scores."""
    kinds = locales.section("kitting.answers")
    return {kind: [rank[0] for rank in locales.ranks("kitting.answers", kind)] for kind in kinds}


@cache
def tables() -> Any:
    return read_shipped(Path(__file__).parent / "data" / "kitting.yaml").data


@dataclass(frozen=True)
class KitPart:
    """What kitting a part requires, and what an error with it does.

    `features` counts those that tell it from similar parts, and is None if there are no such parts.
    `damage`, `placement`, `effect` (S2) and `harm` (K) are scores from 0. `detectability` gives
    the errors that are fairly easy (2) or easy (3) to detect. `cost_basis` says what `cost` is.
    """

    name: str
    features: int | None = None
    damage: int = 0
    processed: bool = False
    placement: int = 0
    quantity: int = 1
    checked: bool = False
    effect: int = 0
    harm: int = 0
    several_people: bool = False
    cost_ratio: float = 0.0
    cost: float | None = None
    cost_basis: str = ""
    cost_before_assembly: float | None = None
    cost_end_of_line: float | None = None
    prevented: frozenset[str] = frozenset()
    detectability: Mapping[str, int] = field(default_factory=dict)


class Score(NamedTuple):
    """A part's figures. `reen` is the residual equivalent error number, from which D follows."""

    economic: int
    harm: int
    severity: int
    likelihood: str
    occurrence: int
    reen: float
    detection: float
    pcn: float
    criticality: str


class Measure(NamedTuple):
    """A preventive measure, and what it would save in PCN and in money per 1,000 kits."""

    part: str
    error: str
    measure: str
    pcn_after: float
    pcn_saved: float
    criticality_after: str
    cost_saved: float | None


def errors_of(part: KitPart) -> dict[str, str]:
    """The errors that a part's requirements bring (Table 2), each with its likelihood (Table 6)."""
    applies = {
        "EA1": part.features is not None,
        "EB1": part.processed,
        "EB2": part.damage,
        "EB3": part.processed,
        "EC1": part.placement,
        "ED1": part.quantity > 1,
        "ED2": part.quantity > 1,
        "EE1": part.damage or part.checked,
        "EE2": part.checked,
    }
    errors = {code: tables()["errors"][code]["likelihood"] for code in applies if applies[code]}
    if (part.features or 0) > 1:
        errors["EA1"] = "low"
    return errors


def quick_occurrence(part: KitPart) -> int:
    """The appendix' score: a sum over the nine errors, rounded up. It is added here in tenths."""
    tenths = (0, 2, 10)[part.damage] + (0, 10, 20)[part.placement]
    if part.features is not None:
        tenths += (20, 10, 2)[min(part.features, 2)]
    if part.processed:
        tenths += 10 + 10
    if part.quantity > 8:
        tenths += 5 + 15
    elif part.quantity > 1:
        tenths += 5 + 10
    if part.checked or part.damage:
        tenths += 5
    if part.checked:
        tenths += 5
    return math.ceil(tenths / 10)


def score(part: KitPart, *, quick: bool = False) -> Score:
    """Score a part. One that no error applies to has an occurrence of 0."""
    errors, classes = errors_of(part), tables()["likelihoods"]
    economic = bisect_left(_COST_RATIO_LIMITS, round(part.cost_ratio, 12))
    harm = part.harm
    if part.several_people:
        harm *= 2
    severity = economic + part.effect + harm
    dominant = max(errors.values(), key=list(classes).index, default="")
    if quick:
        occurrence = quick_occurrence(part)
    elif errors:
        occurrence = int(classes[dominant]["scores"][len(errors) - 1])
    else:
        occurrence = 0
    # In sixths, so that three thirds are exactly 1.
    sixths = sum(6 // part.detectability.get(code, 1) for code in errors.keys() - part.prevented)
    if sixths <= 6:
        detection = 0.5
    elif sixths < 18:
        detection = 0.75
    else:
        detection = 1.0
    pcn = (severity + occurrence) * detection
    criticality = CRITICALITIES[bisect_left(_PCN_LIMITS, pcn)]
    return Score(
        economic, harm, severity, dominant, occurrence, sixths / 6, detection, pcn, criticality
    )


def cost_before_assembly(pick_time: float, distance: float, speed: float, hourly: float) -> float:
    """Equation 4: fetching another part. Times are hours, and speed is distance per hour."""
    return (pick_time + 2 * distance / speed) * hourly


def cost_end_of_line(before_assembly: float, rework_time: float, hourly: float) -> float:
    """Equation 5: fetching it, and the hours to take apart, inspect and put together."""
    return before_assembly + rework_time * hourly


def measures(part: KitPart, *, quick: bool = False) -> Iterator[Measure]:
    """Each error prevented alone, all of them at once, and a part made easier to tell apart."""
    remaining = [code for code in errors_of(part) if code not in part.prevented]
    options = [
        (
            code,
            tables()["errors"][code]["measure"],
            replace(part, prevented=part.prevented | {code}),
        )
        for code in remaining
    ]
    if part.features is not None and part.features < 2:
        options.append(("EA1", "Give it two distinguishing features", replace(part, features=2)))
    if len(remaining) > 1:
        everything = replace(part, prevented=part.prevented.union(remaining))
        options.append(("all", f"Prevent all {len(remaining)} errors", everything))
    before = score(part, quick=quick).pcn
    for code, text, changed in options:
        after = score(changed, quick=quick)
        avoided = KITS * (_errors_per_kit(part) - _errors_per_kit(changed))
        money = None
        if part.cost is not None:
            money = avoided * part.cost
        yield Measure(
            part.name, code, text, after.pcn, before - after.pcn, after.criticality, money
        )


def _errors_per_kit(part: KitPart) -> float:
    return sum(
        float(tables()["likelihoods"][likelihood]["probability"])
        for code, likelihood in errors_of(part).items()
        if code not in part.prevented
    )
