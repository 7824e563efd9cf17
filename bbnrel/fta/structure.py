"""A fault tree's Boolean function, as a formula for the decision-diagram core."""

from __future__ import annotations

from typing import NamedTuple

from bbnrel.boolean.formula import FALSE, TRUE, Formula, Term
from bbnrel.fta.logic import Logic

_NEGATING = frozenset({"not", "nand", "nor", "xor"})


class Structure(NamedTuple):
    """The variables are the events in their order. A tree is `coherent` if it negates none."""

    formula: Formula
    terms: dict[object, Term]
    coherent: bool


def structure_of(logic: Logic) -> Structure:
    formula = Formula(len(logic.events))
    terms: dict[object, Term] = {True: TRUE, False: FALSE}
    terms |= {name: terms[state] for name, state in logic.house_events.items()}
    terms |= {name: formula.variable(index) for index, name in enumerate(logic.events)}
    coherent = True
    for name, gate in logic.gates.items():
        inputs = [terms[part] for part in gate.inputs]
        if gate.kind == "atleast":
            term = formula.at_least(gate.k or 0, inputs)
        elif gate.kind == "xor":
            term = formula.xor(inputs)
        elif gate.kind in ("or", "nor"):
            term = formula.any_of(inputs)
        else:
            term = formula.all_of(inputs)
        if gate.kind in ("not", "nand", "nor"):
            term = -term
        terms[name] = term
        is_constant = abs(term) == TRUE
        if gate.kind in _NEGATING and not is_constant:
            coherent = False
    return Structure(formula, terms, coherent)
