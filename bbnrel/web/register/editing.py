"""Edits of a register's lines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bbnrel.errors import InputError, quote
from bbnrel.web.edits import AddLine, Conflict, RemoveLine, SetCell
from bbnrel.web.register.cells import as_understood
from bbnrel.web.register.lines import FIELDS, OWN, Line


class LineEditor:
    """`renamed` maps the old names of actions to their new ones."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._lines = {line.id: line for line in lines}
        self.conflicts: list[Conflict] = []
        self.renamed: dict[str, str] = {}

    @property
    def lines(self) -> list[Line]:
        return list(self._lines.values())

    def apply(self, edit: SetCell | AddLine | RemoveLine) -> None:
        """An edit that is sent twice, as after a broken connection, does nothing more."""
        if isinstance(edit, SetCell):
            self._set(edit)
        elif isinstance(edit, AddLine):
            self._add(edit)
        else:
            self._remove(edit)

    def _set(self, edit: SetCell) -> None:
        line = self._lines.get(edit.line)
        if line is None:
            self.conflicts.append(Conflict(edit=edit, found=None))
            return
        found, cells = line.text(edit.field), _understood({edit.field: edit.value})
        expected = edit.was, as_understood(edit.field, edit.was), cells[edit.field]
        if found not in expected:
            self.conflicts.append(Conflict(edit=edit, found=found))
            return
        self._lines[line.id] = line.with_cells(cells)
        if edit.field == "action" and found:
            self.renamed[found] = cells["action"]

    def _add(self, edit: AddLine) -> None:
        if edit.line in self._lines:
            return
        line = Line(edit.line, edit.key, {}).with_cells(_understood(edit.cells))
        if edit.at is None:
            self._lines[line.id] = line
            return
        lines = self.lines
        lines.insert(edit.at, line)
        self._lines = {each.id: each for each in lines}

    def _remove(self, edit: RemoveLine) -> None:
        line = self._lines.get(edit.line)
        if line is None:
            return
        if line.origin:
            problem = "This action is in the worksheet itself, so it cannot be removed here"
            raise InputError(problem, mend="Give it the status Rejected")
        seen = line.with_cells(dict.fromkeys(line.cells, "") | _understood(edit.cells))
        if seen.cells != line.with_cells(_understood(line.cells)).cells:
            self.conflicts.append(Conflict(edit=edit, found=", ".join(line.cells.values())))
            return
        del self._lines[line.id]


def _understood(cells: Mapping[str, str]) -> dict[str, str]:
    for field in cells:
        if field not in FIELDS and not field.startswith(OWN):
            raise InputError(f"The register has no column {quote(field)}")
    return {field: as_understood(field, text) for field, text in cells.items()}
