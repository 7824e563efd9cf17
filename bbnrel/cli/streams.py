"""Standard output and error that cope with a closed pipe, a full disk and no stream at all."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from bbnrel.errors import InputError

# Windows reports a pipe whose reader has gone as an invalid argument.
_READER_GONE = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)


class _GuardedStream:
    """A text stream that falls silent after its first failure.

    A reader that leaves early, as `head` does, has all that it wants. Any other failure of an
    `essential` stream loses the answer, and is an error.
    """

    def __init__(self, stream: TextIO | None, *, essential: bool) -> None:
        self._stream = stream
        self._essential = essential
        self._failed = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._failed:
            return len(text)
        try:
            if self._stream is None:
                raise OSError(errno.EBADF, "It is closed")
            self._stream.write(text)
        except OSError as error:
            self._fail(error)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        if self._failed or self._stream is None:
            return
        try:
            self._stream.flush()
        except OSError as error:
            self._fail(error)

    def _fail(self, error: OSError) -> None:
        self._failed = True
        if self._stream is not None:
            _discard(self._stream)
        if self._essential and error.errno not in _READER_GONE:
            problem = f"Standard output cannot be written ({error.strerror})"
            raise InputError(problem, mend="Send it to a file on a disk that has room") from None


def _discard(stream: TextIO) -> None:
    """Send what is still buffered nowhere, or Python's last flush would fail in its turn."""
    with suppress(OSError, ValueError):
        descriptor = stream.fileno()
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, descriptor)
        os.close(nowhere)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guard both streams in this block, and let them replace what their encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    output: Any = _GuardedStream(sys.stdout, essential=True)
    errors: Any = _GuardedStream(sys.stderr, essential=False)
    with redirect_stdout(output), redirect_stderr(errors):
        yield
