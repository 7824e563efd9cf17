"""A process as a Bayesian network."""

from __future__ import annotations

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import NoisyOr, Or
from bbnrel.process.chains.network import chain_network
from bbnrel.process.chains.structure import TOP, TOP_NAME, Chains
from bbnrel.process.model import Process


def process_network(process: Process, name: str = "") -> Network:
    """The chain network for a loss, and else the network of causes and classes."""
    if process.loss_measure:
        return chain_network(Chains.of(process), name)
    return _class_network(process, name)


def _class_network(process: Process, name: str) -> Network:
    """Causes feed their class through a noisy-OR gate, and any class fails the process."""
    causes = [f"cause_{cause.code}" for cause in process.causes]
    classes = [f"class_{group.code}" for group in process.classes]
    nodes = []
    for index, prior in enumerate(process.priors.tolist()):
        label = process.causes[index].name
        if process.suggested[index]:
            label += " (class suggested)"
        nodes.append(Node(causes[index], prior, name=label))
    links = process.links.tolist()
    for index, (node, group) in enumerate(zip(classes, process.classes, strict=True)):
        gate = NoisyOr({causes[cause]: links[cause] for cause in process.by_class.members(index)})
        nodes.append(Node(node, gate, name=group.name))
    return Network([*nodes, Node(TOP, Or(classes), name=TOP_NAME)], name=name)
