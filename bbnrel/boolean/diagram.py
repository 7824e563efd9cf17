"""An ordered decision diagram as plain tables, and its probability."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Vector = NDArray[np.float64]

# Values held at once for each outcome when many cases are evaluated together.
_WORKING_VALUES = 2**22


class Layer(NamedTuple):
    """The nodes that test one variable, with the node that follows if it is false or true."""

    variable: int
    nodes: Sequence[int]
    lows: Sequence[int]
    highs: Sequence[int]


class Module(NamedTuple):
    """One diagram of `size` nodes, its layers from the root down. Node 0 is false and 1 true."""

    root: int
    size: int
    layers: tuple[Layer, ...]


class Diagram(NamedTuple):
    """A Boolean function of `variables` variables, split into independent modules.

    The last module is the function. Module `m` is tested by one later module, in which it is the
    variable `variables + m`.
    """

    variables: int
    modules: tuple[Module, ...]

    @property
    def size(self) -> int:
        return sum(module.size - 2 for module in self.modules)


def from_nodes(order: Sequence[int], nodes: Sequence[tuple[int, int, int]], root: int) -> Diagram:
    """Make a diagram from a table of (variable, low, high).

    Node 0 is false, node 1 is true, and `nodes[i]` is node `i + 2`, in any sequence. `order`
    lists all the variables 0, 1, ... as they are met on the way down from the root. Equal,
    redundant and unreachable nodes are allowed.
    """
    by_variable: dict[int, list[int]] = {variable: [] for variable in order}
    for node, (variable, _, _) in enumerate(nodes, 2):
        by_variable[variable].append(node)
    renamed = {0: 0, 1: 1}
    size, layers = 2, []
    for variable in reversed(order):
        unique: dict[tuple[int, int], int] = {}
        for node in by_variable[variable]:
            low, high = renamed[nodes[node - 2][1]], renamed[nodes[node - 2][2]]
            fresh = size + len(unique)
            if low == high:
                renamed[node] = low
            else:
                renamed[node] = unique.setdefault((low, high), fresh)
        if unique:
            lows, highs = zip(*unique, strict=True)
            layers.append(Layer(variable, list(unique.values()), lows, highs))
            size += len(unique)
    return Diagram(len(order), (Module(renamed[root], size, tuple(reversed(layers))),))


def node_probabilities(
    module: Module, true: Sequence[float], false: Sequence[float]
) -> tuple[list[float], list[float]]:
    """For each node, the chances of ending at true and of ending at false."""
    ends_true, ends_false = [0.0] * module.size, [0.0] * module.size
    ends_true[1] = ends_false[0] = 1.0
    for variable, nodes, lows, highs in reversed(module.layers):
        p, q = true[variable], false[variable]
        for node, low, high in zip(nodes, lows, highs, strict=True):
            ends_true[node] = p * ends_true[high] + q * ends_true[low]
            ends_false[node] = p * ends_false[high] + q * ends_false[low]
    return ends_true, ends_false


def probability(
    diagram: Diagram, true: Sequence[float], false: Sequence[float]
) -> tuple[float, float]:
    """P(true) and P(false) of the function, from those of each independent variable.

    Neither is found by subtraction, so both keep their digits however small they are.
    """
    true, false = list(true), list(false)
    for module in diagram.modules:
        ends_true, ends_false = node_probabilities(module, true, false)
        true.append(min(ends_true[module.root], 1.0))
        false.append(min(ends_false[module.root], 1.0))
    return true[-1], false[-1]


def probabilities(
    diagram: Diagram,
    true: Sequence[ArrayLike] | Vector,
    false: Sequence[ArrayLike] | Vector,
    advance: Callable[[float], None] = lambda share: None,
) -> tuple[Vector, Vector]:
    """As `probability`, for many cases: each variable has a vector, or one number for all.

    `advance` is called with each further share of the work that is done.
    """
    import numpy as np

    cases = max((np.size(value) for value in true), default=1)
    chances = [
        np.stack([np.broadcast_to(np.asarray(value, float), cases) for value in pair])
        for pair in zip(true, false, strict=True)
    ]
    work = cases * sum(module.size for module in diagram.modules)
    for module in diagram.modules:
        chances.append(
            _module_probabilities(module, chances, cases, lambda done: advance(done / work))
        )
    return chances[-1][0], chances[-1][1]


def _module_probabilities(
    module: Module, chances: Sequence[Vector], cases: int, advance: Callable[[int], None]
) -> Vector:
    import numpy as np

    layers = [(chances[layer.variable], *map(np.array, layer[1:])) for layer in module.layers]
    result = np.empty((2, cases))
    step = max(1, _WORKING_VALUES // module.size)
    for start in range(0, cases, step):
        part = slice(start, min(start + step, cases))
        ends = np.empty((module.size, 2, part.stop - start))
        ends[:2] = [[[0.0], [1.0]], [[1.0], [0.0]]]
        for (p, q), nodes, lows, highs in reversed(layers):
            ends[nodes] = p[part] * ends[highs] + q[part] * ends[lows]
        result[:, part] = ends[module.root]
        advance(module.size * (part.stop - start))
    return np.minimum(result, 1.0)
