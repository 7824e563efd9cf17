"""An FMEA form to fill in: the thesis' Figure 3.4, with drop-downs, formulas and the scales."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bbnrel.errors import column_letters
from bbnrel.files.characters import not_markup
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.classifier_file import load_classifier, read_shipped

BLANK_ROWS = 200
_RATINGS = ("severity", "occurrence", "detection")
# Lines are counted from 0: the title, two lines of the title block, a note, two of headers.
_HEADER, _FIRST = 4, 6
# Below these widths a column's cells are centred, and its header stands upright.
_NARROW, _NARROWEST = 10, 6
# How many columns each of the three labels in a line of the title block takes.
_LABEL_COLUMNS = (2, 2, 3)


class FormColumn(NamedTuple):
    """A column's header, its width, and the header above it that it shares with others."""

    header: str
    width: float
    group: str = ""


COLUMNS = {
    "row": FormColumn("Row No", 6),
    "step": FormColumn("Process Name", 14),
    "station": FormColumn("Work Station", 9),
    "failure_class": FormColumn("Failure Class", 20),
    "mode": FormColumn("Potential Failure Mode", 24),
    "effect": FormColumn("Potential Effect(s) of Failure", 24),
    "severity": FormColumn("Severity", 4.5),
    "code": FormColumn("Cause Code", 22),
    "cause": FormColumn("Potential Cause of Failure", 28),
    "occurrence": FormColumn("Occurrence", 4.5),
    "controls": FormColumn("Current Controls", 22),
    "detection": FormColumn("Detection", 4.5),
    "rpn": FormColumn("RPN", 5.5),
    "action": FormColumn("Recommended Action(s)", 28),
    "cost": FormColumn("Cost", 8),
    "owner": FormColumn("Responsible", 14),
    "status": FormColumn("Status", 11),
    "revised_severity": FormColumn("Severity", 4.5, "Revised Ratings"),
    "revised_occurrence": FormColumn("Occurrence", 4.5, "Revised Ratings"),
    "revised_detection": FormColumn("Detection", 4.5, "Revised Ratings"),
    "revised_rpn": FormColumn("RPN", 5.5, "Revised Ratings"),
}
TITLE_BLOCK = ("Product", "Prepared by", "FMEA number", "Process", "Core team", "Revision")
NOTE = (
    "One cause to a line; the scales are on the next sheet. Revised ratings are those expected "
    "after the action, and one left blank counts as unchanged."
)

Record = Mapping[str, str | float]


def blank_form(classifier: FilePath | Classifier = "machinery") -> bytes:
    """Give a blank FMEA form as the content of an xlsx file.

    It has 200 lines with drop-downs and RPN formulas, and the rating scales on a second sheet.

    Parameters
    ----------
    classifier : str, path or Classifier
        The classifier whose classes and causes the drop-downs offer.

    Returns
    -------
    bytes

    Raises
    ------
    InputError
        There is no such classifier, or its file is broken.

    Examples
    --------
    >>> from pathlib import Path
    >>> from bbnrel.fmea import blank_form
    >>> Path("new.xlsx").write_bytes(blank_form("6m")) > 0
    True
    """
    return form(load_classifier(classifier), [{}] * BLANK_ROWS)


def form(
    classifier: Classifier,
    records: Sequence[Record],
    *,
    columns: Mapping[str, FormColumn] = COLUMNS,
    block: Mapping[str, str] | None = None,
    note: str = NOTE,
) -> bytes:
    """The form with a line for each record; `block` fills in the title block."""
    from datetime import datetime

    import xlsxwriter

    stream = io.BytesIO()
    workbook = xlsxwriter.Workbook(stream, {"in_memory": True})
    # With a fixed date, the same form is the same file.
    workbook.set_properties({"title": "Process FMEA", "created": datetime(2000, 1, 1)})
    sheet = _Form(workbook, columns)
    sheet.write_title(block or {}, note)
    sheet.write_header()
    sheet.write_records(records)
    _write_scales(workbook)
    sheet.offer_choices(_write_lists(workbook, classifier), len(records))
    workbook.close()
    return stream.getvalue()


def _style(workbook: Any, **more: object) -> Any:
    look = {"font_size": 10, "border": 1, "border_color": "#9AA5B1", "text_wrap": True}
    return workbook.add_format(look | {"valign": "top"} | more)


def _heading(workbook: Any, **more: object) -> Any:
    look = {"bold": True, "bg_color": "#DCE6F1", "align": "center", "valign": "vcenter"}
    return _style(workbook, **look, **more)


class _Form:
    def __init__(self, workbook: Any, columns: Mapping[str, FormColumn]) -> None:
        self.workbook = workbook
        self.sheet = sheet = workbook.add_worksheet("FMEA")
        self.columns = columns
        self.at = {name: index for index, name in enumerate(columns)}
        for index, column in enumerate(columns.values()):
            sheet.set_column(index, index, column.width)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(_FIRST, 0)
        sheet.set_landscape()
        sheet.set_paper(8)  # A3
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(_HEADER, _FIRST - 1)

    def write_title(self, block: Mapping[str, str], note: str) -> None:
        sheet, at, last = self.sheet, self.at, len(self.at) - 1
        banner = _style(self.workbook, bold=True, font_size=14, valign="vcenter", indent=1)
        banner.set_bg_color("#1F3A5F")
        banner.set_font_color("white")
        sheet.merge_range(0, 0, 0, last, "Failure Mode and Effects Analysis (Process FMEA)", banner)
        sheet.set_row(0, 28)
        label, value = _style(self.workbook, bold=True, bg_color="#F1F4F8"), _style(self.workbook)
        starts = (0, at["severity"], at["detection"], last + 1)
        for number, name in enumerate(TITLE_BLOCK):
            line, place = divmod(number, 3)
            left, right = starts[place], starts[place + 1] - 1
            middle = left + _LABEL_COLUMNS[place] - 1
            sheet.merge_range(line + 1, left, line + 1, middle, f"{name}:", label)
            sheet.merge_range(line + 1, middle + 1, line + 1, right, block.get(name, ""), value)
        sheet.merge_range(3, 0, 3, last, note, _style(self.workbook, italic=True, valign="vcenter"))
        sheet.set_row(3, 20)

    def write_header(self) -> None:
        sheet = self.sheet
        level, upright = _heading(self.workbook), _heading(self.workbook, rotation=90)
        groups: dict[str, list[int]] = {}
        for index, (header, width, group) in enumerate(self.columns.values()):
            style = level
            if width < _NARROWEST:
                style = upright
            if group:
                groups.setdefault(group, []).append(index)
                sheet.write_string(_HEADER + 1, index, header, style)
            else:
                sheet.merge_range(_HEADER, index, _HEADER + 1, index, header, style)
        for group, indices in groups.items():
            sheet.merge_range(_HEADER, indices[0], _HEADER, indices[-1], group, level)
        sheet.set_row(_HEADER + 1, 72)

    def write_records(self, records: Sequence[Record]) -> None:
        text, number = _style(self.workbook), _style(self.workbook, align="center")
        styles = dict.fromkeys(self.columns, text)
        styles |= {name: number for name, column in self.columns.items() if column.width < _NARROW}
        result = _style(self.workbook, align="center", bold=True, bg_color="#F1F4F8")
        # As text, or a spreadsheet takes the code 1E2 for the number 100.
        styles["code"] = _style(self.workbook, num_format="@")
        styles["cost"] = _style(self.workbook, num_format="#,##0")
        for line, record in enumerate(records, _FIRST):
            for name, index in self.at.items():
                value = record.get(name, "")
                if name in ("rpn", "revised_rpn"):
                    formula = self.rpn_formula(line + 1, revised=name != "rpn")
                    self.sheet.write_formula(line, index, formula, result, value)
                elif isinstance(value, str) and value:
                    self.sheet.write_string(line, index, not_markup(value), styles[name])
                else:
                    self.sheet.write(line, index, value, styles[name])
            self.sheet.set_row(line, self.height(record))
        warm = self.workbook.add_format({"bg_color": "#F8D7DA", "font_color": "#842029"})
        rule = {"type": "cell", "criteria": "between", "minimum": 9, "maximum": 10, "format": warm}
        self.sheet.conditional_format(*self.cells("severity", len(records)), rule)

    def height(self, record: Record) -> float | None:
        """Room for the wrapped texts, or None, so that a blank line grows as it is typed in."""
        lines = [len(str(text)) / self.columns[name].width for name, text in record.items()]
        if not lines:
            return None
        return 13.5 * max(2, math.ceil(max(lines) * 1.05)) + 2

    def rpn_formula(self, line: int, *, revised: bool) -> str:
        first = [f"{column_letters(self.at[name])}{line}" for name in _RATINGS]
        if not revised:
            return f'=IF(COUNT({",".join(first)})=3,{"*".join(first)},"")'
        after = [f"{column_letters(self.at[f'revised_{name}'])}{line}" for name in _RATINGS]
        factors = (f'IF({new}="",{old},{new})' for old, new in zip(first, after, strict=True))
        return f'=IF(COUNT({",".join(after)})=0,"",{"*".join(factors)})'

    def cells(self, name: str, count: int) -> tuple[int, int, int, int]:
        return _FIRST, self.at[name], _FIRST + count - 1, self.at[name]

    def offer_choices(self, lists: Mapping[str, str], count: int) -> None:
        ratings = {
            "source": list(range(1, 11)),
            "error_type": "warning",
            "error_message": "A rating is a number from 1 to 10. See the sheet Scales.",
        }
        rules: dict[str, dict[str, Any]] = {
            **{name: {"source": source, "show_error": False} for name, source in lists.items()},
            **{f"{prefix}{name}": ratings for prefix in ("", "revised_") for name in _RATINGS},
            "status": {"source": ["Open", "Done"], "show_error": False},
        }
        for name, rule in rules.items():
            if name in self.at:
                self.sheet.data_validation(*self.cells(name, count), {"validate": "list", **rule})


def _write_scales(workbook: Any) -> None:
    sheet = workbook.add_worksheet("Scales")
    headers = (
        "Rating",
        "Severity: for the product",
        "Severity: for the process",
        "Occurrence: how often the cause occurs",
        "Detection: how it is caught",
    )
    sheet.write_row(0, 0, headers, _heading(workbook))
    sheet.set_row(0, 24)
    text, number = _style(workbook), _style(workbook, align="center", bold=True)
    scales = read_shipped(Path(__file__).parent / "data" / "scales.yaml").data
    for line, (rating, meanings) in enumerate(scales.items(), 1):
        sheet.write_number(line, 0, int(rating), number)
        sheet.write_row(line, 1, meanings, text)
        sheet.set_row(line, 30)
    sheet.set_column(0, 0, 8)
    sheet.set_column(1, 4, 38)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)


def _write_lists(workbook: Any, classifier: Classifier) -> dict[str, str]:
    """Write the classifier's codes, and give the range of each list by its field."""
    sheet = workbook.add_worksheet("Lists")
    lists = {"failure_class": classifier.class_labels, "code": classifier.cause_labels}
    sheet.set_column(0, 1, 50)
    sheet.fit_to_pages(1, 0)
    ranges = {}
    for index, (name, labels) in enumerate(lists.items()):
        sheet.write_string(0, index, COLUMNS[name].header, _heading(workbook))
        for line, label in enumerate(labels, 1):
            sheet.write_string(line, index, not_markup(label))
        if labels:
            letter = column_letters(index)
            ranges[name] = f"=Lists!${letter}$2:${letter}${len(labels) + 1}"
    return ranges
