"""The front door of `kitting`, and its error modes as rows of an FMEA."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputWarning, announce
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.ratings.kits.parts import read_parts
from bbnrel.ratings.kits.scores import (
    Measure,
    Part,
    Score,
    errors_of,
    measures,
    offered_answers,
    score,
    tables,
)

if TYPE_CHECKING:
    from pandas import DataFrame

# The FMEA's detection rating for an error that is hard, fairly easy and easy to detect: 10 / EDP.
_DETECTION = {1: 10, 2: 5, 3: 3}
# An FMEA keeps its two highest severities for harm to people.
_LEAST_SEVERITY = (1, 9, 10)

FMEA_HEADERS = {
    "row": "Row No",
    "step": "Process Name",
    "mode": "Potential Failure Mode",
    "effect": "Potential Effect(s) of Failure",
    "severity": "Severity",
    "code": "Cause Code",
    "cause": "Potential Cause of Failure",
    "occurrence": "Occurrence",
    "controls": "Current Controls",
    "detection": "Detection",
    "rpn": "RPN",
    "pcn": "PCN",
    "action": "Recommended Action(s)",
    "revised_severity": "Revised Severity",
    "revised_occurrence": "Revised Occurrence",
    "revised_detection": "Revised Detection",
    "revised_rpn": "Revised RPN",
}


class Assessment(NamedTuple):
    """A part's scores, and the reason for each."""

    name: str
    severity: int
    occurrence: int
    detection: float
    pcn: float
    criticality: str
    errors: tuple[str, ...]
    occurrence_detailed: int
    occurrence_quick: int
    reen: float
    cost_ratio: float
    error_cost: float | None
    cost_before_assembly: float | None
    cost_end_of_line: float | None
    severity_reason: str
    occurrence_reason: str
    detection_reason: str


@dataclass(frozen=True)
class Kitting:
    """The criticality of the parts of a kit. `parts`, `measures` and `fmea` are DataFrames."""

    _name: str = field(repr=False)
    _quick: bool = field(repr=False)
    _assessments: tuple[Assessment, ...] = field(repr=False)
    _described: tuple[Part, ...] = field(repr=False)
    warnings: tuple[InputWarning, ...] = field(repr=False)
    _sources: tuple[Source, ...] = field(repr=False)

    @cached_property
    def _savings(self) -> tuple[Measure, ...]:
        """The preventive measures, those that save most first."""
        found = (each for part in self._described for each in measures(part, quick=self._quick))
        return tuple(sorted(found, key=lambda m: (-m.pcn_saved, -(m.cost_saved or 0))))

    @property
    def parts(self) -> DataFrame:
        """Each part's S, O, D, PCN and criticality, its correction costs, and the reasons."""
        import pandas as pd

        return pd.DataFrame(list(self._assessments), columns=list(Assessment._fields))

    @property
    def measures(self) -> DataFrame:
        """What each preventive measure would save, in PCN and in money per 1,000 kits."""
        import pandas as pd

        return pd.DataFrame(list(self._savings), columns=list(Measure._fields))

    @property
    def fmea(self) -> DataFrame:
        """The error modes as a coded worksheet on the 1-10 scales, which `analyze` reads."""
        import pandas as pd

        rows = pd.DataFrame(list(fmea_rows(self)), columns=list(FMEA_HEADERS))
        return rows.rename(columns=FMEA_HEADERS)


def kitting(
    source: FilePath | DataFrame,
    *,
    quick: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Kitting:
    """Rate the parts of a kit by KEMCA: PCN = (S + O) × D.

    With `quick`, O is the sum of the paper's appendix and not the score of its Table 7.

    Raises:
        InputError: the parts list cannot be read, or lacks something that a score needs.
    """
    with tracking():
        name, parts, warnings = read_parts(source, sheet=sheet, columns=columns, encoding=encoding)
        sources = tracked()
    announce(warnings)
    assessments = tuple(_assess(part, quick) for part in parts)
    return Kitting(name, quick, assessments, parts, warnings, sources)


def _assess(part: Part, quick: bool) -> Assessment:
    both = score(part), score(part, quick=True)
    used = both[quick]
    return Assessment(
        part.name,
        used.severity,
        used.occurrence,
        used.detection,
        used.pcn,
        used.criticality,
        tuple(errors_of(part)),
        both[0].occurrence,
        both[1].occurrence,
        used.reen,
        part.cost_ratio,
        part.cost,
        part.cost_before_assembly,
        part.cost_end_of_line,
        _severity_reason(part, used),
        _occurrence_reason(part, used, quick),
        _detection_reason(part, used),
    )


def _severity_reason(part: Part, used: Score) -> str:
    answers = offered_answers()
    cost = "" if part.cost is None else f", from {part.cost:,.2f} {part.cost_basis}"
    harm = answers["harm"][part.harm] + (", several" if used.harm > part.harm else "")
    return (
        f"{used.economic} for a cost ratio of {part.cost_ratio:.3g}{cost}; "
        f"{part.effect} for function: {answers['effect'][part.effect]}; "
        f"{used.harm} for harm: {harm}"
    )


def _occurrence_reason(part: Part, used: Score, quick: bool) -> str:
    errors = errors_of(part)
    if not errors:
        return "no error applies"
    if quick:
        return f"quick scores of {', '.join(errors)}, added and rounded up"
    dominant = ", ".join(code for code in errors if errors[code] == used.likelihood)
    return f"{len(errors)} of the 9 errors, at worst {used.likelihood} in likelihood: {dominant}"


def _detection_reason(part: Part, used: Score) -> str:
    states: dict[str, list[str]] = {}
    for code in errors_of(part):
        states.setdefault(_control(part, code), []).append(code)
    listed = (f"{', '.join(codes)} {state}" for state, codes in states.items())
    return "; ".join([f"REEN {used.reen:.3g}", *listed])


def _control(part: Part, code: str) -> str:
    ease = ("hard", "fairly easy", "easy")[part.detectability.get(code, 1) - 1]
    return "prevented" if code in part.prevented else f"{ease} to detect"


def fmea_rows(result: Kitting) -> Iterator[dict[str, str | float]]:
    """One row for each error of each part, by the keys of `FMEA_HEADERS`."""
    number = 0
    for part, assessed in zip(result._described, result._assessments, strict=True):
        severity = max(assessed.severity, _LEAST_SEVERITY[part.harm])
        for code, likelihood in errors_of(part).items():
            error, number = tables()["errors"][code], number + 1
            prevented = code in part.prevented
            occurrence = 1 if prevented else int(tables()["likelihoods"][likelihood]["rating"])
            detection = _DETECTION[part.detectability.get(code, 1)]
            row: dict[str, str | float] = {
                "row": number,
                "step": f"Kitting: {part.name}",
                "mode": f"{code} {error['name']}",
                "effect": error["effect"],
                "severity": severity,
                "code": error["code"],
                "cause": f"{error['name']} ({part.name})",
                "occurrence": occurrence,
                "controls": _control(part, code).capitalize(),
                "detection": detection,
                "rpn": severity * occurrence * detection,
                "pcn": assessed.pcn,
            }
            if not prevented:
                row["action"] = f"{error['measure']} ({part.name})"
                row |= {"revised_severity": severity, "revised_occurrence": 1}
                row |= {"revised_detection": detection, "revised_rpn": severity * detection}
            yield row
