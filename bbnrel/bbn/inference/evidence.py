"""The states that a caller names, as indices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from bbnrel.bbn.graph import Graph, find_node
from bbnrel.bbn.node import Node, state_index
from bbnrel.bbn.states import event_state, find_state
from bbnrel.errors import InputError, quote, wrong_type

if TYPE_CHECKING:
    from pandas import Series

Evidence: TypeAlias = "Mapping[str, object] | Series[Any]"

# How None, NaN and pandas.NA print. A row of a table has them for what was not observed.
_MISSING = frozenset({"None", "nan", "<NA>"})


def state_indices(network: Graph, named: Evidence | None, what: str) -> dict[str, int]:
    """The index of each named state, by the id of its node. `what` names the argument."""
    if named is None or (isinstance(named, list | tuple) and not named):
        return {}
    if not hasattr(named, "items") or hasattr(named, "columns"):
        raise wrong_type(what, named, "a dict or a Series of states, as in {'seal': 'present'}")
    states: dict[str, int] = {}
    for name, value in named.items():
        node = find_node(network, str(name))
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
