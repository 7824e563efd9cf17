"""The one way in which a user's file is opened."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from bbnrel.errors import InputError, Place

FilePath = str | os.PathLike[str]

MAX_FILE_BYTES = 256 * 2**20
STANDARD_INPUT = "-"
STANDARD_INPUT_NAME = "standard input"


class Source(NamedTuple):
    """A file that was read: its name as the user gave it, and its bytes."""

    name: str
    data: bytes

    @property
    def sha256(self) -> str:
        import hashlib

        return hashlib.sha256(self.data).hexdigest()

    def __repr__(self) -> str:
        return f"Source({self.name!r})"


_opened: ContextVar[dict[str, Source] | None] = ContextVar("opened", default=None)


@contextmanager
def tracking() -> Iterator[None]:
    """Remember every file read in this block, so that reports name it and none overwrites it.

    A block inside another shares its memory.
    """
    opened = _opened.get()
    if opened is None:
        opened = {}
    token = _opened.set(opened)
    try:
        yield
    finally:
        _opened.reset(token)


def tracked() -> tuple[Source, ...]:
    """The files read so far under `tracking`."""
    return tuple((_opened.get() or {}).values())


def track(source: Source) -> None:
    """Count a file that was read earlier among those of this block."""
    opened = _opened.get()
    if opened is not None:
        opened.setdefault(source.name, source)


def read_source(path: FilePath, *, limit: int = MAX_FILE_BYTES) -> Source:
    """Read a whole file, or standard input for `-`, refusing one of more than `limit` bytes."""
    given = os.fspath(path)
    name = given
    if given == STANDARD_INPUT:
        name = STANDARD_INPUT_NAME
    opened = _opened.get()
    if opened and name in opened:
        return opened[name]
    if given == STANDARD_INPUT:
        data: bytes | None = _read_standard_input(limit)
    else:
        data = _read_file(Path(given), Place(name), limit)
    if data is None or len(data) > limit:
        raise InputError(
            f"The file is larger than the limit of {limit / 2**20:g} MiB",
            Place(name),
            "Split it, or remove what is not needed",
        )
    source = Source(name, data)
    if opened is not None:
        opened[name] = source
    return source


def _read_standard_input(limit: int) -> bytes:
    place, mend = Place(STANDARD_INPUT_NAME), "Pipe a file into the command, or give its name"
    if sys.stdin is None:
        raise InputError("It is closed", place, mend)
    try:
        return sys.stdin.buffer.read(limit + 1)
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror})", place, mend) from None


def _read_file(path: Path, place: Place, limit: int) -> bytes | None:
    try:
        size = path.stat().st_size
        if size > limit:
            return None
        with path.open("rb") as stream:
            # A pipe has no size of its own.
            return stream.read(size or limit + 1)
    except FileNotFoundError:
        raise InputError("There is no such file", place, "Check the name and the folder") from None
    except IsADirectoryError:
        raise InputError("This is a folder", place, "Name a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"The file cannot be read ({getattr(error, 'strerror', None) or error})",
            place,
            "Check its name and permissions, and that no other program has locked it",
        ) from None
