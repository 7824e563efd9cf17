"""The two workbooks of `kitting`: a blank parts list, and the error modes as an FMEA."""

from __future__ import annotations

import io
from typing import Any, NamedTuple

from bbnrel.files.characters import not_markup
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.template import BLANK_ROWS, COLUMNS, FormColumn, form
from bbnrel.ratings.kits.result import FMEA_HEADERS, Kitting
from bbnrel.ratings.kits.scores import offered_answers, tables


class _Question(NamedTuple):
    header: str
    hint: str
    answers: str = ""


_LIST = "Errors such as EA1, ED2 (see the sheet Errors), or all."
_ONCE = "Given once, it counts for every part."
_QUESTIONS = (
    _Question("Part", "The part's name or number, each once."),
    _Question("Similar parts", "Can it be confused with another part?", "yes_or_no"),
    _Question("Distinguishing features", "How many things tell it apart: shape, colour, code."),
    _Question("Can be damaged", "Can handling damage it?", "damage"),
    _Question("Processing", "Is it cut, cleaned or otherwise prepared?", "yes_or_no"),
    _Question("Placement", "Has it a set place, and can that be confused?", "placement"),
    _Question("Quantity", "How many go into a kit. More than 1 must be counted."),
    _Question("Final check", "Does it need a final check?", "yes_or_no"),
    _Question("Effect on function", "The worst that an error does to the product.", "effect"),
    _Question("Harm to people", "The worst that an error does to people.", "harm"),
    _Question("People affected", "How many it could harm.", "people"),
    _Question("Errors prevented", _LIST),
    _Question("Easy to detect", _LIST),
    _Question("Fairly easy to detect", f"{_LIST} The rest count as hard to detect."),
    _Question("Found at", "Where an error is usually found and put right.", "found"),
    _Question("Error cost", "What one error costs. If blank, it follows from the times."),
    _Question("Affordable cost", f"The most that one error may cost. {_ONCE}"),
    _Question("Hourly cost", f"What an operator costs. {_ONCE}"),
    _Question("Pick time (min)", f"To pick another part. {_ONCE}"),
    _Question("Distance (m)", f"From the kitting area to the line. {_ONCE}"),
    _Question("Speed (m/s)", f"On foot or by vehicle. {_ONCE}"),
    _Question("Disassembly time (min)", "To take the finished product apart."),
    _Question("Inspection time (min)", "To find the part to replace."),
    _Question("Reassembly time (min)", "To put the product together again."),
)


def blank_parts_list() -> bytes:
    """A parts list to fill in, with a drop-down or a hint in each cell."""
    import xlsxwriter

    stream = io.BytesIO()
    workbook = xlsxwriter.Workbook(stream, {"in_memory": True})
    look = {"font_size": 10, "border": 1, "border_color": "#9AA5B1", "text_wrap": True}
    heading = workbook.add_format(look | {"bold": True, "bg_color": "#DCE6F1", "valign": "vcenter"})
    plain = workbook.add_format(look | {"valign": "top"})
    sheet = _sheet(workbook, "Parts")
    sheet.set_row(0, 44)
    sheet.freeze_panes(1, 1)
    for column, (header, hint, kind) in enumerate(_QUESTIONS):
        choices = offered_answers().get(kind, [])
        width = max(10, *map(len, (*choices, *header.split()))) + 2
        if header == "Part":
            width = 28
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, not_markup(header), heading)
        sheet.write_column(1, column, [None] * BLANK_ROWS, plain)
        rule: dict[str, object] = {"validate": "any"}
        if choices:
            rule = {"validate": "list", "source": choices}
        sheet.data_validation(1, column, BLANK_ROWS, column, rule | {"input_message": hint})
    sheet = _sheet(workbook, "Errors")
    sheet.set_column(1, 2, 40)
    sheet.write_row(0, 0, ("Error", "What goes wrong", "A way to prevent it"), heading)
    for line, (code, error) in enumerate(tables()["errors"].items(), 1):
        sheet.write_row(line, 0, (code, error["name"], error["measure"]), plain)
    workbook.close()
    return stream.getvalue()


def _sheet(workbook: Any, name: str) -> Any:
    sheet = workbook.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def fmea_workbook(result: Kitting) -> bytes:
    """The error modes on the FMEA form, with each part's PCN beside the RPN."""
    known = COLUMNS | {"pcn": FormColumn("PCN", 5.9), "code": FormColumn("Cause Code", 9)}
    return form(
        load_classifier(),
        list(result.error_modes),
        columns={name: known[name] for name in FMEA_HEADERS},
        block={"Process": "Kitting"},
        note="Ratings are mapped from KEMCA to the 1-10 scales; PCN is the part's own number. "
        "Revised ratings assume that the action prevents the error.",
    )
