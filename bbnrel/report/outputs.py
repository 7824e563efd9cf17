"""Writing a report to files, each of the kind that its extension names."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.files.writing import check_target, write_file
from bbnrel.options import option
from bbnrel.report.document import Figure, Report
from bbnrel.report.file_names import without_folders
from bbnrel.report.writers.json import to_json

PICTURES = (".svg", ".png", ".pdf")


def write_outputs(
    report: Report,
    paths: Sequence[FilePath],
    *,
    figure: str | None = None,
    check: Callable[[Report], None] | None = None,
) -> Report:
    """Write every file, and give the report with any warning that arose in writing.

    All paths are checked and all contents made before the first file is touched. So is the call
    of `check`, which sees all the warnings and may raise.
    """
    inputs = [source.name for source in report.sources]
    kinds = {os.fspath(path): _extension(report, path) for path in paths}
    for path in (*kinds, *report.files):
        check_target(path, inputs=inputs)
    for path in report.files:
        if os.path.realpath(path) in map(os.path.realpath, kinds):
            raise InputError("Two outputs have this name", Place(path), "Choose another for one")
    has_picture = any(kind in PICTURES for kind in kinds.values())
    chosen = _figure(without_folders(report), figure, wanted=has_picture)
    contents: dict[str, bytes] = {}
    # JSON goes last, so that it holds the others' warnings.
    for kind in sorted(set(kinds.values()), key=lambda kind: (kind == ".json", kind)):
        contents[kind], found = _render(report, kind, chosen)
        known = set(map(str, report.warnings))
        new = tuple(warning for warning in found if str(warning) not in known)
        report = replace(report, warnings=report.warnings + new)
    if check:
        check(report)
    files = {path: contents[kind] for path, kind in kinds.items()} | dict(report.files)
    for path, content in files.items():
        if Path(path).suffix.lower() in (".xlsx", ".xlsm", ".csv") and Path(path).exists():
            from bbnrel.report.register.seal import check_replaceable

            check_replaceable(path, content)
    for path, content in files.items():
        write_file(path, content, inputs=inputs)
    return report


def _extension(report: Report, path: FilePath) -> str:
    extension = Path(path).suffix.lower()
    if extension == ".htm":
        extension = ".html"
    offered = [".html", ".xlsx", ".json"]
    if report.tables or report.facts:
        offered.append(".csv")
    if report.figures:
        offered += PICTURES
    if extension in offered or extension in report.exports:
        return extension
    check_target(path)
    if extension in PICTURES:
        problem = "This result has no figure"
    elif extension:
        problem = f"This result cannot be written as {quote(extension)}"
    else:
        problem = "The name has no extension to say what to write"
    choices = ", ".join(dict.fromkeys([*offered, *report.exports]))
    raise InputError(problem, Place(os.fspath(path)), f"End the name in one of {choices}")


def _figure(report: Report, name: str | None, *, wanted: bool) -> Figure | None:
    if name is None:
        return next(iter(report.figures), None)
    figures = {figure.name.casefold(): figure for figure in report.figures}
    if name.casefold() not in figures:
        mend = nearest(name, figures) or "This result has none"
        raise InputError(f"There is no figure {quote(name)}", mend=mend)
    if not wanted:
        problem = f"{option('figure')} chooses the figure for a picture file, and none is asked for"
        raise InputError(problem, mend=f"Write to {name}.png, or an svg or pdf")
    return figures[name.casefold()]


def _render(
    report: Report, extension: str, figure: Figure | None
) -> tuple[bytes, Sequence[InputWarning]]:
    if extension in report.exports:
        return report.exports[extension](), report.export_warnings.get(extension, tuple)()
    if extension == ".json":
        return f"{to_json(report)}\n".encode("ascii"), ()
    if extension == ".csv":
        from bbnrel.report.writers.csv import to_csv

        return to_csv(report), ()
    if extension == ".xlsx":
        from bbnrel.report.writers.xlsx import to_workbook

        return to_workbook(report)
    if extension == ".html":
        from bbnrel.report.writers.html import to_page

        return to_page(report), ()
    from bbnrel.report.writers.pictures import to_picture

    assert figure is not None
    return to_picture(figure, extension)
