"""The paths to what was seen, as a picture."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bbnrel.report.drawing.graphs import Edge, Node, draw_graph
from bbnrel.report.drawing.style import ORANGE, PALE_ORANGE
from bbnrel.report.formats import show
from bbnrel.study.diagnosis.complaint import ChainDiagnosis, suspect_paths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CAUSES = 8


def draw_paths(diagnosis: ChainDiagnosis, ax: Axes | None = None) -> Axes:
    found = suspect_paths(diagnosis, _MOST_CAUSES)
    causes = []
    for index, posterior in found.posteriors.items():
        cause = diagnosis.chains.causes[index]
        detail, is_next = show(posterior, "percent"), cause.id == diagnosis.next_check_id
        if is_next:
            detail += ", check next"
        causes.append(Node(("cause", index), cause.name, detail, fill="white", heavy=is_next))
    failures = [Node(("failure", at), *failure) for at, failure in enumerate(found.failures)]
    ends = [
        Node(("end", at), end.text, "seen", fill=PALE_ORANGE, line=ORANGE)
        for at, end in enumerate(found.ends)
    ]
    edges: dict[Edge, None] = {}
    for path in found.paths:
        edges[Edge(("cause", path.cause), ("failure", path.failure))] = None
        edges[Edge(("failure", path.failure), ("end", path.end))] = None
    layers: dict[Hashable, int] = {
        node.key: layer for layer, nodes in enumerate((causes, failures, ends)) for node in nodes
    }
    caption = "Causes with their posteriors, the failures that they make, and what was seen."
    if found.omitted or found.is_cut:
        caption += " Further paths are left out."
    return draw_graph(ax, causes + failures + ends, list(edges), layers=layers, caption=caption)
