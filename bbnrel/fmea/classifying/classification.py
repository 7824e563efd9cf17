"""The front door of `classify`: a class and cause for each row, and a copy that holds them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, announce
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.files.writing import write_file
from bbnrel.fmea.classifying.classifier import UNCLASSIFIED, Classifier, load_classifier
from bbnrel.fmea.classifying.code_cells import is_no_entry
from bbnrel.fmea.classifying.coding import Code, code_rows, describing
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.worksheet import Row, Worksheet

if TYPE_CHECKING:
    from pandas import DataFrame


class Entry(NamedTuple):
    """A row's codes, None where there is none. `words` are those that led to a suggestion."""

    row: str
    text: str
    class_code: str | None
    class_name: str | None
    cause_code: str | None
    cause_name: str | None
    suggested: bool
    words: tuple[str, ...]


@dataclass(frozen=True)
class Classification:
    """The given or suggested codes of a worksheet's rows."""

    _entries: tuple[Entry, ...] = field(repr=False)
    worksheet: Worksheet = field(repr=False)
    classifier: Classifier = field(repr=False)
    warnings: tuple[InputWarning, ...] = ()
    _sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def rows(self) -> DataFrame:
        """Each row with its text, class, cause, whether they are `suggested`, and why."""
        import pandas as pd

        return pd.DataFrame(list(self._entries), columns=list(Entry._fields))

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with the two columns of codes, as xlsx, xlsm or CSV."""
        inputs = [source.name for source in self._sources]
        write_file(path, coded_copy(self, Path(path).suffix.lower()), inputs=inputs)


def classify(
    source: FilePath | DataFrame,
    *,
    classifier: FilePath | Classifier = "machinery",
    learn_from: FilePath | Sequence[FilePath | DataFrame] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Classification:
    """Suggest a failure class and a cause code for each row that has none, or abstain.

    Suggestions come from the classifier's vocabulary and from the rows that are coded already,
    in this worksheet and in those of `learn_from`.

    Raises:
        InputError: a worksheet or the classifier cannot be read.
    """
    if isinstance(learn_from, str) or not isinstance(learn_from, Sequence):
        learn_from = [learn_from]
    with tracking():
        tree = load_classifier(classifier)
        worksheet = _read(source, sheet=sheet, columns=columns, encoding=encoding, scale=scale)
        earlier = [_read(other) for other in learn_from]
        sources = tracked()
    coding = code_rows(worksheet, tree, learn_from=earlier)
    names = {cause.code: cause.name for cause in tree.causes}
    entries = tuple(_entry(*pair, names) for pair in zip(worksheet.rows, coding.codes, strict=True))
    warnings = [found for read in (worksheet, *earlier) for found in read.warnings]
    warnings += coding.warnings
    if not any(entry.text or entry.class_code for entry in entries):
        problem = "No row has a cause or a failure mode, so there is nothing to suggest from"
        mend = 'Name the column with --column cause="HEADER"'
        warnings.append(InputWarning(problem, Place(worksheet.name), mend))
    announce(warnings)
    return Classification(entries, worksheet, tree, tuple(warnings), sources)


def _read(
    source: FilePath | DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Worksheet:
    """Read the rated rows or, from a draft that has no ratings yet, all rows."""
    read = partial(
        read_worksheet, source, sheet=sheet, columns=columns, encoding=encoding, scale=scale
    )
    try:
        return read()
    except InputError:
        with suppress(InputError):
            draft = read(unrated=True)
            if any(row.cause for row in draft.rows) and not any(row.rated for row in draft.rows):
                return draft
        raise


def _entry(row: Row, code: Code, names: Mapping[str, str]) -> Entry:
    group, name = (None, None) if code.class_code == UNCLASSIFIED else code[:2]
    cause = code.cause_code if code.coded else code.suggested_cause
    suggested = code.suggested or bool(code.suggested_cause)
    text = " ".join(describing(row).split())
    return Entry(row.id, text, group, name, cause or None, names.get(cause), suggested, code.words)


def coded_copy(result: Classification, suffix: str) -> bytes:
    """The worksheet with its blank codes filled in. What a person typed is never replaced."""
    from bbnrel.fmea.revise import Added, Unmarked, revised_copy

    tree = result.classifier
    changes: dict[str, dict[str, str | Unmarked]] = {}
    for row, entry in zip(result.worksheet.rows, result._entries, strict=True):
        cells = changes[row.id] = {}
        given_class, given_code = not is_no_entry(row.failure_class), not is_no_entry(row.code)
        if entry.class_code and not given_class:
            label = f"{entry.class_code} {entry.class_name}"
            if tree.find_class(row.code):
                cells["failure_class"] = Unmarked(label)
            elif not given_code:
                cells["failure_class"] = label
        if entry.cause_code and not given_code:
            cells["code"] = f"{entry.cause_code} {entry.cause_name}"
    added = {
        "failure_class": Added("Failure class", tree.class_labels, 26),
        "code": Added("Cause code", tree.cause_labels, 36),
    }
    return revised_copy(result.worksheet, suffix, changes, added)
