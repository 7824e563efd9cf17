"""The sentences of a maintenance plan."""

from __future__ import annotations

import math
from collections.abc import Iterable

from bbnrel.errors import listing, quote
from bbnrel.maintenance.intervals.advice import Advice
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.maintenance.intervals.tasks import FIND, INSPECT, REPLACE
from bbnrel.maintenance.lives.renewals import NO_RENEWALS
from bbnrel.maintenance.schedule.dating import LateJob
from bbnrel.options import option
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted
from bbnrel.report.maintenance.mtbf import short_name, window_note

VERBS = {REPLACE: "Replace", FIND: "Test", INSPECT: "Inspect"}

_OFTEN_MISSED = 0.1 + 1e-9


def job_title(asset: str, task: str, job: str) -> str:
    if job:
        return f"{asset}: {job} ({VERBS[task].lower()})"
    return f"{VERBS[task]} {asset}"


def answer(result: MaintenancePlan) -> tuple[str, ...]:
    sentences = [*_replacements(result), *_checks(result), *_open_questions(result)]
    if not sentences:
        sentences.append("Run every asset to failure: the data supports no preventive replacement.")
    return (*sentences, *_due(result), *_late(result))


def _names(names: Iterable[str]) -> str:
    return listing([short_name(name) for name in dict.fromkeys(names)], 3)


def _named(asset: str, job: str) -> str:
    if job:
        return f"{short_name(asset)} ({short_name(job)})"
    return short_name(asset)


def _with_task(result: MaintenancePlan, task: str) -> list[Advice]:
    return [advice for advice in result.advice if advice.task == task]


def _replacements(result: MaintenancePlan) -> list[str]:
    if not result.replaced:
        return []
    saving = abs(result.yearly_saving)
    if saving >= 100:
        saving = round(saving)
    verb = "saves"
    if result.yearly_saving < 0:
        verb = "costs"
    candidates = _with_task(result, REPLACE)
    noun = "asset"
    if any(advice.job for advice in candidates):
        noun = "part"
    return [
        f"Replace {len(result.replaced):,} of {counted(len(candidates), noun)} on a schedule. "
        f"Against running to failure, that {verb} {show(saving, 'money')} a year."
    ]


def _checks(result: MaintenancePlan) -> list[str]:
    sentences = []
    for task, purpose in ((FIND, " for hidden failure"), (INSPECT, "")):
        lines = [
            f"{_named(advice.name, advice.job)} every {_period(advice.interval or 0)}"
            for advice in _with_task(result, task)
        ]
        if lines:
            sentences.append(f"{VERBS[task]}{purpose}: {listing(lines, 2)}.")
    return sentences


def _period(hours: float) -> str:
    """Rounded down, so that whoever follows the sentence is never late."""
    if hours >= 7 * 24:
        return counted(math.floor(hours / 24), "day")
    if hours >= 1:
        return f"{math.floor(hours)} h"
    return f"{show(hours)} h"


def _open_questions(result: MaintenancePlan) -> list[str]:
    sentences = []
    undecided = [advice.name for advice in result.advice if advice.is_undecided]
    if undecided:
        sentences.append(
            f"No advice yet for {_names(undecided)}: the log seems to hold planned replacements, "
            f"which the fit ignored. Name them with {option('renews', 'TEXT')}."
        )
    dear = [advice.name for advice in result.advice if advice.needs_another_task]
    if dear:
        sentences.append(
            f"Replacing is not shown to help {_names(dear)}, but a failure is costly. If it is "
            "hidden, set the task to 'find' for a failure-finding test; if it gives warning, to "
            "'inspect', with its P-F interval."
        )
    missed = [advice for advice in result.advice if advice.miss_chance > _OFTEN_MISSED]
    if missed:
        worst = max(missed, key=lambda advice: advice.miss_chance)
        sentences.append(
            f"The inspections of {_named(worst.name, worst.job)} miss "
            f"{show(worst.miss_chance, 'percent')} of the defects. To inspect more often, give "
            "under 'miss_chance' the share that you accept."
        )
    return sentences


def _due(result: MaintenancePlan) -> list[str]:
    """What is overdue, or else what comes first."""
    if result.overdue:
        late = [f"{short_name(name)} (since {day})" for name, day in result.overdue.items()]
        return [f"Overdue on {result.start}: {listing(late, 3)}."]
    dates, assets, jobs = (result.schedule_columns[name] for name in ("date", "asset", "job"))
    if len(dates):
        first = dates == dates[0]
        names = dict.fromkeys(map(_named, assets[first], jobs[first]))
        return [f"First due: {listing(list(names), 3)}, on {dates[0]}."]
    return []


def _late(result: MaintenancePlan) -> list[str]:
    if not result.late:
        if result.crews and len(result.schedule_columns["date"]):
            return ["The crews' hours hold every job in time."]
        return []
    obstacle = "The working days"
    if result.crews:
        obstacle = "The crews' hours and working days"
    jobs = listing([_late_text(job) for job in result.late], 3)
    return [f"{obstacle} cannot hold {counted(len(result.late), 'job')} in time: {jobs}."]


def _late_text(job: LateJob) -> str:
    name = short_name(job.asset)
    if job.job:
        name += f": {short_name(job.job)}"
    if job.date is None:
        return f"{name} (due {job.due}, no room)"
    delay = counted((job.date - job.due).days, "day")
    return f"{name} (due {job.due}, {delay} late)"


def advice_text(advice: Advice) -> str:
    if advice.task == FIND:
        return f"test: lies failed {show(advice.unavailability, 'percent')} of the time"
    if advice.task == INSPECT:
        if math.isnan(advice.miss_chance):
            return f"inspect: {advice.reason}"
        return f"inspect: {advice.reason}, {show(advice.miss_chance, 'percent')} missed"
    if advice.is_undecided:
        return f"undecided: {advice.reason}"
    if advice.needs_another_task:
        return f"find or inspect instead: {advice.reason}"
    if advice.interval is None:
        return f"run to failure: {advice.reason}"
    if advice.caution:
        return f"replace: {advice.reason} (unsound)"
    return f"replace: {advice.reason}"


def has_quantities(result: MaintenancePlan) -> bool:
    return any(advice.quantity != 1 for advice in result.advice)


def notes(result: MaintenancePlan) -> tuple[str, ...]:
    found = []
    replacements = _with_task(result, REPLACE)
    if result.observed:
        found.append(window_note(result.observed))
    elif replacements:
        found.append(f"Times are running hours, at {result.hours_per_week:g} h a week.")
    if len(replacements) < len(result.advice):
        found.append("Tests and inspections go by calendar hours.")
    if result.replaced:
        found.append("An interval starts anew at each replacement, planned or not.")
    if has_quantities(result):
        found.append("Savings and scheduled costs are of all units; costs and lives, of one.")
    if result.calendar:
        days = ", ".join(result.calendar.workday_names)
        found.append(f"Jobs move to the last day that holds them in time ({days}).")
    return (*found, *result.notes)


def assumptions(result: MaintenancePlan) -> tuple[str, ...]:
    found = []
    if _with_task(result, REPLACE):
        found.append(
            "Age replacement: the asset is renewed at the interval or on failure, whichever comes "
            "first. Costs include the downtime, and are not discounted. A year has 365 days."
        )
    if _with_task(result, FIND):
        found.append(
            "Failure finding: the hidden failure has a constant rate, a test always finds it, and "
            "tests and repairs take no time."
        )
    if _with_task(result, INSPECT):
        found.append(
            "Inspection: each one misses a defect independently of the others, and the P-F "
            "interval is what remains after the time needed to act."
        )
    if result.observed is None:
        return tuple(found)
    renewals = "no planned stop does"
    if result.renews and result.renews != (NO_RENEWALS,):
        texts = listing([quote(text) for text in result.renews])
        renewals = f"so is each planned stop for {texts}, which ends a life as a suspension"
    found.append(
        "Lives are the running hours between failures, all causes together: each repair is taken "
        f"to leave the asset as new, and {renewals}. Wear-out counts as shown when the "
        "lower bound of the shape is above 1."
    )
    return (*found, *result.observed.log.assumptions)
