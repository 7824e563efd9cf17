"""From a diagram's outline to the decision diagram of "the system has failed"."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from bbnrel.boolean.compiler import compile_formula
from bbnrel.boolean.diagram import Diagram, Layer, Module, from_nodes
from bbnrel.boolean.formula import FALSE, TRUE, Formula, Term
from bbnrel.boolean.nodes import MAX_NODES, tabulate, under_growing_cap
from bbnrel.errors import InputError
from bbnrel.rbd.connectivity import cut_table
from bbnrel.rbd.outline import Mesh, Outline, Unit, Vote

_SMALL_GRAPH = 100


def mesh_module(mesh: Mesh) -> Module:
    """The decision diagram of a graph's failure, with the graph's vertices for variables."""
    vertices = {vertex for arc in mesh.arcs for vertex in arc}
    try:
        table = cut_table(mesh.arcs, vertices - mesh.members.keys())
    except InputError as error:
        raise InputError(error.problem, mesh.place, error.mend) from None
    return from_nodes(*table).modules[0]


def failure_diagram(outline: Outline) -> Diagram:
    """Variable `i` is true if `outline.units[i]` has failed."""
    parts = outline.parts
    variable = {n: i for i, n in enumerate(n for n, p in enumerate(parts) if isinstance(p, Unit))}
    uses = Counter(member for part in parts for member in _members(part))
    modules = {n: mesh_module(part) for n, part in enumerate(parts) if isinstance(part, Mesh)}
    # A graph that has its blocks to itself is a module as it stands, however large.
    apart = [
        number
        for number, module in modules.items()
        if module.layers and all(m in variable and uses[m] == 1 for m in _members(parts[number]))
    ]
    if any(module.size > _SMALL_GRAPH for n, module in modules.items() if n not in apart):
        return _in_sweep_order(outline, modules, variable)
    units = len(variable)
    variable |= {number: index for index, number in enumerate(apart, units)}
    formula = Formula(len(variable))
    terms: list[Term] = []
    ready = []
    for number, part in enumerate(parts):
        if number in variable:
            terms.append(formula.variable(variable[number]))
        elif isinstance(part, Vote):
            failures = len(part.members) - part.need + 1
            terms.append(formula.at_least(failures, [terms[member] for member in part.members]))
        elif isinstance(part, Mesh):
            inputs = {vertex: terms[member] for vertex, member in part.members.items()}
            terms.append(_as_gates(formula, modules[number], inputs))
        if number in variable and isinstance(part, Mesh):
            layers = tuple(
                layer._replace(variable=variable[part.members[layer.variable]])
                for layer in modules[number].layers
            )
            ready.append(modules[number]._replace(layers=layers))
    return Diagram(units, (*ready, *compile_formula(formula, terms[-1]).modules))


def _members(part: Unit | Vote | Mesh) -> list[int]:
    if isinstance(part, Unit):
        return []
    if isinstance(part, Vote):
        return list(part.members)
    return list(part.members.values())


def _as_gates(formula: Formula, module: Module, inputs: Mapping[int, Term]) -> Term:
    """No failure ever mends a system, so a node is "low, or the variable and high"."""
    terms = {0: FALSE, 1: TRUE}
    for vertex, nodes, lows, highs in reversed(module.layers):
        for node, low, high in zip(nodes, lows, highs, strict=True):
            terms[node] = formula.any_of(
                [formula.all_of([inputs[vertex], terms[high]]), terms[low]]
            )
    return terms[module.root]


def _in_sweep_order(
    outline: Outline, modules: Mapping[int, Module], variable: Mapping[int, int]
) -> Diagram:
    """Order the blocks as the sweep met them, which no search among gates would find again."""
    from oxidd.bcdd import BCDDManager

    parts = outline.parts
    met: dict[int, None] = {}
    waiting = [len(parts) - 1]
    while waiting:
        number = waiting.pop()
        if number not in met:
            met[number] = None
            part = parts[number]
            if isinstance(part, Mesh):
                waiting += [part.members[layer.variable] for layer in modules[number].layers[::-1]]
            else:
                waiting += reversed(_members(part))
    order = [number for number in met if number in variable]

    def build(cap: int, _: int) -> Module:
        manager = BCDDManager(cap, cap // 4, 1)
        manager.add_vars(len(order))
        false, true = manager.false(), manager.true()
        made = {number: manager.var(level) for level, number in enumerate(order)}
        for number in sorted(met):
            part = parts[number]
            if isinstance(part, Vote):
                # Count whichever is fewer: the members that must work, or those that must fail.
                failures = len(part.members) - part.need + 1
                by_failures = failures < part.need
                votes = [true] + [false] * min(failures, part.need)
                for member in reversed(part.members):
                    if by_failures:
                        counted = made[member]
                    else:
                        counted = ~made[member]
                    votes[1:] = map(counted.ite, votes, votes[1:])
                if by_failures:
                    made[number] = votes[-1]
                else:
                    made[number] = ~votes[-1]
            elif isinstance(part, Mesh):
                below = {0: false, 1: true}
                for vertex, nodes, lows, highs in reversed(modules[number].layers):
                    for node, low, high in zip(nodes, lows, highs, strict=True):
                        below[node] = made[part.members[vertex]].ite(below[high], below[low])
                made[number] = below[modules[number].root]
        return tabulate(made[len(parts) - 1], false, true, [variable[number] for number in order])

    # The stack that oxidd needs is judged by the levels of the modules given.
    levels = Module(0, len(order), (Layer(0, (), (), ()),) * len(order))
    return Diagram(
        len(variable), (under_growing_cap(build, [*modules.values(), levels], MAX_NODES),)
    )
