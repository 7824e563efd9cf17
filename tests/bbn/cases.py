"""Textbook networks, and cases drawn from a network straight from the definition of each gate."""

import random

import pandas as pd

from bbnrel.bbn import Network, Node, Table
from tests.bbn.enumeration import chances


def fire_alarm():
    """Poole and Mackworth's network."""
    alarm = [[0.5, 0.5], [0.85, 0.15], [0.99, 0.01], [0.0001, 0.9999]]
    return Network(
        [
            Node("tampering", 0.02),
            Node("fire", 0.01),
            Node("alarm", Table(alarm, ["tampering", "fire"])),
            Node("smoke", Table([[0.9, 0.1], [0.01, 0.99]], ["fire"])),
            Node("leaving", Table([[0.88, 0.12], [0.001, 0.999]], ["alarm"])),
            Node("report", Table([[0.75, 0.25], [0.01, 0.99]], ["leaving"])),
        ]
    )


def sweets():
    """Russell and Norvig's two bags of sweets: the network before learning, and the counts."""
    table = Table([[0.6, 0.4], [0.4, 0.6]], ["bag"])
    nodes = [
        Node("bag", {"first": 0.6, "second": 0.4}),
        Node("flavour", table, states=["cherry", "lime"]),
        Node("wrapper", table, states=["red", "green"]),
        Node("hole", table),
    ]
    states = {node.id: node.states for node in nodes[1:]}
    cases = pd.MultiIndex.from_product(states.values(), names=list(states)).to_frame(index=False)
    return Network(nodes), cases.assign(count=[273, 93, 104, 90, 79, 100, 94, 167])


def simulate(network, count, blank=0.0, seed=0):
    rng = random.Random(seed)
    lines = []
    for _ in range(count):
        world = {}
        for node in network:
            [world[node.id]] = rng.choices(node.states, chances(network, node, world))
        lines.append({id: state for id, state in world.items() if rng.random() >= blank})
    return pd.DataFrame(lines, columns=[node.id for node in network])


def table_network(seed, size):
    """Random tables with no zero, on arcs that depend on `size` alone."""
    arcs, rng = random.Random(size), random.Random(seed)
    nodes = []
    for number in range(size):
        parents = arcs.sample(nodes, min(number, arcs.choice([1, 2, 2])))
        states = ["a", "b", "c"][: arcs.choice([2, 2, 3])]
        rows = [[]]
        for parent in parents:
            rows *= len(parent.states)
        rows = [[rng.uniform(0.1, 1) for _ in states] for _ in rows]
        rows = [[weight / sum(row) for weight in row] for row in rows]
        nodes.append(Node(f"n{number}", Table(rows, [p.id for p in parents]), states=states))
    return Network(nodes)
