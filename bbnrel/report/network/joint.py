"""The joint distribution of a few nodes."""

from __future__ import annotations

from bbnrel.bbn.questions.joint import Joint
from bbnrel.errors import listing
from bbnrel.report.document import Column, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.network.naming import title_of
from bbnrel.results.columns import records


def report(result: Joint) -> Report:
    *columns, chances = result.columns.values()
    states = dict(zip(result.nodes, columns, strict=True))
    likeliest = listing([f"{id}={column[0]}" for id, column in states.items()])
    answer = (
        f"{result.conditions.opening()}, the likeliest combination is {likeliest}, with "
        f"probability {show(chances[0], 'probability')}."
    )
    shown = [Column(id, column) for id, column in states.items()]
    shown.append(Column("Joint probability", chances, "probability"))

    def data() -> dict[str, object]:
        pairs = zip(records(states), chances.tolist(), strict=True)
        return {"joint": [{"states": line, "probability": chance} for line, chance in pairs]}

    return Report(
        title=title_of(result.network),
        answer=(answer,),
        data=data,
        tables=(ReportTable("joint", "The joint distribution", tuple(shown), 12),),
        warnings=result.warnings,
        sources=result.network.sources,
    )
