"""A block diagram as a YAML file that stands alone."""

from __future__ import annotations

from dataclasses import fields
from itertools import count
from typing import Any

from bbnrel.files.schema import FORMAT_VERSION
from bbnrel.files.yaml import dump_yaml
from bbnrel.rbd.model import AtLeast, Block, DiagramDefinition, Graph, Member, Series, Standby

# Deeper structures become groups, since a YAML file may nest only so far.
_MAX_DEPTH = 20


def to_yaml(diagram: DiagramDefinition) -> bytes:
    """Write a diagram, with the blocks that it took from other files too."""
    structures = _Structures(diagram)
    system = structures.member(diagram.system)
    data: dict[str, Any] = {"version": FORMAT_VERSION}
    if diagram.name:
        data["name"] = diagram.name
    if diagram.time is not None:
        data["time"] = float(diagram.time)
    if diagram.time_unit != "hours":
        data["time_unit"] = diagram.time_unit
    if diagram.crews is not None:
        data["crews"] = int(diagram.crews)
    data["blocks"] = {str(name): _block(block) for name, block in diagram.blocks.items()}
    if structures.named:
        data["groups"] = structures.groups()
    data["system"] = system
    return dump_yaml(data, comment="\n".join(diagram.notes))


def _block(block: Block) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key in fields(block):
        value = getattr(block, key.name)
        if key.name == "weibull" and value:
            data[key.name] = {"shape": float(value[0]), "scale": float(value[1])}
        elif key.compare and value != key.default:
            data[key.name] = {"label": str, "quantity": int}.get(key.name, float)(value)
    return data


class _Structures:
    def __init__(self, diagram: DiagramDefinition) -> None:
        taken = {*diagram.blocks, *diagram.groups}
        self.names = (name for number in count(1) if (name := f"group_{number}") not in taken)
        self.named = list(diagram.groups.items())

    def groups(self) -> dict[str, Any]:
        """The diagram's groups, and those that writing a member has added to them."""
        return {str(name): self.member(group) for name, group in self.named}

    def member(self, member: Member, depth: int = 0) -> Any:
        if isinstance(member, str):
            return str(member)
        if depth > _MAX_DEPTH:
            self.named.append((next(self.names), member))
            return self.named[-1][0]
        if isinstance(member, Graph):
            both = {"edges": member.edges, "links": member.links}
            return {key: [list(map(str, r)) for r in rows] for key, rows in both.items() if rows}
        members = [self.member(each, depth + 1) for each in member.members]
        if isinstance(member, AtLeast):
            return {"at_least": member.k, "of": members}
        if isinstance(member, Standby):
            return {"standby": members, "switch": float(member.switch)}
        if isinstance(member, Series):
            return {"series": members}
        return {"parallel": members}
