"""Places on GeNIe's sheet for nodes that have none: causes on the left, effects on the right."""

from __future__ import annotations

from statistics import fmean

from bbnrel.bbn.graph import Graph, steps_to_last_effect
from bbnrel.bbn.node import Box

_WIDTH, _HEIGHT = 170, 48
_ACROSS, _DOWN = 290, 60
_MARGIN = 20


def positions(network: Graph) -> dict[str, Box]:
    """Keep the positions that there are, and lay the other nodes out in columns below them."""
    boxes = {node.id: node.position for node in network if node.position}
    floor = max((box[3] for box in boxes.values()), default=0) + _MARGIN
    steps = steps_to_last_effect(network)
    steps = {id: steps[id] for id in _branch_by_branch(network) if id not in boxes}
    columns = {step: column for column, step in enumerate(sorted(set(steps.values()))[::-1])}
    rows: dict[str, float] = {}
    free = dict.fromkeys(columns, 0.0)
    for id, step in steps.items():
        above = [rows[parent] for parent in network[id].parents if steps.get(parent) == step + 1]
        rows[id] = free[step]
        if above:
            rows[id] = max(free[step], fmean(above))
        free[step] = rows[id] + 1
        left, top = _MARGIN + columns[step] * _ACROSS, floor + round(rows[id] * _DOWN)
        boxes[id] = left, top, left + _WIDTH, top + _HEIGHT
    return boxes


def _branch_by_branch(network: Graph) -> list[str]:
    """The ids with each node straight after its own parents, so that few arcs cross."""
    inner = {parent for node in network for parent in node.parents}
    stack = [(node.id, False) for node in reversed(network.nodes) if node.id not in inner]
    seen, order = set(), []
    while stack:
        id, ready = stack.pop()
        if ready:
            order.append(id)
        elif id not in seen:
            seen.add(id)
            stack += [(id, True), *((parent, False) for parent in reversed(network[id].parents))]
    return order
