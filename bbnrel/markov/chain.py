"""A model checked and turned into numbered states and a sparse matrix of rates."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, nearest, quote
from bbnrel.markov.model import (
    LARGEST_NUMBER,
    MAX_STATES,
    MAX_TESTED_STATES,
    SMALLEST_NUMBER,
    Distribution,
    MarkovModel,
)

Vector = NDArray[np.float64]
# A scipy.sparse.csr_array. As rates it has no diagonal: that would be a difference.
Sparse = Any


@dataclass(frozen=True)
class Chain:
    """States 0 to `ups` - 1 are up and the rest down. `test` is a proof test's jump matrix."""

    rates: Sparse
    start: Vector
    ups: int
    interval: float = math.inf
    test: Sparse | None = None

    def until_failure(self) -> Chain:
        """The same chain with the down states made one, which is never left."""
        size, ups = len(self.start), self.ups
        states = np.arange(size)
        merge = sparse.csr_array(
            (np.ones(size), (states, np.minimum(states, ups))), shape=(size, ups + 1)
        )

        def merged(matrix: Sparse, stay: float) -> Sparse:
            last = sparse.csr_array(np.append(np.zeros(ups), stay)[None])
            return sparse.vstack([matrix[:ups] @ merge, last], format="csr")

        test = None
        if self.test is not None:
            test = merged(self.test, 1.0)
        return Chain(merged(self.rates, 0.0), self.start @ merge, ups, self.interval, test)


def reachable(links: Sparse, start: Vector) -> NDArray[np.bool_]:
    """Which states can be entered from those where the chain may start."""
    steps = csgraph.dijkstra(links, indices=np.flatnonzero(start), unweighted=True, min_only=True)
    return np.asarray(np.isfinite(steps))


def build_chain(model: MarkovModel) -> tuple[Chain, list[InputWarning]]:
    """Check a model, raising an `InputError` at the place of its first fault."""
    index = _number_states(model)
    rates, warnings = _rates(model, index)
    first = model.start
    if first is None:
        first = model.up[0]
    start = _distribution(first, index, model.place_of("start"))
    interval, test = _proof_test(model, index)
    if not model.down:
        problem = "No state is down, so the system never fails"
        warnings.append(InputWarning(problem, model.place_of("down"), "List its failed states"))
    links = rates
    if test is not None:
        links = rates + test
    entered = reachable(links, start)
    idle = [quote(name) for name, state in index.items() if not entered[state]]
    if idle and model.is_listed_in_file:
        problem = f"Nothing leads from the start to {listing(idle)}"
        mend = "Check the transitions; these states have probability 0"
        warnings.append(InputWarning(problem, model.place_of("transitions"), mend))
    return Chain(rates, start, len(model.up), interval, test), warnings


def _number_states(model: MarkovModel) -> dict[str, int]:
    if not model.up:
        raise InputError("No state is up", model.place_of("up"), "List those in which it works")
    if len(model.up) + len(model.down) > MAX_STATES:
        problem = f"The model is past the limit of {MAX_STATES:,} states"
        raise InputError(problem, model.place_of("up"), "Merge states that behave alike")
    index: dict[str, int] = {}
    for key, names in (("up", model.up), ("down", model.down)):
        for position, name in enumerate(names):
            if name in index:
                problem = f"The state {quote(name)} is listed twice"
                if key == "down" and index[name] < len(model.up):
                    problem = f"The state {quote(name)} is up and down"
                raise InputError(problem, model.place_of(key, position), "List it once")
            index[name] = len(index)
    return index


def _unknown(name: str, index: Mapping[str, int], place: Place) -> InputError:
    problem = f"The state {quote(name)} is listed neither under 'up' nor under 'down'"
    return InputError(problem, place, nearest(str(name), map(str, index)))


def _rates(model: MarkovModel, index: Mapping[str, int]) -> tuple[Sparse, list[InputWarning]]:
    found: dict[tuple[int, int], float] = {}
    repeated = []
    for position, (tail, head, rate) in enumerate(model.transitions):
        for key, name in (("from", tail), ("to", head)):
            if name not in index:
                raise _unknown(name, index, model.place_of("transitions", position, key))
        if tail == head:
            raise InputError(
                f"The transition leads from {quote(tail)} to itself",
                model.place_of("transitions", position),
                "Correct or remove it: staying in a state needs no transition",
            )
        if rate != 0 and not SMALLEST_NUMBER <= rate <= LARGEST_NUMBER:
            raise InputError(
                f"The rate from {quote(tail)} to {quote(head)} cannot be {rate:g}",
                model.place_of("transitions", position, "rate"),
                f"It should be 0, or from {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}",
            )
        pair = index[tail], index[head]
        if pair in found:
            repeated.append(model.place_of("transitions", position))
        found[pair] = found.get(pair, 0.0) + rate
    tails, heads = np.array(list(found), np.int32).reshape(-1, 2).T
    rates = sparse.csr_array((list(found.values()), (tails, heads)), shape=(len(index),) * 2)
    rates.eliminate_zeros()
    problem = "A transition repeats an earlier one, so their rates are added"
    return rates, gather(problem, repeated, "Write one transition with the sum if that is meant")


def _distribution(given: Distribution, index: Mapping[str, int], place: Place) -> Vector:
    chances = np.zeros(len(index))
    if isinstance(given, str):
        given = {given: 1.0}
    for name, chance in given.items():
        if name not in index:
            raise _unknown(name, index, place)
        if not 0 <= chance <= 1:
            problem = f"The probability of {quote(name)} cannot be {chance:g}"
            raise InputError(problem, place, "It should be from 0 to 1")
        chances[index[name]] = chance
    total = float(chances.sum())
    if abs(total - 1) > 1e-6:
        raise InputError(f"The probabilities add up to {total:.7g}", place, "Make them add up to 1")
    return chances / total


def _proof_test(model: MarkovModel, index: Mapping[str, int]) -> tuple[float, Sparse | None]:
    if model.proof_test is None:
        return math.inf, None
    interval = model.proof_test.interval
    if not SMALLEST_NUMBER <= interval <= LARGEST_NUMBER:
        raise InputError(
            f"The test interval cannot be {interval:g}",
            model.place_of("proof_test", "interval"),
            f"It should be from {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}",
        )
    if len(index) > MAX_TESTED_STATES:
        raise InputError(
            f"A model with a proof test is limited to {MAX_TESTED_STATES:,} states",
            model.place_of("proof_test"),
            "Merge states that behave alike",
        )
    jumps = np.eye(len(index))
    for name, after in model.proof_test.restores.items():
        place = model.place_of("proof_test", "restores", name)
        if name not in index:
            raise _unknown(name, index, place)
        jumps[index[name]] = _distribution(after, index, place)
    return interval, sparse.csr_array(jumps)
