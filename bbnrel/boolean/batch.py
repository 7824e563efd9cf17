"""A diagram that is solved again and again, with other chances for a few of its variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bbnrel.boolean.diagram import Diagram, Module

Vector = NDArray[np.float64]
# The chances of true and of false in two rows, with a column for each case or one for all.
Chances = Mapping[int, Vector]

_WORKING_VALUES = 2**19
_LEAST_CASES = 8
_ENDS = np.array([[[0.0], [1.0]], [[1.0], [0.0]]])


class Batch:
    """Only the modules above a changed variable are solved again."""

    def __init__(self, diagram: Diagram, true: Sequence[float], false: Sequence[float]) -> None:
        self._diagram = diagram
        self._layers = [
            [(layer.variable, *map(np.array, layer[1:])) for layer in reversed(module.layers)]
            for module in diagram.modules
        ]
        self._above = {
            layer.variable: number
            for number, module in enumerate(diagram.modules, diagram.variables)
            for layer in module.layers
        }
        self._top = diagram.variables + len(diagram.modules) - 1
        self._usual = list(np.array([true, false], float).T.reshape(-1, 2, 1))
        for number in range(diagram.variables, self._top + 1):
            self._usual.append(self._solved(number, {}, 1))

    def usual(self, variable: int) -> Vector:
        return np.asarray(self._usual[variable][:, 0])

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
        module = self._diagram.modules[number - self._diagram.variables]
        result = np.empty((rows, cases))
        step = max(_LEAST_CASES, _WORKING_VALUES // module.size)
        for start in range(0, cases, step):
            part = slice(start, min(start + step, cases))
            ends = np.empty((module.size, rows, part.stop - start))
            ends[:2] = _ENDS[:, :rows]
            for variable, nodes, lows, highs in self._layers[number - self._diagram.variables]:
                if variable in known:
                    true, false = known[variable][:, part]
                else:
                    true, false = self._usual[variable]
                high, low = ends.take(highs, axis=0), ends.take(lows, axis=0)
                high *= true
                low *= false
                high += low
                ends[nodes] = high
            result[:, part] = ends[module.root]
        return np.minimum(result, 1.0)

    @cached_property
    def _parts(self) -> dict[int, bool]:
        """The function is false when each of these variables and modules has its value."""
        parts, waiting = {}, [(self._top, False)]
        while waiting:
            number, value = waiting.pop()
            literals = None
            if number >= self._diagram.variables:
                literals = _only_path(
                    self._diagram.modules[number - self._diagram.variables], value
                )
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


def _only_path(module: Module, value: bool) -> list[tuple[int, bool]] | None:
    """The value that each variable must have for this outcome, if only one path leads to it."""
    other, path = int(not value), []
    for variable, nodes, lows, highs in module.layers:
        if len(nodes) != 1 or other not in (lows[0], highs[0]):
            return None
        path.append((variable, lows[0] == other))
    return path
