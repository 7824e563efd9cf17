"""Which states of a node a cell allows."""

from __future__ import annotations

from collections.abc import Sequence

from bbnrel.bbn.inference.evidence import alternatives
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import NoisyMax
from bbnrel.bbn.states import find_state, loosely
from bbnrel.tables.headers.texts import key
from bbnrel.tables.headers.vocabulary import known_keys

# Signs, of which a header's key keeps too little.
_SIGNS = {
    **dict.fromkeys(["", "-", "--", "–", "—", "?", "*", "."], "blank"),
    **dict.fromkeys(["1", "1.0", "1,0", "1.00", "1,00"], "yes"),
    **dict.fromkeys(["0", "0.0", "0,0", "0.00", "0,00"], "no"),
}
_OPPOSITE = {"yes": "no", "no": "yes", "good": "bad", "bad": "good"}
# In a record of failures, what is NOK has happened.
_AS_EVENT = {"bad": "yes", "good": "no"}


def meaning(text: str) -> str:
    """What a word says: `yes`, `no`, `good`, `bad`, `blank`, or nothing that is known."""
    if text in _SIGNS:
        return _SIGNS[text]
    if not key(text) or text.endswith("?"):
        return ""
    for kind in ("blank", *_OPPOSITE):
        if key(text) in known_keys("cases.words", kind):
            return kind
    return ""


def allowed_states(node: Node, text: str) -> list[int] | None:
    """The states that a cell leaves open, which for a blank are all. None if it is unknown."""
    state = find_state(node.states, text)
    if state is not None:
        return [state]
    same_number = [at for at, name in enumerate(node.states) if _is_same_number(name, text)]
    if len(same_number) == 1:
        return same_number
    said = meaning(text)
    if said == "blank":
        return list(range(len(node.states)))
    if said:
        return _states_meaning(node, said)
    parts = [find_state(node.states, str(part)) for part in alternatives(node, text) or ()]
    if not parts or None in parts:
        return None
    return sorted({part for part in parts if part is not None})


def is_doubtful(node: Node, text: str) -> bool:
    """Whether this is OK or NOK for a node with yes and no, which may as well mean "it works"."""
    if find_state(node.states, text) is not None or meaning(text) not in _AS_EVENT:
        return False
    return any(key(state) in known_keys("common", "yes") | {"1"} for state in node.states)


def _states_meaning(node: Node, said: str) -> list[int] | None:
    meanings = [meaning(state) for state in node.states]
    if "failed" in map(loosely, node.states) and said not in _AS_EVENT:
        # As in a gate, `failed` is the event.
        meanings = [_AS_EVENT.get(found, found) for found in meanings]
    if isinstance(node.rule, NoisyMax) and not any(meanings):
        meanings[-1] = "no"
    for word in (said, _AS_EVENT.get(said, said)):
        found = _by_meaning(meanings, word)
        if found:
            return found
    return None


def _by_meaning(meanings: Sequence[str], word: str) -> list[int]:
    """Every state but the absent or good one is a way to be present or bad."""
    opposite = _OPPOSITE[word]
    if opposite in meanings and (word in ("yes", "bad") or len(meanings) == 2):
        return [at for at, found in enumerate(meanings) if found != opposite]
    return [at for at, found in enumerate(meanings) if found == word]


def _is_same_number(state: str, text: str) -> bool:
    try:
        return float(state) == float(text.replace(",", "."))
    except ValueError:
        return False
