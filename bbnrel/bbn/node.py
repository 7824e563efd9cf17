"""One variable of a network, and the checks that need no other node."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from bbnrel.bbn.frames import is_pandas, state_labels
from bbnrel.bbn.rules import (
    And,
    AtLeast,
    NoisyMax,
    NoisyOr,
    Or,
    Rule,
    Table,
    inputs_of,
    kind_of,
    table_view,
)
from bbnrel.bbn.states import STATES, event_state, find_state, match_states
from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    announce,
    listing,
    nearest,
    quote,
    wrong_type,
)
from bbnrel.results.notebook import notebook_view

# A row may miss 1 by what rounding to three decimals explains.
ROUNDING_PER_STATE = 0.0005
MAX_ROUNDING = 0.005
MAX_TABLE_CELLS = 2**22

Prior = float | Mapping[str, float] | Sequence[float]
Box = tuple[int, int, int, int]
NOWHERE = Place()


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Node:
    """A discrete variable.

    Parameters
    ----------
    id : str
        What gates and evidence call it. It holds no `=`.
    rule : Table, gate, float, dict, list, Series or DataFrame
        How it depends on its parents. A node without any takes the probability of the first of
        two states, or that of each state. A DataFrame is read as a `Table`.
    states : list of str, optional
        By default those that `rule` names, or else `present` and `absent`.
    name, comment : str, optional
        Free text for people.
    position : tuple of int, optional
        Left, top, right and bottom in pixels, as GeNIe has it.

    Attributes
    ----------
    parents : tuple of str
        The ids that its rule names.

    Raises
    ------
    InputError
        For a repeated state, or probabilities that do not fit the states or do not sum to 1.

    Examples
    --------
    >>> from bbnrel.bbn import Node, NoisyOr
    >>> Node("load", {"high": 0.25, "low": 0.75})
    <Node 'load': high 0.25, low 0.75>
    >>> Node("drip", NoisyOr({"load=high": 0.1}))
    <Node 'drip' (present, absent): Noisy-OR of load>
    """

    id: str
    rule: Rule
    states: tuple[str, ...]
    name: str
    position: Box | None
    comment: str
    place: Place = field(compare=False, repr=False)

    def __init__(
        self,
        id: str,
        rule: Rule | Prior,
        *,
        states: Sequence[str] | None = None,
        name: str = "",
        position: Box | None = None,
        comment: str = "",
        place: Place = NOWHERE,
    ) -> None:
        put = object.__setattr__
        put(self, "id", id)
        put(self, "name", name or id)
        put(self, "position", position and tuple(position))
        put(self, "comment", comment)
        put(self, "place", place)
        if isinstance(rule, float) and 0 <= rule <= 1 and states is None:
            # Most nodes are plain causes, whose one number leaves nothing more to check.
            put(self, "states", STATES)
            put(self, "rule", Table([(rule, 1 - rule)]))
            _check_names(self)
            return
        given = _from_pandas(rule)
        put(self, "states", _states_of(given, states))
        _check_names(self)
        if not isinstance(given, Rule):
            given = _prior(self, given)
        elif isinstance(given, Table) and given.states:
            given = _columns_in_order(self, given)
        put(self, "rule", given)
        _check_rule(self)

    def __repr__(self) -> str:
        if isinstance(self.rule, Table) and not self.parents and self.rule.rows:
            pairs = zip(self.states, self.rule.rows[0], strict=True)
            chances = listing([f"{state} {chance:.4g}" for state, chance in pairs])
            return f"<Node {self.id!r}: {chances}>"
        rule = f"{kind_of(self.rule)} of {listing(self.parents)}"
        return f"<Node {self.id!r} ({listing(self.states)}): {rule}>"

    def _repr_html_(self) -> str:
        if isinstance(self.rule, Table):
            return table_view(self.name, self.rule, self.states)
        states = f"States: {listing(self.states)}."
        return notebook_view(self.name, states, {}) + self.rule._repr_html_()

    @property
    def parents(self) -> Sequence[str]:
        return self.rule.parents

    def with_rule(self, rule: Rule | Prior, states: Sequence[str] | None = None) -> Node:
        """A copy that has another rule, and perhaps other states."""
        return Node(
            self.id,
            rule,
            states=states or self.states,
            name=self.name,
            position=self.position,
            comment=self.comment,
            place=self.place,
        )


def count_text(number: int) -> str:
    if number < 10**12:
        return f"{number:,}"
    return f"about 10^{math.log10(number):.0f}"


def fault(node: Node, problem: str, mend: str = "") -> InputError:
    """An error about this node, at its place in the file."""
    return InputError(f"Node {quote(node.id)} {problem}", node.place, mend)


def state_index(node: Node, state: str, place: Place | None = None) -> int:
    """Find a state by its name, in another letter case if that leaves no doubt."""
    index = find_state(node.states, state)
    if index is not None:
        return index
    problem = f"Node {quote(node.id)} has no state {quote(state)}"
    raise InputError(problem, place, nearest(state, node.states))


def outcome_table(
    id: str, states: Sequence[str], outcomes: Sequence[str], parents: Sequence[str], place: Place
) -> Table:
    """The table that leads to these states with certainty, one in each row."""
    if len(states) * len(outcomes) > MAX_TABLE_CELLS:
        problem = f"Node {quote(id)} has a table of more than {MAX_TABLE_CELLS:,} numbers"
        raise InputError(problem, place, "Give it fewer states or parents")
    rows = {}
    for outcome in dict.fromkeys(outcomes):
        if outcome not in states:
            problem = f"Node {quote(id)} has no state {quote(outcome)}"
            raise InputError(problem, place, nearest(outcome, states))
        rows[outcome] = [float(state == outcome) for state in states]
    return Table([rows[outcome] for outcome in outcomes], parents, deterministic=True)


def distributions(node: Node) -> Iterator[tuple[str, Sequence[float]]]:
    """Every row of the node's rule that must sum to 1, with what a message calls it."""
    if isinstance(node.rule, Table):
        for number, row in enumerate(node.rule.rows, 1):
            if node.parents:
                yield f"row {number} of its table", row
            else:
                yield "its table", row
    elif isinstance(node.rule, NoisyMax):
        for name, row in node.rule.links.items():
            yield f"the link from {quote(name)}", row
        if node.rule.leak:
            yield "its leak", node.rule.leak


def _from_pandas(rule: Any) -> Rule | Prior:
    """A DataFrame, or a Series with labels, as a table that names its states."""
    if isinstance(rule, Rule):
        return rule
    if is_pandas(rule, "DataFrame"):
        return Table(rule)
    if is_pandas(rule, "Series") and state_labels(rule.index):
        return Table(rule.to_frame(0).T)
    if isinstance(rule, str) or not (isinstance(rule, Iterable) or hasattr(rule, "__float__")):
        wanted = "a probability, a dict of them, or a Table or gate of bbnrel.bbn"
        raise wrong_type("A node's rule", rule, wanted)
    prior: Prior = rule
    return prior


def _states_of(rule: Rule | Prior, states: Iterable[object] | None) -> tuple[str, ...]:
    if states is STATES:
        return STATES
    if states is not None:
        return tuple(map(str, states))
    if isinstance(rule, Mapping):
        return tuple(map(str, rule))
    if isinstance(rule, Table) and rule.states:
        return rule.states
    return STATES


def _columns_in_order(node: Node, table: Table) -> Table:
    match = match_states(table.states, node.states)
    if match is None or len(table.states) != len(node.states):
        mend = f"Give one for each of {listing([quote(state) for state in node.states])}"
        raise fault(node, "has probabilities for other states than its own", mend)
    if match.renamed:
        problem = (
            f"Node {quote(node.id)} has other states than the labels of its probabilities, so "
            f"they are taken by position: {match.renamed_text}"
        )
        announce([InputWarning(problem, node.place, "Give both the same names")])
    return table.with_columns(match.old_indices)


def _prior(node: Node, given: Prior) -> Table:
    if isinstance(given, Mapping):
        chances = {str(state): p for state, p in given.items()}
        if set(chances) != set(node.states):
            mend = f"Give one for each of {listing([quote(state) for state in node.states])}"
            raise fault(node, "has probabilities for other states than its own", mend)
        return Table([[chances[state] for state in node.states]])
    if isinstance(given, Iterable):
        return Table([given])
    _check_event(node, "one probability")
    return Table([(given, 1 - given)])


def _is_name(text: object) -> bool:
    return isinstance(text, str) and text != "" and text == text.strip()


def _check_names(node: Node) -> None:
    if not _is_name(node.id) or "=" in node.id:
        raise fault(node, "has an unusable id", "Use text with no = and no space at either end")
    if node.states is STATES:
        return
    if not node.states or not all(map(_is_name, node.states)):
        raise fault(
            node, "lacks a state, or a state's name", "Name each, with no space at its ends"
        )
    _check_once(node, node.states, "state")


def _check_once(node: Node, names: Sequence[str], what: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise fault(node, f"lists the {what} {quote(name)} twice", "Rename or remove one")
        seen.add(name)


def _check_event(node: Node, what: str) -> None:
    if len(node.states) != 2:
        problem = f"has {len(node.states)} states, but {what} suits two"
        raise fault(node, problem, "Use a table or a noisy-MAX gate")
    first, last = node.states
    if node.states is not STATES and event_state(node.states) == 1:
        problem = f"has {what}, which describes its first state, here {quote(first)}"
        raise fault(node, problem, f"List {quote(last)} first")


def _check_rule(node: Node) -> None:
    rule = node.rule
    for what, row in distributions(node):
        _check_row(node, what, row)
    if isinstance(rule, Table):
        _check_once(node, rule.parents, "parent")
    elif isinstance(rule, NoisyOr):
        _check_event(node, "a noisy-OR gate")
        for name, link in rule.links.items():
            if not 0 <= link <= 1:
                raise _off_scale(node, f"the link from {quote(name)}", link)
        if not 0 <= rule.leak <= 1:
            raise _off_scale(node, "its leak", rule.leak)
    elif isinstance(rule, Or | And | AtLeast):
        _check_event(node, "a logical gate")
        _check_once(node, list(inputs_of(rule)), "input")
        count = len(rule.parents)
        if not count:
            raise fault(node, "is a gate with no input", "Name its parents")
        if isinstance(rule, AtLeast) and not (isinstance(rule.k, Integral) and 0 < rule.k <= count):
            problem = f"asks for at least {rule.k} of {count} parents"
            raise fault(node, problem, f"Ask for a whole number from 1 to {count}")


def _off_scale(node: Node, what: str, value: float) -> InputError:
    return fault(node, f"has {value:g} in {what}", "A probability lies between 0 and 1")


def _check_row(node: Node, what: str, row: Sequence[float]) -> None:
    if len(row) != len(node.states):
        problem = f"has {len(node.states)} states, but {what} has {len(row)} probabilities"
        raise fault(node, problem, "Give one for each state")
    for value in row:
        # Editors leave such crumbs as -1e-17 when they complete a row to 1.
        if not -1e-9 <= value <= 1 + 1e-9:
            raise _off_scale(node, what, value)
    total = math.fsum(row)
    if abs(total - 1) > min(ROUNDING_PER_STATE * len(row), MAX_ROUNDING):
        problem = f"has probabilities that sum to {total:.6g} in {what}"
        raise fault(node, problem, "Make them sum to 1")
