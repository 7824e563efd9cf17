"""The findings that a caller names: states as indices, and uncertain ones as weights."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from bbnrel.bbn.graph import Graph, find_node
from bbnrel.bbn.node import Node, state_index
from bbnrel.bbn.states import event_state, find_state
from bbnrel.errors import InputError, listing, quote, wrong_type

if TYPE_CHECKING:
    from pandas import Series

Evidence: TypeAlias = "Mapping[str, object] | Series[Any]"
Likelihood: TypeAlias = Mapping[str, Sequence[float] | Mapping[str, float]]

# How None, NaN and pandas.NA print. A row of a table has them for what was not observed.
_MISSING = frozenset({"None", "nan", "<NA>"})


class Conditions(NamedTuple):
    """By node: the states observed, those set, and each state's weight in an uncertain finding."""

    given: dict[str, int]
    do: dict[str, int]
    weights: dict[str, list[float]]


def read_conditions(
    network: Graph, given: Evidence | None, do: Evidence | None, likelihood: Likelihood | None
) -> Conditions:
    """Find the nodes and states that a question names. Each node may be named once."""
    certain: list[tuple[Node, object]] = []
    uncertain: list[tuple[Node, list[float]]] = []
    for node, value in _items(network, given, "The evidence"):
        choices = alternatives(node, value)
        if choices is None:
            certain.append((node, value))
        else:
            uncertain.append((node, _one_of(network, node, choices)))
    for node, value in _items(network, likelihood, "The likelihood"):
        uncertain.append((node, _weights(network, node, value)))
    found = Conditions(
        _indices(network, certain), _indices(network, _items(network, do, "The states to set")), {}
    )
    for node, weights in uncertain:
        if node.id in found.given or node.id in found.weights:
            raise InputError(f"{quote(node.id)} has two findings", mend="Keep one of them")
        found.weights[node.id] = weights
    both = [quote(id) for id in (*found.given, *found.weights) if id in found.do]
    if both:
        raise InputError(f"{listing(both)} cannot be both given and set", mend="Keep one of them")
    return found


def alternatives(node: Node, value: object) -> list[object] | None:
    """The states of a finding such as `worn|broken`, or None if it names only one."""
    if isinstance(value, list | tuple | set | frozenset) and str(value) not in node.states:
        return list(value)
    if not isinstance(value, str) or find_state(node.states, value) is not None:
        return None
    for separator in "|,":
        parts: list[object] = [part.strip() for part in value.split(separator)]
        if len(parts) > 1:
            return parts
    return None


def _items(network: Graph, named: Evidence | None, what: str) -> list[tuple[Node, object]]:
    if named is None or (isinstance(named, list | tuple) and not named):
        return []
    if not hasattr(named, "items") or hasattr(named, "columns"):
        raise wrong_type(what, named, "a dict or a Series of states, as in {'seal': 'present'}")
    return [(find_node(network, str(name)), value) for name, value in named.items()]


def _one_of(network: Graph, node: Node, choices: Sequence[object]) -> list[float]:
    chosen = {_state(network, node, choice) for choice in choices} - {None}
    if not chosen:
        raise InputError(f"The finding on {quote(node.id)} allows no state", mend="Name one")
    return [float(state in chosen) for state in range(len(node.states))]


def _weights(network: Graph, node: Node, given: Any) -> list[float]:
    what = f"The likelihood of {quote(node.id)}"
    mend = f"Give a weight for each of {listing([quote(state) for state in node.states])}"
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise wrong_type(what, given, "a list with a weight for each state, or a dict of them")
    if hasattr(given, "items"):
        by_index = {_state(network, node, state): weight for state, weight in given.items()}
        given = [by_index[index] for index in range(len(node.states)) if index in by_index]
    try:
        weights = [float(weight) for weight in given]
    except (TypeError, ValueError):
        raise InputError(f"{what} holds something else than numbers", mend=mend) from None
    if len(weights) != len(node.states):
        problem = f"{what} needs {len(node.states)} weights, and has {len(weights)}"
        raise InputError(problem, mend=mend)
    if not all(math.isfinite(weight) and weight >= 0 for weight in weights):
        raise InputError(f"{what} has a weight that is negative or not finite", mend=mend)
    if not any(weights):
        problem = f"{what} is all zeros, which rules out every state"
        raise InputError(problem, mend="Give at least one state a weight above 0")
    return weights


def _indices(network: Graph, named: Iterable[tuple[Node, object]]) -> dict[str, int]:
    states: dict[str, int] = {}
    for node, value in named:
        state = _state(network, node, value)
        if state is None:
            continue
        if states.get(node.id, state) != state:
            raise InputError(f"{quote(node.id)} is given two states", mend="Keep one of them")
        states[node.id] = state
    return states


def _state(network: Graph, node: Node, value: object) -> int | None:
    text = str(value)
    if isinstance(value, str) or text in node.states:
        return state_index(node, text, network.place)
    # Before any loose match, or None would be taken for a state called "none".
    if text in _MISSING:
        return None
    event = event_state(node.states)
    if isinstance(value, bool | np.bool_) and event is not None:
        if value:
            return event
        return 1 - event
    # A blank in a column of whole numbers turns them all into floats.
    if isinstance(value, float) and find_state(node.states, text) is None:
        text = text.removesuffix(".0")
    return state_index(node, text, network.place)


def state_names(network: Graph, states: Mapping[str, int]) -> dict[str, str]:
    return {id: network[id].states[state] for id, state in states.items()}
