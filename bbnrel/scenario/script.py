"""A scenario file, or the dict that stands for one, and the models that it names."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbnrel.errors import InputError, quote, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.files.schema import validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.planning.kinds import MODEL_KEYS, kind_of
from bbnrel.process.reading import read_coded
from bbnrel.scenario.schema import ScenarioFile, SystemFile
from bbnrel.scenario.systems import SystemScript
from bbnrel.study.actions.reach import ActionOptions, read_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.study import Study

_READING = {"model", "min_severity", "sheet", "columns", "encoding", "scale"}
_READING |= {"failure_cost", "volume"}
_BESIDE_A_STUDY = {"version", "worksheet", "scenarios", "time_limit"}


@dataclass(frozen=True, eq=False)
class Script:
    """The checked `keys`. `objects` holds the DataFrames or the study given in place of paths."""

    keys: ScenarioFile
    document: Document
    folder: Path
    objects: Mapping[str, Any]

    def study(self) -> Study:
        """The baseline."""
        worksheet = self._source("worksheet", self.keys.worksheet)
        if isinstance(worksheet, Study):
            if settled := self.keys.model_fields_set - _BESIDE_A_STUDY:
                problem = f"{quote(min(settled))} is settled by the study"
                raise InputError(problem, mend="Give it to bbnrel.analyze")
            return worksheet
        coded = read_coded(worksheet, **self._reading())
        catalogue = self._source("actions", self.keys.actions)
        options = ActionOptions(catalogue, self.keys.action_scope, self.keys.include_done)
        reach, found = read_actions(coded, options)
        analysis = Analysis(reach)
        warnings = (*coded.warnings, *found, *analysis.warnings())
        return Study(analysis, warnings=warnings, safety_first=self.keys.safety_first)

    def revision(self, name: str, baseline: Study) -> Analysis:
        """A later copy of the worksheet, read as the baseline was."""
        if self.objects.get("worksheet") is baseline:
            problem = "A revision must be read as the worksheet was, which a study does not record"
            raise InputError(problem, mend="Give the worksheet as a path or a DataFrame")
        coded = read_coded(self.folder / name, **self._reading())
        low, high = baseline.analysis.coded.worksheet.scale
        if coded.worksheet.scale_is_inferred and coded.worksheet.scale[1] < high:
            # An inferred scale can shrink as a worksheet improves.
            reading: dict[str, Any] = self._reading() | {"scale": f"{low}-{high}"}
            coded = read_coded(self.folder / name, **reading)
        reach, _ = read_actions(coded, ActionOptions(scope=self.keys.action_scope))
        return Analysis(reach)

    def _source(self, key: str, name: str | None) -> Any:
        if key in self.objects:
            return self.objects[key]
        if key == "actions" and not name:
            return None
        return self.folder / str(name)

    def _reading(self) -> dict[str, Any]:
        return self.keys.model_dump(include=_READING) | {
            "classifier": self._located(self.keys.classifier),
            "rating_tables": self._located(self.keys.rating_tables),
            "suggest": False,
        }

    def _located(self, name: str | None) -> FilePath | None:
        """A shipped classifier or table goes by a bare name; a file lies beside the scenarios."""
        if name and Path(name).suffix:
            return self.folder / name
        return name


def read_script(file: FilePath | Mapping[str, Any]) -> Script | SystemScript:
    objects: dict[str, Any] = {}
    if isinstance(file, str | os.PathLike):
        document, folder = read_yaml(file), Path(file).parent
    elif isinstance(file, Mapping):
        keys = ("worksheet", "model", "actions")
        objects = {key: file[key] for key in keys if _is_object(file.get(key))}
        document = Document("", _as_read({**file, **dict.fromkeys(objects, "given")}))
        folder = Path()
    else:
        raise wrong_type("file", file, 'a path, or a dict with "worksheet" and "scenarios"')
    if _is_on_system(document, folder, objects):
        return SystemScript(validate(SystemFile, document), document, folder, objects)
    return Script(validate(ScenarioFile, document), document, folder, objects)


def _is_on_system(document: Document, folder: Path, objects: Mapping[str, Any]) -> bool:
    """Beside a worksheet, `model` names that worksheet's model, and without one it names a file."""
    if not isinstance(document.data, dict):
        return False
    if "scenarios" not in document.data and not document.data.keys().isdisjoint(MODEL_KEYS):
        mend = "Name it under 'model' in a file of scenarios, or rank actions with `bbnrel plan`"
        raise InputError("This is a model, and no scenario file", document.place(), mend)
    worksheet = document.data.get("worksheet")
    if worksheet is None:
        return document.data.get("model") not in (None, "share", "occurrence", "loss")
    if "worksheet" in objects:
        return kind_of(objects["worksheet"]) != "worksheet"
    return isinstance(worksheet, str) and kind_of(folder / worksheet) != "worksheet"


def _is_object(value: object) -> bool:
    if value is None or isinstance(value, str | os.PathLike | list | tuple):
        return False
    return isinstance(value, Study) or hasattr(value, "columns") or kind_of(value) != "worksheet"


def _as_read(value: Any) -> Any:
    """Turn a script's paths, tuples, ranges and arrays into what a file would hold."""
    if isinstance(value, Mapping):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_read(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return value
