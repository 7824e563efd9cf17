"""An open study: its state for the views, and its edits, each saved before it is answered."""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from pydantic import ValidationError

from bbnrel.decision.request import Request
from bbnrel.errors import InputError, Place, quote
from bbnrel.fmea.checking.findings import Finding
from bbnrel.planning.worksheet import advice_of
from bbnrel.study.actions.reach import ActionOptions, read_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.register.keys import digest, write_key
from bbnrel.study.study import Study
from bbnrel.web import edits
from bbnrel.web.folder import REGISTER, RULES, Record, SaveError, Settings, StudyFolder
from bbnrel.web.mending import mend
from bbnrel.web.register.editing import LineEditor
from bbnrel.web.register.lines import Line, from_file, header_of, lines_of, with_set_aside
from bbnrel.web.register.order import worst_first
from bbnrel.web.register.undoing import Typing
from bbnrel.web.state import Memo, State

_OVERWRITTEN = "actions-replaced.csv"


def finding_id(finding: Finding) -> str:
    return digest(finding.rule, "r".join(finding.rows), finding.message)


class Desk:
    def __init__(self, folder: StudyFolder) -> None:
        self.folder = folder
        self._memo = Memo()
        self._lock = threading.RLock()
        # Where each line's rows stood, while the worksheet is read in a new way and is refused.
        self._places: dict[str, list[Place]] = {}
        # The register as it was found or last written here, until another program saves it.
        self._written: tuple[bytes, Sequence[Line]] | None = None
        if found := folder.read(REGISTER):
            self._written = found, ()
        self._typing = Typing()
        self._undone: list[dict[str, object]] = []

    def state(self) -> State:
        with self._lock:
            # A file that is half saved, or a full disk, is met again by the next request.
            with suppress(InputError):
                self._notice_outside_save()
            stamp = self.folder.stamp()
            record, register = self.folder.record(), self.folder.read(REGISTER)
            return State(self.folder, record, register, stamp, self._memo, tuple(self._undone))

    def _notice_outside_save(self) -> None:
        """A spreadsheet program saves the file as it opened it, without the later edits."""
        if self._written is None or self._written[0] == self.folder.read(REGISTER):
            return
        content, ours = self._written
        self.folder.add(_OVERWRITTEN, content)
        names = {line.id: line.text("action") or f"row {line.text('rows')}" for line in ours}
        for edit in self._typing.undone(ours, from_file(self.folder.path / REGISTER)):
            label = "a new line"
            if isinstance(edit, edits.SetCell):
                label = f"{header_of(edit.field)} of “{names[edit.line]}”"
            self._undone.append(edit.model_dump() | {"label": label})
        self._written = None

    def apply(self, batch: Sequence[edits.Edit]) -> list[edits.Conflict]:
        """Make and save the edits, and give those that would have overwritten someone else's."""
        conflicts = []
        with self._lock:
            self._check_reach()
            options = [edit for edit in batch if isinstance(edit, edits.SetOption)]
            mends = [edit for edit in batch if isinstance(edit, edits.MendCell)]
            if options or mends:
                conflicts += self._edit_reading(options, mends)
            if of_lines := [edit for edit in batch if isinstance(edit, edits.LineEdit)]:
                conflicts += self._edit_lines(of_lines)
            for edit in batch:
                if isinstance(edit, edits.AcceptFinding):
                    self._accept(edit)
                elif isinstance(edit, edits.RestartRegister):
                    self._restart()
                elif isinstance(edit, edits.ForgetUndone):
                    self._undone = []
        return conflicts

    def _check_reach(self) -> None:
        """A network drive or a locked file may come back, so the page is to keep the edit."""
        try:
            self.folder.record()
            self.folder.read(REGISTER)
        except InputError as error:
            raise SaveError(error.problem, error.place, error.mend) from None

    def add_revision(self, name: str, data: bytes) -> None:
        with self._lock:
            record = self.folder.record()
            self.folder.keep(record.model_copy(update={"revision": self.folder.add(name, data)}))

    def carry_on(self, earlier: State) -> None:
        """Take over the register and the accepted findings of a study of an earlier revision."""
        with self._lock:
            state = self.state()
            if state.register is not None:
                raise InputError("This study has a register of its own already")
            if earlier.register is not None:
                typed = earlier.advice(Request()).register
                reach, _ = read_actions(state.coded(), ActionOptions(typed))
                lines = lines_of(advice_of(Study(Analysis(reach), safety_first=True)).register)
                lines = with_set_aside(lines, earlier.lines(), earlier.draft().set_aside)
                self._save(state, worst_first(state.draft(lines)))
            if (rules := earlier.folder.read(RULES)) and not state.rules:
                self.folder.write(RULES, rules)

    def _edit_reading(
        self, options: Sequence[edits.SetOption], mends: Sequence[edits.MendCell]
    ) -> list[edits.Conflict]:
        before = self.state()
        settings, conflicts = _with_options(before.settings, options)
        record = before.record.model_copy(update={"settings": settings})
        is_reread = bool(mends) or replace(before, record=record).reading != before.reading
        if is_reread and before.register is not None and not self._places:
            with suppress(InputError):
                draft = before.draft()
                self._places = {
                    line.id: [row.place._replace(file="") for row in draft.rows_of(line)]
                    for line in draft.lines
                }
        if mends:
            record, more = mend(replace(before, record=record), mends)
            conflicts += more
        if record != before.record:
            self.folder.keep(record)
        if self._places:
            self._follow_rows()
        return conflicts

    def _follow_rows(self) -> None:
        """A row that is read with other texts, or under another name, keeps its lines."""
        state = self.state()
        try:
            rows = {row.place._replace(file=""): row for row in state.coded().worksheet.rows}
            lines = []
            for line in state.lines():
                places = self._places.get(line.id)
                if places and all(place in rows for place in places):
                    own = [rows[place] for place in places]
                    line = replace(line, key=f"{line.origin} {write_key(own, None)}".strip())
                    line = line.with_cells({"rows": ", ".join(row.id for row in own)})
                lines.append(line)
            self._save(state, lines)
        except SaveError:
            raise
        except InputError:
            return
        self._places = {}

    def _edit_lines(self, batch: Sequence[edits.LineEdit]) -> list[edits.Conflict]:
        state = self.state()
        editor = LineEditor(state.lines())
        for edit in batch:
            if not isinstance(edit, edits.SortLines):
                editor.apply(edit)
        lines = editor.lines
        if any(isinstance(edit, edits.SortLines) for edit in batch):
            lines = worst_first(state.draft(lines))
        if lines != state.lines():
            self._save(state, lines, editor.renamed)
        return editor.conflicts

    def _save(
        self, state: State, lines: Sequence[Line], renamed: Mapping[str, str] | None = None
    ) -> None:
        """A cell that moves between the two files is in one of them whenever the server dies."""
        draft, record = state.draft(lines), state.record
        both = dict(record.set_aside)
        for name, cells in draft.set_aside.items():
            both[name] = both.get(name, {}) | cells
        record = self._keep(record, set_aside=both)
        if state.register is None or list(draft.kept) != state.filed_lines():
            content = draft.content
            if self.folder.read(REGISTER) != state.register:
                problem = "Another program has just changed the register"
                raise SaveError(problem, Place(str(self.folder.path / REGISTER)))
            self.folder.write(REGISTER, content)
            self._written = content, draft.kept
            self._typing.note(state.lines(), draft.lines)
            self._memo.get("filed", content, lambda: list(draft.kept))
        names = renamed or {}
        terms = {names.get(name, name): term for name, term in record.settings.terms.items()}
        settings = record.settings.model_copy(update={"terms": terms})
        self._keep(record, set_aside=draft.set_aside, settings=settings)

    def _keep(self, record: Record, **changes: object) -> Record:
        changed = record.model_copy(update=changes)
        if changed != record:
            self.folder.keep(changed)
        return changed

    def _accept(self, edit: edits.AcceptFinding) -> None:
        audit = self.state().audit()
        for finding in (*audit.findings, *audit.accepted):
            if finding_id(finding) != edit.finding:
                continue
            if not finding.reason:
                audit.accept(finding, edit.reason, self.folder.path / RULES)
            elif finding.reason != edit.reason.strip():
                raise InputError(f"It was accepted meanwhile, for {quote(finding.reason)}")
            return
        raise InputError("This finding is no longer there")

    def _restart(self) -> None:
        state = self.state()
        if state.register is not None:
            self.folder.add("actions-earlier.csv", state.register)
            self._written, self._undone = None, []
            try:
                (self.folder.path / REGISTER).unlink()
            except OSError as error:
                problem = f"The register cannot be put away ({error.strerror})"
                raise SaveError(problem, Place(str(self.folder.path / REGISTER))) from None


def _with_options(
    settings: Settings, options: Sequence[edits.SetOption]
) -> tuple[Settings, list[edits.Conflict]]:
    values, conflicts = settings.model_dump(), []
    for edit in options:
        found = values.get(edit.name)
        if found is None or isinstance(found, dict) == (edit.entry is None):
            raise InputError(f"There is no setting {quote(edit.name)}")
        if edit.entry is not None:
            found = found.get(edit.entry, "")
        if found not in (edit.was, edit.value):
            conflicts.append(edits.Conflict(edit=edit, found=found))
        elif edit.entry is None:
            values[edit.name] = edit.value
        elif edit.value:
            values[edit.name][edit.entry] = edit.value
        else:
            values[edit.name].pop(edit.entry, None)
    try:
        return Settings.model_validate(values), conflicts
    except ValidationError as error:
        raise InputError(f"The setting cannot be used: {error.errors()[0]['msg']}") from None
