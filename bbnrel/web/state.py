"""A study as its files stand at one moment, and what the library makes of it.

The files are the only truth. What is slow is remembered for as long as its inputs are the same.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from bbnrel.decision.request import Request
from bbnrel.errors import InputError, check_range
from bbnrel.files.reading import Source
from bbnrel.fmea.checking.audit import Audit, check, read_whole
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.planning.worksheet import WorksheetAdvice, advice_of
from bbnrel.process.reading import CodedWorksheet, read_coded
from bbnrel.study.comparing.review import Review, compare
from bbnrel.study.plans import WorksheetPlanner
from bbnrel.study.study import Study
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.web.folder import REGISTER, RULES, Record, Settings, StudyFolder
from bbnrel.web.register.cells import read_number
from bbnrel.web.register.draft import Draft, settle
from bbnrel.web.register.lines import Line, completed, from_file, lines_of
from bbnrel.web.register.order import worst_first

Value = TypeVar("Value")


class Memo:
    """The last value of each kind, with the inputs that it was made from."""

    def __init__(self) -> None:
        self._values: dict[str, tuple[object, Any]] = {}

    def get(self, kind: str, inputs: object, make: Callable[[], Value]) -> Value:
        known = self._values.get(kind)
        if known is None or known[0] != inputs:
            known = self._values[kind] = inputs, make()
        value: Value = known[1]
        return value


@dataclass(frozen=True, eq=False)
class State:
    """`register` holds the bytes of that file, and is None until something has been typed.

    `undone` holds the edits that a save from another program has taken back.
    """

    folder: StudyFolder
    record: Record
    register: bytes | None
    stamp: str
    memo: Memo
    undone: Sequence[dict[str, object]] = ()

    @property
    def settings(self) -> Settings:
        return self.record.settings

    @property
    def path(self) -> Path:
        return self.folder.path / self.record.worksheet

    @property
    def reading(self) -> dict[str, Any]:
        """The library's options for reading the worksheet."""
        names = ("sheet", "columns", "encoding", "scale")
        return {name: value for name in names if (value := getattr(self.settings, name))}

    @property
    def sheet_inputs(self) -> object:
        return self.path, self.folder.signature(self.record.worksheet), self.reading

    @property
    def rules(self) -> Path | None:
        if self.folder.signature(RULES):
            return self.folder.path / RULES
        return None

    def book(self) -> Book:
        encoding = self.settings.encoding or None
        return self.memo.get(
            "book", self.sheet_inputs, lambda: open_book(self.path, encoding=encoding)
        )

    def coded(self, model: str | None = None) -> CodedWorksheet:
        name = model or self.settings.model
        return self.memo.get(
            name,
            self.sheet_inputs,
            lambda: read_coded(self.path, model=name, suggest=False, **self.reading),
        )

    def whole(self) -> Worksheet:
        """The worksheet with its unrated rows too."""
        return self.memo.get(
            "whole", self.sheet_inputs, lambda: read_whole(self.path, **self.reading)
        )

    def audit(self) -> Audit:
        inputs = self.sheet_inputs, self.folder.signature(RULES), date.today()
        return self.memo.get("audit", inputs, lambda: check(self.whole(), rules=self.rules))

    def review(self) -> Review:
        name = self.record.revision
        inputs = self.audit(), name, self.folder.signature(name)
        return self.memo.get(
            "review",
            inputs,
            lambda: compare(self.path, self.folder.path / name, rules=self.rules, **self.reading),
        )

    def fresh_lines(self) -> list[Line]:
        """The register before anything is typed."""

        def make() -> list[Line]:
            coded = self.coded("loss")
            bare = settle([], coded).analysis
            lines = lines_of(advice_of(Study(bare, safety_first=True)).register)
            return worst_first(settle(lines, coded, is_typed=False))

        return self.memo.get("fresh", self.sheet_inputs, make)

    def filed_lines(self) -> list[Line]:
        if self.register is None:
            return []
        return self.memo.get("filed", self.register, lambda: from_file(self.folder.path / REGISTER))

    def lines(self) -> list[Line]:
        """The lines as typed. A cell that has been filled in the file goes before one set aside."""
        if self.register is None:
            return self.fresh_lines()
        inputs = self.sheet_inputs, self.register, self.record.set_aside
        return self.memo.get("lines", inputs, self._typed_lines)

    def _typed_lines(self) -> list[Line]:
        aside = self.record.set_aside
        lines = list(self.filed_lines())
        for at, line in enumerate(lines):
            if line.id in aside:
                lines[at] = replace(line, cells={**aside[line.id], **line.cells})
        return completed(lines, self.fresh_lines())

    def draft(self, lines: Sequence[Line] | None = None) -> Draft:
        """The draft of the study's own lines, or of these, which are about to be saved."""
        is_typed = lines is not None or self.register is not None
        if lines is None:
            lines = self.lines()
        typed = list(lines)
        inputs = self.sheet_inputs, self.settings.model, is_typed, typed
        return self.memo.get(
            "draft", inputs, lambda: settle(typed, self.coded(), is_typed=is_typed)
        )

    def budget(self) -> float | None:
        """Raises InputError if what was typed is no amount."""
        try:
            budget = read_number("cost", self.settings.budget)
        except InputError as error:
            raise InputError(f"The budget {error.problem}", mend=error.mend) from None
        check_range("The budget", budget)
        return budget

    def terms(self, kind: str) -> list[str]:
        """The actions that are forced or ruled out, as far as they are still there."""
        names = set(self.draft().analysis.actions["name"])
        return [
            name for name, term in self.settings.terms.items() if term == kind and name in names
        ]

    def request(self) -> Request:
        budget = self.budget()
        if budget is None:
            return Request()
        return Request(
            budget,
            force=self.terms("force"),
            exclude=self.terms("exclude"),
            time_limit=self.settings.time_limit,
        )

    def brief_advice(self) -> WorksheetAdvice:
        """The same plan as in `advice`, with no other plan to compare it with."""
        advice, request = self.advice(Request()), self.request()
        if not request.asks_for_plan:
            return advice
        study = replace(advice.study, request=request)
        planner = WorksheetPlanner(study.analysis, request, safety_first=study.safety_first)
        return replace(advice, study=study, plan=planner.plan_alone(request.budget, None))

    def advice(self, request: Request | None = None) -> WorksheetAdvice:
        """What `plan` gives on the study's files, without reading the worksheet again."""
        draft, safety_first = self.draft(), self.settings.safety_first
        asked = request or self.request()

        def make() -> WorksheetAdvice:
            sources = [self.book().source]
            if self.register is not None:
                sources.append(Source(str(self.folder.path / REGISTER), self.register))
            study = Study(
                draft.analysis,
                asked,
                sources=tuple(filter(None, sources)),
                warnings=draft.warnings,
                safety_first=safety_first,
            )
            return advice_of(study)

        return self.memo.get(f"advice {asked.asks_for_plan}", (draft, asked, safety_first), make)
