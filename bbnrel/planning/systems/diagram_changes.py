"""A block diagram with changes made to its blocks, groups and crews."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from bbnrel.decision.actions import Change
from bbnrel.planning.systems.system import (
    Changes,
    check_one_of,
    copy_name,
    refusal,
    remaining,
    tidy,
)
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import complement
from bbnrel.rbd.model import Block, Graph, Member, Parallel, Standby, Structure

CREWS = "crews"

_NO_LAW: dict[str, Any] = dict.fromkeys(("reliability", "unreliability", "rate", "mttf", "weibull"))
# A standby group needs every member to fail some time, so this is as good as one gets.
_NEARLY_NONE = 1e-15


def changed_block(block: Block, change: Change, *, in_standby: bool = False) -> Block:
    """Set the values, and then apply the efficiency. A law keeps the key that the file gave it."""
    if change.values:
        block = _with_values(block, change)
    factor = remaining(change)
    if in_standby:
        factor = max(factor, _NEARLY_NONE)
    if factor == 1:
        return block
    if block.reliability is not None:
        failed = tidy(complement(block.reliability) * factor)
        return replace(block, reliability=None, unreliability=failed)
    if block.unreliability is not None:
        return replace(block, unreliability=tidy(block.unreliability * factor))
    if block.rate is not None or factor == 0:
        return replace(block, rate=tidy((block.rate or 0) * factor), mttf=None, weibull=None)
    if block.weibull is not None:
        shape, scale = block.weibull
        return replace(block, weibull=(shape, tidy(scale * factor ** (-1 / shape))))
    return replace(block, mttf=tidy((block.mttf or 0) / factor))


def _with_values(block: Block, change: Change) -> Block:
    values: dict[str, Any] = dict(change.values)
    for weibull_key in ("shape", "scale"):
        check_one_of(change, ("unreliability", "rate", weibull_key))
    if "quantity" in values:
        values["quantity"] = int(values["quantity"])
    if "unreliability" in values:
        values = _NO_LAW | {"mttr": None, "duty": 1.0} | values
    elif "rate" in values:
        values = _NO_LAW | values
        if block.mttf is not None and values["rate"]:
            values |= {"rate": None, "mttf": tidy(1 / values["rate"])}
    elif values.keys() & {"shape", "scale"}:
        shape, scale = block.weibull or (None, None)
        weibull = values.pop("shape", shape), values.pop("scale", scale)
        if None in weibull:
            raise refusal(change, "has no Weibull law yet", "Set both shape and scale")
        values = _NO_LAW | values | {"weibull": weibull}
    return replace(block, **values)


def mentions(member: Member) -> Iterator[str]:
    """The names that a structure itself holds, at any depth, with a graph's junctions."""
    waiting = [member]
    while waiting:
        member = waiting.pop()
        if isinstance(member, str):
            yield str(member)
        elif isinstance(member, Graph):
            yield from (str(name) for row in (*member.edges, *member.links) for name in row)
        else:
            waiting += reversed(member.members)


def names_under(
    member: Member, blocks: Mapping[str, Block], groups: Mapping[str, Structure], skip: str = ""
) -> list[str]:
    """Every block and group within a member, but not by way of the group `skip`."""
    found: dict[str, None] = {}
    waiting = [member]
    for structure in waiting:
        for name in mentions(structure):
            if name not in found and name != skip and (name in blocks or name in groups):
                found[name] = None
                if name in groups:
                    waiting.append(groups[name])
    return list(found)


def changed_diagram(diagram: BlockDiagram, changes: Changes, standby: set[str]) -> BlockDiagram:
    """`standby` names the blocks in standby groups. A part with copies becomes their group."""
    blocks, groups, crews = dict(diagram.blocks), dict(diagram.groups), diagram.crews
    for name, change in changes.items():
        if name in blocks:
            blocks[name] = changed_block(blocks[name], change, in_standby=name in standby)
        elif name not in groups:
            crews = int(change.values[CREWS])
        elif isinstance(group := groups[name], Standby) and change.values:
            groups[name] = replace(group, switch=change.values["switch"])
    copied = {name: change.copies for name, change in changes.items() if (change.copies or 1) > 1}
    # Inner parts go first, so that a group's copies have them too.
    for name in sorted(copied, key=lambda name: len(names_under(name, blocks, groups))):
        blocks = _with_copies(name, copied[name] or 1, blocks, groups)
    return replace(diagram, blocks=blocks, groups=groups, crews=crews)


def _with_copies(
    name: str, count: int, blocks: dict[str, Block], groups: dict[str, Structure]
) -> dict[str, Block]:
    """Add to `groups`, and give the blocks. Each copy follows its original in the repair order."""
    inner, taken = names_under(name, blocks, groups), {*blocks, *groups}
    namings = [{**{part: part for part in inner}, name: copy_name(name, 1, taken)}]
    namings += [{part: copy_name(part, n, taken) for part in inner} for n in range(2, count + 1)]
    originals = {part: groups[part] for part in inner if part in groups}
    for naming in namings:
        groups |= {naming[part]: _renamed(group, naming) for part, group in originals.items()}
    groups[name] = Parallel([naming[name] for naming in namings])
    return {naming.get(part, part): block for part, block in blocks.items() for naming in namings}


def _renamed(structure: Structure, names: Mapping[str, str]) -> Structure:
    if isinstance(structure, Graph):
        edges: Any = [tuple(names.get(n, n) for n in edge) for edge in structure.edges]
        links: Any = [tuple(names.get(n, n) for n in link) for link in structure.links]
        return replace(structure, edges=edges, links=links)
    members: list[Member] = []
    for member in structure.members:
        if isinstance(member, str):
            members.append(names[member])
        else:
            members.append(_renamed(member, names))
    return replace(structure, members=members)
