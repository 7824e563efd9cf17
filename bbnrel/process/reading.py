"""From a worksheet file to its coded rows, and from those to a process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, get_args

from bbnrel.errors import InputError, InputWarning, Place, check_choice
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.classifying.coding import Code, code_rows
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.process.model import Model, Process, as_it_is_now, build_process
from bbnrel.process.tables import RatingTables, load_tables

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class CodedWorksheet:
    """A worksheet with a `Code` for each row. `kept` are the rows that `min_severity` leaves."""

    worksheet: Worksheet
    classifier: Classifier
    codes: tuple[Code, ...]
    tables: RatingTables | None
    kept: tuple[int, ...]
    warnings: tuple[InputWarning, ...]

    def process(self, indices: Iterable[int] | None = None) -> Process:
        """The kept rows, or the ones at these indices, as first rated."""
        chosen = tuple(self.kept if indices is None else indices)
        return build_process(
            [self.worksheet.rows[index] for index in chosen],
            [self.codes[index] for index in chosen],
            scale=self.worksheet.scale,
            tables=self.tables,
        )


def read_coded(
    source: FilePath | DataFrame,
    *,
    model: str = "share",
    classifier: FilePath | Classifier = "machinery",
    rating_tables: FilePath | None = None,
    min_severity: float | None = None,
    suggest: bool = True,
    learn_from: Sequence[FilePath] = (),
    group_by: str | None = None,
    keep: Sequence[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> CodedWorksheet:
    """Read a worksheet, code its rows, and load the tables that its model needs."""
    check_choice("model", model, get_args(Model))
    if rating_tables and model == "share":
        raise InputError("The share model uses no rating tables", mend="Add --model occurrence")
    tree = load_classifier(classifier)
    keep = (*keep, group_by) if group_by else keep
    worksheet = read_worksheet(
        source, sheet=sheet, columns=columns, encoding=encoding, scale=scale, keep=keep
    )
    earlier = [read_worksheet(path) for path in learn_from]
    coding = code_rows(worksheet, tree, suggest=suggest, learn_from=earlier, group_by=group_by)
    tables = load_tables(rating_tables, scale=worksheet.scale) if model == "occurrence" else None
    warnings = (*worksheet.warnings, *coding.warnings, *(tables.warnings if tables else ()))
    kept = _severe_enough(worksheet, min_severity)
    return CodedWorksheet(worksheet, tree, coding.codes, tables, kept, warnings)


def read_process(
    source: FilePath | DataFrame, **options: Any
) -> tuple[Process, tuple[InputWarning, ...]]:
    """A worksheet's process as it is now, with the warnings. Options are those of `read_coded`."""
    coded = read_coded(source, **options)
    return as_it_is_now(coded.process()), coded.warnings


def _severe_enough(worksheet: Worksheet, least: float | None) -> tuple[int, ...]:
    severities = [row.ratings.severity for row in worksheet.rows]
    kept = tuple(i for i, severity in enumerate(severities) if least is None or severity >= least)
    if not kept:
        raise InputError(
            f"No row has a severity of {least:g} or more; the highest is {max(severities):g}",
            Place(worksheet.name),
            "Lower --min-severity",
        )
    return kept
