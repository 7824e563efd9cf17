"""Diagnosis from a complaint: these modes and effects were seen, so which cause is to blame."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import Floats, Indices
from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.files.reading import Source
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.coding import Code
from bbnrel.process.chains.paths import Paths, paths_from
from bbnrel.process.chains.posterior import ImpossibleError, Posteriors, posteriors
from bbnrel.process.chains.structure import Chains, Symptom
from bbnrel.results.columns import Columns, descending, frame, objects, only, take
from bbnrel.results.notebook import notebook_view
from bbnrel.study.diagnosis.classes import entropy
from bbnrel.study.diagnosis.findings import CauseFinder, SymptomFinder

if TYPE_CHECKING:
    from pandas import DataFrame

# Of the checks that tell at least this share of what the best tells, the likeliest is taken.
_AS_GOOD = 0.9
_NO_DOUBT = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class ChainDiagnosis:
    """Which causes explain the modes and effects that were seen, from `Study.diagnose`.

    Attributes
    ----------
    causes : DataFrame
        Every cause at its `step`, with its `rows`, likeliest first. `prior` and `posterior` are
        the chances that it is present, and `responsible` that it produced something that was seen.
        `explains` lists the findings that it leads to.
    suspects : DataFrame
        Those of them that can have produced what was seen, the most responsible first.
    next_check, next_check_id : str or None
        The code and the id of the suspect whose state tells most. None when none is in doubt.
    seen, not_seen : tuple
        The findings as the worksheet spells them, each with its `id`, `kind` and `text`.
    given : dict
        The causes that were given as "present" or "absent".
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> bbnrel.analyze("hose.csv").diagnose(seen="Loss of braking")
    <ChainDiagnosis: likeliest cause 'Press pressure has dropped' (90.9%) of 2 suspects>
    """

    seen: tuple[Symptom, ...]
    not_seen: tuple[Symptom, ...]
    given: Mapping[str, str]
    next_check: str | None
    next_check_id: str | None
    cause_table: Columns
    suspect_table: Columns
    chains: Chains
    # For each finding's text, the other texts that hold its words but were not taken for it.
    akin: Mapping[str, tuple[str, ...]]
    model: str = "loss"
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    @cached_property
    def causes(self) -> DataFrame:
        return frame(self.cause_table)

    @cached_property
    def suspects(self) -> DataFrame:
        return frame(self.suspect_table)

    def _summary(self) -> str:
        suspects = self.suspect_table
        count = len(suspects["name"])
        if not count:
            return "no cause is left"
        first = f"likeliest cause {quote(suspects['name'][0])} ({suspects['posterior'][0]:.1%})"
        if count == 1:
            return f"{first}, the only suspect"
        return f"{first} of {count:,} suspects"

    def __repr__(self) -> str:
        return f"<ChainDiagnosis: {self._summary()}>"

    def _repr_html_(self) -> str:
        suspects = only(self.suspect_table, "name", "step", "rows", "prior", "posterior")
        note = "None is left in doubt."
        for name in suspects["name"][self.suspect_table["id"] == self.next_check_id]:
            note = f"Check next: {quote(name)}."
        lead = f"Diagnosis: {self._summary()}."
        return notebook_view(lead, note, {"Suspects": suspects}, self.warnings)


def diagnose_complaint(
    chains: Chains,
    codes: Sequence[Code],
    classifier: Classifier,
    *,
    seen: str | Iterable[str] | None,
    not_seen: str | Iterable[str] | None,
    given: Mapping[str, str | bool],
) -> ChainDiagnosis:
    finder = SymptomFinder(chains)
    shown, lacking = finder.all("seen", seen), finder.all("not_seen", not_seen)
    for symptom in shown:
        if symptom in lacking:
            problem = f"{quote(symptom.text)} is given as both seen and not seen"
            raise InputError(problem, mend="Keep one")
    fixed = CauseFinder(chains, codes, classifier).fixed(given)
    try:
        found = posteriors(chains, shown, lacking, fixed)
    except ImpossibleError:
        raise _impossible(chains, shown, lacking, fixed) from None

    table = _cause_table(chains, codes, shown, found)
    suspects = take(table, _suspects(found, anything_seen=bool(shown)))
    code = id = None
    if (at := _next_check(suspects["information"])) is not None:
        code, id = suspects["code"][at], suspects["id"][at]
    states = {True: "present", False: "absent"}
    akin = {
        symptom.text: tuple(
            other.text for other in finder.akin(symptom) if other not in shown + lacking
        )
        for symptom in shown
    }
    return ChainDiagnosis(
        shown,
        lacking,
        {chains.causes[cause].id: states[state] for cause, state in fixed.items()},
        code,
        id,
        take(table, descending(found.present)),
        suspects,
        chains,
        {text: others for text, others in akin.items() if others},
    )


def suspect_paths(diagnosis: ChainDiagnosis, most: int) -> Paths:
    """The paths from so many of the suspects to what was seen."""
    index = {cause.id: at for at, cause in enumerate(diagnosis.chains.causes)}
    ids, chances = diagnosis.suspect_table["id"], diagnosis.suspect_table["posterior"].tolist()
    ranked = [(index[id], chance) for id, chance in zip(ids, chances, strict=True)]
    return paths_from(diagnosis.chains, diagnosis.seen, ranked, most)


def symptom_table(chains: Chains) -> Columns:
    """The effects and then the modes, each in the order of the worksheet."""
    symptoms = chains.effects + chains.modes
    rows = [[chains.rows[at] for at in symptom.rows] for symptom in symptoms]
    return {
        "id": objects(symptom.id for symptom in symptoms),
        "kind": objects(symptom.kind for symptom in symptoms),
        "text": objects(symptom.text for symptom in symptoms),
        "rows": objects([row.id for row in own] for own in rows),
        "probability": np.array([chains.chance_of(symptom) for symptom in symptoms]),
    }


def _cause_table(
    chains: Chains, codes: Sequence[Code], seen: Sequence[Symptom], found: Posteriors
) -> Columns:
    causes = chains.causes
    explains: list[list[str]] = [[] for _ in causes]
    for symptom in seen:
        for cause in set(chains.by_cause.of[list(symptom.rows)].tolist()):
            explains[cause].append(symptom.text)
    return {
        "id": objects(cause.id for cause in causes),
        "code": objects(codes[cause.rows[0]].cause_code for cause in causes),
        "name": objects(cause.name for cause in causes),
        "step": objects(cause.step for cause in causes),
        "rows": objects([chains.rows[at].id for at in cause.rows] for cause in causes),
        "prior": chains.priors,
        "posterior": found.present,
        "responsible": found.responsible,
        "information": entropy(found.present),
        "explains": objects(explains),
    }


def _suspects(found: Posteriors, *, anything_seen: bool) -> Indices:
    """A common cause is often present, but is no suspect unless it leads to what was seen."""
    chances = found.present
    if anything_seen:
        chances = found.responsible
    order = descending(chances)
    return order[chances[order] > 0]


def _next_check(information: Floats) -> int | None:
    most = information.max(initial=0)
    if most < _NO_DOUBT:
        return None
    return int(np.argmax(information >= _AS_GOOD * most))


def _impossible(
    chains: Chains, seen: Sequence[Symptom], not_seen: Sequence[Symptom], fixed: Mapping[int, bool]
) -> InputError:
    """Name the findings that conflict, and none that has no part in it."""

    def can_occur(
        shown: Sequence[Symptom], lacking: Sequence[Symptom], causes: Mapping[int, bool]
    ) -> bool:
        try:
            posteriors(chains, shown, lacking, causes)
        except ImpossibleError:
            return False
        return True

    # More rows firing never hides a finding, so one finding at most is needed for the conflict.
    for shown in ([], *([symptom] for symptom in seen)):
        if not can_occur(shown, not_seen, fixed):
            seen = shown
            break
    for symptom in list(not_seen):
        others = [other for other in not_seen if other is not symptom]
        if not can_occur(seen, others, fixed):
            not_seen = others
    rows = [row for symptom in (*seen, *not_seen) for row in symptom.rows]
    involved = set(chains.by_cause.of[rows].tolist())
    related = {cause: state for cause, state in fixed.items() if cause in involved}
    for fewer in ({}, related):
        if not can_occur(seen, not_seen, fewer):
            fixed = fewer
            break
    parts = [f"{quote(symptom.text)} seen" for symptom in seen]
    parts += [f"{quote(symptom.text)} not seen" for symptom in not_seen]
    states = {True: "present", False: "absent"}
    parts += [f"{quote(chains.causes[at].name)} {states[state]}" for at, state in fixed.items()]
    return InputError(
        f"By this worksheet, the evidence cannot occur: {listing(parts)}",
        mend="Check it. If it holds, the worksheet lacks a cause or a failure: add its row",
    )
