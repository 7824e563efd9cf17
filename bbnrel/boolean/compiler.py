"""From a formula to its decision diagram: module by module, with variable orders in a race."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

from bbnrel._progress import progress
from bbnrel.boolean.diagram import Diagram, Layer, Module
from bbnrel.boolean.formula import ALL, FIRST_VARIABLE, ODD, TRUE, Formula, Term
from bbnrel.boolean.modules import Subformula, split
from bbnrel.boolean.nodes import MAX_NODES, caps, make_room, tabulate, too_large, with_stack
from bbnrel.boolean.orders import Method, Shape, methods

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction, BCDDManager

# An order that is behind still gets this share of the leader's work, for it may yet win.
_LEAST_SHARE = 1 / 8
# All the orders of a race together may hold, and may build, so many times the limit on one.
_HELD, _BUILT = 1.25, 2.0


def compile_formula(formula: Formula, top: Term, *, max_nodes: int = MAX_NODES) -> Diagram:
    """Build the diagram of `top`, or raise an `InputError`, with no place, if it is too large."""
    parts, top = split(formula, top)
    variables = {FIRST_VARIABLE + index: index for index in range(formula.variables)}
    modules = []
    for part in parts:
        if len(part.gates) == 1 and part.gates[part.root].need == ALL:
            modules.append(_conjunction(part.gates[part.root].inputs, variables))
        else:
            shape = Shape(part)
            job = partial(_race, part, shape, variables, max_nodes)
            modules.append(with_stack(job, len(shape.leaves)))
        variables[part.root] = formula.variables + len(modules) - 1
    if abs(top) == TRUE:
        modules.append(Module(int(top == TRUE), 2, ()))
    elif top < 0 or not parts:
        modules.append(_conjunction((top,), variables))
    return Diagram(formula.variables, tuple(modules))


def _conjunction(terms: tuple[Term, ...], variables: Mapping[Term, int]) -> Module:
    layers = []
    for node, term in enumerate(terms, 2):
        onward = node + 1
        if node > len(terms):
            onward = 1
        if term > 0:
            layers.append(Layer(variables[term], (node,), (0,), (onward,)))
        else:
            layers.append(Layer(variables[-term], (node,), (onward,), (0,)))
    return Module(2, len(terms) + 2, tuple(layers))


class _Attempt:
    """A diagram being built under one order, an operation at a time."""

    def __init__(self, part: Subformula, shape: Shape, method: Method, max_nodes: int) -> None:
        self.handicap = method.cost
        self.order: list[Term] = []
        self.done = 0
        self.nodes = 0
        self.root: BCDDFunction | None = None
        self.steps = self._run(part, shape, method, max_nodes)

    def _run(
        self, part: Subformula, shape: Shape, method: Method, max_nodes: int
    ) -> Generator[bool]:
        """Start again with more room when it runs out: room costs time, and most need little."""
        from oxidd.bcdd import BCDDManager
        from oxidd.util import DDMemoryError

        self.order = method.order(shape)
        # Counting the nodes takes a step for each level.
        stride = 1 + len(self.order) // 500
        for cap in caps(8 * shape.uses.total(), max_nodes):
            make_room(cap)
            manager = BCDDManager(cap, cap // 8, 1)
            self.done = 0
            try:
                for function in _operations(manager, part, self.order):
                    # Near its cap oxidd collects garbage, slowly and at times that vary.
                    if manager.gc_count():
                        break
                    self.done += 1
                    latest = function
                    if self.done % stride == 0:
                        self.nodes = max(self.nodes, manager.num_inner_nodes())
                        yield True
                else:
                    self.root = latest
                    return
            except DDMemoryError:
                pass
            self.nodes = cap
            yield True


def _operations(
    manager: BCDDManager, part: Subformula, order: list[Term]
) -> Generator[BCDDFunction]:
    """Yield the result of each operation; the last is the module's function."""
    manager.add_vars(len(order))
    made = {leaf: manager.var(level) for level, leaf in enumerate(order)}
    highest = {leaf: level for level, leaf in enumerate(order)}
    for term, (need, inputs) in part.gates.items():
        # From the bottom up, each input goes on top of the result and does not run through it.
        rising = sorted(inputs, key=lambda below: -highest[abs(below)])
        highest[term] = highest[abs(rising[-1])]
        functions = [made[below] if below > 0 else ~made[-below] for below in rising]
        if need in (ALL, ODD):
            result = functions[0]
            for function in functions[1:]:
                if need == ALL:
                    result = result & function
                else:
                    result = result ^ function
                yield result
        else:
            votes = [manager.true()] + [manager.false()] * need
            for left, function in zip(range(len(inputs), 0, -1), functions, strict=True):
                low = max(1, need - left + 1)
                votes[low:] = map(function.ite, votes[low - 1 :], votes[low:])
                yield votes[-1]
            result = votes[-1]
        made[term] = result


def _race(part: Subformula, shape: Shape, variables: Mapping[Term, int], max_nodes: int) -> Module:
    order, root = _winner(part, shape, max_nodes)
    # A node costs far more in Python than in oxidd.
    if root.node_count() > max_nodes // 2:
        raise too_large(max_nodes)
    manager = root.manager
    return tabulate(root, manager.false(), manager.true(), [variables[leaf] for leaf in order])


def _winner(part: Subformula, shape: Shape, max_nodes: int) -> tuple[list[Term], BCDDFunction]:
    """Give the next turn to the order that has cost least, favouring those that do well."""
    attempts = [_Attempt(part, shape, method, max_nodes) for method in methods(shape)]
    fewest: dict[int, int] = {}

    def burden(attempt: _Attempt) -> float:
        if not attempt.nodes:
            return attempt.handicap
        lead = fewest.get(attempt.done, attempt.nodes) / attempt.nodes
        return attempt.handicap + attempt.nodes / max(lead * lead, _LEAST_SHARE)

    entrants, shown = tuple(attempts), 0
    with ExitStack() as cleanup:
        advance = cleanup.enter_context(progress("Nodes, up to the limit", _BUILT * max_nodes))
        for attempt in entrants:
            cleanup.callback(attempt.steps.close)
        while attempts and (built := sum(a.nodes for a in entrants)) < _BUILT * max_nodes:
            advance(built - shown)
            shown = built
            attempts.sort(key=burden)
            if len(attempts) > 1 and sum(a.nodes for a in attempts) > _HELD * max_nodes:
                attempts.pop().steps.close()
            attempt = attempts[0]
            enough = 1.1 * attempt.nodes + 500
            while attempt.nodes < enough and next(attempt.steps, False):
                fewest[attempt.done] = min(attempt.nodes, fewest.get(attempt.done, attempt.nodes))
            if attempt.root is not None:
                return attempt.order, attempt.root
            if attempt.nodes < enough:
                attempts.remove(attempt)
    raise too_large(max_nodes)
