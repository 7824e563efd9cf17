"""A diagram's structure, checked and flattened: each part comes after its members."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, listing, nearest, quote, wrong_type
from bbnrel.rbd.connectivity import SINK, SOURCE, on_some_route
from bbnrel.rbd.laws import Law, Life, check_block, life_of
from bbnrel.rbd.model import (
    INLET,
    OUTLET,
    AtLeast,
    Block,
    DiagramDefinition,
    Graph,
    Member,
    Mention,
    Parallel,
    Series,
    Standby,
    Structure,
)
from bbnrel.rbd.standby import MAX_MEMBERS, MAX_SHAPE, StandbyLaw


class Unit(NamedTuple):
    """What fails on its own: a block, or a standby group of these `blocks`."""

    name: str
    law: Law
    blocks: tuple[str, ...]

    @property
    def trains(self) -> list[tuple[str, ...]]:
        """The blocks of each member of a standby group; a block is its own only member."""
        if not isinstance(self.law, StandbyLaw):
            return [self.blocks]
        names = iter(self.blocks)
        return [tuple(islice(names, len(member))) for member in self.law.members]


class Vote(NamedTuple):
    """Works if `need` of the earlier parts numbered in `members` do."""

    name: str
    need: int
    members: tuple[int, ...]
    # A series carries the least of its members' outputs, and any other vote their sum.
    is_series: bool = False


class Mesh(NamedTuple):
    """A graph over numbered vertices. `members` gives the part at each one that can fail."""

    name: str
    arcs: frozenset[tuple[int, int]]
    members: Mapping[int, int]
    place: Place


Element = Unit | Vote | Mesh


@dataclass(frozen=True)
class Outline:
    """The parts of a diagram, of which the last is the system."""

    parts: tuple[Element, ...]
    warnings: tuple[InputWarning, ...]

    @property
    def units(self) -> list[Unit]:
        return [part for part in self.parts if isinstance(part, Unit)]


def outline(diagram: DiagramDefinition) -> Outline:
    """Check a diagram, raising an `InputError` at the place of its first fault."""
    for name, block in diagram.blocks.items():
        if not isinstance(block, Block):
            raise wrong_type(f"The block {quote(name)}", block, "a Block, as in Block(0.99)")
        check_block(name, block)
        if name in diagram.groups:
            place = diagram.groups[name].place
            raise InputError(f"{quote(name)} is both a block and a group", place, "Rename one")
    _check_crews(diagram.crews, diagram.place)
    builder = _Builder(diagram)
    builder.add(diagram.system)
    defined = {
        name: item.place for name, item in (*diagram.blocks.items(), *diagram.groups.items())
    }
    # A file of blocks is a catalogue, of which a diagram may use any part.
    idle = [
        name
        for name, place in defined.items()
        if name not in builder.mentioned and place.file == diagram.place.file
    ]
    if idle:
        problem = f"The system does not use {listing([quote(name) for name in idle])}"
        builder.warnings.append(InputWarning(problem, defined[idle[0]], "Place or remove each"))
    return Outline(tuple(builder.parts), tuple(builder.warnings))


def _check_crews(crews: object, place: Place) -> None:
    if crews is None:
        return
    if not isinstance(crews, Real):
        raise wrong_type("crews", crews, "a whole number")
    if crews < 1 or crews % 1 != 0:
        mend = "Give a whole number from 1, or leave it out if no repair ever waits"
        raise InputError(f"'crews' cannot be {crews}", place, mend)


def _place(member: Member, around: Place) -> Place:
    if isinstance(member, Mention) or not isinstance(member, str):
        return member.place
    return around


class _Builder:
    def __init__(self, diagram: DiagramDefinition) -> None:
        self.diagram = diagram
        self.parts: list[Element] = []
        self.warnings: list[InputWarning] = []
        self.mentioned: set[str] = set()
        self.numbers: dict[str | int, int] = {}
        self.in_standby: set[str] = set()

    def key(self, member: Member) -> str | int:
        if isinstance(member, str):
            return member
        return id(member)

    def add(self, system: Member) -> None:
        """Walk with a stack of our own, since groups may be nested to any depth."""
        stack: list[tuple[Member, Iterator[Member]]] = []
        on_stack: set[str | int] = set()
        member: Member | None = system
        while member is not None or stack:
            if member is None:
                done = stack.pop()[0]
                on_stack.remove(self.key(done))
                self.numbers[self.key(done)] = len(self.parts)
                self.parts.append(self.part(done))
            elif self.key(member) in on_stack:
                raise self.circle(member, [outer for outer, _ in stack])
            elif self.key(member) not in self.numbers:
                around = self.diagram.place
                if stack:
                    around = getattr(self.meaning(stack[-1][0], around), "place", around)
                on_stack.add(self.key(member))
                stack.append((member, iter(self.members(self.meaning(member, around)))))
            member = None
            if stack:
                member = next(stack[-1][1], None)

    def circle(self, name: Member, around: Sequence[Member]) -> InputError:
        names = [quote(outer) for outer in around[around.index(name) :] if isinstance(outer, str)]
        problem = f"The group {quote(name)} contains itself, by way of {listing(names)}"
        return InputError(problem, _place(name, self.diagram.place), "Break the circle")

    def meaning(self, member: Member, around: Place) -> Member:
        """The structure that a member stands for, or the name of its block."""
        if not isinstance(member, str):
            if not isinstance(member, Structure):
                raise wrong_type("A member", member, "a name, or a structure such as Series([...])")
            return member
        self.mentioned.add(member)
        if member not in self.diagram.blocks and member not in self.diagram.groups:
            mend = nearest(member, [*self.diagram.blocks, *self.diagram.groups])
            problem = f"There is no block or group {quote(member)}"
            raise InputError(problem, _place(member, around), mend or "Define it under 'blocks'")
        return self.diagram.groups.get(member, member)

    def members(self, meant: Member) -> Sequence[Member]:
        if isinstance(meant, Graph):
            return [name for name in self.vertices(meant) if name is not None]
        if isinstance(meant, str | Standby):
            return ()
        return meant.members

    def part(self, member: Member) -> Element:
        meant = self.meaning(member, self.diagram.place)
        name = ""
        if isinstance(member, str):
            name = str(member)
        if isinstance(meant, str):
            if name in self.in_standby:
                raise self.shared(meant, self.diagram.place)
            return Unit(name, life_of(self.diagram.blocks[name]), (name,))
        if isinstance(meant, Graph):
            return self.mesh(name, meant)
        if not meant.members:
            raise InputError("The list of members is empty", meant.place, "Name its blocks")
        if isinstance(meant, Standby):
            return self.standby(name, meant)
        return self.vote(name, meant)

    def vote(self, name: str, group: Series | Parallel | AtLeast) -> Vote:
        size = len(group.members)
        need = 1
        if isinstance(group, AtLeast):
            need = group.k
        elif isinstance(group, Series):
            need = size
        if not 1 <= need <= size:
            problem = f"At least {need} of {size} members cannot be asked for"
            raise InputError(problem, group.place, f"'at_least' should be from 1 to {size}")
        names = Counter(member for member in group.members if isinstance(member, str))
        if twice := [quote(member) for member, count in names.items() if count > 1]:
            problem = f"One list repeats {listing(twice)}; a repeat is the same block, not a copy"
            mend = "For like but separate blocks, give each a name of its own"
            self.warnings.append(InputWarning(problem, group.place, mend))
        members = tuple(self.numbers[self.key(member)] for member in group.members)
        return Vote(name, need, members, isinstance(group, Series))

    def standby(self, name: str, group: Standby) -> Unit:
        if not 0 <= group.switch <= 1:
            problem = f"'switch' cannot be {group.switch:g}"
            raise InputError(problem, group.place, "It should be a probability, from 0 to 1")
        if len(group.members) > MAX_MEMBERS:
            problem = f"A standby group is limited to {MAX_MEMBERS} members"
            raise InputError(problem, group.place, "Use the standby builder of `bbnrel markov`")
        trains = [self.train(member, group) for member in group.members]
        lives: list[list[Life]] = [[life_of(self.diagram.blocks[b]) for b in t] for t in trains]
        name = name or f"standby({', '.join(' + '.join(train) for train in trains)})"
        blocks = tuple(block for train in trains for block in train)
        law = StandbyLaw(lives, group.switch)
        if any(wear.shape > MAX_SHAPE for wear in law.wear):
            problem = f"In a standby group a Weibull shape is limited to {MAX_SHAPE}"
            raise InputError(problem, group.place, "Check that shape and scale are not swapped")
        return Unit(name, law, blocks)

    def train(self, member: Member, group: Standby) -> list[str]:
        """The blocks in series that make up one member of a standby group."""
        blocks, waiting = [], [member]
        while waiting:
            member = waiting.pop()
            meant = self.meaning(member, group.place)
            if isinstance(member, str):
                if member in self.in_standby or member in self.numbers:
                    raise self.shared(member, group.place)
                self.in_standby.add(member)
            if isinstance(meant, str):
                blocks.append(str(meant))
            elif isinstance(meant, Series) and meant.members:
                waiting += reversed(meant.members)
            else:
                problem = "A member of a standby group must be a block or a series of blocks"
                raise InputError(problem, meant.place, "Model other spares with `bbnrel markov`")
        return blocks

    def shared(self, name: str, around: Place) -> InputError:
        return InputError(
            f"{quote(name)} is in a standby group and appears again, so it would both wait and run",
            _place(name, around),
            "Give each spare its own name. To use a whole standby group twice, name it in 'groups'",
        )

    def nodes(self, graph: Graph) -> dict[str, str | None]:
        """Each name that is a node of the graph, with itself, or with None if it is a junction."""
        defined = self.diagram.blocks.keys() | self.diagram.groups.keys()
        if clash := defined & {INLET, OUTLET}:
            problem = f"{quote(min(clash))} is an end of the graph, and also a block or group"
            raise InputError(problem, graph.place, "Rename the block or group")
        ends = (end for link in graph.links for end in link[::2])
        nodes = {end: end if end in defined else None for end in (INLET, OUTLET, *ends)}
        for edge in graph.edges:
            for name in edge:
                nodes.setdefault(name, name)
        # Edges can only join blocks, so there a junction is written as a block that cannot fail.
        blocks = {name: self.diagram.blocks[name] for name in nodes if name in self.diagram.blocks}
        sure = {
            n for n, b in blocks.items() if b.reliability == 1 or 0 in (b.unreliability, b.rate)
        }
        if graph.links or any(name and name not in sure for name in nodes.values()):
            self.mentioned |= sure
            nodes |= dict.fromkeys(sure)
        return nodes

    def vertices(self, graph: Graph) -> list[str | None]:
        return [*self.nodes(graph).values(), *(block for _, block, _ in graph.links)]

    def mesh(self, name: str, graph: Graph) -> Mesh:
        index = {node: number for number, node in enumerate(self.nodes(graph))}
        arcs = {(index[tail], index[head]) for tail, head in graph.edges}
        for link, (one, _, other) in enumerate(graph.links, len(index)):
            arcs |= {
                arc for end in (one, other) for arc in ((index[end], link), (link, index[end]))
            }
        arcs = {(a, b) for a, b in arcs if a != b and a != SINK and b != SOURCE}
        useful = on_some_route(arcs)
        if not useful:
            raise InputError(
                f"No path leads from '{INLET}' to '{OUTLET}'",
                graph.place,
                f"Start at '{INLET}', end at '{OUTLET}', and write each edge as [from, to]",
            )
        if not self.members(graph):
            raise InputError("The graph holds no block", graph.place, "Lead it through blocks")
        members = {
            vertex: self.numbers[member]
            for vertex, member in enumerate(self.vertices(graph))
            if member is not None and vertex in useful
        }
        return Mesh(
            name, frozenset(arc for arc in arcs if useful >= set(arc)), members, graph.place
        )
