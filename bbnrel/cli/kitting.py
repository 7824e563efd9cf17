"""`bbnrel kitting`."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options
from bbnrel.cli.output import Outputs
from bbnrel.errors import InputError
from bbnrel.report.document import Report

EXAMPLE = "bbnrel kitting parts.csv --fmea -o kitting-fmea.xlsx"


def command(
    file: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="A parts list, with requirements and consequences."),
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="Use the quick occurrence score, not the detailed one.")
    ] = False,
    fmea: Annotated[
        bool, typer.Option("--fmea", help="Make -o write the error modes as an FMEA worksheet.")
    ] = False,
    form: Annotated[
        bool, typer.Option("--form", help="Make -o write a blank parts list; give no FILE.")
    ] = False,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    outputs: Outputs = None,
) -> Report:
    """Find the parts of a kit that are most prone to costly errors (KEMCA)."""
    from bbnrel.cli.template import check_form_targets
    from bbnrel.ratings.kits.form import blank_parts_list
    from bbnrel.ratings.kits.result import kitting
    from bbnrel.report.kitting.view import report

    mend = "Give a parts list to rate, or --form -o parts.xlsx for a blank one"
    if form and file is not None:
        raise InputError("--form takes no parts list", mend=mend)
    if not form and file is None:
        raise InputError("No file is named", mend=mend)
    if file is None:
        check_form_targets(outputs, [".xlsx"], kitting)
        answer = "Fill in the form, one part to a line, and then run `bbnrel kitting` on it."
        return Report("Blank parts list", (answer,), dict, exports={".xlsx": blank_parts_list})
    if fmea and not any(path.suffix.lower() in (".xlsx", ".csv") for path in outputs or ()):
        raise InputError("--fmea needs a file to write", mend="Add -o and an xlsx or CSV file")
    chosen = options.pairs("--column", columns)
    result = kitting(file, quick=quick, sheet=sheet, columns=chosen, encoding=encoding)
    return report(result, fmea=fmea)
