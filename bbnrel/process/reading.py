"""From a worksheet file to its coded rows, and from those to a process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputError, InputWarning, Place, check_choice
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.classifying.coding import Code, code_rows
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.loss.model import LossProcess
from bbnrel.process.model import ModelOptions, Process, as_it_is_now
from bbnrel.process.occurrence import OccurrenceProcess
from bbnrel.process.share import ShareProcess
from bbnrel.process.tables import RatingTables

if TYPE_CHECKING:
    from pandas import DataFrame

# The one place where a model is chosen by its name.
MODELS: dict[str, type[Process]] = {
    "share": ShareProcess,
    "occurrence": OccurrenceProcess,
    "loss": LossProcess,
}


@dataclass(frozen=True)
class CodedWorksheet:
    """A worksheet with a `Code` for each row. `min_severity` leaves the `included` rows.

    `reading` and `modelling` are the options that would read a later revision in the same way.
    """

    worksheet: Worksheet
    classifier: Classifier
    codes: tuple[Code, ...]
    model: type[Process]
    basis: Mapping[str, Any]
    included: tuple[int, ...]
    warnings: tuple[InputWarning, ...]
    reading: Mapping[str, Any]
    modelling: Mapping[str, Any]

    @property
    def tables(self) -> RatingTables | None:
        tables: RatingTables | None = self.basis["tables"]
        return tables

    def process(self, indices: Iterable[int] | None = None) -> Process:
        """The included rows, or the ones at these indices, as first rated."""
        if indices is None:
            indices = self.included
        chosen = tuple(indices)
        return self.model.build(
            [self.worksheet.rows[index] for index in chosen],
            [self.codes[index] for index in chosen],
            self.worksheet.scales,
            **self.basis,
        )

    def by_loss_index(self, rating_tables: FilePath | None = None) -> CodedWorksheet:
        """The same worksheet under the loss index, which every worksheet has."""
        return self.by_loss(LossMeasure.index(self.worksheet.scales, rating_tables))

    def by_loss(self, measure: LossMeasure) -> CodedWorksheet:
        return replace(
            self, model=LossProcess, basis={"tables": measure.tables, "measure": measure}
        )

    def reopened(self) -> CodedWorksheet:
        """The same worksheet with every done action open again."""
        rows = tuple(replace(row, done=False) for row in self.worksheet.rows)
        return replace(self, worksheet=replace(self.worksheet, rows=rows))


def read_coded(
    source: FilePath | DataFrame | Worksheet,
    *,
    model: str = "share",
    classifier: FilePath | Classifier = "machinery",
    rating_tables: FilePath | None = None,
    failure_cost: float | None = None,
    volume: float | None = None,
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
    check_choice("model", model, list(MODELS))
    kind = MODELS[model]
    if rating_tables and kind.relative:
        mend = f"Add {option('model', 'occurrence')}"
        raise InputError(f"The {model} model uses no rating tables", mend=mend)
    tree = load_classifier(classifier)
    if group_by:
        keep = (*keep, group_by)
    reading: dict[str, Any] = {"sheet": sheet, "columns": columns, "encoding": encoding}
    reading |= {"scale": scale, "keep": keep}
    worksheet = read_worksheet(source, **reading)
    earlier = [read_worksheet(path) for path in learn_from]
    coding = code_rows(worksheet, tree, suggest=suggest, learn_from=earlier, group_by=group_by)
    warnings = (*worksheet.warnings, *coding.warnings)
    basis = kind.basis(worksheet, ModelOptions(rating_tables, failure_cost, volume))
    if tables := basis["tables"]:
        warnings += tables.warnings
    included = _severe_enough(worksheet, min_severity)
    modelling = {
        "model": model,
        "classifier": tree,
        "rating_tables": rating_tables,
        "failure_cost": failure_cost,
        "volume": volume,
        "min_severity": min_severity,
        "group_by": group_by,
    }
    return CodedWorksheet(
        worksheet, tree, coding.codes, kind, basis, included, warnings, reading, modelling
    )


def read_process(
    source: FilePath | DataFrame | Worksheet, **options: Any
) -> tuple[Process, tuple[InputWarning, ...]]:
    """A worksheet's process as it is now, with the warnings. Options are those of `read_coded`."""
    coded = read_coded(source, **options)
    return as_it_is_now(coded.process()).in_probabilities, coded.warnings


def _severe_enough(worksheet: Worksheet, least: float | None) -> tuple[int, ...]:
    severities = [row.ratings.severity for row in worksheet.rows]
    if least is None:
        return tuple(range(len(severities)))
    included = tuple(index for index, severity in enumerate(severities) if severity >= least)
    if not included:
        raise InputError(
            f"No row has a severity of {least:g} or more; the highest is {max(severities):g}",
            Place(worksheet.name),
            f"Lower {option('min_severity')}",
        )
    return included
