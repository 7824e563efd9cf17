"""What is learnt of a workbook before its cells are loaded.

The cell reader lays each sheet out as a full rectangle, gives a blank for an error or for a formula
with no stored value, and knows merged ranges in two formats only. A survey of the raw file supplies
the rest, and refuses a sheet too large to load before any memory is spent on it.
"""

from __future__ import annotations

import copy
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import Source
from bbnrel.tables.grid import Merge

MAX_UNPACKED_BYTES = 2**30
ERROR = "#ERROR!"
_CHUNK = 2**22


@dataclass
class Survey:
    """One sheet: how far its values reach, and the cells that would wrongly read as blank."""

    height: int = 0
    width: int = 0
    values: int = 0
    merges: list[Merge] = field(default_factory=list)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    unsaved: dict[tuple[int, int], str] = field(default_factory=dict)
    from_1904: bool = False
    lacks_percent_formats: bool = False
    money_formats: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def span(self) -> int:
        return self.height * self.width

    def reach(self, row: int, column: int) -> None:
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


class Archive:
    """A zipped workbook whose parts are known to unpack to no more than the limit."""

    def __init__(self, source: Source) -> None:
        self.place = Place(source.name)
        self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        members = self._zip.infolist()
        self.parts = {info.filename.replace("\\", "/").lower(): info for info in members}
        self.check_size(sum(info.file_size for info in members))
        for info in members:
            # A part may be larger than it says, and the cell reader would not notice.
            unbounded = copy.copy(info)
            unbounded.file_size += 1
            if sum(map(len, self._chunks(unbounded))) > info.file_size:
                raise zipfile.BadZipFile(f"{info.filename} is larger than it says")

    def check_size(self, size: int) -> None:
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20:,} MiB",
                self.place,
                "Save the sheets that are needed in a workbook of their own",
            )

    def chunks(self, part: str) -> Iterator[bytes]:
        return self._chunks(self.parts[part])

    def read(self, part: str) -> bytes:
        return self._zip.read(self.parts[part])

    def _chunks(self, info: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._zip.open(info) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk
