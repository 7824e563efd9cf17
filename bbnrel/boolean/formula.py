"""A Boolean formula as a graph of gates, in which equal gates are one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

# A term is a constant, a variable or a gate, by number. Its negation is `-term`.
Term = int
TRUE, FALSE = 1, -1
FIRST_VARIABLE = 2

# A gate's `need` for the two kinds that are not a vote: AND, and XOR of two terms.
ALL, ODD = 0, -1


class Gate(NamedTuple):
    """True if `need` of the inputs are. An OR is stored as a negated AND of negations."""

    need: int
    inputs: tuple[Term, ...]


class Formula:
    """Builds terms over the variables 0, 1, ... A gate is numbered above all of its inputs."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.gates: dict[Term, Gate] = {}
        self._known: dict[tuple[int, ...], Term] = {}

    def variable(self, index: int) -> Term:
        if not 0 <= index < self.variables:
            raise IndexError(index)
        return FIRST_VARIABLE + index

    def all_of(self, terms: Iterable[Term]) -> Term:
        inputs = dict.fromkeys(terms)
        inputs.pop(TRUE, None)
        if FALSE in inputs or any(-term in inputs for term in inputs):
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        return self._gate(ALL, tuple(inputs))

    def any_of(self, terms: Iterable[Term]) -> Term:
        return -self.all_of([-term for term in terms])

    def at_least(self, need: int, terms: Sequence[Term]) -> Term:
        """A vote, in which a term that is listed twice counts twice."""
        need -= terms.count(TRUE)
        inputs = tuple(term for term in terms if term not in (TRUE, FALSE))
        if need <= 0:
            return TRUE
        if need > len(inputs):
            return FALSE
        if need == 1:
            return self.any_of(inputs)
        if need == len(inputs):
            return self.all_of(inputs)
        return self._gate(need, inputs)

    def xor(self, terms: Iterable[Term]) -> Term:
        """True if an odd number of the terms are."""
        odd = FALSE
        for term in terms:
            one, other = sorted((abs(odd), abs(term)))
            if one == other:
                unsigned = FALSE
            elif one == TRUE:
                unsigned = -other
            else:
                unsigned = self._gate(ODD, (one, other))
            # Negating one side of an XOR negates the whole.
            if (odd > 0) == (term > 0):
                odd = unsigned
            else:
                odd = -unsigned
        return odd

    def _gate(self, need: int, inputs: tuple[Term, ...]) -> Term:
        fresh = FIRST_VARIABLE + self.variables + len(self.gates)
        term = self._known.setdefault((need, *sorted(inputs)), fresh)
        if term == fresh:
            self.gates[term] = Gate(need, inputs)
        return term
