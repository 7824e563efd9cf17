"""The edits that a page may send. Each says what it replaces, so none overwrites another unseen."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from bbnrel.tables.editing.areas import MAX_COLUMNS

Text = Annotated[str, Field(max_length=32_000)]
LineId = Annotated[str, Field(pattern=r"^\w{1,40}$")]
Choice = Text | bool | float


class SetCell(BaseModel):
    kind: Literal["cell"]
    line: LineId
    field: Text
    was: Text
    value: Text


class AddLine(BaseModel):
    """`at` is its place among the lines, which is the end if none is given."""

    kind: Literal["add"]
    line: LineId
    cells: dict[str, Text] = {}
    key: Text = ""
    at: int | None = None


class RemoveLine(BaseModel):
    kind: Literal["remove"]
    line: LineId
    cells: dict[str, Text] = {}


class SortLines(BaseModel):
    kind: Literal["sort"]


class SetOption(BaseModel):
    """One of the settings or, with `entry`, one entry of it, which a blank value removes."""

    kind: Literal["setting"]
    name: Text
    entry: Text | None = None
    was: Choice
    value: Choice


class MendCell(BaseModel):
    """A cell of the worksheet, which is changed in a copy."""

    kind: Literal["mend"]
    sheet: Text
    line: Annotated[int, Field(ge=1)]
    column: Annotated[int, Field(ge=0, lt=MAX_COLUMNS)]
    was: Text
    value: Text


class AcceptFinding(BaseModel):
    kind: Literal["accept"]
    finding: Text
    reason: Text


class RestartRegister(BaseModel):
    """Put the register's file away under another name, and begin a new one."""

    kind: Literal["restart"]


class ForgetUndone(BaseModel):
    """The user has decided on the edits that a save from another program took back."""

    kind: Literal["forget"]


LineEdit = SetCell | AddLine | RemoveLine | SortLines
Edit = Annotated[
    LineEdit | SetOption | MendCell | AcceptFinding | RestartRegister | ForgetUndone,
    Field(discriminator="kind"),
]


class Conflict(BaseModel):
    """An edit that was not made, since someone else had left `found` in its place.

    `found` is None if the line is no longer there.
    """

    edit: Edit
    found: Choice | None
