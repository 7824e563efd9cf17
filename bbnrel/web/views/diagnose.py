"""Diagnose: the modes and effects to tick, and the causes that they point to."""

from __future__ import annotations

from typing import Any

from bbnrel.errors import InputError
from bbnrel.process.chains.structure import TOP
from bbnrel.report.diagnosis.complaint import answer
from bbnrel.report.formats import clean, show
from bbnrel.report.study.safety import row_list
from bbnrel.study.diagnosis.complaint import ChainDiagnosis
from bbnrel.study.study import Study
from bbnrel.web.jobs import Job
from bbnrel.web.register.draft import settle
from bbnrel.web.state import State
from bbnrel.web.wording import command, message, repeated

_SHOWN_CAUSES = 15


def view(state: State, _job: Job) -> dict[str, Any]:
    """As `diagnose` does, it reads the worksheet alone, and no register."""
    study = state.memo.get(
        "diagnosis", state.sheet_inputs, lambda: Study(settle([], state.coded("loss")).analysis)
    )
    chains, evidence = study.analysis.chains, state.settings.evidence
    symptoms = (*chains.effects, *chains.modes)
    # With nothing ticked as seen, all that is known is that the unit failed.
    seen = [each.id for each in symptoms if evidence.get(each.id) == "seen"] or [TOP]
    not_seen = [each.id for each in symptoms if evidence.get(each.id) == "not_seen"]
    given = {cause.id: evidence[cause.id] for cause in chains.causes if cause.id in evidence}
    flags = [
        *repeated("--seen", seen),
        *repeated("--not-seen", not_seen),
        *repeated("--given", [f"{cause}={said}" for cause, said in given.items()]),
    ]
    found = {
        "symptoms": [{"id": each.id, "kind": each.kind, "text": each.text} for each in symptoms],
        "checked": [
            {"id": each.id, "text": each.name} for each in chains.causes if each.id in given
        ],
        "command": command(state, "diagnose", *flags),
    }
    try:
        diagnosis = study.diagnose(given, seen=seen, not_seen=not_seen)
    except InputError as error:
        return found | {"problem": message(error), "answer": [], "causes": [], "more": 0}
    return found | {
        "problem": "",
        "answer": [clean(line) for line in answer(diagnosis)],
        "causes": _causes(diagnosis),
        "more": max(len(diagnosis.suspect_table["id"]) - _SHOWN_CAUSES, 0),
    }


def _causes(diagnosis: ChainDiagnosis) -> list[dict[str, Any]]:
    table = diagnosis.suspect_table
    return [
        {
            "id": name,
            "name": table["name"][at],
            "step": clean(table["step"][at]),
            "rows": row_list(table["rows"][at], 4),
            "posterior": float(table["posterior"][at]),
            "text": show(table["posterior"][at], "percent"),
            "is_next": name == diagnosis.next_check_id,
        }
        for at, name in enumerate(table["id"][:_SHOWN_CAUSES])
    ]
