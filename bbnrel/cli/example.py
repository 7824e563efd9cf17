"""`bbnrel example`: write out the example files."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from bbnrel.files.writing import write_folder
from bbnrel.report.document import Column, Fact, Report, ReportTable

EXAMPLE = "bbnrel example demo"


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to create or fill.")],
) -> Report:
    """Write the example files, one or more for each command, into a folder."""
    from importlib.resources import files

    shipped = sorted(files("bbnrel.examples").iterdir(), key=lambda entry: entry.name)
    contents = {
        entry.name: entry.read_bytes()
        for entry in shipped
        if entry.is_file() and not entry.name.startswith(("_", "."))
    }
    write_folder(folder, contents)
    return Report(
        "Examples",
        (f"The examples are in {folder}; README.md there says what each is.",),
        lambda: {"folder": str(folder), "files": list(contents)},
        facts=(Fact("Files", len(contents)),),
        tables=(ReportTable("files", "Files", (Column("File", list(contents)),), lines=0),),
        notes=(f"Next: bbnrel plan {folder / 'hose.csv'} --budget 8000",),
    )
