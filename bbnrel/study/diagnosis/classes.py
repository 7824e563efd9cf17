"""The process failed: which cause is to blame, and what to check next.

The network is a tree of OR gates, so the posteriors have a closed form. Take the smallest set of
causes that is known to hold a failure: a class that is present, or else every class not ruled out.
With H its hazard, a cause with prior p, link l and hazard h has the posterior
p · (1 − (1 − l) · exp(h − H)) / (1 − exp(−H)).
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import Floats, hazard, probability, ratio
from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.files.reading import Source
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.process.model import Process
from bbnrel.results.columns import Columns, descending, frame, objects, take
from bbnrel.results.notebook import notebook_view
from bbnrel.study.lookup import RowFinder

if TYPE_CHECKING:
    from pandas import DataFrame

_STATES = {"present": True, "absent": False, "true": True, "false": False, "yes": True, "no": False}


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis:
    """Which causes and classes are likeliest after a failure, from `Study.diagnose`.

    Attributes
    ----------
    causes, classes : DataFrame
        The `prior` and `posterior` of each, likeliest first.
    next_check : str or None
        The code of the cause whose state tells most: the one closest to even odds. None when
        nothing is left in doubt.
    given : dict
        The evidence, as codes that are "present" or "absent".
    model : str
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> bbnrel.analyze("fmea.xlsx").diagnose({"3B": "absent"})
    <Diagnosis: likeliest cause 1D (49.8%), check next 1D>
    """

    next_check: str | None
    model: str
    given: Mapping[str, str]
    cause_table: Columns
    class_table: Columns
    relative: bool
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    @cached_property
    def causes(self) -> DataFrame:
        return frame(self.cause_table)

    @cached_property
    def classes(self) -> DataFrame:
        return frame(self.class_table)

    def __repr__(self) -> str:
        code, chance = self.cause_table["code"][0], self.cause_table["posterior"][0]
        return f"<Diagnosis: likeliest cause {code} ({chance:.1%}), check next {self.next_check}>"

    def _repr_html_(self) -> str:
        lead = f"The likeliest cause is {self.cause_table['code'][0]}."
        note = "None is left in doubt."
        if self.next_check:
            note = f"Check next: {self.next_check}."
        tables = {"Causes": self.cause_table, "Classes": self.class_table}
        return notebook_view(lead, note, tables, self.warnings)


def diagnose_process(
    process: Process, classifier: Classifier, given: Mapping[str, str | bool]
) -> Diagnosis:
    seen_causes, seen_classes = _evidence(process, classifier, given)
    said = {
        part.code: "present" if state else "absent"
        for parts, seen in ((process.causes, seen_causes), (process.classes, seen_classes))
        for part, state in zip(parts, seen, strict=True)
        if not np.isnan(state)
    }
    causes, classes = _posteriors(process, seen_causes, seen_classes, said)
    doubt = np.minimum(causes, 1 - causes)
    cause_table = {
        "code": objects(cause.code for cause in process.causes),
        "name": objects(cause.name for cause in process.causes),
        "class_code": objects(process.classes[index].code for index in process.class_of),
        "suggested": process.suggested,
        "prior": process.priors,
        "posterior": causes,
        "information": entropy(causes),
    }
    class_table = {
        "code": objects(group.code for group in process.classes),
        "name": objects(group.name for group in process.classes),
        "prior": process.class_probabilities,
        "posterior": classes,
    }
    next_check = None
    if doubt.max() > 1e-12:
        next_check = process.causes[descending(doubt)[0]].code
    return Diagnosis(
        next_check,
        process.model,
        said,
        take(cause_table, descending(causes)),
        take(class_table, descending(classes)),
        process.relative,
    )


def is_present(name: str, said: str | bool) -> bool:
    state = _STATES.get(str(said).strip().casefold())
    if state is None:
        raise InputError(f"{quote(name)} cannot be {quote(said)}", mend="Say present or absent")
    return state


def _evidence(
    process: Process, classifier: Classifier, given: Mapping[str, str | bool]
) -> tuple[Floats, Floats]:
    """The state of each cause and class: 1, 0, or NaN where it has not been seen."""
    causes, classes = np.full(len(process.causes), np.nan), np.full(len(process.classes), np.nan)
    finder = RowFinder(process.rows, process.codes, classifier)
    groups = {
        name.casefold(): index
        for index, group in enumerate(process.classes)
        for name in (group.code, f"class_{group.code}", group.name)
    }
    for name, said in given.items():
        state = float(is_present(name, said))
        if (key := str(name).strip().casefold()) in groups:
            seen, index = classes, groups[key]
        else:
            rows = finder.cause(str(name).removeprefix("cause_"))
            seen, index = causes, int(process.cause_of[rows[0]])
        if seen[index] == 1 - state:
            raise InputError(f"{quote(name)} is given as both present and absent", mend="Keep one")
        seen[index] = state
    return causes, classes


def _posteriors(
    process: Process, seen_causes: Floats, seen_classes: Floats, said: Mapping[str, str]
) -> tuple[Floats, Floats]:
    def refuse(reason: str) -> InputError:
        evidence = listing([f"{code}={state}" for code, state in said.items()], limit=20)
        problem = f"The evidence cannot occur ({evidence or 'a failure'}): {reason}"
        return InputError(problem, mend="Check it, or add the missing cause to the worksheet")

    links, of = process.links, process.class_of
    for index in np.flatnonzero(process.priors == 1 - seen_causes):
        code, chance = process.causes[index].code, process.priors[index]
        raise refuse(f"the cause {code} has a probability of {chance:g}")
    priors = np.where(np.isnan(seen_causes), process.priors, seen_causes)
    hazards = hazard(priors * links)
    class_hazards = process.by_class.sum(hazards)
    absent, present = seen_classes == 0, seen_classes == 1
    for index in of[absent[of] & (priors * links == 1)]:
        raise refuse(f"the class {process.classes[index].code} is sure to fail")
    for index in np.flatnonzero(present & (class_hazards == 0)):
        raise refuse(f"no cause is left to fail the class {process.classes[index].code}")
    pool = class_hazards[~absent].sum()
    if pool == 0:
        raise refuse("no cause is left to fail the process")

    # A class that is present explains the failure, and leaves the others as they were.
    if present.any():
        pool = np.inf
    known = np.where(present, class_hazards, pool)
    of_the_others = np.maximum(known[of] - hazards, 0)
    blamed = probability(hazard(links) + of_the_others) / probability(known[of])
    cleared = ratio(1 - links, 1 - priors * links, 1.0)
    causes = np.minimum(priors * np.where(absent[of], cleared, blamed), 1)
    classes = np.where(absent, 0, probability(class_hazards) / probability(known))
    return np.where(np.isnan(seen_causes), causes, seen_causes), classes


def entropy(chance: Floats) -> Floats:
    """In bits: what learning a cause's state tells about all of them."""
    both = np.stack([chance, 1 - chance])
    return np.asarray(np.abs((both * np.log2(np.where(both > 0, both, 1))).sum(axis=0)))
