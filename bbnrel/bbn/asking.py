"""The questions that a network answers. The code of each is loaded when it is first asked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.bbn.frames import is_pandas
from bbnrel.bbn.graph import Graph
from bbnrel.errors import announce
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.inference.engine import Engine
    from bbnrel.bbn.inference.evidence import Evidence, Likelihood
    from bbnrel.bbn.inference.query import Query
    from bbnrel.bbn.posterior import Posterior
    from bbnrel.bbn.questions.cases import CasePosteriors
    from bbnrel.bbn.questions.information import Information
    from bbnrel.bbn.questions.joint import Joint
    from bbnrel.bbn.questions.sensitivity import Sensitivity
    from bbnrel.bbn.questions.weighing import Circuits

MAX_MEMORY_GB = 2.0


class Asking(Graph):
    """The part of `Network` that needs inference."""

    def __getstate__(self) -> dict[str, Any]:
        # What is compiled is far larger than the network, and can be compiled again.
        compiled = ("_engine", "_circuits")
        return {key: value for key, value in vars(self).items() if key not in compiled}

    @cached_property
    def _engine(self) -> Engine:
        from bbnrel.bbn.inference.engine import Engine

        return Engine(self)

    @cached_property
    def _circuits(self) -> Circuits:
        from bbnrel.bbn.questions.weighing import Circuits

        return Circuits(self)

    def _asked(
        self,
        given: Evidence | None,
        do: Evidence | None,
        likelihood: Likelihood | None,
        max_memory: float,
    ) -> Query:
        from bbnrel.bbn.inference.evidence import read_conditions
        from bbnrel.bbn.inference.query import Query

        return Query(self._engine, read_conditions(self, given, do, likelihood), max_memory)

    def query(
        self,
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        likelihood: Likelihood | None = None,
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
            event, and a missing value for a node that was not observed. A list of states means
            one of them.
        do : dict or Series, optional
            States that are set from outside, which says nothing about their causes.
        likelihood : dict, optional
            Uncertain findings: for some nodes, how likely what was seen is in each state, as a
            list or a dict by state. Only the ratios of the weights change a posterior.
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
        asked = self._asked(given, do, likelihood, max_memory)
        return asked.posterior(nodes, explain=explain, compare=compare, engine=engine)

    def joint(
        self,
        nodes: Iterable[str],
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        likelihood: Likelihood | None = None,
        max_memory: float = MAX_MEMORY_GB,
    ) -> Joint:
        """Work out the probability of each combination of a few nodes' states.

        Parameters
        ----------
        nodes : list of str
            Their ids or names.
        given, do, likelihood, max_memory
            As for `query`.

        Returns
        -------
        Joint
            The distribution, as an array and as a table.

        Raises
        ------
        InputError
            For more than 65,536 combinations, and as `query` does.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> causes = read_network("coolant.yaml").joint(["loose_clamp", "tool"], {"chatter": True})
        >>> causes.table.iloc[0, :2].tolist()
        ['absent', 'worn']
        """
        from bbnrel.bbn.questions.joint import joint

        return joint(self._circuits, self._asked(given, do, likelihood, max_memory), nodes)

    def sensitivity(
        self,
        target: str,
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        likelihood: Likelihood | None = None,
        max_memory: float = MAX_MEMORY_GB,
    ) -> Sensitivity:
        """Find the derivative of one posterior by every number of the network, in one pass.

        When a number moves, the others of its row move in proportion. A noisy gate's numbers are
        its links and its leak.

        Parameters
        ----------
        target : str
            The posterior, as `node=state`. An event's id alone means that it happens.
        given, do, likelihood, max_memory
            As for `query`.

        Returns
        -------
        Sensitivity
            The derivatives, and what a change of 10% in each number does.

        Raises
        ------
        InputError
            If the target is given or set, and as `query` does.

        References
        ----------
        Darwiche, A. (2003). A differential approach to inference in Bayesian networks. Journal of
        the ACM, 50(3), 280-305.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> read_network("coolant.yaml").sensitivity("pump_a=present")
        <Sensitivity of P(pump_a=present) = 0.02>
        """
        from bbnrel.bbn.questions.sensitivity import sensitivity

        return sensitivity(self._circuits, self._asked(given, do, likelihood, max_memory), target)

    def information(
        self,
        target: str,
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        likelihood: Likelihood | None = None,
        nodes: Iterable[str] | None = None,
        max_memory: float = MAX_MEMORY_GB,
    ) -> Information:
        """Rank the unobserved nodes by what a look at each would tell about a target.

        Parameters
        ----------
        target : str
            The node that one wants to know.
        given, do, likelihood, max_memory
            As for `query`.
        nodes : list of str, optional
            Rank only these, such as the ones that can be inspected.

        Returns
        -------
        Information
            Each node's mutual information with the target, in bits.

        Raises
        ------
        InputError
            If the target is given or set, and as `query` does.

        Examples
        --------
        >>> from bbnrel.bbn import read_network
        >>> next(iter(read_network("coolant.yaml").information("clogged_filter").bits))
        'low_coolant'
        """
        from bbnrel.bbn.questions.information import information

        return information(self._asked(given, do, likelihood, max_memory), target, nodes)

    def query_cases(
        self,
        cases: FilePath | DataFrame,
        given: Evidence | None = None,
        *,
        do: Evidence | None = None,
        likelihood: Likelihood | None = None,
        nodes: Iterable[str] | None = None,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        max_memory: float = MAX_MEMORY_GB,
    ) -> CasePosteriors:
        """Work out the posteriors of every line of a table of findings.

        Parameters
        ----------
        cases : str, Path or DataFrame
            A column for each observed node, and a line for each case, as `learn` reads them.
        given, do, likelihood, nodes, max_memory
            As for `query`. They hold in every case.
        sheet, columns, encoding
            As for `learn`.

        Returns
        -------
        CasePosteriors
            A line for each case. An impossible one is marked, and does not stop the rest.

        Raises
        ------
        InputError
            For a cell that names no state, or a table in which no column is a node.

        Examples
        --------
        >>> import pandas as pd
        >>> from bbnrel.bbn import read_network
        >>> cases = pd.DataFrame({"scrap": ["yes", None], "chatter": ["no", None]})
        >>> found = read_network("coolant.yaml").query_cases(cases)
        >>> found.table["clogged_filter=present"].round(4).tolist()
        [0.4353, 0.04]
        """
        from bbnrel.bbn.questions.cases import query_cases
        from bbnrel.bbn.records.reader import read_records

        asked = self._asked(given, do, likelihood, max_memory)
        records = read_records(self, cases, sheet=sheet, columns=columns, encoding=encoding)
        index = None
        if is_pandas(cases, "DataFrame"):
            index = cases.axes[0]  # type: ignore[union-attr]
        found = query_cases(self._circuits, asked, records, nodes, index)
        announce(found.warnings[len(self.warnings) :])
        return found
