"""A chain's figures at given times."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputError
from bbnrel.markov.chain import Chain, Vector
from bbnrel.markov.model import MarkovModel
from bbnrel.markov.trajectory import Trajectory
from bbnrel.results.columns import Columns


class Moment(NamedTuple):
    """The figures at one time. Each complement is a sum of its own, to keep its digits."""

    time: float
    availability: float
    unavailability: float
    reliability: float
    unreliability: float
    mean_availability: float
    mean_unavailability: float
    probabilities: Vector


def moments_at(
    chain: Chain, times: Sequence[float], mean_from: float = 0.0, repeats: int = 1
) -> Iterator[Moment]:
    """Follow the chain through rising `times`, of which about `repeats` are evenly spaced."""
    whole = Trajectory(chain, repeats=repeats)
    unfailed = Trajectory(chain.until_failure(), repeats=repeats)
    whole.advance(mean_from)
    spent = np.zeros(len(chain.start))
    for time in times:
        spent += whole.advance(time)
        unfailed.advance(time)
        mean = whole.now
        if spent.any():
            mean = spent
        yield Moment(
            time,
            *up_and_down(whole.now, chain.ups),
            *up_and_down(unfailed.now, chain.ups),
            *up_and_down(mean, chain.ups),
            whole.now,
        )


def up_and_down(weights: Vector, ups: int) -> tuple[float, float]:
    """The shares of the first `ups` states, and of the rest."""
    up, down = float(weights[:ups].sum()), float(weights[ups:].sum())
    return up / (up + down), down / (up + down)


def moment_columns(moments: Sequence[Moment]) -> Columns:
    """The system's figures as a table, without the probabilities of the states."""
    names = [name for name in Moment._fields if name != "probabilities"]
    return {name: np.array([getattr(moment, name) for moment in moments], float) for name in names}


@contextmanager
def naming_file_of(model: MarkovModel) -> Iterator[None]:
    """Add the model's file to the errors of the solvers, which know only numbers."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem, model.place_of(), error.mend) from None
