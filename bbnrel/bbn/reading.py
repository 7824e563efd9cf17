"""The functions that start from a network's file."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from bbnrel.bbn.asking import MAX_MEMORY_GB
from bbnrel.bbn.formats.exchange import read_contents, read_network_source
from bbnrel.bbn.network import Network
from bbnrel.errors import Place, announce, wrong_type
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    from bbnrel.bbn.inference.evidence import Evidence, Likelihood
    from bbnrel.bbn.posterior import Posterior


def read_network(path: FilePath, *, encoding: str | None = None) -> Network:
    """Read a network from YAML or JSON, GeNIe's XDSL, BIF or XMLBIF.

    Parameters
    ----------
    path : str or Path
        The file.
    encoding : str, optional
        Such as "gb18030". Without it, text that is not UTF-8 is guessed at, with a warning.

    Returns
    -------
    Network
        With every node of the file: none is ever left out.

    Raises
    ------
    InputError
        With the line of the first fault.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> read_network("coolant.yaml")["heat"].name
    'Heat at the cut'
    """
    if not isinstance(path, str | os.PathLike):
        raise wrong_type("The network's file", path, "a path")
    source = read_network_source(path)
    nodes, name, warnings = read_contents(source, encoding)
    place = Place(source.name)
    network = Network(nodes, name=name, warnings=warnings, place=place, sources=[source])
    announce(network.warnings)
    return network


def query(
    network: FilePath | Network,
    given: Evidence | None = None,
    *,
    do: Evidence | None = None,
    likelihood: Likelihood | None = None,
    nodes: Iterable[str] | None = None,
    explain: bool = False,
    compare: bool = False,
    engine: str = "bbnrel",
    max_memory: float = MAX_MEMORY_GB,
    encoding: str | None = None,
) -> Posterior:
    """Answer one query of a network or of its file.

    Parameters
    ----------
    network : Network, str or Path
        The network, or a file that `read_network` reads.
    given : dict or Series, optional
        The observed state of some nodes.
    do, likelihood, nodes, explain, compare, engine, max_memory
        As for `Network.query`.
    encoding : str, optional
        As for `read_network`.

    Returns
    -------
    Posterior
        The probability of each state of each node.

    Raises
    ------
    InputError
        For a faulty file, an unknown node or state, impossible evidence, or too dense a network.

    Examples
    --------
    >>> from bbnrel.bbn import query
    >>> posterior = query("coolant.yaml", {"scrap": "present", "chatter": "absent"})
    >>> round(posterior.evidence_probability, 5)
    0.01954
    """
    if isinstance(network, str | os.PathLike):
        network = read_network(network, encoding=encoding)
    elif not isinstance(network, Network):
        raise wrong_type("The network", network, "a Network or the path of its file")
    return network.query(
        given,
        do=do,
        likelihood=likelihood,
        nodes=nodes,
        explain=explain,
        compare=compare,
        engine=engine,
        max_memory=max_memory,
    )
