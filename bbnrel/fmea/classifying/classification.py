"""The front door of `classify`: a class and cause for each row, and a copy that holds them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, announce
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.files.writing import write_file
from bbnrel.fmea.classifying.classifier import UNCLASSIFIED, Classifier
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.classifying.code_cells import is_no_entry
from bbnrel.fmea.classifying.coding import Code, code_rows, describing
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.revise import Added, Unmarked, make_copy
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.tables.editing.edits import Copy

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.results.columns import Columns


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


@dataclass(frozen=True, repr=False)
class Classification:
    """The given or suggested codes of a worksheet's rows, as `classify` gives them.

    Attributes
    ----------
    rows : DataFrame
        Each `row` with its `text`, `class_code`, `class_name`, `cause_code` and `cause_name`,
        whether these are `suggested`, and the `words` that suggested them.
    worksheet : Worksheet
        The worksheet as it was read.
    classifier : Classifier
        The classifier that the codes are from.
    warnings : tuple of InputWarning
        What was left out or not understood.

    Examples
    --------
    >>> from bbnrel.fmea import classify
    >>> classify("uncoded.csv", learn_from="fmea.xlsx")
    Classification('uncoded.csv', 9 suggested, 0 coded already, 3 uncoded)
    """

    entries: tuple[Entry, ...]
    worksheet: Worksheet
    classifier: Classifier
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        return f"Classification({self.worksheet.name!r}, {self._tally()})"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        note = "Suggestions are guesses from words: check each."
        return notebook_view(
            f"Rows: {self._tally()}.", note, {"rows": self._columns()}, self.warnings
        )

    def _tally(self) -> str:
        return (
            f"{len(self.suggested):,} suggested, {len(self.coded):,} coded already, "
            f"{len(self.uncoded):,} uncoded"
        )

    def _columns(self) -> Columns:
        from bbnrel.results.columns import from_records

        return from_records([entry._asdict() for entry in self.entries], Entry._fields)

    @property
    def rows(self) -> DataFrame:
        """Each row with its text, class, cause, whether they are `suggested`, and why."""
        from bbnrel.results.columns import frame

        return frame(self._columns())

    @property
    def suggested(self) -> list[Entry]:
        """The entries whose class or cause is a suggestion."""
        return [entry for entry in self.entries if entry.suggested]

    @property
    def coded(self) -> list[Entry]:
        """The entries whose codes all stand in the worksheet."""
        return [entry for entry in self.entries if entry.class_code and not entry.suggested]

    @property
    def uncoded(self) -> list[Entry]:
        """The entries with no class, given or suggested."""
        return [entry for entry in self.entries if not entry.class_code]

    def worksheet_copy(self, suffix: str) -> Copy:
        """The worksheet with its blank codes filled in. What a person typed is never replaced."""
        changes = {
            row.id: _new_cells(row, entry, self.classifier)
            for row, entry in zip(self.worksheet.rows, self.entries, strict=True)
        }
        added = {
            "failure_class": Added("Failure class", self.classifier.class_labels, 26),
            "code": Added("Cause code", self.classifier.cause_labels, 36),
        }
        return make_copy(self.worksheet, suffix, changes, added, keep_formulas=True)

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with the two columns of codes.

        What the copy cannot keep is raised as an `InputWarning`.

        Parameters
        ----------
        path : str or path
            An xlsx, xlsm or CSV file.

        Raises
        ------
        InputError
            The path is an input, is of another kind, or cannot be written.

        Examples
        --------
        >>> from bbnrel.fmea import classify, read_worksheet
        >>> classify("uncoded.csv").write_worksheet("coded.xlsx")
        >>> any(row.code for row in read_worksheet("coded.xlsx").rows)
        True
        """
        copy = self.worksheet_copy(Path(path).suffix.lower())
        inputs = [self.worksheet.name, *(source.name for source in self.sources)]
        write_file(path, copy.content, inputs=inputs)
        announce(copy.warnings)


def classify(
    source: FilePath | DataFrame | Worksheet,
    *,
    classifier: FilePath | Classifier = "machinery",
    learn_from: FilePath | Worksheet | Sequence[FilePath | DataFrame | Worksheet] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Classification:
    """Suggest a failure class and a cause code for each row that has none, or abstain.

    Suggestions come from the classifier's vocabulary and from the rows that are coded already,
    in this worksheet and in those of `learn_from`.

    Parameters
    ----------
    source : str, path, DataFrame or Worksheet
        The worksheet to code.
    classifier : str, path or Classifier
        "machinery", "doe", "6m" or one of your own.
    learn_from : worksheet or sequence of worksheets
        Earlier worksheets whose coded rows teach the suggestions.
    sheet : str, optional
        The one sheet to read, by name or number.
    columns : mapping, optional
        The header of each field that is not found by itself, as in ``{"cause": "Why"}``.
    encoding : str, optional
        That of a text file, if it is not detected.
    scale : str or (int, int), optional
        The lowest and highest rating, if they are not 1 and 10.

    Returns
    -------
    Classification

    Raises
    ------
    InputError
        A worksheet or the classifier cannot be read.

    Examples
    --------
    >>> from bbnrel.fmea import classify
    >>> rows = classify("uncoded.csv", learn_from=["fmea.xlsx"]).rows
    >>> int(rows["suggested"].sum()), len(rows)
    (9, 12)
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
        mend = f"Name the column with {option('columns', {'cause': 'HEADER'})}"
        warnings.append(InputWarning(problem, Place(worksheet.name), mend))
    announce(warnings)
    return Classification(entries, worksheet, tree, tuple(warnings), sources)


def _read(
    source: FilePath | DataFrame | Worksheet,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Worksheet:
    """Read the rated rows or, from a draft that has no ratings yet, all rows."""
    if isinstance(source, Worksheet):
        return source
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
    class_code = class_name = None
    if code.class_code != UNCLASSIFIED:
        class_code, class_name = code.class_code, code.class_name
    cause = code.suggested_cause
    if code.coded:
        cause = code.cause_code
    return Entry(
        row=row.id,
        text=" ".join(describing(row).split()),
        class_code=class_code,
        class_name=class_name,
        cause_code=cause or None,
        cause_name=names.get(cause),
        suggested=code.suggested or bool(code.suggested_cause),
        words=code.words,
    )


def _new_cells(row: Row, entry: Entry, classifier: Classifier) -> dict[str, str | Unmarked]:
    cells: dict[str, str | Unmarked] = {}
    has_class, has_code = not is_no_entry(row.failure_class), not is_no_entry(row.code)
    if entry.class_code and not has_class:
        label = f"{entry.class_code} {entry.class_name}"
        if classifier.find_class(row.code):
            # The class follows from the typed code, so it is no guess.
            cells["failure_class"] = Unmarked(label)
        elif not has_code:
            cells["failure_class"] = label
    if entry.cause_code and not has_code:
        cells["code"] = f"{entry.cause_code} {entry.cause_name}"
    return cells
