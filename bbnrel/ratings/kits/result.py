"""The front door of `kitting`, and its error modes as rows of an FMEA."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputWarning, announce, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.ratings.kits.parts import read_parts
from bbnrel.ratings.kits.scores import (
    KitPart,
    Measure,
    Score,
    errors_of,
    measures,
    offered_answers,
    score,
    tables,
)
from bbnrel.ratings.records import as_columns, as_frame
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

# The FMEA's detection rating for an error that is hard, fairly easy and easy to detect: 10 / EDP.
_DETECTION = {1: 10, 2: 5, 3: 3}
_EASE = {1: "hard", 2: "fairly easy", 3: "easy"}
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


@dataclass(frozen=True, repr=False)
class Kitting:
    """The criticality of the parts of a kit.

    Attributes
    ----------
    parts : DataFrame
        Each part's S, O, D, PCN and criticality, with the reasons.
    measures : DataFrame
        What each preventive measure would save.
    fmea : DataFrame
        The error modes as a worksheet that `analyze` reads.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.ratings import kitting
    >>> kitting("parts.csv").fmea.columns[:3].tolist()
    ['Row No', 'Process Name', 'Potential Failure Mode']
    """

    name: str
    quick: bool
    assessments: tuple[Assessment, ...]
    described: tuple[KitPart, ...]
    warnings: tuple[InputWarning, ...]
    sources: tuple[Source, ...]

    @cached_property
    def savings(self) -> tuple[Measure, ...]:
        """The preventive measures, those that save most first."""
        found = (each for part in self.described for each in measures(part, quick=self.quick))
        return tuple(sorted(found, key=lambda m: (-m.pcn_saved, -(m.cost_saved or 0))))

    @cached_property
    def error_modes(self) -> tuple[dict[str, str | float], ...]:
        """One row for each error of each part, by the keys of `FMEA_HEADERS`."""
        return tuple(_fmea_rows(self))

    @cached_property
    def by_pcn(self) -> tuple[Assessment, ...]:
        """The parts, the most critical first."""
        return tuple(sorted(self.assessments, key=lambda part: -part.pcn))

    @property
    def parts(self) -> DataFrame:
        """Each part's S, O, D, PCN and criticality, its correction costs, and the reasons."""
        return as_frame([part._asdict() for part in self.assessments], Assessment._fields)

    @property
    def measures(self) -> DataFrame:
        """What each preventive measure would save, in PCN and in money per 1,000 kits."""
        return as_frame([measure._asdict() for measure in self.savings], Measure._fields)

    @property
    def fmea(self) -> DataFrame:
        """The error modes as a coded worksheet on the 1-10 scales, which `analyze` reads."""
        rows = as_frame(self.error_modes).reindex(columns=list(FMEA_HEADERS))
        return rows.rename(columns=FMEA_HEADERS)

    def __repr__(self) -> str:
        return f"<Kitting: {self._summary()}>"

    def _repr_html_(self) -> str:
        parts = as_columns([part._asdict() for part in self.by_pcn])
        shown = ("name", "severity", "occurrence", "detection", "pcn", "criticality", "errors")
        tables = {"parts": {name: parts[name] for name in shown}}
        return notebook_view(f"{self._summary()}.", "PCN = (S + O) × D.", tables, self.warnings)

    def _summary(self) -> str:
        worst = self.by_pcn[0]
        count = len(self.assessments)
        return f"{quote(worst.name, 40)} has the highest PCN of {count:,} parts, {worst.pcn:g}"


def kitting(
    source: FilePath | DataFrame,
    *,
    quick: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Kitting:
    """Rate the parts of a kit by KEMCA: PCN = (S + O) × D.

    Parameters
    ----------
    source : str, path or DataFrame
        A parts list, with each part's requirements and the consequences of an error.
    quick : bool, default False
        Take O as the sum of the paper's appendix, and not as the score of its Table 7.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file.
    columns : mapping, optional
        The header of each field that is not recognised, as in ``{"part": "Article"}``.

    Returns
    -------
    Kitting

    Raises
    ------
    InputError
        If the parts list cannot be read, or lacks something that a score needs.

    References
    ----------
    A. C. Caputo, P. M. Pelagagge and P. Salini, "A criticality analysis of kitting processes",
    XXII Summer School "Francesco Turco", 2017.

    Examples
    --------
    >>> from bbnrel.ratings import kitting
    >>> kitting("parts.csv")
    <Kitting: '...' has the highest PCN of ... parts, ...>
    """
    with tracking():
        name, parts, warnings = read_parts(source, sheet=sheet, columns=columns, encoding=encoding)
        sources = tracked()
    announce(warnings)
    assessments = tuple(_assess(part, quick) for part in parts)
    return Kitting(name, quick, assessments, parts, warnings, sources)


def _assess(part: KitPart, quick: bool) -> Assessment:
    detailed, rough = score(part), score(part, quick=True)
    used = detailed
    if quick:
        used = rough
    return Assessment(
        part.name,
        used.severity,
        used.occurrence,
        used.detection,
        used.pcn,
        used.criticality,
        tuple(errors_of(part)),
        detailed.occurrence,
        rough.occurrence,
        used.reen,
        part.cost_ratio,
        part.cost,
        part.cost_before_assembly,
        part.cost_end_of_line,
        _severity_reason(part, used),
        _occurrence_reason(part, used, quick),
        _detection_reason(part, used),
    )


def _severity_reason(part: KitPart, used: Score) -> str:
    answers = offered_answers()
    cost = ""
    if part.cost is not None:
        cost = f", from {part.cost:,.2f} {part.cost_basis}"
    harm = answers["harm"][part.harm]
    if used.harm > part.harm:
        harm += ", several"
    return (
        f"{used.economic} for a cost ratio of {part.cost_ratio:.3g}{cost}; "
        f"{part.effect} for function: {answers['effect'][part.effect]}; "
        f"{used.harm} for harm: {harm}"
    )


def _occurrence_reason(part: KitPart, used: Score, quick: bool) -> str:
    errors = errors_of(part)
    if not errors:
        return "no error applies"
    if quick:
        return f"quick scores of {', '.join(errors)}, added and rounded up"
    dominant = ", ".join(code for code in errors if errors[code] == used.likelihood)
    return f"{len(errors)} of the 9 errors, at worst {used.likelihood} in likelihood: {dominant}"


def _detection_reason(part: KitPart, used: Score) -> str:
    states: dict[str, list[str]] = {}
    for code in errors_of(part):
        states.setdefault(_control(part, code), []).append(code)
    listed = (f"{', '.join(codes)} {state}" for state, codes in states.items())
    return "; ".join([f"REEN {used.reen:.3g}", *listed])


def _control(part: KitPart, code: str) -> str:
    if code in part.prevented:
        return "prevented"
    return f"{_EASE[part.detectability.get(code, 1)]} to detect"


def _fmea_rows(result: Kitting) -> Iterator[dict[str, str | float]]:
    number = 0
    for part, assessed in zip(result.described, result.assessments, strict=True):
        severity = max(assessed.severity, _LEAST_SEVERITY[part.harm])
        for code, likelihood in errors_of(part).items():
            number += 1
            error = tables()["errors"][code]
            prevented = code in part.prevented
            occurrence = 1
            if not prevented:
                occurrence = int(tables()["likelihoods"][likelihood]["rating"])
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
