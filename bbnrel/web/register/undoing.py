"""What a spreadsheet program undoes when it saves the register as it had opened it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from bbnrel.web.edits import AddLine, SetCell
from bbnrel.web.register.lines import Line


class Typing:
    """Remembers what the page's edits have replaced, and so knows it when it comes back."""

    def __init__(self) -> None:
        self._replaced: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._added: set[str] = set()

    def note(self, before: Sequence[Line], after: Sequence[Line]) -> None:
        earlier = {line.id: line for line in before}
        for line in after:
            old = earlier.get(line.id)
            if old is None:
                self._added.add(line.id)
            elif old.cells != line.cells:
                for field in old.cells.keys() | line.cells.keys():
                    if old.text(field) != line.text(field):
                        self._replaced[line.id, field].add(old.text(field))

    def undone(self, ours: Sequence[Line], theirs: Sequence[Line]) -> list[SetCell | AddLine]:
        """The edits that would put back what was typed. A value that is new in `theirs` stays."""
        saved = {line.id: line for line in theirs}
        edits: list[SetCell | AddLine] = []
        for line in ours:
            other = saved.get(line.id)
            if other is None:
                if line.id in self._added:
                    cells = dict(line.cells)
                    edits.append(AddLine(kind="add", line=line.id, key=line.key, cells=cells))
                continue
            for field in {**line.cells, **other.cells}:
                was, value = other.text(field), line.text(field)
                if was != value and was in self._replaced.get((line.id, field), ()):
                    edit = SetCell(kind="cell", line=line.id, field=field, was=was, value=value)
                    edits.append(edit)
        return edits
