"""What a question took as known, by name, and how that is put in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from bbnrel.errors import listing

_MOST_SHOWN = 3


class NamedConditions(NamedTuple):
    """The states observed and set, and the weights of each uncertain finding."""

    given: Mapping[str, str]
    do: Mapping[str, str]
    likelihood: Mapping[str, Mapping[str, float]]

    def findings(self) -> list[str]:
        found = [f"{id}={state}" for id, state in self.given.items()]
        for id, weights in self.likelihood.items():
            if set(weights.values()) <= {0, 1}:
                found.append(f"{id}={'|'.join(state for state in weights if weights[state])}")
            else:
                found.append(f"{id} at {':'.join(f'{weight:g}' for weight in weights.values())}")
        return found

    def chance_of(self, event: str) -> str:
        """Such as `P(fire=present | smoke=absent)`."""
        parts = self.findings() + [f"do({id}={state})" for id, state in self.do.items()]
        if parts:
            return f"P({event} | {listing(parts, _MOST_SHOWN)})"
        return f"P({event})"

    def opening(self) -> str:
        """Such as `With smoke=absent observed`."""
        parts = []
        if self.given or self.likelihood:
            parts.append(f"{listing(self.findings(), _MOST_SHOWN)} observed")
        if self.do:
            states = [f"{id}={state}" for id, state in self.do.items()]
            parts.append(f"{listing(states, _MOST_SHOWN)} set")
        return f"With {' and '.join(parts) or 'nothing observed'}"
