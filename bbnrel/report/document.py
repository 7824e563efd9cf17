"""What a command has to say, in the form that every output is made from."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from bbnrel.errors import InputWarning
from bbnrel.files.reading import Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

# How a value is shown. Values stay raw: `percent` and `ppm` hold fractions of 1, `probability`
# keeps small values readable, `rough` is an estimate that deserves no more than whole units or
# two digits, `loss` one that deserves three, and None or NaN is an empty cell.
Kind = Literal[
    "text", "integer", "number", "rough", "probability", "percent", "ppm", "money", "loss", "date"
]


@dataclass(frozen=True)
class Fact:
    """One headline figure."""

    label: str
    value: object
    kind: Kind = "number"
    note: str = ""


@dataclass(frozen=True)
class Column:
    """A table's column; `terminal=False` keeps it for the page, the workbook and the CSV.

    In a terminal that is too narrow for the table, a column marked `below` goes under each row.
    `order` lists the words of a graded column, worst first, so that a page sorts by grade.
    """

    header: str
    values: Sequence[Any] | NDArray[Any]
    kind: Kind = "text"
    terminal: bool = True
    below: bool = False
    order: tuple[str, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Chart:
    """A native workbook chart of the columns with these headers."""

    kind: Literal["bar", "line", "step"]
    x: str
    y: tuple[str, ...]


@dataclass(frozen=True)
class ReportTable:
    """A table. `name` names its sheet; the terminal shows its first `lines` without `--all`.

    `remarks` are for the terminal alone: a line under each row, for what its columns leave out.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    lines: int = 10
    note: str = ""
    chart: Chart | None = None
    remarks: Sequence[str] = field(default=(), kw_only=True)
    remarks_in_summary: bool = field(default=True, kw_only=True)
    # Whether the summary, too, wraps a long text instead of cutting it.
    wrapped: bool = field(default=False, kw_only=True)

    def __len__(self) -> int:
        return len(self.columns[0].values)


@dataclass(frozen=True)
class Figure:
    """A picture, drawn only when asked for. `name` is what `--figure` takes; `size` is inches."""

    name: str
    title: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = (8.0, 4.5)


@dataclass(frozen=True)
class Report:
    """A command's result.

    `answer` leads every output, in plain sentences. `notes` say what the figures mean and are
    shown everywhere; `assumptions` are left out of the short terminal summary. The first table
    is the one that a CSV holds, and the first figure is the default one. `data` gives the JSON
    keys. `exports` maps an extension such as ".xdsl" to a writer of the command's own, which
    goes before the common one. `exceeded` means exit status 1. `slow_tables` gives further
    tables for a workbook, which the terminal should not have to wait for.
    """

    title: str
    answer: tuple[str, ...]
    data: Callable[[], Mapping[str, object]]
    facts: tuple[Fact, ...] = ()
    tables: tuple[ReportTable, ...] = ()
    figures: tuple[Figure, ...] = ()
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()
    exports: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    exceeded: bool = False
    slow_tables: Callable[[], tuple[ReportTable, ...]] = tuple
    # By extension, what that export loses or changes. It is asked only when one is written.
    export_warnings: Mapping[str, Callable[[], Sequence[InputWarning]]] = field(
        default_factory=dict
    )
    # The contents of files that the command's own flags name, to be written with the outputs.
    files: Mapping[str, bytes] = field(default_factory=dict, kw_only=True)
