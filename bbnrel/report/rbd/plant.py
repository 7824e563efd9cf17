"""What `bbnrel rbd` says of crews and capacities."""

from __future__ import annotations

from collections.abc import Iterator

from bbnrel.errors import listing, quote
from bbnrel.rbd.result import DiagramResult
from bbnrel.report.document import Fact
from bbnrel.report.formats import show


def output_sentence(result: DiagramResult) -> Iterator[str]:
    if result.plant is None or not result.diagram.has_capacities or not result.mean_output > 0:
        return
    share = show(result.mean_output, "percent")
    if result.plant.is_long_run:
        hours = show(result.hours_lost)
        yield f"Its mean output is {share}, so it loses {hours} hours of full output a year."
    elif result.time is None:
        yield f"Its mean output is {share}."
    else:
        yield f"Its mean output at the end of that time is {share}."


def crew_sentence(result: DiagramResult) -> Iterator[str]:
    plant, crews = result.plant, result.diagram.crews
    if plant is None or crews is None or not plant.is_long_run or not result.mean_output > 0:
        return
    now = f"A year loses {show(result.hours_lost)} hours with {_crews(crews)}"
    one_more = show(plant.hours_lost_with_one_more_crew)
    no_waiting = show(plant.hours_lost_without_waiting)
    if not plant.repairs_wait:
        yield f"With {_crews(crews)}, no repair ever waits."
    elif plant.error_bound and plant.waiting_is_within_error:
        yield f"{now}; more would save at most {show(plant.most_hours_lost_by_waiting, 'rough')}."
    elif one_more and no_waiting not in ("", one_more):
        yield f"{now}, {one_more} with {crews + 1:,g}, and {no_waiting} if no repair waits."
    elif one_more:
        yield f"{now}, and {one_more} with {crews + 1:,g}."


def _crews(count: int) -> str:
    if count == 1:
        return "1 repair crew"
    return f"{count:,g} repair crews"


def facts(result: DiagramResult) -> Iterator[Fact]:
    if result.diagram.has_capacities:
        yield Fact("Mean output", result.mean_output, "probability")
        yield Fact("Lost output", result.hours_lost, note="hours a year")


def notes(result: DiagramResult) -> Iterator[str]:
    plant = result.plant
    if plant is None:
        return
    if result.diagram.has_capacities:
        yield "The system counts as working, or up, while it has any output."
    if plant.full_output < 1:
        share = show(plant.full_output, "percent")
        yield f"With every block working it carries only {share}; the rest counts as lost output."
    if plant.at_mean:
        names = listing([quote(name, 30) for name in plant.at_mean], 3)
        purpose = "the time to first failure"
        if plant.means_bear_on_long_run:
            purpose = f"the long run and {purpose}"
        yield (
            f"For {purpose}, a Weibull life, or the repair of a standby member of several "
            f"blocks, is taken at its mean in {names}."
        )
    if plant.most_failures is not None:
        yield (
            f"States with more than {plant.most_failures} failures at once are left out. The "
            f"bound on the error in availability and mean output is {plant.error_bound:.2g}."
        )


def assumptions(result: DiagramResult) -> Iterator[str]:
    if result.diagram.crews is None:
        yield "Blocks fail independently, start new, and are each repaired by a crew of their own."
    else:
        yield (
            "Blocks fail independently, start new, and also fail while the system is down. Crews "
            "take the failed blocks in the file's order, and leave a repair for a more urgent "
            "one. Repair times are exponential. A standby group's members wait for crews like "
            "any block, each with its mean life and repair time."
        )
    if result.diagram.has_capacities:
        yield (
            "A series carries the least of its members' outputs, a parallel group their sum, and "
            "the system at most 1. A block's lost output is the share of the system's that would "
            "go if the block never failed. Such shares overlap, so they need not add up to 100%."
        )


def data(result: DiagramResult) -> dict[str, object]:
    if result.plant is None:
        return {}
    keys = ("mean_output", "hours_lost", "mttf_with_repair", "error_bound")
    return {key: getattr(result, key) for key in keys}
