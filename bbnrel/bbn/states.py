"""The names of a node's states, and how two lists of them are matched."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import listing, quote

STATES = ("present", "absent")
# The names of a state that a gate may take for "the event happened" without being told.
EVENT_WORDS = frozenset({"present", "yes", "true", "failed"})


class StateMatch(NamedTuple):
    """For each new state, the index of the old one that it stands for.

    `renamed` holds the pairs of an old and a new name that only their position joins.
    """

    old_indices: list[int]
    renamed: list[tuple[str, str]]

    @property
    def renamed_text(self) -> str:
        return listing([f"{quote(new)} for {quote(old)}" for old, new in self.renamed])


def loosely(name: str) -> str:
    """A name without its letter case, and with spaces as the underscores that exports give it."""
    return re.sub(r"[\s_]+", "_", unicodedata.normalize("NFC", name).strip().casefold())


def find_state(states: Sequence[str], name: str) -> int | None:
    """Find a state by its name, in another letter case if that leaves no doubt."""
    if name in states:
        return states.index(name)
    alike = [index for index, known in enumerate(states) if loosely(known) == loosely(name)]
    if len(alike) == 1:
        return alike[0]
    return None


def event_state(states: Sequence[str]) -> int | None:
    """Which of two states means that the event happened, if their names tell."""
    events = [index for index, name in enumerate(states) if name.casefold() in EVENT_WORDS]
    if len(events) == 1 and len(states) == 2:
        return events[0]
    return None


def match_states(old: Sequence[str], new: Sequence[str]) -> StateMatch | None:
    """Match states by name, and those that are left by position.

    The new states may be some of the old ones. Otherwise there must be as many, or nothing fits.
    """
    found = {name: old.index(name) for name in new if name in old}
    taken = set(found.values())
    for name in new:
        index = find_state(old, name)
        if index is not None and index not in taken:
            found[name] = index
            taken.add(index)
    unknown = [name for name in new if name not in found]
    free = [index for index in range(len(old)) if index not in taken]
    if unknown and len(unknown) != len(free):
        return None
    found.update(zip(unknown, free, strict=False))
    renamed = [(old[found[name]], name) for name in unknown]
    return StateMatch([found[name] for name in new], renamed)
