"""A block diagram as a fault tree: one Boolean function, of success or of failure."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.files.reading import FilePath
from bbnrel.fta.model import DEFAULT_TIME, Event, Gate
from bbnrel.fta.tree import FaultTree
from bbnrel.rbd.analysis import as_diagram, mission_time
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import Life
from bbnrel.rbd.logic import mesh_module
from bbnrel.rbd.outline import Mesh, Unit, Vote, outline

MAX_GRAPH_NODES = 50_000


class _Names:
    """Gives out names that no block, event, group or gate has."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._counts: dict[str, int] = {}

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{self._counts[stem]}"
        self._taken.add(name)
        return name


def diagram_to_tree(
    diagram: BlockDiagram | FilePath, *, time: float | None = None, repair: bool = False
) -> FaultTree:
    """Make the fault tree whose top probability is the diagram's unreliability.

    Blocks keep their laws, so the two agree at every time. The exception is a standby group,
    which becomes one event with its probability at `time`.

    Parameters
    ----------
    diagram : BlockDiagram or path
    time : float, optional
        The mission time in hours; by default the diagram's own, or else 8,760.
    repair : bool
        Keep repair, so that the top probability tends to the long-run unavailability. A repaired
        standby group, Weibull block or block of several parts is fixed at its long run.

    Returns
    -------
    FaultTree

    Raises
    ------
    InputError
        For a faulty diagram, one that is not in hours, or a very large graph.

    Examples
    --------
    >>> from bbnrel import convert, fta
    >>> round(fta.analyze(convert.diagram_to_tree("pumps.yaml", time=2000)).probability, 4)
    0.0851
    """
    diagram = as_diagram(diagram)
    checked = outline(diagram)
    mission = mission_time(diagram, time, checked.units)
    if mission is not None and diagram.time_unit != "hours":
        problem = f"Fault trees are in hours, and this diagram is in {quote(diagram.time_unit)}"
        raise InputError(problem, diagram.place, "Give its rates and times in hours")
    names = _Names([*diagram.blocks, *diagram.groups])
    top = names.fresh("system_fails")
    events: dict[str, Event] = {}
    gates: dict[str, Gate] = {}
    made: list[str] = []
    for part in checked.parts:
        own = ""
        if part.name in diagram.blocks or part.name in diagram.groups:
            own = part.name
        if isinstance(part, Unit):
            made.append(own or names.fresh("standby"))
            if repair and part.law.repaired:
                events[made[-1]] = _repaired_event(part, diagram)
            else:
                events[made[-1]] = _event(part, diagram, mission or 0.0)
            continue
        if part is checked.parts[-1]:
            made.append(own or top)
        else:
            made.append(own or names.fresh("gate"))
        if isinstance(part, Vote):
            gates[made[-1]] = _vote(part, [made[member] for member in part.members])
        else:
            inputs = {vertex: made[member] for vertex, member in part.members.items()}
            gates[made[-1]] = _mesh(part, inputs, gates, names)
    if made[-1] != top:
        gates[top] = Gate("or", [made[-1]])
    if mission is None:
        tree_time = DEFAULT_TIME
    else:
        tree_time = mission
    return FaultTree(
        dict(reversed(gates.items())),
        events,
        top=top,
        name=diagram.name,
        time=tree_time,
        sources=diagram.sources,
        warnings=tuple(left_out(diagram, repair=repair)),
    )


def left_out(diagram: BlockDiagram, *, repair: bool) -> Iterator[InputWarning]:
    """What of a plant its fault tree cannot hold."""
    mend = "Keep the diagram for those figures"
    if repair and diagram.crews is not None:
        problem = "The fault tree leaves out the crews, so in it no repair waits"
        yield InputWarning(problem, diagram.place, mend)
    if diagram.has_capacities:
        problem = "The fault tree leaves out the capacities, so its top event is having no output"
        yield InputWarning(problem, diagram.place, mend)


def _event(unit: Unit, diagram: BlockDiagram, time: float) -> Event:
    law = unit.law
    if not isinstance(law, Life):
        label = f"{unit.name} fails within {time:g} hours"
        return Event(float(law.chances(np.array([time]))[0][0]), label)
    label = diagram.blocks[unit.name].label
    if not law.wear:
        return Event(law.failed, label)
    ((shape, scale, count),) = law.wear
    if shape == 1:
        return Event.exponential(float(f"{count / scale:.15g}"), label=label)
    return Event.weibull(shape, scale / count ** (1 / shape), label=label)


def _repaired_event(unit: Unit, diagram: BlockDiagram) -> Event:
    """One part of a constant rate keeps its law. Anything else is fixed at its long run."""
    law = unit.law
    if isinstance(law, Life) and law.mttr and len(law.wear) == 1:
        shape, scale, count = law.wear[0]
        if shape == 1 and count == 1:
            rate = float(f"{1 / scale:.15g}")
            return Event.repairable(rate, law.mttr, label=diagram.blocks[unit.name].label)
    down = law.cycle().down
    if math.isnan(down):
        problem = f"The availability of the standby group {quote(unit.name)} is not known"
        mend = "Give each member a constant rate and an mttr"
        raise InputError(problem, diagram.blocks[unit.blocks[0]].place, mend)
    return Event(down, f"{unit.name} is down, in the long run")


def _vote(vote: Vote, inputs: list[str]) -> Gate:
    failures = len(inputs) - vote.need + 1
    if failures == 1:
        return Gate("or", list(dict.fromkeys(inputs)))
    if failures == len(inputs):
        return Gate("and", list(dict.fromkeys(inputs)))
    # A vote's inputs must differ, so a repeated one passes through a gate of its own.
    first = {name: position for position, name in reversed(list(enumerate(inputs)))}
    apart = [name if first[name] == at else Gate("or", [name]) for at, name in enumerate(inputs)]
    return Gate("atleast", apart, failures)


def _mesh(mesh: Mesh, inputs: Mapping[int, str], gates: dict[str, Gate], names: _Names) -> Gate:
    """A gate for each node of the graph's decision diagram, which needs no list of cut sets."""
    module = mesh_module(mesh)
    if module.size > MAX_GRAPH_NODES:
        problem = f"As a fault tree, the graph is past the limit of {MAX_GRAPH_NODES:,} gates"
        raise InputError(problem, mesh.place, "Keep it as a block diagram")
    made: dict[int, str | bool] = {0: False, 1: True}
    for vertex, nodes, lows, highs in reversed(module.layers):
        for node, low, high in zip(nodes, lows, highs, strict=True):
            made[node] = inputs[vertex]
            for kind, other in (("and", high), ("or", low)):
                if other > 1 and made[other] != made[node]:
                    name = names.fresh("cut")
                    gates[name] = Gate(kind, [made[node], made[other]])
                    made[node] = name
    root = made[module.root]
    if isinstance(root, str) and root not in inputs.values():
        return gates.pop(root)
    return Gate("or", [root])
