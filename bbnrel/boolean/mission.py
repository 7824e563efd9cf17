"""The mission time, at which a fault tree or a block diagram is solved."""

from __future__ import annotations

from collections.abc import Iterable

from bbnrel.errors import InputError


def one_time(time: float | None, times: float | Iterable[float] | None) -> float | None:
    """Take `times`, the word of Markov models, for `time`, as long as it holds only one."""
    given: list[float] = []
    for value in (time, times):
        if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
            given += value
        elif value is not None:
            given.append(value)  # type: ignore[arg-type]
    if len(given) > 1:
        mend = "Give one mission time; the curve holds the figures at other times"
        raise InputError(f"The model is solved at one time, and {len(given)} are given", mend=mend)
    return next(iter(given), None)
