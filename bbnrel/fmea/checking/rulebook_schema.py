"""The keys of a rule file."""

from __future__ import annotations

from datetime import date
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from bbnrel.files.schema import FileSchema, Schema


def _as_list(given: Any) -> Any:
    if given is None:
        return []
    if isinstance(given, str | int):
        return [given]
    return given


Names = Annotated[list[str], BeforeValidator(_as_list)]


class Entry(Schema):
    rule: str
    reason: str
    rows: Names = Field(default_factory=list)
    step: str | None = None
    mode: str | None = None
    effect: str | None = None
    cause: str | None = None
    action: str | None = None
    control: str | None = None
    until: str | date | None = None


class RuleFile(FileSchema):
    off: Names = Field(default_factory=list)
    accept: Annotated[list[Entry], BeforeValidator(_as_list)] = Field(default_factory=list)
