"""The decision diagram of "nothing leads from in to out", for any directed graph.

The vertices are decided one at a time. One that has failed is deleted; one that works is deleted
too, after its predecessors have been joined to its successors. What matters of the past is then
only the arcs among the undecided vertices next to it, so all pasts that leave the same arcs share
one node. Those arcs are a bit matrix in one integer, a row and a column for each *slot*.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from bbnrel.errors import InputError

# Vertices 0 and 1, which keep the slots 0 and 1.
SOURCE, SINK = 0, 1
MAX_STATES = 4_000_000

_CONNECTED, _CUT = 0, 1
_MAX_BITS = 2**33
_MAX_BRIDGES = 64


class NodeTable(NamedTuple):
    """The arguments of `boolean.diagram.from_nodes`, with vertices for variables."""

    order: list[int]
    nodes: list[tuple[int, int, int]]
    root: int


def on_some_route(arcs: Collection[tuple[int, int]]) -> set[int]:
    """The vertices that the source leads to and that lead to the sink; none if it is cut off."""

    def spread(start: int, pairs: Iterator[tuple[int, int]]) -> set[int]:
        heads: dict[int, list[int]] = {}
        for tail, head in pairs:
            heads.setdefault(tail, []).append(head)
        seen, waiting = {start}, [start]
        while waiting:
            fresh = set(heads.get(waiting.pop(), ())) - seen
            seen |= fresh
            waiting += fresh
        return seen

    return spread(SOURCE, iter(arcs)) & spread(SINK, ((head, tail) for tail, head in arcs))


def cut_table(arcs: Collection[tuple[int, int]], perfect: Collection[int]) -> NodeTable:
    """Decide the vertices of `arcs`, none of which lead into the source or out of the sink.

    A variable is true if its vertex has failed, which those in `perfect` never do.
    """
    arcs = _bridged(arcs, perfect)
    if (SOURCE, SINK) in arcs:
        return NodeTable([], [], _CONNECTED)
    beside: dict[int, set[int]] = {}
    for arc in sorted(arcs):
        for vertex, other in (arc, arc[::-1]):
            if vertex > SINK:
                neighbours = beside.setdefault(vertex, set())
                if other > SINK:
                    neighbours.add(other)
    entries = sorted(head for tail, head in arcs if tail == SOURCE)
    sweeps = (_sweep(beside, entries, perfect, sign) for sign in (1, -1))
    order, widths = min(sweeps, key=lambda sweep: sum(2 ** min(w, 200) for w in sweep[1]))
    return _search(_steps(order, max(widths) + 2, beside, arcs), order, perfect, max(widths) + 2)


def _bridged(arcs: Collection[tuple[int, int]], perfect: Collection[int]) -> set[tuple[int, int]]:
    """Replace each small junction by the arcs across it, which lets more pasts look alike."""
    tails: defaultdict[int, set[int]] = defaultdict(set)
    heads: defaultdict[int, set[int]] = defaultdict(set)
    for tail, head in arcs:
        heads[tail].add(head)
        tails[head].add(tail)
    for junction in sorted(perfect):
        if junction > SINK and len(tails[junction]) * len(heads[junction]) <= _MAX_BRIDGES:
            before, after = tails.pop(junction), heads.pop(junction)
            for tail in before:
                heads[tail] = (heads[tail] | after) - {junction, tail}
            for head in after:
                tails[head] = (tails[head] | before) - {junction, head}
    return {(tail, head) for tail, after in heads.items() for head in after}


def _sweep(
    beside: dict[int, set[int]], entries: Sequence[int], perfect: Collection[int], sign: int
) -> tuple[list[int], list[int]]:
    """Take next the vertex that opens the fewest others: the oldest such, or the newest."""
    unopened = {vertex: len(others) for vertex, others in beside.items()}
    ages: dict[int, int] = {}
    heap: list[tuple[int, bool, int, int]] = []
    clock, starts = count(), iter([*entries, *beside])
    order: list[int] = []
    widths, done = [], set()

    def offer(vertex: int) -> None:
        if vertex in ages and vertex not in done:
            heapq.heappush(heap, (unopened[vertex], vertex not in perfect, ages[vertex], vertex))

    def open_up(vertex: int) -> None:
        if vertex not in ages:
            ages[vertex] = sign * next(clock)
            offer(vertex)
            for other in beside[vertex]:
                unopened[other] -= 1
                offer(other)

    while len(order) < len(beside):
        while not heap:
            open_up(next(starts))
        vertex = heapq.heappop(heap)[-1]
        if vertex not in done:
            done.add(vertex)
            for other in sorted(beside[vertex]):
                open_up(other)
            widths.append(len(ages) - len(order))
            order.append(vertex)
    return order, widths


class _Step(NamedTuple):
    """A vertex's slot, the arcs that come into view, and whether all the source's now have."""

    slot: int
    arcs: int
    complete: bool


def _steps(
    order: Sequence[int], width: int, beside: dict[int, set[int]], arcs: Collection[tuple[int, int]]
) -> Iterator[_Step]:
    slots, free = {SOURCE: SOURCE, SINK: SINK}, list(range(width - 1, SINK, -1))
    unseen, seen = {head for tail, head in arcs if tail == SOURCE}, set()
    for vertex in order:
        bits = 0
        for fresh in (vertex, *beside[vertex]):
            if fresh not in seen:
                seen.add(fresh)
                unseen.discard(fresh)
                slots[fresh] = free.pop()
                for other in filter(slots.__contains__, (SOURCE, SINK, *beside[fresh])):
                    if (fresh, other) in arcs:
                        bits |= 1 << (slots[fresh] * width + slots[other])
                    if (other, fresh) in arcs:
                        bits |= 1 << (slots[other] * width + slots[fresh])
        free.append(slots.pop(vertex))
        yield _Step(free[-1], bits, not unseen)


def _search(
    steps: Iterator[_Step], order: Sequence[int], perfect: Collection[int], width: int
) -> NodeTable:
    limit = min(MAX_STATES, _MAX_BITS // width**2)
    if len(order) > limit:
        raise _too_meshed()
    row = (1 << width) - 1
    column = sum(1 << slot * width for slot in range(width))
    diagonal = sum(1 << slot * (width + 1) for slot in range(width))
    nodes: list[tuple[int, int, int]] = []
    states, known = {0: 2}, 3
    for vertex, (slot, arcs, complete) in zip(order, steps, strict=True):
        others = ~(row << slot * width | column << slot | diagonal)
        following: dict[int, int] = {}
        for state in states:
            state |= arcs
            # Multiplying a column by a row gives the arcs from each predecessor to each successor.
            joined = state | (state >> slot & column) * (state >> slot * width & row)
            ends = []
            for after in (joined,) if vertex in perfect else (joined, state):
                after &= others
                fed = after & row
                if fed >> SINK & 1:
                    ends.append(_CONNECTED)
                elif complete and not fed:
                    ends.append(_CUT)
                else:
                    # Other arcs into what the source feeds, or from what feeds the sink, are idle.
                    last = after >> SINK & column
                    after = after & ~(fed * column | last * row) | fed | last << SINK
                    ends.append(following.setdefault(after, known + len(following)))
            nodes.append((vertex, ends[0], ends[-1]))
        states, known = following, known + len(following)
        if known > limit:
            raise _too_meshed()
    return NodeTable(list(order), nodes, 2)


def _too_meshed() -> InputError:
    return InputError(
        "The graph is too large and too meshed to solve exactly",
        mend="Write its series and parallel parts as groups, or solve it a section at a time",
    )
