"""Finding the rows and causes that a user names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from bbnrel.errors import InputError, Place, listing, nearest, quote
from bbnrel.fmea.classifying.classifier import Cause, Classifier
from bbnrel.fmea.classifying.coding import Code, text_key
from bbnrel.fmea.worksheet import Row


class RowFinder:
    """Indices into `rows`, by a row's id or by its cause."""

    def __init__(self, rows: Sequence[Row], codes: Sequence[Code], classifier: Classifier) -> None:
        self._rows, self._codes, self._classifier = rows, codes, classifier

    @cached_property
    def _ids(self) -> dict[str, int]:
        exact = {row.id: index for index, row in enumerate(self._rows)}
        return {name.casefold(): index for name, index in exact.items()} | exact

    @cached_property
    def _causes(self) -> dict[str, list[int]]:
        members: dict[str, list[int]] = {}
        for index, code in enumerate(self._codes):
            members.setdefault(code.cause_code, []).append(index)
        uncoded = (indices for indices in members.values() if not self._codes[indices[0]].coded)
        by_text = {text_key(self._rows[indices[0]].cause): indices for indices in uncoded}
        by_text.pop("", None)
        return by_text | {text_key(code): indices for code, indices in members.items()}

    def _index(self, name: str) -> int | None:
        # pandas writes row 35 as 35.0 in a column that has blanks.
        loose = name.strip().casefold()
        spellings = name, loose, loose.removesuffix(".0")
        return next((self._ids[each] for each in spellings if each in self._ids), None)

    def row(self, name: str, place: Place | None = None) -> int:
        index = self._index(name)
        if index is None:
            mend = nearest(name, (row.id for row in self._rows))
            raise InputError(f"The worksheet has no rated row {quote(name)}", place, mend)
        return index

    def rows(self, names: str, place: Place | None = None) -> list[int]:
        """One row, or several as in "35, 32". A bare comma may be a decimal mark, as in 3,5."""
        parts = [names] if self._index(names) is not None else re.split(r"\s*;\s*|,\s+", names)
        return [self.row(name, place) for name in parts]

    def cause(self, name: str, place: Place | None = None) -> list[int]:
        """The rows of the cause with this code or name, or of an uncoded one with this text."""
        found = self._causes.get(text_key(name))
        if not found and (known := self._classifier.find(name)):
            found = self._causes.get(text_key(known.code))
            part = _sub_cause(known, name)
            if part and any(_sub_cause(known, self._rows[at].code) != part for at in found or ()):
                problem = f"{part} is only a part of the cause {known.code}, which counts as one"
                raise InputError(problem, place, f"Name {known.code} if all its rows are meant")
        if not found:
            codes = list(dict.fromkeys(code.cause_code for code in self._codes))
            problem = f"The worksheet has no rated row with the cause {quote(name)}"
            raise InputError(problem, place, f"Its causes are {listing(sorted(codes), limit=20)}")
        return found


def _sub_cause(cause: Cause, text: str) -> str | None:
    """The code of the sub-cause that a text names, if any."""
    key = text_key(text)
    named = (
        sub.code
        for sub in cause.sub_causes
        if key == text_key(sub.name) or key.startswith(text_key(sub.code))
    )
    return max(named, key=len, default=None)
