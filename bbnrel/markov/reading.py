"""The YAML file of a Markov model."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Annotated

from pydantic import BeforeValidator, Field

from bbnrel.errors import InputError, quote, wrong_type
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.markov import builders
from bbnrel.markov.model import MarkovModel, ProofTest


def _one_as_list(given: object) -> object:
    if isinstance(given, str):
        return [given]
    return given


def _one_as_certain(given: object) -> object:
    if isinstance(given, str):
        return {given: 1}
    return given


_Names = Annotated[list[str], BeforeValidator(_one_as_list)]
_Chances = Annotated[dict[str, float], BeforeValidator(_one_as_certain)]
_BUILDERS = ("k_of_n", "standby", "proof_tested")
_OWN_KEYS = ("up", "down", "transitions", "proof_test")


class _Transition(Schema):
    tail: str = Field(alias="from")
    to: str
    rate: float | None = None
    mean_time: float | None = Field(default=None, gt=0)


class _ProofTest(Schema):
    interval: float
    restores: dict[str, _Chances]


class _Units(Schema):
    k: int = 1
    n: int
    rate: float | None = None
    mttf: float | None = None
    mttr: float | None = None


class _KOfN(_Units):
    crews: int | None = None
    beta: float = 0.0


class _Standby(_Units):
    crews: int | None = None
    switch: float = 1.0
    idle_rate: float = 0.0


class _ProofTested(_Units):
    interval: float
    beta: float = 0.0
    detected_rate: float = 0.0


class _File(FileSchema):
    name: str = ""
    time_unit: str = "hours"
    up: _Names | None = None
    down: _Names | None = None
    start: _Chances | None = None
    transitions: list[_Transition] | None = None
    proof_test: _ProofTest | None = None
    k_of_n: _KOfN | None = None
    standby: _Standby | None = None
    proof_tested: _ProofTested | None = None


def read_model(path: FilePath) -> MarkovModel:
    """Read a Markov model: its states and transitions, or the settings of one builder.

    Parameters
    ----------
    path : str or Path
        A YAML file.

    Returns
    -------
    MarkovModel
        With all its states and transitions.

    Raises
    ------
    InputError
        With the line, for a file that does not have this form.

    Examples
    --------
    >>> from bbnrel.markov import read_model
    >>> read_model("compressor.yaml").up
    ['ok', 'degraded']
    """
    if not isinstance(path, str | os.PathLike):
        raise wrong_type("The model's file", path, "a path")
    with tracking():
        document, sources = read_yaml(path), tracked()
    if isinstance(document.data, dict) and "blocks" in document.data:
        raise InputError("This is a block diagram", document.place(), "Run `bbnrel rbd` on it")
    file = validate(_File, document)
    model = _model(file, document)
    return replace(
        model,
        start=file.start,
        name=file.name or model.name,
        time_unit=file.time_unit,
        _document=document,
        _sources=sources,
    )


def _model(file: _File, document: Document) -> MarkovModel:
    given = [key for key in (*_BUILDERS, *_OWN_KEYS) if getattr(file, key) is not None]
    if set(given).isdisjoint(_BUILDERS):
        return _listed(file, document)
    return _built(file, given, document)


def _built(file: _File, given: list[str], document: Document) -> MarkovModel:
    key, *others = given
    if others:
        problem = f"{quote(key)} builds the whole model, so {quote(others[0])} cannot stand by it"
        mend = "Keep one. To change a built model, save it as YAML, which lists its states"
        raise InputError(problem, document.place(others[0]), mend)
    try:
        model: MarkovModel = getattr(builders, key)(**dict(getattr(file, key)))
    except builders.SettingError as error:
        place = document.place(key, error.key)
        raise InputError(error.problem, place, error.mend) from None
    return model


def _listed(file: _File, document: Document) -> MarkovModel:
    for key in ("up", "down", "transitions"):
        if key not in document.data:
            mend = f"Give up, down and transitions, or else one of {', '.join(_BUILDERS)}"
            raise InputError(f"{quote(key)} is missing", document.place(), mend)
    transitions = []
    for position, entry in enumerate(file.transitions or ()):
        if (entry.rate is None) == (entry.mean_time is None):
            raise InputError(
                "A transition needs either a 'rate' or a 'mean_time'",
                document.place("transitions", position),
                "Give one of the two",
            )
        rate = entry.rate or 0.0
        if entry.mean_time:
            rate = 1 / entry.mean_time
        transitions.append((entry.tail, entry.to, rate))
    test = None
    if file.proof_test:
        test = ProofTest(file.proof_test.interval, file.proof_test.restores)
    return MarkovModel(file.up or [], file.down or [], transitions, proof_test=test)
