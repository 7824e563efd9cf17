"""A worksheet's register as the columns of a form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Ratings, Row, Scale, Scales
from bbnrel.process.model import present_ratings
from bbnrel.report.document import Column, Report, ReportTable
from bbnrel.report.register.form import Form, FormColumn, form_workbook
from bbnrel.report.register.spans import span
from bbnrel.study.register.building import carried_from
from bbnrel.study.register.finding import named_rows
from bbnrel.study.register.lines import HEADERS, ROWS_SHEET, STATUSES, Register
from bbnrel.study.register.recorded import recorded_columns

_MOST_TEXTS, _LONGEST_TEXT = 3, 160
_USUAL_SCALES = Scales((1, 10), (1, 10), (1, 10))
_GUIDE = (
    "The sheet Actions has a line for each action, and for each of the worst rows that has none. "
    "Fill in its yellow cells, as far as you know them. The column Plan says what a line still "
    "needs. Critical rows are in red.",
    "To be planned, an action needs a cost and an estimate. The estimate is either the new ratings "
    "that you expect, or an efficiency: the part of its rows' risk that the action removes. A new "
    "rating that is left blank stays as it is, and so does a row that is rated lower already.",
    "You may reword an action, change its rows, and add lines or columns. Lines with the same "
    "action are one action and are paid for once, so each can give its own estimate for its rows.",
    "What you type goes before the worksheet. A cell that you leave alone follows the worksheet. "
    "An action with the status Done counts as carried out, and one with the status Rejected is "
    "never planned.",
    "Then save the file, and plan with it. The new file keeps all that you typed on the sheet:",
    "bbnrel plan WORKSHEET --actions THIS.xlsx --budget AMOUNT -o NEXT.xlsx",
    f"Leave the sheet {ROWS_SHEET} as it is. It tells which failure each row's name stands for, so "
    "that the rows are found again when the worksheet changes.",
)


def register_form(register: Register, title: str = "Action register") -> Form:
    tables = []
    if register.rows:
        recorded = recorded_columns(register.rows, register.scales or _USUAL_SCALES)
        columns = tuple(Column(header, cells) for header, cells in recorded.items())
        tables.append((ROWS_SHEET, ReportTable("worksheet_rows", ROWS_SHEET, columns)))
    return Form(title, register_columns(register), _GUIDE, tables, carried_from(register))


def register_columns(register: Register) -> list[FormColumn]:
    """What the sheet shows, for any front end that lets a register be filled in."""
    rows = named_rows(register)

    def of_lines(name: str, width: float, **more: Any) -> FormColumn:
        values = [getattr(line, name) for line in register.lines]
        return FormColumn(HEADERS[name], values, width, **more)

    def of_rows(name: str, width: float, text: Callable[[Row], str]) -> FormColumn:
        return FormColumn(HEADERS[name], [_texts(map(text, each)) for each in rows], width)

    critical = frozenset(
        at for at, each in enumerate(rows) if any(row.id in register.critical for row in each)
    )
    shares = [_share(register, each) for each in rows]
    scales = register.scales or _USUAL_SCALES
    names = list(Ratings._fields)
    if register.rows and register.rows[0].ratings.detection is None:
        names = names[:2]
    shown = [
        of_rows("step", 14, lambda row: row.location),
        of_rows("mode", 20, lambda row: row.mode),
        of_rows("effect", 20, lambda row: row.effect),
        of_rows("cause_text", 22, lambda row: row.cause or row.code),
        *(_rating_now(name, register, rows) for name in names),
        FormColumn(HEADERS["share"], shares, 7, "percent"),
        of_lines("cause", 8, typed=True),
    ]
    return [
        of_lines("action", 32, typed=True),
        of_lines("rows", _rows_width(register), stressed=critical, is_needed=True),
        of_lines("standing", 10),
        *(column for column in shown if any(column.values)),
        of_lines("cost", 9, kind="money", typed=True, prompt="What the whole action costs."),
        *(
            of_lines(name, 5.5, kind="rating", typed=True, **_rating_help(name, scale))
            for name, scale in zip(names, scales, strict=False)
        ),
        of_lines(
            "efficiency",
            10.5,
            kind="percent",
            typed=True,
            prompt="The part of the risk that goes, such as 50%. Give this or new ratings.",
        ),
        of_lines("owner", 13, typed=True),
        of_lines("due", 11, kind="date", typed=True, prompt="A date, such as 2027-03-31."),
        of_lines("status", 11, typed=True, choices=STATUSES),
        of_lines("note", 16, typed=True),
        *_own_columns(register),
        of_lines("key", 10, hidden=True),
    ]


def _rows_width(register: Register) -> int:
    """Wider where an action has many rows, so that its line does not fill a page."""
    longest = max((len(line.rows) for line in register.lines), default=0)
    return min(max(longest // 12, 10), 28)


def _texts(texts: Iterable[str]) -> str:
    """The different texts of a line's rows, each on a line of the cell."""
    different = list(dict.fromkeys(filter(None, (" ".join(text.split()) for text in texts))))
    if len(different) == 1:
        return _shortened(different[0], _MOST_TEXTS * _LONGEST_TEXT)
    lines = [f"• {_shortened(text, _LONGEST_TEXT)}" for text in different[:_MOST_TEXTS]]
    if len(different) > _MOST_TEXTS:
        lines.append(f"and {len(different) - _MOST_TEXTS:,} more")
    return "\n".join(lines)


def _shortened(text: str, most: int) -> str:
    if len(text) > most:
        return f"{text[: most - 3]}..."
    return text


def _share(register: Register, rows: Sequence[Row]) -> float | None:
    shares = [register.shares[row.id] for row in rows if row.id in register.shares]
    if not shares:
        return None
    return round(sum(shares), 4)


def _rating_now(name: str, register: Register, rows: Sequence[Sequence[Row]]) -> FormColumn:
    """A done action keeps the ratings from before it, beside which its new ones make sense."""
    values = []
    for line, each in zip(register.lines, rows, strict=True):
        ratings = [row.ratings for row in each]
        if not is_done(line.status):
            ratings = [present_ratings(row) for row in each]
        values.append(span(getattr(one, name) for one in ratings))
    return FormColumn(HEADERS[f"{name}_now"], values, 5.5, "rating")


def _rating_help(name: str, scale: Scale) -> dict[str, Any]:
    low, high = scale
    choices: tuple[int, ...] = ()
    if 2 <= high <= 20:
        choices = tuple(range(low, high + 1))
    prompt = f"The {name} after the action, from {low} to {high}. Leave it blank if it stays."
    return {"choices": choices, "prompt": prompt}


def _own_columns(register: Register) -> list[FormColumn]:
    cells = [dict(line.extra) for line in register.lines]
    columns = []
    for header in dict.fromkeys(header for each in cells for header in each):
        values = [each.get(header) for each in cells]
        column = FormColumn(header, values, 14, "number", typed=True)
        if any(hasattr(value, "year") for value in values):
            column = FormColumn(header, values, 14, "date", typed=True)
        columns.append(column)
    return columns


def report(register: Register) -> Report:
    """A register by itself, for `report.save`."""
    columns = {column.header: column.values for column in register_columns(register)}
    table = tuple(Column(header, values) for header, values in columns.items())
    return Report(
        "Action register",
        (f"The register has {len(register.lines):,} lines.",),
        lambda: {
            "lines": [
                dict(zip(columns, line, strict=True))
                for line in zip(*columns.values(), strict=True)
            ]
        },
        tables=(ReportTable("register", "The actions", table),),
        warnings=register.warnings,
        sources=register.sources,
        exports={".xlsx": lambda: form_workbook(register_form(register))[0]},
    )
