"""A tree cut down to one top, in the plain form that is written to files."""

from __future__ import annotations

from dataclasses import replace

from bbnrel.fta.logic import resolve
from bbnrel.fta.model import TreeDefinition


def pruned(
    tree: TreeDefinition, top: str | None = None, time: float | None = None
) -> TreeDefinition:
    """The checked tree under `top`: its gates from the top down, none of them nested."""
    logic = resolve(tree, top)
    if time is None:
        time = tree.time
    members = {name for group in tree.common_causes.values() for name in group.members}
    groups = {
        name: group
        for name, group in tree.common_causes.items()
        if any(member in logic.gates for member in group.members)
    }
    return replace(
        tree,
        gates={
            name: gate for name, gate in reversed(list(logic.gates.items())) if name not in members
        },
        events={name: event for name, event in logic.events.items() if name in tree.events},
        house_events=logic.house_events,
        parameters={
            name: value for name, value in tree.parameters.items() if name in logic.parameters
        },
        common_causes=groups,
        top=logic.top,
        time=time,
    )
