"""A fault tree as a Bayesian network, for diagnosis (Bobbio et al. 2001)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import And, AtLeast, Or, Rule, Table
from bbnrel.errors import check_range
from bbnrel.fta.analysis import TreeSource, as_tree
from bbnrel.fta.logic import resolve
from bbnrel.fta.model import Gate
from bbnrel.fta.values import event_chances

_PRESENT, _ABSENT = (1.0, 0.0), (0.0, 1.0)


def tree_to_network(
    tree: TreeSource, *, top: str | None = None, time: float | None = None
) -> Network:
    """A node for each event and gate under `top`, with the states present and absent.

    An event's prior is its probability at `time`. A node's id is its name in the tree, with any
    `=` made `_`. Common causes get ids that other tools accept: `[a]` is `a_alone`, and `[a b]`
    is `common_a_b`.

    Parameters
    ----------
    tree : FaultTree, path or list of paths
    top : str, optional
        The top gate, if not the tree's own.
    time : float, optional
        The mission time in hours, if not the tree's own.

    Returns
    -------
    bbnrel.bbn.Network

    Raises
    ------
    InputError
        For a faulty tree, or an event with no probability.

    References
    ----------
    A. Bobbio, L. Portinale, M. Minichino and E. Ciancamerla (2001), Improving the analysis of
    dependable systems by mapping fault trees into Bayesian networks. Reliability Engineering and
    System Safety 71, 249-260.

    Examples
    --------
    >>> from bbnrel import convert, fta
    >>> tree = fta.FaultTree({"top": fta.Gate("or", ["a", "b"])}, {"a": 0.5, "b": 0.5})
    >>> round(convert.tree_to_network(tree).query({"top": "present"})["a"]["present"], 4)
    0.6667
    """
    tree = as_tree(tree)
    check_range("time", time)
    logic = resolve(tree, top)
    if time is None:
        time = tree.time
    failed, _ = event_chances(logic, time)
    members = {name for group in tree.common_causes.values() for name in group.members}
    common = {name: _plain(name, members) for name in logic.events if name not in tree.events}
    nested = {name: "_".join(name.rsplit("-", 1)) for name in logic.gates if name in logic.nested}
    ids = _Ids([*logic.events, *logic.house_events, *logic.gates], common | nested)
    nodes = [
        Node(ids.of[name], chance, name=event.label, place=event.place)
        for (name, event), chance in zip(logic.events.items(), failed, strict=True)
    ]
    nodes += [Node(ids.of[name], float(state)) for name, state in logic.house_events.items()]
    for name, gate in logic.gates.items():
        nodes += _gate_nodes(ids.of[name], gate, ids)
    return Network(nodes, name=tree.name or logic.top, warnings=logic.warnings)


def _plain(common_cause: str, members: set[str]) -> str:
    inside = common_cause[1:-1]
    if inside in members:
        return f"{inside}_alone"
    return f"common_{inside.replace(' ', '_')}"


class _Ids:
    def __init__(self, names: list[str], renamed: Mapping[str, str]) -> None:
        self.taken = set(names)
        self.of = {name: name for name in names}
        for name in names:
            usable = renamed.get(name, name).replace("=", "_").strip() or "_"
            if usable != name:
                self.of[name] = self.fresh(usable)

    def fresh(self, id: str) -> str:
        while id in self.taken:
            id += "_"
        self.taken.add(id)
        return id


def _gate_nodes(id: str, gate: Gate, ids: _Ids) -> Iterator[Node]:
    """The gate's node, after any helpers that it needs."""
    inputs = []
    for position, part in enumerate(gate.inputs, 1):
        if isinstance(part, str):
            inputs.append(ids.of[part])
        else:
            inputs.append(ids.fresh(f"{id}_constant{position}"))
            yield Node(inputs[-1], float(bool(part)))
    inputs = list(dict.fromkeys(inputs))
    # A table over all the inputs of an XOR would double with each.
    while gate.kind == "xor" and len(inputs) > 2:
        helper = ids.fresh(f"{id}_part{len(inputs) - 2}")
        yield Node(helper, _rule(gate, [inputs.pop(), inputs.pop()]))
        inputs.append(helper)
    yield Node(id, _rule(gate, inputs), name=gate.label, place=gate.place)


def _rule(gate: Gate, inputs: list[str]) -> Rule | float:
    if gate.kind == "atleast":
        if gate.k:
            return AtLeast(gate.k, inputs)
        return 1.0
    if gate.kind == "xor" and len(inputs) == 2:
        return Table([_ABSENT, _PRESENT, _PRESENT, _ABSENT], inputs)
    if gate.kind in ("not", "nand", "nor"):
        inputs = [f"{name}=absent" for name in inputs]
    if gate.kind in ("and", "nor"):
        return And(inputs)
    return Or(inputs)
