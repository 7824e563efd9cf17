"""A register as a plain value, which can be built, edited, written and read with no command."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date

from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source
from bbnrel.fmea.worksheet import Row, Scales
from bbnrel.results.notebook import ShowsFields, notebook_view
from bbnrel.tables.grid import Cell
from bbnrel.tables.values.amounts import Currency

ACTIONS_SHEET = "Actions"
ROWS_SHEET = "Worksheet rows"
# By field of `RegisterLine`, or by what the column shows. The reader knows a register by these.
HEADERS = {
    "action": "Action",
    "rows": "Rows",
    "standing": "Plan",
    "step": "Step",
    "mode": "Failure mode",
    "effect": "Effect",
    "cause_text": "Failure cause",
    "severity_now": "S now",
    "occurrence_now": "O now",
    "detection_now": "D now",
    "share": "Share of risk",
    "cause": "Cause code",
    "cost": "Cost",
    "severity": "New S",
    "occurrence": "New O",
    "detection": "New D",
    "efficiency": "Efficiency",
    "owner": "Owner",
    "due": "Due",
    "status": "Status",
    "note": "Note",
    "key": "Key",
}
# Every register has these, whatever its model.
COMMON_FIELDS = ("action", "rows", "cost", "efficiency", "owner", "due", "status")
STATUSES = ("Open", "In progress", "Done", "Rejected")


@dataclass(frozen=True, slots=True)
class RegisterLine(ShowsFields):
    """One line of a register. Lines with the same `action` are one action, paid for once.

    Attributes
    ----------
    action : str
    rows : str
        The names of the rows that it acts on, as in "35, 32".
    cost, efficiency : float or None
    severity, occurrence, detection : float or None
        The new ratings. A line has these or an efficiency, or else is not estimated yet.
    owner, status, note : str
    due : date or str
        A text if it is blank or names no certain day.
    cause : str
        The code of a cause, for an action on all that cause's rows.
    standing : str
        Whether it is planned, or what it still needs. This is shown, and never read.
    extra : tuple of (str, value)
        The cells of the user's own columns, by header.

    Examples
    --------
    >>> import bbnrel
    >>> line = bbnrel.RegisterLine("Laser projection", "35, 32", cost=4500, efficiency=0.6)
    >>> line.is_estimated
    True
    """

    action: str = ""
    rows: str = ""
    _: KW_ONLY
    cost: float | None = None
    efficiency: float | None = None
    severity: float | None = None
    occurrence: float | None = None
    detection: float | None = None
    owner: str = ""
    due: date | str = ""
    status: str = ""
    note: str = ""
    cause: str = ""
    standing: str = field(default="", compare=False)
    extra: tuple[tuple[str, Cell], ...] = ()
    # What the line was written for, as `keys.py` spells it.
    key: str = field(default="", compare=False, repr=False)
    # The failure mode and cause that a catalogue of the user's own gives beside a row.
    failure: tuple[str, str] = field(default=("", ""), compare=False, repr=False)
    place: Place = field(default=Place(), compare=False, repr=False)

    @property
    def ratings(self) -> tuple[float | None, float | None, float | None]:
        return self.severity, self.occurrence, self.detection

    @property
    def is_rerated(self) -> bool:
        return self.ratings != (None, None, None)

    @property
    def is_estimated(self) -> bool:
        return self.is_rerated or self.efficiency is not None


@dataclass(frozen=True, repr=False)
class Register:
    """The actions on a worksheet, with their costs, estimates, owners and dates.

    Give it as `actions` to `plan` or `analyze`. To edit it, use `dataclasses.replace`.

    Attributes
    ----------
    lines : tuple of RegisterLine
    rows : tuple of fmea.Row
        The worksheet as it was when the register was made. The lines name these rows, which are
        found again by their texts if the worksheet has changed.
    scales : Scales or None
        The scale of each rating at that time.
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> line = bbnrel.RegisterLine("Laser projection", "35, 32", cost=4500, efficiency=0.9)
    >>> bbnrel.analyze("fmea.xlsx", actions=bbnrel.Register((line,))).actions["name"][0]
    'Laser projection'
    """

    lines: tuple[RegisterLine, ...] = ()
    _: KW_ONLY
    rows: tuple[Row, ...] = ()
    scales: Scales | None = None
    warnings: tuple[InputWarning, ...] = field(default=(), compare=False)
    notes: tuple[InputWarning, ...] = field(default=(), compare=False)
    # For the reader of the workbook, by row: its part of today's risk, and whether it is critical.
    shares: Mapping[str, float] = field(default_factory=dict, compare=False)
    critical: frozenset[str] = field(default=frozenset(), compare=False)
    # The headers of the user's own columns whose sums a plan is to limit.
    limited: tuple[str, ...] = field(default=(), compare=False)
    # The file whose typed cells it carries on.
    carried_from: str = field(default="", compare=False)
    # A plain catalogue only adds to the worksheet's actions, and each of its lines is complete.
    is_plain: bool = False
    # Of the table that it was read from.
    place: Place = field(default=Place(), compare=False)
    sources: tuple[Source, ...] = field(default=(), compare=False)
    columns: Mapping[str, int] = field(default_factory=dict, compare=False)
    currencies: tuple[Currency, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        estimated = sum(line.is_estimated for line in self.lines)
        return f"<Register of {len(self.lines):,} lines, {estimated:,} of them with an estimate>"

    def _repr_html_(self) -> str:
        shown = "action", "rows", "cost", "efficiency", "owner", "due", "status"
        lines = {name: [getattr(line, name) for line in self.lines] for name in shown}
        return notebook_view("Register", "", {"lines": lines}, self.warnings)

    def cell(self, line: RegisterLine, name: str) -> Place:
        """The place of one of a line's fields."""
        return line.place._replace(column=self.columns.get(name))
