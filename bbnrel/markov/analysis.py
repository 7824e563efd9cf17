"""The front door: from a Markov model to its figures."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from bbnrel.errors import InputError, announce, check_range, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.markov.chain import build_chain
from bbnrel.markov.model import LARGEST_NUMBER, MarkovModel
from bbnrel.markov.moments import moments_at, naming_file_of, up_and_down
from bbnrel.markov.reading import read_model
from bbnrel.markov.result import MarkovResult
from bbnrel.markov.trajectory import long_run, mean_time_to_failure
from bbnrel.options import option


def analyze(
    model: FilePath | MarkovModel,
    *,
    times: float | Iterable[float] = (),
    time: float | Iterable[float] = (),
    mean_from: float = 0.0,
) -> MarkovResult:
    """Solve a Markov model for the long run, and at given times.

    Parameters
    ----------
    model : MarkovModel, str or Path
        The model, or its YAML file.
    times, time : float or list of float, optional
        When to give availability, reliability and the states' probabilities. Either name serves.
    mean_from : float, default 0
        Mean availability is taken from this time to each of the others.

    Returns
    -------
    MarkovResult
        Its reliability is the chance that no down state has been entered.

    Raises
    ------
    InputError
        For a faulty model, a negative time, or a chain past the limits.

    References
    ----------
    Grassmann, W. K., Taksar, M. I. and Heyman, D. P. (1985). Regenerative analysis and steady
    state distributions for Markov chains. Operations Research, 33(5), 1107-1116.

    Examples
    --------
    >>> from bbnrel.markov import analyze
    >>> result = analyze("compressor.yaml", times=[24, 8760])
    >>> result.at["reliability"].round(4).tolist()
    [0.9978, 0.1019]
    """
    if isinstance(model, str | os.PathLike):
        model = read_model(model)
    elif not isinstance(model, MarkovModel):
        raise wrong_type("The model", model, "a MarkovModel or the path of its file")
    asked = _as_times(times) + _as_times(time)
    _check_times(asked, mean_from)
    chain, warnings = build_chain(model)
    with naming_file_of(model):
        shares, frequency = long_run(chain)
        found = {moment.time: moment for moment in moments_at(chain, sorted(set(asked)), mean_from)}
        mttf = mean_time_to_failure(chain)
    availability, unavailability = up_and_down(shares, chain.ups)
    result = MarkovResult(
        model=model,
        availability=availability,
        unavailability=unavailability,
        failure_frequency=frequency,
        mttf=mttf,
        mean_from=mean_from,
        warnings=(*model.warnings, *warnings),
        chain=chain,
        long_run=shares,
        moments=tuple(found[when] for when in asked),
    )
    announce(result.warnings)
    return result


def _as_times(given: float | Iterable[float]) -> list[float]:
    # Text can be iterated, and "24" would be the times 2 and 4.
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [float(given)]
    return [float(time) for time in given]


def _check_times(times: Sequence[float], mean_from: float) -> None:
    for time in (*times, mean_from):
        check_range("A time", time, LARGEST_NUMBER)
    if mean_from > min(times, default=0):
        raise InputError(
            f"The mean starts at {mean_from:g}, so it needs a time at or after that",
            mend=f"Give each {option('time')} at or after {option('mean_from')}",
        )
