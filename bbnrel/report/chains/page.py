"""What `templates/chains.js` draws: a view for each effect and mode, or for a complaint."""

from __future__ import annotations

from bbnrel.errors import listing
from bbnrel.process.chains.paths import Paths, paths_to
from bbnrel.process.chains.structure import Chains
from bbnrel.report.formats import clean, show
from bbnrel.study.diagnosis.complaint import ChainDiagnosis, suspect_paths

MOST_CAUSES = 60
# Of effects, and of modes. Those of the highest severity are kept.
MOST_VIEWS = 1000


def chain_data(chains: Chains) -> dict[str, object]:
    return _data(chains, [])


def diagnosis_data(diagnosis: ChainDiagnosis) -> dict[str, object]:
    """The same, opening on the paths to what was seen."""
    first = []
    if diagnosis.seen:
        view = _view(
            diagnosis.chains, suspect_paths(diagnosis, MOST_CAUSES), diagnosis.next_check_id
        )
        first.append({"group": "This complaint", "title": "All that was seen", **view})
    return _data(diagnosis.chains, first)


def _data(chains: Chains, first: list[dict[str, object]]) -> dict[str, object]:
    severities = [row.ratings.severity for row in chains.rows]
    views, omitted = list(first), 0
    for group, symptoms in (("Effects", chains.effects), ("Failure modes", chains.modes)):
        worst_first = sorted(symptoms, key=lambda each: -max(severities[at] for at in each.rows))
        omitted += len(worst_first[MOST_VIEWS:])
        for symptom in worst_first[:MOST_VIEWS]:
            view = _view(chains, paths_to(chains, symptom, MOST_CAUSES))
            views.append({"group": group, "title": clean(symptom.text), **view})
    return {"views": views, "omitted": omitted}


def _view(chains: Chains, paths: Paths, next_check: str | None = None) -> dict[str, object]:
    cause_at = {cause: at for at, cause in enumerate(paths.posteriors)}
    causes = []
    for index, posterior in paths.posteriors.items():
        cause = chains.causes[index]
        causes.append({
            "name": clean(cause.name),
            "note": _rows(chains, cause.rows),
            "chance": round(float(posterior), 6),
            "figure": show(posterior, "percent"),
            "next": cause.id == next_check,
        })  # fmt: skip
    return {
        "causes": causes,
        "failures": [{"name": clean(mode), "note": clean(step)} for mode, step in paths.failures],
        "ends": [{"name": clean(end.text), "note": end.kind} for end in paths.ends],
        "paths": [[cause_at[cause], failure, end] for cause, failure, end in paths.paths],
        "omitted": paths.omitted,
        "cut": paths.is_cut,
    }


def _rows(chains: Chains, rows: tuple[int, ...]) -> str:
    names = clean(listing([chains.rows[at].id for at in rows], 4))
    if len(rows) == 1:
        return f"row {names}"
    return f"rows {names}"
