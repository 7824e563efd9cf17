"""Running the chunks of a long job on several cores or machines."""

from __future__ import annotations

import operator
import pkgutil
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from bbnrel import __version__
from bbnrel._progress import progress
from bbnrel.errors import InputError, check_range, quote

Chunk = TypeVar("Chunk")
Result = TypeVar("Result")

MAX_WORKERS = 256
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """A number of local processes, or the address of a Dask scheduler."""

    count: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        check_range("The number of workers", self.count, MAX_WORKERS, least=1)

    def map(
        self, job: Callable[[Chunk], Result], chunks: Sequence[Chunk], title: str
    ) -> list[Result]:
        """The results in order. The chunks are the caller's, so they do not depend on workers."""
        if self.scheduler:
            running = _on_dask(job, chunks, self.scheduler)
        else:
            running = _on_cores(job, chunks, self.count)
        results = []
        with progress(title, len(chunks)) as advance, running as arriving:
            for result in arriving:
                results.append(result)
                advance(1)
        return results


@contextmanager
def _on_cores(
    job: Callable[[Chunk], Result], chunks: Sequence[Chunk], count: int
) -> Iterator[Iterable[Result]]:
    if count == 1:
        yield map(job, chunks)
        return
    from joblib import Parallel, delayed

    with Parallel(count, return_as="generator") as run:
        with _workers_deaf_to_ctrl_c():
            arriving = run(map(delayed(job), chunks))
        yield arriving


@contextmanager
def _workers_deaf_to_ctrl_c() -> Iterator[None]:
    """Workers that start here inherit the block, and so print no traceback; joblib ends them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    # It lifts the block when it starts, so it must start first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _on_dask(
    job: Callable[[Chunk], Result], chunks: Sequence[Chunk], address: str
) -> Iterator[Iterable[Result]]:
    """Not through joblib, which keeps the work at home if the cluster has a single thread."""
    from concurrent.futures import CancelledError

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        mend = "Install it with: pip install 'bbnrel[cluster]'"
        raise InputError("A scheduler needs Dask", mend=mend) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError):
        mend = "Start it, and give its address as tcp://HOST:PORT"
        raise InputError(f"No Dask scheduler answers at {quote(address)}", mend=mend) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            problem = f"The Dask scheduler at {quote(address)} has no workers"
            raise InputError(problem, mend="Start one with `dask worker`") from None
        cluster = f"The Dask cluster at {quote(address)}"
        mend = "Check that it runs, and that its workers have this version of bbnrel"
        try:
            # Asked first, since a worker that cannot unpack a job only drops the connection.
            versions = client.run(pkgutil.resolve_name, "bbnrel:__version__")
            if others := set(versions.values()) - {__version__}:
                problem = f"{cluster} has bbnrel {min(others)}, and this is {__version__}"
                raise InputError(problem, mend=mend)
            # The job holds the worksheet, which each worker is thus sent once.
            (shared,) = client.scatter([job], broadcast=True, hash=False)
            futures = [client.submit(operator.call, shared, each, pure=False) for each in chunks]
            yield (future.result() for future in futures)
        except (CancelledError, KilledWorker, OSError, ImportError, RuntimeError) as error:
            raise InputError(f"{cluster} failed: {quote(error, 200)}", mend=mend) from None
