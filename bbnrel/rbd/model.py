"""A block diagram as the user states it: blocks, and how they are joined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TypeAlias

from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source

DEFAULT_TIME = 8760.0
INLET, OUTLET = "in", "out"

_NOWHERE = Place()


class Mention(str):
    """A name that remembers where it stands in a file."""

    place = _NOWHERE


@dataclass(frozen=True)
class Block:
    """A part with a `reliability`, `unreliability`, `rate`, `mttf` or `weibull` (shape, scale).

    A fixed reliability is the chance that the block works throughout, at any mission time. The
    other blocks age while they run, which is the share `duty` of the time, and may take `mttr`
    to repair. `quantity` like parts make up the block, and all of them must work.
    """

    reliability: float | None = None
    _: KW_ONLY
    unreliability: float | None = None
    rate: float | None = None
    mttf: float | None = None
    weibull: tuple[float, float] | None = None
    mttr: float | None = None
    quantity: int = 1
    duty: float = 1.0
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Series:
    """Works if all members do. A member is the name of a block or a group, or a structure."""

    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Parallel:
    """Works if any member does. All of them run."""

    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class AtLeast:
    """Works if at least `k` members do."""

    k: int
    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Standby:
    """Members that run one after another, and do not age while they wait.

    Each change-over succeeds with the probability `switch`. A member is a block or a series of
    blocks, which appear nowhere else.
    """

    members: Sequence[Member]
    switch: float = 1.0
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Graph:
    """Works if working blocks lead from "in" to "out".

    An edge (from, to) leads one way between blocks or groups. A link (end, block, end) is a block
    that leads both ways; an end that names no block is a junction, which never fails.
    """

    edges: Sequence[tuple[str, str]] = ()
    links: Sequence[tuple[str, str, str]] = ()
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


Structure: TypeAlias = Series | Parallel | AtLeast | Standby | Graph
Member: TypeAlias = str | Structure


@dataclass(frozen=True)
class BlockDiagram:
    """Blocks, the `system` that they form, and named `groups` for parts of it.

    A name that appears in several places is the same block. `time` is the mission time, in the
    `time_unit` of all rates and times. `notes` say where the figures come from.

    >>> from bbnrel.rbd import Block, BlockDiagram, Parallel, Series
    >>> diagram = BlockDiagram(
    ...     blocks={"valve": Block(0.99), "a": Block(rate=1e-4), "b": Block(mttf=8000)},
    ...     system=Series(["valve", Parallel(["a", "b"])]),
    ... )
    """

    blocks: Mapping[str, Block]
    system: Member
    groups: Mapping[str, Structure] = field(default_factory=dict)
    _: KW_ONLY
    name: str = ""
    time: float | None = None
    time_unit: str = "hours"
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)
    warnings: tuple[InputWarning, ...] = field(default=(), compare=False, repr=False)
    place: Place = field(default=_NOWHERE, compare=False, repr=False)
