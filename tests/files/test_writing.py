import errno
import os
import signal
import subprocess
import sys

import pytest

from bbnrel.errors import InputError
from bbnrel.files.reading import read_source, tracking
from bbnrel.files.writing import write_file


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(b"earlier")
    return path


def test_a_failed_write_leaves_the_earlier_file_and_no_draft(earlier, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_file(earlier, b"later")
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier"]


def test_an_input_is_never_overwritten_under_any_name(earlier, tmp_path):
    (tmp_path / "sub").mkdir()
    with tracking():
        read_source(earlier)
        with pytest.raises(InputError, match="never overwritten"):
            write_file(tmp_path / "sub" / ".." / earlier.name, b"later")
    write_file(earlier, b"later")
    assert earlier.read_bytes() == b"later"


@pytest.mark.parametrize("lock", ["~$book.xlsx", ".~lock.book.xlsx#"])
def test_an_open_workbook_is_left_alone(earlier, lock):
    earlier.with_name(lock).touch()
    with pytest.raises(InputError, match="open in Excel"):
        write_file(earlier, b"later")


@pytest.mark.parametrize(
    ("name", "message"),
    [(".", "is a folder"), ("no/x.csv", "does not exist"), ("x" * 300, "cannot be written")],
)
def test_bad_targets(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_file(tmp_path / name, b"")


def test_bad_sources(earlier):
    with pytest.raises(InputError, match="larger than the limit"):
        read_source(earlier, limit=6)
    with pytest.raises(InputError, match=r"book\.xlsx\.x: There is no such file"):
        read_source(f"{earlier}.x")


@pytest.mark.parametrize(
    ("code", "advice"),
    [(errno.EFBIG, "size of files"), (errno.ENOSPC, "Free some space"), (errno.EACCES, "Excel")],
)
def test_the_advice_fits_the_cause(earlier, monkeypatch, code, advice):
    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(InputError) as caught:
        write_file(earlier, b"later")
    assert advice in caught.value.mend
    assert ("Excel" in caught.value.mend) == (code == errno.EACCES)


def test_a_process_that_is_ended_while_it_writes_leaves_no_draft(earlier):
    script = (
        "import os, signal, sys\n"
        "from bbnrel.files.writing import write_file\n"
        "os.fsync = lambda _: signal.raise_signal(signal.SIGTERM)\n"
        "write_file(sys.argv[1], b'later')\n"
    )
    done = subprocess.run([sys.executable, "-c", script, earlier], capture_output=True, check=False)
    assert done.returncode not in (0, 1), done.stderr
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("handler", [signal.SIG_DFL, signal.SIG_IGN])
def test_the_caller_s_handling_of_signals_stays(earlier, handler):
    before = signal.signal(signal.SIGTERM, handler)
    write_file(earlier, b"later")
    assert signal.signal(signal.SIGTERM, before) == handler
