"""Markov models of common arrangements of like units. Rates are per unit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from bbnrel.errors import InputError, wrong_type
from bbnrel.markov.model import LARGEST_NUMBER, SMALLEST_NUMBER, MarkovModel, ProofTest

MAX_UNITS = 50_000
MAX_CHANNELS = 40
# The fields of a model that follow from a builder's settings.
BUILT = ("up", "down", "transitions", "proof_test")


class SettingError(InputError):
    """A builder's setting that cannot be used. A file's reader finds its line by the `key`."""

    key = ""


def k_of_n(
    k: int,
    n: int,
    rate: float | None = None,
    *,
    mttf: float | None = None,
    mttr: float | None = None,
    crews: int | None = None,
    beta: float = 0.0,
) -> MarkovModel:
    """Build a model of `n` running units, of which `k` must work.

    Parameters
    ----------
    k, n : int
        The units needed, and the units there are. They also fail while the system is down.
    rate : float
        The failure rate of one unit.
    mttf : float, optional
        In place of `rate`: its inverse.
    mttr : float, optional
        The mean time to repair a unit. Without it, none is repaired.
    crews : int, optional
        How many units can be in repair at once. By default, all.
    beta : float, default 0
        The share of `rate` that is a common cause, and fails all units at once.

    Returns
    -------
    MarkovModel
        With a state for each number of failed units.

    Raises
    ------
    InputError
        For a value out of range.

    Examples
    --------
    >>> from bbnrel.markov import analyze, k_of_n
    >>> round(analyze(k_of_n(2, 3, mttf=1200)).mttf)
    1000
    """
    rate = _failure_rate(rate, mttf)
    _check_units(k, n, MAX_UNITS, crews, mttr)
    _check_shares(beta=beta)
    _check_rates(rate=rate)
    names = [_failed(count) for count in range(n + 1)]
    transitions = []
    for count in range(n):
        transitions += [
            (names[count], names[count + 1], (n - count) * (1 - beta) * rate),
            (names[count], names[n], beta * rate),
            (names[count + 1], names[count], _repair(count + 1, crews, mttr)),
        ]
    model = _model(f"{k} out of {n}", names[: n - k + 1], names[n - k + 1 :], transitions)
    return _built(model, "k_of_n", k=k, n=n, rate=rate, mttr=mttr, crews=crews, beta=beta)


def standby(
    k: int,
    n: int,
    rate: float | None = None,
    *,
    mttf: float | None = None,
    mttr: float | None = None,
    crews: int | None = None,
    switch: float = 1.0,
    idle_rate: float = 0.0,
) -> MarkovModel:
    """Build a model of `n` units, of which `k` run and the others wait.

    Parameters
    ----------
    k, n : int
        The units that run, and the units there are. Nothing fails while the system is down.
    rate : float
        The failure rate of one running unit.
    mttf : float, optional
        In place of `rate`: its inverse.
    mttr : float, optional
        The mean time to repair a unit. Without it, none is repaired.
    crews : int, optional
        How many units can be in repair at once. By default, all.
    switch : float, default 1
        The probability that a spare takes over. If it does not, the system is down until the next
        repair ends.
    idle_rate : float, default 0
        The failure rate of one waiting unit.

    Returns
    -------
    MarkovModel
        With a state for each number of failed units, and for each failed switch-over.

    Raises
    ------
    InputError
        For a value out of range.

    Examples
    --------
    >>> from bbnrel.markov import analyze, standby
    >>> round(analyze(standby(1, 2, rate=1e-3, switch=0.9)).mttf)
    1900
    """
    rate = _failure_rate(rate, mttf)
    _check_units(k, n, MAX_UNITS, crews, mttr)
    _check_shares(switch=switch)
    _check_rates(rate=rate, idle_rate=idle_rate)
    names = [_failed(count) for count in range(n - k + 2)]
    down, transitions = [], []
    for count in range(n - k + 1):
        here, spares, repair = names[count], n - k - count, _repair(count + 1, crews, mttr)
        taken_over = 1.0
        if spares:
            taken_over = switch
        transitions += [
            (here, names[count + 1], k * rate * taken_over + spares * idle_rate),
            (names[count + 1], here, repair),
        ]
        if taken_over < 1:
            stuck = f"{names[count + 1]}, not switched"
            down.append(stuck)
            transitions += [(here, stuck, k * rate * (1 - switch)), (stuck, here, repair)]
    title = f"{k} running and {n - k} in standby"
    model = _model(title, names[:-1], [*down, names[-1]], transitions)
    own = {"crews": crews, "switch": switch, "idle_rate": idle_rate}
    return _built(model, "standby", k=k, n=n, rate=rate, mttr=mttr, **own)


def proof_tested(
    k: int,
    n: int,
    rate: float | None = None,
    interval: float | None = None,
    *,
    mttf: float | None = None,
    beta: float = 0.0,
    detected_rate: float = 0.0,
    mttr: float | None = None,
) -> MarkovModel:
    """Build a model of `n` channels, whose failures stay hidden until the next test.

    Parameters
    ----------
    k, n : int
        The channels needed, and the channels there are.
    rate : float
        The rate of hidden failures of one channel.
    mttf : float, optional
        In place of `rate`: its inverse.
    interval : float
        The time between two tests. All channels are tested together.
    beta : float, default 0
        The share of both rates that is a common cause.
    detected_rate : float, default 0
        The rate of failures that show at once.
    mttr : float, optional
        The mean time to repair a known failure. Without it, that takes no time.

    Returns
    -------
    MarkovModel
        Its long-run unavailability is PFDavg.

    Raises
    ------
    InputError
        For a value out of range.

    Examples
    --------
    >>> from bbnrel.markov import analyze, proof_tested
    >>> round(analyze(proof_tested(1, 2, rate=2.5e-6, interval=8760, beta=0.1)).pfd_avg, 6)
    0.001222
    """
    rate = _failure_rate(rate, mttf)
    if interval is None:
        raise _refusal("interval", "is missing", "Give the time between two tests")
    _check_units(k, n, MAX_CHANNELS, None, mttr)
    _check_shares(beta=beta)
    _check_rates(rate=rate, detected_rate=detected_rate)
    _check_range("interval", interval, SMALLEST_NUMBER, LARGEST_NUMBER)
    if detected_rate and mttr is None:
        raise _refusal("detected_rate", "has no effect without a repair time", "Add 'mttr'")
    most_in_repair = 0
    if mttr:
        most_in_repair = n
    names = {
        (hidden, known): _channels(hidden, known)
        for known in range(most_in_repair + 1)
        for hidden in range(n + 1 - known)
    }
    transitions = []
    for (hidden, known), name in names.items():
        working = n - hidden - known
        moves = {
            (hidden + 1, known): working * (1 - beta) * rate,
            (hidden, known + 1): working * (1 - beta) * detected_rate,
            (hidden, known - 1): _repair(known, None, mttr),
        }
        transitions += [(name, names[to], pace) for to, pace in moves.items() if pace]
        if working:
            transitions.append((name, names[n - known, known], beta * rate))
            if detected_rate:
                transitions.append((name, names[hidden, n - hidden], beta * detected_rate))
    up = [name for state, name in names.items() if sum(state) <= n - k]
    down = [name for state, name in names.items() if sum(state) > n - k]
    # A test finds every hidden failure. Its channel goes into repair, or is restored at once.
    found = {
        name: names[0, min(hidden + known, most_in_repair)]
        for (hidden, known), name in names.items()
        if hidden
    }
    model = _model(f"{k} out of {n}, proof tested", up, down, transitions)
    model = replace(model, proof_test=ProofTest(interval, found))
    own = {"interval": interval, "beta": beta, "detected_rate": detected_rate}
    return _built(model, "proof_tested", k=k, n=n, rate=rate, mttr=mttr, **own)


BUILDERS: dict[str, Callable[..., MarkovModel]] = {
    "k_of_n": k_of_n,
    "standby": standby,
    "proof_tested": proof_tested,
}


def settings_of(model: MarkovModel) -> tuple[str, Mapping[str, Any]] | None:
    """The name and settings of the builder that made a model, unless it has been changed since."""
    if model._built is None:
        return None
    name, settings = model._built
    again = BUILDERS[name](**settings)
    if all(getattr(again, key) == getattr(model, key) for key in BUILT):
        return model._built
    return None


def _built(model: MarkovModel, builder: str, **settings: float | None) -> MarkovModel:
    return replace(model, _built=(builder, settings))


def _failed(count: int) -> str:
    if count == 0:
        return "all working"
    return f"{count} failed"


def _channels(hidden: int, known: int) -> str:
    parts = []
    if hidden:
        parts.append(f"{hidden} hidden")
    if known:
        parts.append(f"{known} in repair")
    return ", ".join(parts) or _failed(0)


def _repair(failed: int, crews: int | None, mttr: float | None) -> float:
    if mttr is None:
        return 0.0
    return min(failed, crews or failed) / mttr


def _model(
    name: str, up: list[str], down: list[str], transitions: Iterable[tuple[str, str, float]]
) -> MarkovModel:
    rates: dict[tuple[str, str], float] = {}
    for tail, head, rate in transitions:
        if rate:
            rates[tail, head] = rates.get((tail, head), 0.0) + rate
    return MarkovModel(up, down, [(*pair, rate) for pair, rate in rates.items()], name=name)


def _refusal(key: str, problem: str, mend: str) -> SettingError:
    error = SettingError(f"'{key}' {problem}", mend=mend)
    error.key = key
    return error


def _failure_rate(rate: float | None, mttf: float | None) -> float:
    if mttf is None:
        if rate is None:
            raise _refusal("rate", "is missing", "Add it, or its inverse 'mttf'")
        return rate
    if rate is not None:
        raise _refusal("mttf", "cannot stand beside 'rate'", "Give one of the two")
    _check_range("mttf", mttf, SMALLEST_NUMBER, LARGEST_NUMBER)
    return 1 / mttf


def _check_range(key: str, value: float, low: float, high: float) -> None:
    if not hasattr(value, "__float__"):
        raise wrong_type(f"'{key}'", value, "a number")
    if not low <= value <= high:
        raise _refusal(key, f"cannot be {value}", f"It should be from {low:g} to {high:g}")


def _check_units(k: int, n: int, most: int, crews: int | None, mttr: float | None) -> None:
    _check_range("n", n, 1, most)
    if k > n:
        raise _refusal("k", f"is {k}, but there are only {n} units", "Lower k, or raise n")
    _check_range("k", k, 1, n)
    if mttr is not None:
        _check_range("mttr", mttr, SMALLEST_NUMBER, LARGEST_NUMBER)
    if crews is not None:
        _check_range("crews", crews, 1, MAX_UNITS)
        if mttr is None:
            raise _refusal("crews", "has no effect without a repair time", "Add 'mttr'")


def _check_shares(**shares: float) -> None:
    for key, share in shares.items():
        _check_range(key, share, 0, 1)


def _check_rates(**rates: float) -> None:
    for key, rate in rates.items():
        _check_range(key, rate, 0, LARGEST_NUMBER)
