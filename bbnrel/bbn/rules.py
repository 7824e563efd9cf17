"""How a node depends on its parents: a table, or a gate that is stored as its links.

A gate names each input as `parent=state`. A bare `parent` stands for its state `present` (or
`yes`, `true` or `failed`). A gate's own states run from the strongest to the absent one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.bbn.frames import is_pandas, read_frame
from bbnrel.errors import listing, wrong_type
from bbnrel.results.notebook import ShowsFields, notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

# A state of each parent.
RowStates = tuple[str, ...]

_MOST_ROWS_SHOWN = 4
_NO_PARENTS: tuple[str, ...] = ()


def _parents_of(inputs: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.partition("=")[0].strip() for name in inputs))


def _names(given: Iterable[str], what: str) -> tuple[str, ...]:
    if isinstance(given, str):
        return (given,)
    if not isinstance(given, Iterable):
        raise wrong_type(what, given, "a list of ids")
    names = tuple(given)
    for name in names:
        if not isinstance(name, str):
            raise wrong_type(f"Each of {what.lower()}", name, "a node's id, as text")
    return names


def _link_items(links: Any, wanted: str) -> Iterable[tuple[str, Any]]:
    if not hasattr(links, "items"):
        raise wrong_type("The links", links, f"a dict from each input to {wanted}")
    _names(links.keys(), "The inputs")
    items: Iterable[tuple[str, Any]] = links.items()
    return items


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Table:
    """A conditional probability table.

    Parameters
    ----------
    rows : list of lists of float, or DataFrame
        A row for each combination of the parents' states, the first parent changing slowest,
        with a probability for each state of the node. A DataFrame, such as `Network.cpt` gives,
        is read by its labels: its columns name the node's states and its index the parents'
        states, both in any order.
    parents : list of str, optional
        The parents' ids. By default, the names of a DataFrame's index.
    deterministic : bool, default False
        Save a table of only 0 and 1 as one state for each row.

    Raises
    ------
    InputError
        If a DataFrame holds text among its numbers, or its index does not fit `parents`.

    Examples
    --------
    >>> from bbnrel.bbn import Network, Node, Table
    >>> alarm = Node("alarm", Table([[0.9, 0.1], [0.01, 0.99]], ["leak"]))
    >>> network = Network([Node("leak", 0.1), alarm])
    >>> table = network.cpt("alarm")
    >>> table.loc["absent"] = [0.0, 1.0]
    >>> quiet = network.with_nodes(Node("alarm", Table(table)))
    >>> round(quiet.query()["alarm"]["present"], 4)
    0.09
    """

    rows: Sequence[Sequence[float]]
    parents: Sequence[str]
    deterministic: bool = field(compare=False)
    # A DataFrame's labels. The node puts the columns in order, and the network the rows.
    states: tuple[str, ...]
    row_states: tuple[RowStates, ...]

    def __init__(
        self,
        rows: Iterable[Iterable[float]] | DataFrame,
        parents: Sequence[str] = _NO_PARENTS,
        *,
        deterministic: bool = False,
    ) -> None:
        put = object.__setattr__
        ids: tuple[str, ...] = ()
        if parents is not _NO_PARENTS:
            ids = _names(parents, "The parents")
        numbers: Any = rows
        states: tuple[str, ...] = ()
        row_states: tuple[RowStates, ...] = ()
        if not isinstance(rows, list) and is_pandas(rows, "DataFrame"):
            numbers, ids, states, row_states = read_frame(rows, ids)
        try:
            put(self, "rows", tuple([tuple(map(float, row)) for row in numbers]))
        except TypeError:
            wanted = "a DataFrame, or lists of numbers within a list, as in [[0.1, 0.9]]"
            raise TypeError(f"The rows of a table must be {wanted}") from None
        put(self, "parents", ids)
        put(self, "deterministic", deterministic)
        put(self, "states", states)
        put(self, "row_states", row_states)

    def __repr__(self) -> str:
        if len(self.rows) > _MOST_ROWS_SHOWN:
            return f"<Table of {len(self.rows):,} rows, given {listing(self.parents)}>"
        return f"Table(rows={self.rows}, parents={self.parents})"

    def _repr_html_(self) -> str:
        return table_view("Table", self, self.states)

    @property
    def outcomes(self) -> list[int]:
        """The state in each row of a deterministic table, and nothing for any other."""
        if not self.deterministic:
            return []
        for row in self.rows:
            if 1 not in row or row.count(0) != len(row) - 1:
                return []
        return [row.index(1) for row in self.rows]

    def with_columns(self, order: Sequence[int]) -> Table:
        """A copy that has the columns in this order, and no longer their labels."""
        rows = [[row[column] for column in order] for row in self.rows]
        table = Table(rows, self.parents, deterministic=self.deterministic)
        object.__setattr__(table, "row_states", self.row_states)
        return table


def table_view(lead: str, table: Table, states: Sequence[str]) -> str:
    """A table in a notebook. Until it is in a network, its parents' states may be unknown."""
    columns: dict[str, Sequence[object]] = {}
    note = ""
    if table.parents:
        note = f"Given {listing(table.parents)}."
        columns["given"] = table.row_states or range(1, len(table.rows) + 1)
    for at, chances in enumerate(zip(*table.rows, strict=False)):
        name = f"state {at + 1}"
        if at < len(states):
            name = states[at]
        columns[f"P({name})"] = chances
    return notebook_view(lead, note, {"rows": columns})


@dataclass(frozen=True)
class NoisyOr(ShowsFields):
    """A gate whose inputs each, acting alone, cause the event with the probability of a link.

    P(absent) = (1 - leak) * product of (1 - link) over the inputs that hold.

    Parameters
    ----------
    links : dict of str to float
        Each input, as `parent` or `parent=state`, with its link.
    leak : float, default 0
        The probability of the event when no input holds.

    References
    ----------
    Pearl, J. (1988). Probabilistic Reasoning in Intelligent Systems. Morgan Kaufmann.

    Examples
    --------
    >>> from bbnrel.bbn import Network, Node, NoisyOr
    >>> network = Network([Node("seal", 0.1), Node("drip", NoisyOr({"seal": 0.8}, leak=0.05))])
    >>> round(network.query({"seal": "present"})["drip"]["present"], 4)
    0.81
    """

    links: Mapping[str, float]
    leak: float = 0.0

    def __post_init__(self) -> None:
        links = {name: float(link) for name, link in _link_items(self.links, "a probability")}
        object.__setattr__(self, "links", links)
        object.__setattr__(self, "leak", float(self.leak))

    @cached_property
    def parents(self) -> tuple[str, ...]:
        return _parents_of(self.links)


@dataclass(frozen=True)
class NoisyMax(ShowsFields):
    """A gate whose inputs each draw a state from a row; the strongest draw counts.

    Parameters
    ----------
    links : dict of str to list of float
        Each input, as `parent` or `parent=state`, with the probability of each state of the
        gate when it acts alone. The states run from the strongest to the absent one.
    leak : list of float, optional
        The row of a cause that is always there.

    References
    ----------
    Díez, F. J. (1993). Parameter adjustment in Bayes networks. The generalized noisy OR-gate.
    Proceedings of the Ninth Conference on Uncertainty in Artificial Intelligence.

    Examples
    --------
    >>> from bbnrel.bbn import Network, Node, NoisyMax
    >>> tool = Node("tool", NoisyMax({"heat": [0.2, 0.5, 0.3]}), states=["broken", "worn", "sharp"])
    >>> round(Network([Node("heat", 0.1), tool]).query()["tool"]["worn"], 4)
    0.05
    """

    links: Mapping[str, Sequence[float]]
    leak: Sequence[float] = ()

    def __post_init__(self) -> None:
        items = _link_items(self.links, "a list of probabilities")
        object.__setattr__(self, "links", {name: tuple(map(float, row)) for name, row in items})
        object.__setattr__(self, "leak", tuple(map(float, self.leak)))

    @cached_property
    def parents(self) -> tuple[str, ...]:
        return _parents_of(self.links)


class _Logical(ShowsFields):
    inputs: Sequence[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "inputs", _names(self.inputs, "The inputs"))

    @cached_property
    def parents(self) -> tuple[str, ...]:
        return _parents_of(self.inputs)


@dataclass(frozen=True)
class Or(_Logical):
    """A gate that is present when any input holds.

    Parameters
    ----------
    inputs : list of str
        Each as `parent` or `parent=state`.

    Examples
    --------
    >>> from bbnrel.bbn import Network, Node, Or
    >>> network = Network([Node("a", 0.1), Node("b", 0.2), Node("stop", Or(["a", "b"]))])
    >>> round(network.query()["stop"]["present"], 4)
    0.28
    """

    inputs: Sequence[str]


@dataclass(frozen=True)
class And(_Logical):
    """A gate that is present when every parent is in a state that `inputs` names.

    Parameters
    ----------
    inputs : list of str
        Each as `parent` or `parent=state`.

    Examples
    --------
    >>> from bbnrel.bbn import And, Network, Node
    >>> network = Network([Node("a", 0.1), Node("b", 0.2), Node("stop", And(["a", "b"]))])
    >>> round(network.query()["stop"]["present"], 4)
    0.02
    """

    inputs: Sequence[str]


@dataclass(frozen=True)
class AtLeast(_Logical):
    """A gate that is present when `k` or more parents are in a state that `inputs` names.

    Parameters
    ----------
    k : int
        From 1 to the number of parents.
    inputs : list of str
        Each as `parent` or `parent=state`.

    Examples
    --------
    >>> from bbnrel.bbn import AtLeast, Network, Node
    >>> sensors = [Node(id, 0.1) for id in "abc"]
    >>> network = Network([*sensors, Node("trip", AtLeast(2, ["a", "b", "c"]))])
    >>> round(network.query()["trip"]["present"], 4)
    0.028
    """

    k: int
    inputs: Sequence[str]


Gate = NoisyOr | NoisyMax | Or | And | AtLeast
Rule = Table | Gate


def inputs_of(gate: Gate) -> Iterable[str]:
    """A gate's inputs as they were written."""
    if isinstance(gate, NoisyOr | NoisyMax):
        return gate.links
    return gate.inputs


def needed_parents(gate: Or | And | AtLeast) -> int:
    """How many parents of a logical gate must act."""
    if isinstance(gate, AtLeast):
        return gate.k
    if isinstance(gate, And):
        return len(gate.parents)
    return 1


def kind_of(rule: Rule) -> str:
    """What people call this kind of rule."""
    if isinstance(rule, AtLeast):
        return f"At least {rule.k}"
    names = {Table: "Table", NoisyOr: "Noisy-OR", NoisyMax: "Noisy-MAX", Or: "OR", And: "AND"}
    return names[type(rule)]
