"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

from __future__ import annotations

import io
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from bbnrel._progress import progress
from bbnrel.errors import InputError, Place
from bbnrel.files.reading import Source
from bbnrel.tables.formats.survey.summary import Archive, Survey
from bbnrel.tables.formats.survey.zipped import survey_ods, survey_xlsx
from bbnrel.tables.grid import PROGRESS_LINES, ZIP, Cell, Grid, Merge, check_cells

# Past this span, a sheet that is nearly all blank is read line by line and not as a rectangle.
SPARSE_SPAN = 2_000_000


def read_workbook(source: Source) -> list[Grid]:
    """Read every sheet. Raises InputError for a file that is locked, damaged or too large."""
    place = Place(source.name)
    try:
        return list(_grids(source))
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except PasswordError:
        problem, mend = "The workbook is locked with a password", "Save a copy without one"
        raise InputError(problem, place, mend) from None
    # Damage shows as any error of zip, zlib, XML or struct, or as a panic in the cell reader,
    # which is not an Exception.
    except BaseException as error:
        raise InputError(
            f"The workbook is damaged ({' '.join(str(error).split())[:80]})",
            place,
            "Open it in a spreadsheet program and save it again",
        ) from None


def _survey(source: Source) -> tuple[dict[str, Survey] | list[Survey], bool]:
    """Survey the sheets, by name or in order, and tell whether the file is an xlsx."""
    if not source.data.startswith(ZIP):
        from bbnrel.tables.formats.survey.binary import compound_streams, survey_xls

        streams = compound_streams(source.data, "workbook", "book", "encryptedpackage")
        if "encryptedpackage" in streams:
            raise PasswordError
        if streams:
            return survey_xls(streams.get("workbook") or streams["book"]), False
    else:
        archive = Archive(source)
        if "xl/workbook.xml" in archive.parts:
            return survey_xlsx(archive, "xl/workbook.xml"), True
        if "xl/workbook.bin" in archive.parts:
            from bbnrel.tables.formats.survey.binary import survey_xlsb

            return survey_xlsb(archive, "xl/workbook.bin"), False
        manifest = "meta-inf/manifest.xml"
        if "encrypted-package" in archive.parts or (
            manifest in archive.parts and b"encryption-data" in archive.read(manifest)
        ):
            raise PasswordError
        if "mimetype" in archive.parts and b"spreadsheet" in archive.read("mimetype"):
            return survey_ods(archive), False
    raise InputError(
        "This is an archive or another kind of document, not a workbook",
        Place(source.name),
        "Unpack it, or copy its table to a spreadsheet and save that as xlsx or CSV",
    )


def _grids(source: Source) -> Iterator[Grid]:
    surveys, is_xlsx = _survey(source)
    if not is_xlsx:
        sizes = surveys.values() if isinstance(surveys, dict) else surveys
        check_cells(sum(survey.span for survey in sizes), Place(source.name))
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    if isinstance(surveys, list):
        surveys = dict(zip(book.sheet_names, surveys, strict=True))
    cells = 0
    for about in book.sheets_metadata:
        survey = surveys.get(about.name)
        if survey is None or about.typ != type(about.typ).WorkSheet:
            continue
        place, merges = Place(source.name, about.name), survey.merges
        if is_xlsx and survey.span > max(SPARSE_SPAN, 10 * survey.values):
            lines = _sparse_lines(source, about.name)
        else:
            check_cells(survey.span, place)
            sheet = book.get_sheet_by_name(about.name)
            lines = _lines(sheet)
            merges = merges or [Merge(*a, *b) for a, b in sheet.merged_cell_ranges or ()]
        rows, texts = [], dict[str, str]()
        with progress("Opening the workbook", survey.values) as advance:
            told = cells
            for line in lines:
                rows.append(_clean(line, texts))
                cells += len(rows[-1]) or 1
                check_cells(cells, place)
                if len(rows) % PROGRESS_LINES == 0:
                    advance(cells - told)
                    told = cells
        for (row, column), shown in survey.errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            missing = max(0, column + 1 - len(rows[row]))
            cells += missing
            check_cells(cells, place)
            rows[row] += [""] * missing
            rows[row][column] = shown
        yield Grid(
            source.name,
            about.name,
            rows,
            merges=sorted(merges),
            hidden=about.visible != SheetVisibleEnum.Visible,
            unsaved=survey.unsaved,
            from_1904=survey.from_1904,
            money_formats=survey.money_formats,
            lacks_percent_formats=survey.lacks_percent_formats,
        )


def _lines(sheet: CalamineSheet) -> Iterable[Sequence[Any]]:
    if sheet.start is None:
        return ()
    # The iterator starts at the first row, but at the first column that is used.
    margin = [""] * sheet.start[1]
    if not margin:
        return sheet.iter_rows()
    return (margin + line for line in sheet.iter_rows())


def _sparse_lines(source: Source, name: str) -> Iterable[Sequence[Any]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        # It warns of styles and extensions that it would lose on saving.
        warnings.simplefilter("ignore")
        sheet: Any = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        for count, line in enumerate(sheet.iter_rows(values_only=True)):
            if count > 2**20:
                raise ValueError("a cell lies outside the sheet")
            yield ["" if cell is None else cell for cell in line]


def _clean(line: Sequence[Any], texts: dict[str, str]) -> list[Cell]:
    """Drop a line's blank end, keep one copy of each text, and make every number a float."""
    end = len(line)
    while end > 64 and line[end - 64 : end].count("") == 64:
        end -= 64
    while end and line[end - 1] == "":
        end -= 1
    cells = list(line[:end])
    for at, cell in enumerate(cells):
        kind = type(cell)
        if kind is str:
            if cell not in texts:
                texts[cell] = unicodedata.normalize("NFC", cell)
            cells[at] = texts[cell]
        elif kind is int:
            cells[at] = float(cell)
        elif kind is bool:
            cells[at] = str(cell).upper()
    return cells
