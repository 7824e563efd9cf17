"""Warnings about rows, of which many alike become one with a count."""

from __future__ import annotations

from bbnrel.errors import InputWarning, Place, gather

# Up to so many are given singly, each with its own values.
SINGLY = 3


class Notes:
    """Collects warnings by kind, in the order in which the kinds turn up."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, str], list[tuple[Place, str]]] = {}

    def add(self, kind: str, place: Place, mend: str = "", detail: str = "") -> None:
        """`kind` words the problem for any place, and `detail` for this one."""
        self._kinds.setdefault((kind, mend), []).append((place, detail or kind))

    def warnings(self) -> list[InputWarning]:
        found = []
        for (kind, mend), cases in self._kinds.items():
            if len(cases) <= SINGLY and all(detail != kind for _, detail in cases):
                found += [InputWarning(detail, place, mend) for place, detail in cases]
            else:
                found += gather(kind, [place for place, _ in cases], mend)
        return found
