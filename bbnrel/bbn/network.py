"""A Bayesian network, with all that can be asked of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.bbn.graph import Graph, find_node
from bbnrel.bbn.node import Node
from bbnrel.bbn.replacing import replace_nodes
from bbnrel.bbn.rules import kind_of
from bbnrel.errors import announce
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.inference.engine import Engine
    from bbnrel.bbn.inference.evidence import Evidence
    from bbnrel.bbn.posterior import Posterior

MAX_MEMORY_GB = 2.0


@dataclass(frozen=True, init=False, repr=False)
class Network(Graph):
    """A directed acyclic graph of discrete nodes. `network["id"]` finds one.

    Parameters
    ----------
    nodes : list of Node
        In any order. The attribute holds them parents first.
    name : str, optional
        A title for reports.

    Attributes
    ----------
    warnings : tuple of InputWarning
        What was assumed in reading or changing it, such as rounded rows that were scaled.

    Raises
    ------
    InputError
        For a repeated id, an unknown parent or state, a cycle, or a table of the wrong length.

    Examples
    --------
    >>> from bbnrel.bbn import Network, Node, NoisyOr
    >>> Network([Node("seal", 0.1), Node("drip", NoisyOr({"seal": 0.8}))], name="Pump")
    <Network 'Pump': 2 nodes, 1 arc>
    """

    def __repr__(self) -> str:
        title = "Network"
        if self.name:
            title += f" {self.name!r}"
        return f"<{title}: {self._size_text()}>"

    def _size_text(self) -> str:
        parts = []
        for count, noun in ((len(self), "node"), (self.arc_count, "arc")):
            if count != 1:
                noun += "s"
            parts.append(f"{count:,} {noun}")
        return ", ".join(parts)

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        columns = {
            "id": [node.id for node in self],
            "name": [node.name for node in self],
            "states": [node.states for node in self],
            "rule": [kind_of(node.rule) for node in self],
            "parents": [node.parents for node in self],
        }
        title = self.name or "Bayesian network"
        return notebook_view(title, self._size_text(), {"nodes": columns}, self.warnings)

    def __getstate__(self) -> dict[str, Any]:
        # The junction tree is far larger than the network, and can be compiled again.
        return {key: value for key, value in vars(self).items() if key != "_engine"}

    @cached_property
    def _engine(self) -> Engine:
        from bbnrel.bbn.inference.engine import Engine

        return Engine(self)

    def with_nodes(self, *nodes: Node) -> Network:
        """Add nodes to a copy. One with a known id takes the place of the old one.

        The children of a replaced node follow its states by name. States with other names are
        taken by position, with a warning. A new node that no arc touches gets a warning too, as
        its id may be misspelt.

        Parameters
        ----------
        *nodes : Node
            The nodes to add or to put in.

        Returns
        -------
        Network
            The copy. This network stays as it is.

        Raises
        ------
        InputError
            If a child that is not replaced too cannot follow its parent's new states.

        Examples
        --------
        >>> from bbnrel.bbn import Node, read_network
        >>> better = read_network("coolant.yaml").with_nodes(Node("clogged_filter", 0.01))
        >>> round(better.query()["clogged_filter"]["present"], 4)
        0.01
        """
        all_nodes, warnings = replace_nodes(self, nodes)
        network = self.derived(all_nodes, warnings)
        announce(warnings)
        return network

    def query(
        self,
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        nodes: Iterable[str] | None = None,
        explain: bool = False,
        compare: bool = False,
        engine: str = "bbnrel",
        max_memory: float = MAX_MEMORY_GB,
    ) -> Posterior:
        """Work out exact probabilities. The first query compiles the network for all later ones.

        Parameters
        ----------
        given : dict or Series, optional
            The observed state of some nodes. True and False stand for the two states of an
            event, and a missing value for a node that was not observed.
        do : dict or Series, optional
            States that are set from outside, which says nothing about their causes.
        nodes : list of str, optional
            Work out only these nodes.
        explain : bool, default False
            Add the most probable explanation.
        compare : bool, default False
            Add the probabilities before anything was observed or set.
        engine : {"bbnrel", "pgmpy"}, default "bbnrel"
            Who does the inference.
        max_memory : float, default 2
            Refuse a query that needs more gigabytes.

        Returns
        -------
        Posterior
            The probability of each state of each node.

        Raises
        ------
        InputError
            For an unknown node or state, impossible evidence, or a network that is too dense.

        References
        ----------
        Lauritzen, S. L. and Spiegelhalter, D. J. (1988). Local computations with probabilities on
        graphical structures and their application to expert systems. Journal of the Royal
        Statistical Society B, 50(2), 157-224.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> posterior = read_network("coolant.yaml").query({"scrap": True, "chatter": "absent"})
        >>> round(posterior["clogged_filter"]["present"], 4)
        0.4353
        """
        from bbnrel.bbn.inference.query import Query

        asked = Query(self._engine, given, do, max_memory)
        return asked.posterior(nodes, explain=explain, compare=compare, engine=engine)

    def cpt(self, node: str) -> DataFrame:
        """Give a node's conditional probability table, also that of a gate.

        Parameters
        ----------
        node : str
            Its id or name.

        Returns
        -------
        DataFrame
            A column for each state, indexed by the states of the parents. `Table` takes it back.

        Raises
        ------
        InputError
            For an unknown node, or a gate whose table would have more than 2^22 numbers.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").cpt("no_pump")["present"].tolist()
        [1.0, 0.0, 0.0, 0.0]
        """
        import pandas as pd

        from bbnrel.bbn.gates import table_of

        found = find_node(self, node)
        table = pd.DataFrame(table_of(self, found), columns=pd.Index(found.states, name=found.id))
        if found.parents:
            states = [self[parent].states for parent in found.parents]
            table.index = pd.MultiIndex.from_product(states, names=list(found.parents))
        return table

    def as_tables(self) -> Network:
        """Turn every gate into a plain table.

        Returns
        -------
        Network
            A copy with the same probabilities. A wide gate is split over added nodes, such as
            `gate_part1`.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").as_tables()["no_pump"].rule.rows[0]
        (1.0, 0.0)
        """
        from bbnrel.bbn.formats.splitting import table_nodes

        return self.derived(table_nodes(self))

    def to_pgmpy(self) -> Any:
        """Give the network to pgmpy.

        Returns
        -------
        pgmpy.models.DiscreteBayesianNetwork
            A checked model with the nodes of `as_tables`.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> len(read_network("coolant.yaml").to_pgmpy().nodes)
        11
        """
        from bbnrel.bbn.formats.pgmpy_model import to_pgmpy

        return to_pgmpy(self)

    @staticmethod
    def from_pgmpy(model: Any) -> Network:
        """Take a network from pgmpy. Its variables and states become text.

        Parameters
        ----------
        model : pgmpy.models.DiscreteBayesianNetwork
            Its tables are matched to their parents' states by name.

        Returns
        -------
        Network
            With a `Table` for each node.

        Raises
        ------
        InputError
            For another kind of model, or a table that is missing or does not fit the arcs.

        Examples
        --------
        >>> from bbnrel.bbn import Network, Node
        >>> Network.from_pgmpy(Network([Node("seal", 0.1)]).to_pgmpy())
        <Network: 1 node, 0 arcs>
        """
        from bbnrel.bbn.formats.pgmpy_model import from_pgmpy

        contents = from_pgmpy(model)
        announce(contents.warnings)
        return Network(contents.nodes, name=contents.name, warnings=contents.warnings)

    def save(self, path: FilePath) -> None:
        """Write the network to a file, with a warning for whatever its format changes.

        Parameters
        ----------
        path : str or Path
            It ends in `.yaml`, `.xdsl` or `.bif`.

        Raises
        ------
        InputError
            For another ending, or the file that the network came from.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").save("coolant.xdsl")
        """
        from bbnrel.bbn.formats.exchange import write_network

        announce(write_network(self, path))
