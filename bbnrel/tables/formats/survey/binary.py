"""Surveys of Excel's binary workbooks, xls and xlsb, after [MS-CFB], [MS-XLS] and [MS-XLSB]."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from struct import unpack_from

from bbnrel.tables.formats.survey.summary import ERROR, Archive, Survey
from bbnrel.tables.formats.survey.zipped import sheet_parts
from bbnrel.tables.grid import Merge

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096

_FORMULA, _EOF, _SHEET, _STRINGS, _MULTIPLE = 0x06, 0x0A, 0x85, 0xFC, 0xBD
_DIMENSIONS, _BOOLEAN_OR_ERROR = 0x200, 0x205
_DATE_SYSTEM, _XLSB_PROPERTIES = 0x22, 153
_XLS_VALUES = {_FORMULA, _BOOLEAN_OR_ERROR, _MULTIPLE, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_XLS_ROWS, _XLS_COLUMNS = 65_536, 256

_ROW, _XLSB_DIMENSIONS, _XLSB_SHEET, _XLSB_MERGE = 0, 148, 156, 176
_XLSB_VALUES, _XLSB_ERRORS = range(2, 12), (3, 11)
_XLSB_ROWS, _XLSB_COLUMNS = 1_048_576, 16_384


def _numbers(data: bytes) -> tuple[int, ...]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, links: Sequence[int], sector: int) -> bytes:
    pieces = {}
    while sector <= _LAST_SECTOR:
        if sector in pieces:
            raise ValueError("its sectors form a loop")
        pieces[sector] = data[sector * size : (sector + 1) * size]
        sector = links[sector]
    return b"".join(pieces.values())


def compound_streams(file: bytes, *wanted: str) -> dict[str, bytes]:
    """Take the streams with these names, in lower case, from a compound file."""
    (shift,) = unpack_from("<H", file, 30)
    directory, _, _, small_links, small_count, more, more_count = unpack_from("<7I", file, 48)
    counts = (*unpack_from("<2I", file, 40), small_count, more_count)
    if shift not in (9, 12) or max(counts) > len(file) >> shift:
        raise ValueError("its header is wrong")
    size = 1 << shift
    data, tables, seen = file[size:], list(_numbers(file[76:512])), set()
    while more <= _LAST_SECTOR:
        if more in seen:
            raise ValueError("its sectors form a loop")
        seen.add(more)
        *listed, more = _numbers(data[more * size : (more + 1) * size])
        tables += listed
    tables = [at for at in tables if at <= _LAST_SECTOR]
    if len(set(tables)) < len(tables) or max(tables) * size > len(data):
        raise ValueError("its table of sectors is wrong")
    links = _numbers(b"".join(data[at * size : (at + 1) * size] for at in tables))
    entries = _chain(data, size, links, directory)
    small = _chain(data, size, links, unpack_from("<I", entries, 116)[0])
    small_table: Sequence[int] = ()
    if small_count:
        small_table = _numbers(_chain(data, size, links, small_links))
    streams = {}
    for at in range(0, len(entries) - 127, 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower()
        first, length = unpack_from("<2I", entries, at + 116)
        if length > len(file) and (at == 0 or name in wanted):
            raise ValueError("it is cut short")
        if name in wanted and name not in streams:
            if length < _SMALL_STREAM:
                streams[name] = _chain(small, _SMALL_SECTOR, small_table, first)[:length]
            else:
                streams[name] = _chain(data, size, links, first)[:length]
    return streams


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, length = unpack_from("<2H", stream, at)
        if kind == _EOF:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def survey_xls(stream: bytes) -> list[Survey]:
    """Survey each sheet of the Workbook stream, in order."""
    starts, from_1904 = [], False
    for kind, record in _xls_records(stream, 0):
        if kind == _DATE_SYSTEM:
            from_1904 = record.startswith(b"\x01")
        elif kind == _SHEET:
            starts.append(unpack_from("<I", record)[0])
        elif kind == _STRINGS and unpack_from("<I", record, 4)[0] > len(stream):
            raise ValueError("it counts more texts than it holds")
    surveys = []
    unread = len(stream)
    for start in starts:
        survey = Survey(from_1904=from_1904)
        surveys.append(survey)
        for kind, record in _xls_records(stream, start):
            unread -= 4 + len(record)
            if unread < 0:
                raise ValueError("its sheets overlap")
            if kind in _XLS_VALUES:
                row, column = unpack_from("<2H", record)
                survey.reach(row, column)
                if kind == _MULTIPLE:
                    survey.reach(row, column + len(record) // 6 - 2)
                failed = kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff"
                if failed or (kind == _BOOLEAN_OR_ERROR and record[7]):
                    survey.errors[row, column] = ERROR
            elif kind == _DIMENSIONS and len(record) == 14:
                top, end, left, right = unpack_from("<2I2H", record)
                if end and right and not (top < end <= _XLS_ROWS + 1 and right <= 4 * _XLS_COLUMNS):
                    raise ValueError(f"a sheet declares rows {top} to {end}, from column {left}")
    return surveys


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind_and_length = []
        for most in (14, 28):
            value = 0
            for shift in range(0, most, 7):
                value |= (data[at] & 0x7F) << shift
                at += 1
                if data[at - 1] < 0x80:
                    break
            kind_and_length.append(value)
        kind, length = kind_and_length
        if at + length > len(data):
            raise ValueError("it is cut short")
        yield kind, data[at : at + length]
        at += length


def survey_xlsb(archive: Archive, workbook: str) -> dict[str, Survey]:
    """Survey each sheet, by name."""
    parts, sheets = sheet_parts(archive, workbook), {}
    from_1904 = False
    for kind, record in _xlsb_records(archive.read(workbook)):
        if kind == _XLSB_PROPERTIES and record:
            from_1904 = bool(record[0] & 1)
        elif kind == _XLSB_SHEET:
            end = 12 + 2 * unpack_from("<I", record, 8)[0]
            part = parts.get(record[12:end].decode("utf-16-le"), "")
            if part in archive.parts:
                sheets[record[end + 4 :].decode("utf-16-le")] = part
    archive.check_size(sum(archive.parts[part].file_size for part in sheets.values()))
    surveys = {name: _survey_xlsb_sheet(archive.read(part)) for name, part in sheets.items()}
    for survey in surveys.values():
        survey.from_1904 = from_1904
    return surveys


def _survey_xlsb_sheet(data: bytes) -> Survey:
    survey, row = Survey(), 0
    for kind, record in _xlsb_records(data):
        if kind == _ROW:
            (row,) = unpack_from("<I", record)
        elif kind in _XLSB_VALUES:
            (column,) = unpack_from("<I", record)
            survey.reach(row, column)
            if kind in _XLSB_ERRORS:
                survey.errors[row, column] = ERROR
        elif kind in (_XLSB_MERGE, _XLSB_DIMENSIONS):
            top, bottom, left, right = unpack_from("<4I", record)
            if not (top <= bottom < _XLSB_ROWS and left <= right < _XLSB_COLUMNS):
                raise ValueError("a range lies outside the sheet")
            if kind == _XLSB_MERGE:
                survey.merges.append(Merge(top, left, bottom, right))
    return survey
