"""A Bayesian network, with all that can be asked of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bbnrel.bbn.editing import Editing
from bbnrel.bbn.graph import find_node
from bbnrel.bbn.rules import kind_of
from bbnrel.errors import announce
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, init=False, repr=False)
class Network(Editing):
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

    def to_networkx(self) -> Any:
        """Give the nodes and arcs to networkx.

        Returns
        -------
        networkx.DiGraph
            Each node has its `name`, `states` and the kind of its `rule`.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> list(read_network("coolant.yaml").to_networkx().predecessors("no_pump"))
        ['pump_a', 'pump_b']
        """
        from bbnrel.bbn.formats.networkx_graph import to_networkx

        return to_networkx(self)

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
