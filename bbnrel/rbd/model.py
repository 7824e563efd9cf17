"""A block diagram as the user states it: blocks, and how they are joined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, Protocol, SupportsFloat, TypeAlias, cast, runtime_checkable

from bbnrel.errors import InputWarning, Place, wrong_type
from bbnrel.files.reading import Source
from bbnrel.results.notebook import ShowsFields

DEFAULT_TIME = 8760.0
INLET, OUTLET = "in", "out"

_NOWHERE = Place()


class Mention(str):
    """A name that remembers where it stands in a file."""

    place = _NOWHERE


@runtime_checkable
class FittedWeibull(Protocol):
    """What a block takes from a `bbnrel.life.Weibull`."""

    @property
    def shape(self) -> float: ...

    @property
    def scale(self) -> float: ...


@dataclass(frozen=True)
class Block(ShowsFields):
    """A part of a system. Give it exactly one of the first five parameters.

    Parameters
    ----------
    reliability, unreliability : float
        A fixed chance of working or failing, at any mission time.
    rate, mttf : float
        A constant failure rate, or its inverse.
    weibull : (shape, scale) or bbnrel.life.Weibull
        A fitted law may also stand first, as in `Block(life.weibull)`.
    mttr : float, optional
        The mean time to repair a block that ages.
    quantity : int
        So many like parts make up the block, and all of them must work.
    duty : float
        The share of the time in which the block runs and ages.
    capacity : float, optional
        The share of the system's full output that the block can carry; by default all.
    label : str
        A description.

    Examples
    --------
    >>> from bbnrel.rbd import Block
    >>> Block(mttf=9000, mttr=24)
    Block(mttf=9000, mttr=24)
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
    capacity: float | None = None
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)

    def __post_init__(self) -> None:
        first: object = self.reliability
        if first is not None and not isinstance(first, (float, int, SupportsFloat)):
            if self.weibull is not None or not isinstance(first, FittedWeibull):
                raise wrong_type(
                    "A block's first argument", first, "a reliability or a fitted Weibull"
                )
            object.__setattr__(self, "reliability", None)
            object.__setattr__(self, "weibull", first)
        if self.weibull is not None:
            object.__setattr__(self, "weibull", _shape_and_scale(self.weibull))

    def __repr__(self) -> str:
        given = [
            f"{key.name}={getattr(self, key.name)!r}"
            for key in fields(self)
            if key.repr and getattr(self, key.name) != key.default
        ]
        return f"Block({', '.join(given)})"


def _shape_and_scale(law: Any) -> tuple[float, float]:
    if isinstance(law, Mapping) and law.keys() == {"shape", "scale"}:
        return law["shape"], law["scale"]
    if isinstance(law, Sized) and not isinstance(law, str | Mapping) and len(law) == 2:
        shape, scale = cast("Sequence[float]", law)
        return shape, scale
    if isinstance(law, FittedWeibull):
        return law.shape, law.scale
    raise wrong_type("weibull", law, "(shape, scale) or a fitted Weibull, such as life.weibull")


@dataclass(frozen=True)
class Series(ShowsFields):
    """Works if all members do.

    Parameters
    ----------
    members : sequence
        Names of blocks or groups, or other structures.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, Series, analyze
    >>> system = Series(["a", "b"])
    >>> analyze(BlockDiagram({"a": Block(0.5), "b": Block(0.5)}, system)).reliability
    0.25
    """

    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Parallel(ShowsFields):
    """Works if any member does. All of them run.

    Parameters
    ----------
    members : sequence
        Names of blocks or groups, or other structures.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, Parallel, analyze
    >>> system = Parallel(["a", "b"])
    >>> analyze(BlockDiagram({"a": Block(0.5), "b": Block(0.5)}, system)).reliability
    0.75
    """

    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class AtLeast(ShowsFields):
    """Works if at least `k` members do.

    Parameters
    ----------
    k : int
    members : sequence
        Names of blocks or groups, or other structures.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, AtLeast, analyze
    >>> system = AtLeast(2, ["a", "b"])
    >>> analyze(BlockDiagram({"a": Block(0.5), "b": Block(0.5)}, system)).reliability
    0.25
    """

    k: int
    members: Sequence[Member]
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Standby(ShowsFields):
    """Members that run one after another, and do not age while they wait.

    Parameters
    ----------
    members : sequence
        Blocks, or series of blocks, which appear nowhere else.
    switch : float
        The chance that a change-over succeeds.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, Standby, analyze
    >>> system = Standby(["a", "b"], switch=0.5)
    >>> analyze(BlockDiagram({"a": Block(0.5), "b": Block(0.5)}, system)).reliability
    0.625
    """

    members: Sequence[Member]
    switch: float = 1.0
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class Graph(ShowsFields):
    """Works if working blocks lead from "in" to "out".

    Parameters
    ----------
    edges : sequence of (from, to)
        Each leads one way between blocks or groups.
    links : sequence of (end, block, end)
        Each block leads both ways. An end that names no block is a junction, which never fails.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, Graph, analyze
    >>> system = Graph([("in", "a"), ("a", "b"), ("b", "out")])
    >>> analyze(BlockDiagram({"a": Block(0.5), "b": Block(0.5)}, system)).reliability
    0.25
    """

    edges: Sequence[tuple[str, str]] = ()
    links: Sequence[tuple[str, str, str]] = ()
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


Structure: TypeAlias = Series | Parallel | AtLeast | Standby | Graph
Member: TypeAlias = str | Structure


@dataclass(frozen=True)
class DiagramDefinition:
    """All that a `BlockDiagram` holds. The writer, which a diagram calls, takes this."""

    blocks: Mapping[str, Block]
    system: Member
    groups: Mapping[str, Structure] = field(default_factory=dict)
    _: KW_ONLY
    name: str = ""
    time: float | None = None
    time_unit: str = "hours"
    crews: int | None = None
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)
    warnings: tuple[InputWarning, ...] = field(default=(), compare=False, repr=False)
    place: Place = field(default=_NOWHERE, compare=False, repr=False)
    # A parts list is a prediction of reliability, whatever repair times it gives.
    is_parts_list: bool = field(default=False, compare=False, repr=False)

    @property
    def has_capacities(self) -> bool:
        """Whether any block says what share of the output it carries."""
        return any(block.capacity is not None for block in self.blocks.values())
