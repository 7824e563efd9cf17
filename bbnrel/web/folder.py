"""The working folder: a folder to a study, with files that the commands read."""

from __future__ import annotations

import re
import threading
import unicodedata
import zlib
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from bbnrel.decision.request import TIME_LIMIT
from bbnrel.errors import InputError, Place, quote
from bbnrel.files.reading import read_source
from bbnrel.files.writing import write_file

RECORD, REGISTER, RULES = "workbench.json", "actions.csv", "rules.yaml"

_DEVICES = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 120


class SaveError(InputError):
    """A file of the study could not be written, so the page must keep the edit and try again."""


class Settings(BaseModel):
    """What the commands take as flags. A text is as it was typed, and is blank for the default."""

    model_config = ConfigDict(frozen=True)

    sheet: str = ""
    encoding: str = ""
    scale: str = ""
    columns: dict[str, str] = {}
    budget: str = ""
    safety_first: bool = True
    model: Literal["loss", "share", "occurrence"] = "loss"
    time_limit: float = TIME_LIMIT
    terms: dict[str, Literal["force", "exclude"]] = {}
    evidence: dict[str, Literal["seen", "not_seen", "present", "absent"]] = {}


class Record(BaseModel):
    """The content of workbench.json.

    `opened` names the copy of the user's file, and `worksheet` the file that is read, which is
    another once a cell has been mended. `set_aside` holds the typed cells that the register cannot,
    by line and field.
    """

    model_config = ConfigDict(frozen=True)

    version: Literal[1] = 1
    opened: str
    worksheet: str
    revision: str = ""
    settings: Settings = Settings()
    set_aside: dict[str, dict[str, str]] = {}

    @field_validator("opened", "worksheet", "revision")
    @classmethod
    def _stays_inside(cls, name: str) -> str:
        if name and name != plain_name(name):
            raise ValueError("it is no plain name of a file")
        return name


def plain_name(given: str) -> str:
    """A name that is safe in any folder on any system, and that no shell takes for a flag."""
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", given)[-1])
    name = re.sub(r"[^\w .()-]", "_", last).strip(" .-")
    stem, dot, suffix = name.rpartition(".")
    if not dot or len(suffix) > 8:
        stem, dot, suffix = name, "", ""
    stem = stem.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").rstrip(" .") or "worksheet"
    name = stem + dot + suffix
    if _DEVICES.match(name) or name.lower() in (RECORD, REGISTER, RULES):
        return f"my-{name}"
    return name


class StudyFolder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self, name: str) -> bytes | None:
        """None if there is no such file."""
        if not (self.path / name).is_file():
            return None
        return read_source(self.path / name).data

    def write(self, name: str, data: bytes) -> None:
        try:
            write_file(self.path / name, data)
        except InputError as error:
            mend = "Close it if it is open in a spreadsheet program, and see that the disk has room"
            raise SaveError(error.problem, error.place, mend) from None

    def add(self, given_name: str, data: bytes) -> str:
        """Keep a file under a name that no other has, and give that name."""
        name = plain_name(given_name)
        for number in count(2):
            if not (self.path / name).exists():
                self.write(name, data)
                break
            if self.read(name) == data:
                break
            first = Path(plain_name(given_name))
            name = plain_name(f"{first.stem[:25]}-{number}{first.suffix}")
        return name

    def record(self) -> Record:
        content = self.read(RECORD)
        if content is None:
            mend = "See that its drive is connected, and that it has not been moved"
            raise InputError("The study's folder or its settings cannot be found", mend=mend)
        try:
            return Record.model_validate_json(content)
        except ValidationError as error:
            problem = f"The study's settings cannot be read ({error.errors()[0]['msg']})"
            mend = "Restore the file, or open the worksheet again"
            raise InputError(problem, Place(str(self.path / RECORD)), mend) from None

    def keep(self, record: Record) -> None:
        self.write(RECORD, record.model_dump_json(indent=1).encode() + b"\n")

    def signature(self, name: str) -> tuple[int, ...]:
        """Tells one state of a file from another without reading it."""
        try:
            found = (self.path / name).stat()
        except OSError:
            return ()
        return found.st_mtime_ns, found.st_size, found.st_ino

    def stamp(self) -> str:
        """Changes whenever a file of the study does, whoever wrote it."""
        try:
            names = sorted(entry.name for entry in self.path.iterdir())
        except OSError:
            return ""
        found = [(name, self.signature(name)) for name in names if not name.startswith((".", "~"))]
        return f"{zlib.crc32(ascii(found).encode()):08x}"

    @property
    def changed(self) -> datetime:
        times = [(*self.signature(name), 0)[0] for name in (RECORD, REGISTER, RULES)]
        return datetime.fromtimestamp(max(times) / 1e9)


class Shelf:
    """All the studies of one working folder."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._lock = threading.Lock()
        try:
            self.root.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            problem = f"The working folder cannot be made ({error.strerror})"
            raise InputError(problem, Place(str(root)), "Choose another folder") from None

    def studies(self) -> list[tuple[StudyFolder, Record]]:
        """Those that can be read, the last changed first."""
        found = []
        for path in self.root.glob(f"*/{RECORD}"):
            try:
                found.append((StudyFolder(path.parent), StudyFolder(path.parent).record()))
            except InputError:
                continue
        return sorted(found, key=lambda study: study[0].changed, reverse=True)

    def find(self, name: str) -> StudyFolder:
        """The name is only compared with those that are there, and never made into a path."""
        if self.root.is_dir():
            for path in self.root.iterdir():
                if path.name == name and path.is_dir():
                    return StudyFolder(path)
        raise InputError(f"There is no study {quote(name)}", mend="Open a worksheet")

    def open(self, given_name: str, data: bytes, settings: Settings | None = None) -> StudyFolder:
        """The study of this very file if there is one, or else a new one."""
        with self._lock:
            name = plain_name(given_name)
            for folder, record in self.studies():
                if record.opened == name and folder.read(name) == data:
                    return folder
            return self.create(name, data, settings or Settings())

    def create(self, name: str, data: bytes, settings: Settings) -> StudyFolder:
        stem = re.sub(r"[ .]+", "-", Path(name).stem)
        path, numbers = self.root / stem, count(2)
        while path.exists():
            path = self.root / f"{stem}-{next(numbers)}"
        try:
            path.mkdir(parents=True)
        except OSError as error:
            problem = f"The study's folder cannot be made ({error.strerror})"
            raise SaveError(problem, Place(str(path))) from None
        folder = StudyFolder(path)
        folder.write(name, data)
        folder.keep(Record(opened=name, worksheet=name, settings=settings))
        return folder
