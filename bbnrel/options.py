"""Naming an option in a message, so that each front end can spell it its own way."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Spelling = Callable[[str, object], str]


def as_keyword(name: str, value: object) -> str:
    """Python's spelling: `model=`, `model='loss'`, `columns={'end': 'HEADER'}`."""
    if name == "output":
        return f"report.save(result, {value!r})"
    if value is None:
        return f"{name}="
    return f"{name}={value!r}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)


def option(name: str, value: object = None) -> str:
    """Spell the keyword argument `name`, with a value or none, for the front end that is running.

    Call it where the message is made. A constant or a cache would keep one front end's spelling.
    """
    return _spelling.get()(name, value)


@contextmanager
def spelling(spell: Spelling) -> Iterator[None]:
    """Let a front end spell the options in the messages that are made meanwhile."""
    token = _spelling.set(spell)
    try:
        yield
    finally:
        _spelling.reset(token)
