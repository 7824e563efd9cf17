"""Where the nodes and edges of a directed graph go, in layers (after Sugiyama)."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

Point = tuple[float, float]
_Links = Mapping[Hashable, list[Hashable]]
_SWEEPS = 4
_LANE = 6.0


class Layout(NamedTuple):
    """Each node's centre and each edge's path, as (along the flow, across it), from (0, 0)."""

    centres: dict[Hashable, Point]
    paths: list[list[Point]]
    extent: Point


class _Bend(NamedTuple):
    """An edge's place in a layer that it only passes through."""

    edge: int
    layer: int


def layered(
    sizes: Mapping[Hashable, Point],
    edges: Sequence[tuple[Hashable, Hashable]],
    *,
    gaps: Point = (44.0, 12.0),
    layers: Mapping[Hashable, int] | None = None,
) -> Layout:
    """Lay out nodes of these sizes. Cycles are allowed; a loop on one node gets an empty path."""
    rank = dict(layers or _ranks(list(sizes), edges))
    chains = [_chain(index, edge, rank) for index, edge in enumerate(edges)]
    rank |= {bend: bend.layer for chain in chains for bend in chain if isinstance(bend, _Bend)}
    before: dict[Hashable, list[Hashable]] = {node: [] for node in rank}
    after: dict[Hashable, list[Hashable]] = {node: [] for node in rank}
    for chain in chains:
        for pair in pairwise(chain):
            low, high = sorted(pair, key=rank.__getitem__)
            after[low].append(high)
            before[high].append(low)
    rows: dict[int, list[Hashable]] = {layer: [] for layer in sorted(set(rank.values()))}
    for node, layer in rank.items():
        rows[layer].append(node)
    breadth = dict.fromkeys(rank, _LANE) | {node: size[1] for node, size in sizes.items()}
    across = _across(list(rows.values()), before, after, breadth, gaps[1])
    along, half, end = {}, {}, 0.0
    for layer, row in rows.items():
        half[layer] = max((sizes[node][0] for node in row if node in sizes), default=0) / 2
        along[layer] = end + half[layer]
        end += 2 * half[layer] + gaps[0]

    def path(chain: Sequence[Hashable]) -> Iterator[Point]:
        """Run straight through each layer, so that a path turns only in the gaps."""
        if not chain:
            return
        sign = _direction(rank[chain[0]], rank[chain[-1]])
        for step, node in enumerate(chain):
            own, whole = sizes.get(node, (0, 0))[0] / 2, half[rank[node]]
            if step == 0:
                offsets = own, whole
            elif node == chain[-1]:
                offsets = -whole, -own
            else:
                offsets = -whole, whole
            yield from ((along[rank[node]] + sign * offset, across[node]) for offset in offsets)

    return Layout(
        {node: (along[rank[node]], across[node]) for node in sizes},
        [list(path(chain)) for chain in chains],
        (end - gaps[0], max((across[node] + breadth[node] / 2 for node in rank), default=0)),
    )


def _direction(start: int, end: int) -> int:
    if start <= end:
        return 1
    return -1


def _chain(
    index: int, edge: tuple[Hashable, Hashable], rank: Mapping[Hashable, int]
) -> list[Hashable]:
    tail, head = edge
    if tail == head:
        return []
    step = _direction(rank[tail], rank[head])
    bends = (_Bend(index, layer) for layer in range(rank[tail] + step, rank[head], step))
    return [tail, *bends, head]


def _ranks(
    nodes: Sequence[Hashable], edges: Sequence[tuple[Hashable, Hashable]]
) -> dict[Hashable, int]:
    """Number the layers by the longest path, with the edges that close a cycle turned round."""
    heads: dict[Hashable, list[Hashable]] = {node: [] for node in nodes}
    for tail, head in edges:
        heads[tail].append(head)
    order = {node: place for place, node in enumerate(_flow_order(heads))}
    forward = sorted(
        (sorted(edge, key=order.__getitem__) for edge in edges if edge[0] != edge[1]),
        key=lambda edge: order[edge[0]],
    )
    rank = dict.fromkeys(nodes, 0)
    for tail, head in forward:
        rank[head] = max(rank[head], rank[tail] + 1)
    # A source stands next to what it feeds.
    nearest: dict[Hashable, int] = {}
    for tail, head in forward:
        if rank[tail] == 0:
            nearest[tail] = min(nearest.get(tail, rank[head]), rank[head])
    return rank | {source: layer - 1 for source, layer in nearest.items()}


def _flow_order(heads: _Links) -> list[Hashable]:
    seen, finished = set(), []
    for root in heads:
        if root in seen:
            continue
        stack = [(root, iter(heads[root]))]
        seen.add(root)
        while stack:
            for head in stack[-1][1]:
                if head not in seen:
                    seen.add(head)
                    stack.append((head, iter(heads[head])))
                    break
            else:
                finished.append(stack.pop()[0])
    return finished[::-1]


def _across(
    rows: list[list[Hashable]],
    before: _Links,
    after: _Links,
    breadth: Mapping[Hashable, float],
    gap: float,
) -> dict[Hashable, float]:
    """Sweep to and fro, moving each node to the mean of its neighbours in the last layer."""
    place: dict[Hashable, float] = {}
    for row in rows:
        place |= _packed(row, dict.fromkeys(row, 0.0), breadth, gap)
    sweeps = [(rows, before), (rows[::-1], after)] * _SWEEPS
    # End by centring the thin end of the graph on the thick end.
    if rows and len(rows[0]) > len(rows[-1]):
        sweeps.append((rows, before))
    for ordered, links in sweeps:
        for row in ordered:
            # A node with no neighbour there wishes to stay where it is.
            wish = {node: fmean(place[other] for other in links[node] or [node]) for node in row}
            row.sort(key=wish.__getitem__)
            place |= _packed(row, wish, breadth, gap)
    start = min((place[node] - breadth[node] / 2 for node in place), default=0)
    return {node: value - start for node, value in place.items()}


def _packed(
    row: Sequence[Hashable],
    wish: Mapping[Hashable, float],
    breadth: Mapping[Hashable, float],
    gap: float,
) -> dict[Hashable, float]:
    """The places nearest to those wished for, in order and apart (pool adjacent violators)."""
    offsets, end = [], 0.0
    pools: list[tuple[float, int]] = []
    for node in row:
        offsets.append(end + breadth[node] / 2)
        end += breadth[node] + gap
        total, count = wish[node] - offsets[-1], 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    shifts = [total / count for total, count in pools for _ in range(count)]
    return {node: a + b for node, a, b in zip(row, offsets, shifts, strict=True)}
