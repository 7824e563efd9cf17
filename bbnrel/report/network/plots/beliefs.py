"""Pictures of a Bayesian network under evidence."""

from __future__ import annotations

import heapq
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.posterior import Posterior
from bbnrel.bbn.rules import Table, kind_of
from bbnrel.bbn.states import event_state
from bbnrel.errors import wrong_type
from bbnrel.report.drawing import graphs, style
from bbnrel.report.formats import show
from bbnrel.report.wrapping import cut

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_STATES = 4


def plot_beliefs(result: Posterior | Network, ax: Axes | None = None, *, limit: int = 80) -> Axes:
    """Draw the network with each node's probabilities.

    Parameters
    ----------
    result : Posterior or Network
        A network is drawn with nothing observed.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    limit : int, default 80
        Of a larger network, draw this many nodes: the most telling ones.

    Returns
    -------
    Axes
        The drawing.

    Examples
    --------
    >>> from bbnrel import bbn, report
    >>> ax = report.plot_beliefs(bbn.query("coolant.yaml", {"scrap": "present"}))
    """
    return draw_beliefs(_posterior(result), ax, limit)


def draw_beliefs(
    result: Posterior, ax: Axes | None, limit: int, changed: Collection[str] = ()
) -> Axes:
    """`changed` are the nodes that a plan has changed."""
    network, shown = result.network, _neighbourhood(result, limit, changed)
    nodes = [node for node in network if node.id in shown]
    edges = [graphs.Edge(id, n.id, dashed=n.id in result.do) for n in nodes for id in n.parents]
    notes = []
    if result.given or result.do:
        notes.append("Heavy boxes were observed or set.")
    if changed:
        notes.append("The plan changes the heavy green boxes.")
    if len(shown) < len(network):
        notes.append(f"{len(shown)} of {len(network):,} nodes are drawn: the most telling ones.")
    return graphs.draw_graph(
        ax,
        [graphs.marked(_box(result, node), node.id in changed) for node in nodes],
        [edge for edge in edges if edge.tail in shown],
        caption=" ".join(notes),
    )


def plot_marginals(result: Posterior | Network, ax: Axes | None = None, *, limit: int = 15) -> Axes:
    """Draw a bar for each of the nodes that changed most, with its value before as a mark.

    Parameters
    ----------
    result : Posterior or Network
        The marks need a query with `compare`. A network is drawn with nothing observed.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    limit : int, default 15
        The most bars.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import bbn, report
    >>> ax = report.plot_marginals(bbn.query("coolant.yaml", {"scrap": "present"}, compare=True))
    """
    found = _posterior(result).highlights[:limit]
    ax = style.axes(ax)
    labels = [f"{cut(h.node.name, 56, '...')}: {h.state}" for h in found]
    style.bars(ax, labels, [h.probability for h in found], [""] * len(found))
    marks = [(h.before, row) for row, h in enumerate(found) if h.before is not None]
    if marks:
        ax.plot(*zip(*marks, strict=True), "D", color=style.ORANGE, label="Before", clip_on=False)
        ax.legend(loc="lower right", frameon=False)
    ends = [max(h.probability, h.before or 0) for h in found]
    for row, (highlight, end) in enumerate(zip(found, ends, strict=True)):
        ax.annotate(
            show(highlight.probability, "probability"), (end, row), (7, 0),
            textcoords="offset points", va="center", fontsize=style.FONT_SIZE, color=style.INK,
        )  # fmt: skip
    ax.set_xlim(0, 1.18 * max(ends, default=0) or 1)
    ax.set_xticks([tick for tick in ax.get_xticks() if tick <= min(ax.get_xlim()[1], 1 + 1e-9)])
    ax.set_xlabel("Probability")
    return ax


def _posterior(result: Posterior | Network) -> Posterior:
    if isinstance(result, Network):
        return result.query()
    if not isinstance(result, Posterior):
        raise wrong_type("The result to draw", result, "a Posterior or a Network")
    return result


def _box(result: Posterior, node: Node) -> graphs.Node:
    # Lines break at spaces, and many names are ids.
    name = node.name.replace("_", " ")
    if not isinstance(node.rule, Table):
        # The rule stays whole on the last line when a long name is cut.
        name = f"{cut(name, 44, '...')} [{kind_of(node.rule).replace(' ', chr(0x2011))}]"
    for known, verb, fill, line in (
        (result.given, "observed", style.PALE_ORANGE, style.ORANGE),
        (result.do, "set", style.PALE_GREEN, style.GREEN),
    ):
        if node.id in known:
            detail = f"{verb}: {known[node.id]}"
            return graphs.Node(node.id, name, detail, fill=fill, line=line, heavy=True)
    chances = _chances(node, result.marginals.get(node.id, {}))
    if node.id in result.likelihood:
        detail = f"uncertain finding\n{chances}"
        return graphs.Node(node.id, name, detail, fill=style.PALE_ORANGE, line=style.ORANGE)
    return graphs.Node(node.id, name, chances)


def _chances(node: Node, chances: Mapping[str, float]) -> str:
    event = event_state(node.states)
    states = list(chances)
    if chances and event is not None:
        states = [node.states[event]]
    rest = []
    if len(states) > _MOST_STATES:
        rest = [f"{len(states) - _MOST_STATES + 1} more states"]
        states = heapq.nlargest(_MOST_STATES - 1, states, key=chances.__getitem__)
    lines = [f"{cut(state, 18, '...')} {show(chances[state], 'probability')}" for state in states]
    return "\n".join(lines + rest)


def _neighbourhood(result: Posterior, limit: int, changed: Collection[str]) -> set[str]:
    """Grow from the most telling node along the arcs, so that what is drawn hangs together."""
    network = result.network
    known = [*result.do, *result.given, *result.likelihood, *sorted(changed)][: limit // 4]
    order = dict.fromkeys([*known, *(h.node.id for h in result.highlights)])
    order |= dict.fromkeys(node.id for node in network)
    rank = {id: place for place, id in enumerate(order)}
    around = {node.id: list(node.parents) for node in network}
    for node in network:
        for parent in node.parents:
            around[parent].append(node.id)
    shown: set[str] = set()
    for start in order:
        frontier = [(rank[start], start)]
        if known and not shown:
            frontier = [(rank[id], id) for id in known]
        while frontier and len(shown) < limit:
            id = heapq.heappop(frontier)[1]
            if id not in shown:
                shown.add(id)
                for other in around[id]:
                    heapq.heappush(frontier, (rank[other], other))
    return shown
