"""A schedule as an iCalendar file, for Outlook, Google Calendar and the like."""

from __future__ import annotations

import math
import uuid
from collections import Counter
from datetime import UTC, datetime, timedelta
from typing import Any

from bbnrel import __version__
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.report.formats import clean, show
from bbnrel.report.maintain.words import job_title
from bbnrel.results.columns import records

_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_OID, "bbnrel maintain")


def to_calendar(result: MaintenancePlan) -> bytes:
    """An all-day event for each job."""
    from icalendar import Calendar, Event

    calendar = Calendar()
    calendar.add("prodid", f"-//bbnrel//bbnrel {__version__}//EN")
    calendar.add("version", "2.0")
    now = datetime.now(UTC).replace(microsecond=0)
    seen: Counter[str] = Counter()
    for job in records(result.schedule_columns):
        title = clean(job_title(job["asset"], job["task"], job["job"]))
        # The same job on the same day keeps its id, so importing a file twice doubles nothing.
        identity = f"{title} {job['date']}"
        seen[identity] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{identity} {seen[identity]}")))
        event.add("dtstamp", now)
        event.add("dtstart", job["date"])
        event.add("dtend", job["until"] + timedelta(days=1))
        event.add("summary", title)
        event.add("description", _description(job))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _description(job: dict[str, Any]) -> str:
    lines = [f"Due: {job['due']}"]
    if job["crew"]:
        lines.append(f"Crew: {clean(job['crew'])}")
    if job["units"] != 1:
        lines.append(f"Units: {job['units']:,}")
    if not math.isnan(job["hours"]):
        lines.append(f"Hours: {show(job['hours'])}")
    if job["note"]:
        lines.append(f"Note: {job['note']}")
    return "\n".join(lines)
