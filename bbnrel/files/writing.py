"""The one way in which a file is written: whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from bbnrel.errors import InputError, Place, listing
from bbnrel.files.reading import STANDARD_INPUT_NAME, FilePath, tracked

_NO_ROOM = "Free some space on the disk, or choose another place"
_ADVICE = {
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EFBIG: "Raise the limit on the size of files, or write to a disk that allows larger ones",
    errno.EROFS: "Choose a place on a disk that can be written to",
    errno.ENAMETOOLONG: "Choose a shorter name",
    errno.EINVAL: "Choose a name without signs such as : * ? and |",
    # Windows denies access to a file that another program holds open.
    errno.EACCES: "Choose a folder that you may write to, or close the file if it is open in Excel",
}


def check_target(path: FilePath, *, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse a path that is a folder, lies in no folder, or is one of the inputs."""
    target, place = Path(path), Place(os.fspath(path))
    if os.path.isdir(target):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        raise InputError("This is a folder", place, "Name a file to write")
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError("Its folder does not exist", place, "Create the folder first")
    names = [*inputs, *(source.name for source in tracked())]
    if any(_same_file(target, name) for name in names) or _was_piped_in(target):
        raise InputError("An input is never overwritten", place, "Choose another name")


def _same_file(target: Path, source: FilePath) -> bool:
    try:
        if source == STANDARD_INPUT_NAME:
            return os.path.samestat(target.stat(), os.fstat(sys.stdin.fileno()))
        return target.samefile(source)
    except (OSError, ValueError, AttributeError):
        return False


def _was_piped_in(target: Path) -> bool:
    """A pipe does not tell which file it came from, so the bytes must."""
    piped = {source.name: source.data for source in tracked()}.get(STANDARD_INPUT_NAME)
    if not piped:
        return False
    try:
        return target.stat().st_size == len(piped) and target.read_bytes() == piped
    except (OSError, ValueError):
        return False


def write_file(path: FilePath, data: bytes, *, inputs: Iterable[FilePath] = ()) -> None:
    """Write `data` beside `path` and then swap it in, so a failure leaves the earlier file."""
    check_target(path, inputs=inputs)
    place = Place(os.fspath(path))
    # Through a link, so that the link stays one.
    target = Path(os.path.realpath(path))
    try:
        if target.exists():
            _check_free(target, place)
        with _draft_beside(target) as draft:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        advice = _ADVICE.get(error.errno or 0, "Choose another place")
        raise InputError(f"The file cannot be written ({error.strerror})", place, advice) from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """Give the path of a temporary file, which is gone afterwards even if the process is ended."""
    draft = target.with_name(f".bbnrel-{os.urandom(6).hex()}.tmp")

    def remove() -> None:
        with suppress(OSError):
            draft.unlink()

    def remove_and_end(number: int, _frame: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    fatal = _fatal_signals()
    for number in fatal:
        signal.signal(number, remove_and_end)
    try:
        yield draft
    finally:
        remove()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _fatal_signals() -> list[int]:
    """The signals that would end the process on the spot. A caller's own handlers stay."""
    if threading.current_thread() is not threading.main_thread():
        return []
    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    return [number for number in known if signal.getsignal(number) == signal.SIG_DFL]


def write_folder(folder: FilePath, contents: Mapping[str, bytes]) -> None:
    """Make a folder hold these files. If one is there with other content, nothing is written."""
    targets = {Path(folder, name): data for name, data in contents.items()}
    try:
        present = {path for path in targets if path.exists()}
        changed = [path.name for path in sorted(present) if path.read_bytes() != targets[path]]
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"The folder cannot be written ({error.strerror})"
        raise InputError(problem, Place(os.fspath(folder)), "Choose another place") from None
    if changed:
        problem = f"It holds other files of the same names: {listing(changed)}"
        raise InputError(problem, Place(os.fspath(folder)), "Choose a new folder")
    for path in targets.keys() - present:
        write_file(path, targets[path])


def _check_free(target: Path, place: Place) -> None:
    if not target.is_file() or not os.access(target, os.W_OK):
        raise InputError("The file is not writable", place, "Choose another name")
    # Windows refuses the swap by itself; elsewhere only the lock file tells.
    for lock in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.lexists(target.with_name(lock)):
            raise InputError(
                "The file is open in Excel or LibreOffice",
                place,
                f"Close it or choose another name; if it is closed, delete the stale {lock}",
            )
