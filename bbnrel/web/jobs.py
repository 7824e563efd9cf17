"""Work that a page waits for: how far it has come, and stopping it."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from bbnrel._progress import Advance, displaying

# HiGHS and Matplotlib each serve one thread at a time.
_SOLVER = threading.Lock()


class StoppedError(Exception):
    """The user has stopped the job, or a newer one has taken its place."""


@dataclass
class Job:
    number: int
    title: str = ""
    total: float = 0
    done: float = 0
    is_stopped: bool = False

    def advance(self, steps: float) -> None:
        """The library calls this as it goes, which is where a job can end."""
        if self.is_stopped:
            raise StoppedError
        self.done += steps

    @contextmanager
    def stage(self, title: str, total: float) -> Iterator[Advance]:
        self.advance(0)
        self.title, self.total, self.done = title, total, 0
        try:
            yield self.advance
        finally:
            self.title, self.total = "", 0

    @contextmanager
    def solving(self) -> Iterator[None]:
        """Wait for the solver, which another tab may be using."""
        with self.stage("Waiting for another solve", 0):
            while not _SOLVER.acquire(timeout=0.05):
                self.advance(0)
        try:
            self.advance(0)
            yield
        finally:
            _SOLVER.release()


class Jobs:
    """A page runs one job to a channel. The one with the higher number stops the other."""

    def __init__(self) -> None:
        self._running: dict[str, Job] = {}
        self._lock = threading.Lock()

    @contextmanager
    def run(self, channel: str, number: int) -> Iterator[Job]:
        job = Job(number)
        with self._lock:
            other = self._running.get(channel)
            if other and other.number > number:
                raise StoppedError
            if other:
                other.is_stopped = True
            if channel:
                self._running[channel] = job
        try:
            with displaying(job.stage):
                yield job
        finally:
            with self._lock:
                if self._running.get(channel) is job:
                    del self._running[channel]

    def stop(self, prefix: str) -> None:
        """Stop the jobs whose channels begin so, which are those of one tab."""
        for job in self._of(prefix):
            job.is_stopped = True

    def progress(self, prefix: str) -> dict[str, object] | None:
        for job in self._of(prefix):
            if job.title:
                return {"title": job.title, "total": job.total, "done": job.done}
        return None

    def _of(self, prefix: str) -> list[Job]:
        with self._lock:
            return [job for channel, job in self._running.items() if channel.startswith(prefix)]
