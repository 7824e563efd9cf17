"""The ways to make a changed copy of a network."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Self

from bbnrel.bbn.asking import MAX_MEMORY_GB, Asking
from bbnrel.bbn.graph import find_node
from bbnrel.bbn.node import Node
from bbnrel.bbn.replacing import replace_nodes
from bbnrel.errors import InputError, announce, listing, quote
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.learning.result import Learning

PRIOR_WEIGHT = 10.0


class Editing(Asking):
    """The part of `Network` that changes nodes, arcs and numbers."""

    def with_nodes(self, *nodes: Node) -> Self:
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

    def without_nodes(self, *nodes: str) -> Self:
        """Remove nodes from a copy. Their children lose the arcs as in `without_arc`.

        Parameters
        ----------
        *nodes : str
            Their ids or names.

        Returns
        -------
        Network
            The copy. This network stays as it is.

        Raises
        ------
        InputError
            For an unknown node, or if a logical gate would be left with too few inputs.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").without_nodes("flow_alarm", "loose_clamp")
        <Network 'Scrap at the machining centre': 9 nodes, 9 arcs>
        """
        from bbnrel.bbn.removing import without_parents

        gone = {find_node(self, name).id for name in nodes}
        kept = [node for node in self if node.id not in gone]
        return self.derived([without_parents(self, node, gone, self._marginal) for node in kept])

    def without_arc(self, parent: str, child: str) -> Self:
        """Remove an arc from a copy.

        A gate loses the parent's inputs. A table is averaged over the parent's states, each
        weighted by its probability with nothing observed.

        Parameters
        ----------
        parent, child : str
            Their ids or names.

        Returns
        -------
        Network
            The copy. This network stays as it is.

        Raises
        ------
        InputError
            If there is no such arc, or a logical gate would be left with too few inputs.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").without_arc("tool", "chatter")["chatter"].parents
        ('loose_clamp',)
        """
        from bbnrel.bbn.removing import without_parents

        tail, head = find_node(self, parent), find_node(self, child)
        if tail.id not in head.parents:
            problem = f"There is no arc from {quote(tail.id)} to {quote(head.id)}"
            parents = listing([quote(id) for id in head.parents]) or "none"
            raise InputError(problem, self.place, f"The parents of {quote(head.id)} are {parents}")
        nodes = {node.id: node for node in self}
        nodes[head.id] = without_parents(self, head, [tail.id], self._marginal)
        return self.derived(nodes.values())

    def _marginal(self, id: str) -> list[float]:
        return list(self.query(nodes=[id])[id].values())

    def learn(
        self,
        cases: FilePath | DataFrame,
        *,
        prior_weight: float = PRIOR_WEIGHT,
        steps: int | None = None,
        held_out: float = 0.2,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        max_memory: float = MAX_MEMORY_GB,
    ) -> Learning:
        """Learn the numbers from a table of cases, starting from those that the network has.

        A noisy gate keeps its form, and its links and leak are learnt. Logical gates stay as
        they are. Blank cells and nodes with no column are handled by expectation-maximisation.

        Parameters
        ----------
        cases : str, Path or DataFrame
            A column for each recorded node, headed by its id or name, and perhaps one of counts.
            A cell holds a state's name, 1 or 0, yes or no, OK or NOK, or nothing.
        prior_weight : float, default 10
            The network's own numbers count as so many cases in each row of a table. 0 gives
            maximum likelihood.
        steps : int, optional
            Take at most so many plain steps. By default, accelerated ones until they converge.
        held_out : float, default 0.2
            The share of cases on which a second fit is tested, or 0 for none. The learnt network
            itself always uses all cases.
        sheet : str, optional
            The sheet of a workbook. By default, the one whose headers name most nodes.
        columns : dict, optional
            The header or column letter of some nodes, or of `count`.
        encoding : str, optional
            That of a text file, such as "cp1251".
        max_memory : float, default 2
            Refuse a network that needs more gigabytes.

        Returns
        -------
        Learning
            The learnt `network`, and each number before and after, with its bounds.

        Raises
        ------
        InputError
            For a cell that names no state, or a table in which no column is a node.

        References
        ----------
        Lauritzen, S. L. (1995). The EM algorithm for graphical association models with missing
        data. Computational Statistics & Data Analysis, 19(2), 191-201.

        Examples
        --------
        >>> import pandas as pd
        >>> from bbnrel.bbn import Network, Node
        >>> cases = pd.DataFrame({"seal": ["NOK", "OK"], "count": [10, 30]})
        >>> Network([Node("seal", 0.1)]).learn(cases).network["seal"]
        <Node 'seal': present 0.22, absent 0.78>
        """
        from bbnrel.bbn.learning.learn import learn
        from bbnrel.bbn.records.reader import read_records

        memory = self._asked(None, None, None, max_memory).memory
        records = read_records(self, cases, sheet=sheet, columns=columns, encoding=encoding)
        found = learn(self._circuits.parameters, records, prior_weight, steps, held_out, memory)
        announce(found.warnings[len(self.warnings) :])
        return found
