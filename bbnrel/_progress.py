"""How far a long job has come. The library only counts; the command draws the bar."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]
Display = Callable[[str, float], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def progress(title: str, total: float) -> AbstractContextManager[Advance]:
    """Enter a job of `total` steps, and call what this gives with each number of steps done."""
    display = _display.get()
    if display is None:
        return nullcontext(lambda steps: None)
    return display(title, total)


@contextmanager
def displaying(display: Display | None) -> Iterator[None]:
    """Show the jobs of this block through `display`, or not at all."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
