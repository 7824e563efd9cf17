"""The keys of a classifier's file. Only users' files are checked, as pydantic is slow to import."""

from __future__ import annotations

from typing import Annotated

from pydantic import BeforeValidator, Field

from bbnrel.files.schema import FileSchema, Schema


def _as_list(given: object) -> object:
    if isinstance(given, str):
        return [given]
    return given


def _with_name(given: object) -> object:
    """`3B: Inattention` is short for `3B: {name: Inattention}`."""
    if isinstance(given, str):
        return {"name": given}
    return given


def _with_strength(given: object) -> object:
    if isinstance(given, dict):
        return given
    return {"strong": given}


_Texts = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
_NAME_ALONE = BeforeValidator(_with_name)


class _Words(Schema):
    strong: _Texts = ()
    fair: _Texts = ()
    weak: _Texts = ()


class _Entry(Schema):
    name: str = ""
    aliases: _Texts = ()
    topics: _Texts = ()
    words: Annotated[_Words, BeforeValidator(_with_strength)] = _Words()


class _Cause(_Entry):
    sub_causes: dict[str, str] = Field(default_factory=dict)
    actions: _Texts = ()


class _Class(_Entry):
    causes: dict[str, Annotated[_Cause, _NAME_ALONE]] = Field(default_factory=dict)


class ClassifierFile(FileSchema):
    name: str = ""
    extends: str = ""
    classes: dict[str, Annotated[_Class, _NAME_ALONE]]
