"""A diagram that is solved again and again, with other chances for a few of its variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bbnrel.boolean.diagram import Diagram, Layer, Module

Vector = NDArray[np.float64]
Numbers = NDArray[np.intp]
# The chances of true and of false in two rows, with a column for each case or one for all.
Chances = Mapping[int, Vector]

_WORKING_VALUES = 2**18
_LEAST_CASES = 8
_ENDS = np.array([[[0.0], [1.0]], [[1.0], [0.0]]])


class Batch:
    """Only the modules above a changed variable are solved again."""

    def __init__(self, diagram: Diagram, true: Sequence[float], false: Sequence[float]) -> None:
        self._diagram = diagram
        self._layers = {
            number: list(map(_as_arrays, module.layers[::-1]))
            for number, module in enumerate(diagram.modules, diagram.variables)
        }
        self._arcs: dict[int, list[tuple[Numbers, ...]]] = {}
        self._above = {
            layer.variable: number
            for number, module in enumerate(diagram.modules, diagram.variables)
            for layer in module.layers
        }
        self._top = diagram.variables + len(diagram.modules) - 1
        self._usual = list(np.array([true, false], float).T.reshape(-1, 2, 1))
        for number in range(diagram.variables, self._top + 1):
            self._usual.append(self._solved(number, {}, 1))

    def probability(self, changed: Chances, cases: int) -> Vector:
        """P(true) of the function in each case."""
        known = self._through_modules(changed, cases, self._top)
        if not known:
            return np.full(cases, self._usual[self._top][0, 0])
        return np.asarray(self._solved(self._top, known, cases, rows=1)[0])

    def _through_modules(self, changed: Chances, cases: int, end: int) -> dict[int, Vector]:
        """The changed chances, and those of the modules before `end` that follow from them."""
        known, due = dict(changed), set()
        for variable in changed:
            while (variable := self._above.get(variable, end)) < end and variable not in due:
                due.add(variable)
        for number in sorted(due):
            known[number] = self._solved(number, known, cases)
        return known

    def _solved(self, number: int, known: Chances, cases: int, rows: int = 2) -> Vector:
        result = np.empty((rows, cases))
        for part in self._runs(number, cases):
            result[:, part] = self._ends(number, known, part, slice(rows))[
                self._module(number).root
            ]
        return np.minimum(result, 1.0)

    def _module(self, number: int) -> Module:
        return self._diagram.modules[number - self._diagram.variables]

    def _runs(self, number: int, cases: int) -> list[slice]:
        step = max(_LEAST_CASES, _WORKING_VALUES // self._module(number).size)
        return [slice(start, min(start + step, cases)) for start in range(0, cases, step)]

    def _chances(self, variable: int, known: Chances, part: slice) -> Vector:
        if variable in known:
            return known[variable][:, part]
        return np.asarray(self._usual[variable])

    def _ends(self, number: int, known: Chances, part: slice, rows: slice) -> Vector:
        """For each node, these rows of the chances of ending at true and at false."""
        terminals = _ENDS[:, rows]
        ends = np.empty((self._module(number).size, terminals.shape[1], part.stop - part.start))
        ends[:2] = terminals
        for variable, nodes, lows, highs in self._layers[number]:
            true, false = self._chances(variable, known, part)
            high, low = ends.take(highs, axis=0), ends.take(lows, axis=0)
            high *= true
            low *= false
            high += low
            ends[nodes] = high
        return ends

    def slopes(self, changed: Chances, cases: int) -> tuple[Vector, dict[int, Vector]]:
        """P(true) of the function, and its derivative by that of each changed variable."""
        known = self._through_modules(changed, cases, self._top)
        found, slopes = self._module_slopes(self._top, known, cases, is_by_false=False)
        for number in sorted(known.keys() - changed.keys(), reverse=True):
            # Differences keep their digits on the side of the rarer outcome.
            is_by_false = bool(known[number][0].mean() > 0.5)
            _, inner = self._module_slopes(number, known, cases, is_by_false=is_by_false)
            slopes |= {variable: slope * slopes[number] for variable, slope in inner.items()}
        return found, {variable: slopes.get(variable, np.zeros(cases)) for variable in changed}

    def _module_slopes(
        self, number: int, known: Chances, cases: int, *, is_by_false: bool
    ) -> tuple[Vector, dict[int, Vector]]:
        module, layers = self._module(number), self._layers[number][::-1]
        rows, sign = slice(0, 1), 1
        if is_by_false:
            rows, sign = slice(1, 2), -1
        found = np.empty(cases)
        slopes = {layer[0]: np.empty(cases) for layer in layers if layer[0] in known}
        for part in self._runs(number, cases):
            ends = self._ends(number, known, part, rows)[:, 0]
            found[part] = ends[module.root]
            reached = np.zeros_like(ends)
            reached[module.root] = 1
            for (variable, nodes, lows, highs), onward in zip(
                layers, self._onward(number), strict=True
            ):
                here = reached.take(nodes, axis=0)
                if variable in slopes:
                    rises = ends.take(highs, axis=0) - ends.take(lows, axis=0)
                    slopes[variable][part] = sign * np.einsum("nc,nc->c", here, rises)
                true, false = self._chances(variable, known, part)
                order, starts, heads = onward
                flows = np.concatenate([here * false, here * true]).take(order, axis=0)
                reached[heads] += np.add.reduceat(flows, starts)
        return found, slopes

    def _onward(self, number: int) -> list[tuple[Numbers, ...]]:
        """For each layer from the root down, its low and high arcs in runs with the same head."""
        if number not in self._arcs:
            self._arcs[number] = []
            for _, _, lows, highs in reversed(self._layers[number]):
                heads = np.concatenate([lows, highs])
                order = np.argsort(heads, kind="stable")
                distinct, starts = np.unique(heads[order], return_index=True)
                self._arcs[number].append((order, starts, distinct))
        return self._arcs[number]

    @cached_property
    def _parts(self) -> dict[int, bool]:
        """The function is false when each of these variables and modules has its value."""
        parts, waiting = {}, [(self._top, False)]
        while waiting:
            number, value = waiting.pop()
            literals = None
            if number >= self._diagram.variables:
                literals = _only_path(self._module(number), value)
            if literals:
                waiting += literals
            else:
                parts[number] = value
        return parts

    @cached_property
    def part_of(self) -> dict[int, int]:
        """For each variable that counts, its place among the independent parts in series."""
        found = {number: place for place, number in enumerate(self._parts)}
        for variable, module in sorted(self._above.items(), reverse=True):
            if module in found:
                found[variable] = found[module]
        return found

    def hazards(self, changed: Chances, cases: int) -> Vector:
        """-log P(the part has not failed), with a line for each case and a column for each part."""
        known = self._through_modules(changed, cases, max(self._parts) + 1)
        failed, sound = np.empty((2, cases, len(self._parts)))
        for place, (number, value) in enumerate(self._parts.items()):
            true, false = known.get(number, self._usual[number])
            if value:
                true, false = false, true
            failed[:, place], sound[:, place] = true, false
        with np.errstate(divide="ignore"):
            return np.where(failed < 0.5, -np.log1p(-failed), -np.log(sound))


def _as_arrays(layer: Layer) -> tuple[int, Numbers, Numbers, Numbers]:
    return layer.variable, np.array(layer.nodes), np.array(layer.lows), np.array(layer.highs)


def _only_path(module: Module, value: bool) -> list[tuple[int, bool]] | None:
    """The value that each variable must have for this outcome, if only one path leads to it."""
    other, path = int(not value), []
    for variable, nodes, lows, highs in module.layers:
        if len(nodes) != 1 or other not in (lows[0], highs[0]):
            return None
        path.append((variable, lows[0] == other))
    return path
