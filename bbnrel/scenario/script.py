"""A scenario file, or the dict that stands for one, and the models that it names."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbnrel.errors import InputError, Place, quote, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.files.schema import validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.planning.kinds import MODEL_KEYS, kind_of
from bbnrel.process.reading import read_coded
from bbnrel.scenario.schema import ScenarioFile, SystemFile
from bbnrel.scenario.systems import SystemScript
from bbnrel.study.actions.reach import ActionOptions, read_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.comparing.revisions import on_one_scale
from bbnrel.study.study import Study

_READING = {"sheet", "columns", "encoding", "scale"}
_MODELLING = {"model", "min_severity", "failure_cost", "volume"}
_BESIDE_A_STUDY = {"version", "worksheet", "scenarios", "time_limit"}


@dataclass(frozen=True, eq=False)
class Script:
    """The checked `keys`. `objects` holds the DataFrames or the study given in place of paths."""

    keys: ScenarioFile
    document: Document
    folder: Path
    objects: Mapping[str, Any]

    def read(self) -> tuple[Study, dict[str, Analysis]]:
        """The baseline, and each revision by its name. All are on the widest of their scales."""
        source = self._source("worksheet", self.keys.worksheet)
        if isinstance(source, Study):
            study, later = source, self._beside(source)
        else:
            study, later = self._from_worksheet(source)
        coded, scope = study.analysis.coded, study.analysis.reach.lines.scope
        revisions = {}
        for name, worksheet in later.items():
            _, worksheet = on_one_scale(coded.worksheet, worksheet)
            revision = read_coded(worksheet, suggest=False, **coded.modelling)
            reach, _ = read_actions(revision, ActionOptions(scope=scope))
            revisions[name] = Analysis(reach)
        return study, revisions

    def _from_worksheet(self, source: Any) -> tuple[Study, dict[str, Worksheet]]:
        reading = self.keys.model_dump(include=_READING)
        first = widest = read_worksheet(source, **reading)
        later = self._revisions(reading)
        for worksheet in later.values():
            widest, _ = on_one_scale(widest, worksheet)
        coded = read_coded(widest, suggest=False, **self._modelling())
        catalogue = self._source("actions", self.keys.actions)
        options = ActionOptions(catalogue, self.keys.action_scope, self.keys.include_done)
        reach, found = read_actions(coded, options)
        analysis = Analysis(reach)
        # A wider scale moves the figures of every scenario, so its note counts as a warning here.
        widened = widest.notes[len(first.notes) :]
        warnings = (*widened, *coded.warnings, *found, *analysis.warnings())
        return Study(analysis, warnings=warnings, safety_first=self.keys.safety_first), later

    def _beside(self, study: Study) -> dict[str, Worksheet]:
        """The revisions of a study, which is not read again."""
        if settled := self.keys.model_fields_set - _BESIDE_A_STUDY:
            problem = f"{quote(min(settled))} is settled by the study"
            raise InputError(problem, mend="Give it to bbnrel.analyze")
        coded = study.analysis.coded
        later = self._revisions(coded.reading)
        for worksheet in later.values():
            widest, _ = on_one_scale(coded.worksheet, worksheet)
            if widest.scales != coded.worksheet.scales:
                problem = "The revision is rated on a wider scale than the study"
                mend = f"Give bbnrel.analyze the scale {widest.scale[0]}-{widest.scale[1]}"
                raise InputError(problem, Place(worksheet.name), mend)
        return later

    def _revisions(self, reading: Mapping[str, Any]) -> dict[str, Worksheet]:
        names = dict.fromkeys(
            name
            for scenario in self.keys.scenarios
            for name in (scenario.revision, *(scenario.sweep.revision or ()))
            if name is not None
        )
        return {name: read_worksheet(self.folder / name, **reading) for name in names}

    def _source(self, key: str, name: str | None) -> Any:
        if key in self.objects:
            return self.objects[key]
        if key == "actions" and not name:
            return None
        return self.folder / str(name)

    def _modelling(self) -> dict[str, Any]:
        return self.keys.model_dump(include=_MODELLING) | {
            "classifier": self._located(self.keys.classifier),
            "rating_tables": self._located(self.keys.rating_tables),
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
