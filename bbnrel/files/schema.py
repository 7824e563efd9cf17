"""Checking a model file against its schema, with errors that give the line."""

from __future__ import annotations

import re
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from bbnrel.errors import InputError, nearest, quote
from bbnrel.files.yaml import Document

FORMAT_VERSION = 1


class Schema(BaseModel):
    """A part of a model file. An unknown key is an error that suggests the nearest known one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    context = {"key": key, "known": known}
                    raise PydanticCustomError("unknown_key", "unknown key", context)
        return data


class FileSchema(Schema):
    """The top of a model file, with its optional `version`."""

    version: int = FORMAT_VERSION

    @field_validator("version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(f"this release reads version {FORMAT_VERSION}; upgrade bbnrel")
        return version


S = TypeVar("S", bound=Schema)


def validate(schema: type[S], document: Document) -> S:
    """Turn a document into `schema`, or raise an `InputError` for its first fault."""
    try:
        return schema.model_validate(document.data)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    # Of a union's branches, the one that got deepest is the one that the user meant.
    start = faults[0]["loc"][:2]
    branches = [fault for fault in faults if fault["loc"][:2] == start]
    raise _explain(max(branches, key=_depth), document)


def _depth(fault: ErrorDetails) -> int:
    """A branch that got as far as our own checks counts one step more."""
    if fault["type"] in ("unknown_key", "value_error"):
        return len(fault["loc"]) + 1
    return len(fault["loc"])


def _explain(fault: ErrorDetails, document: Document) -> InputError:
    path, given, kind = fault["loc"], fault["input"], fault["type"]
    if kind == "unknown_key":
        key = str(fault["ctx"]["key"])
        mend = nearest(key, fault["ctx"]["known"])
        if key.isdigit():
            mend = "If this is the rest of a number, write it with a decimal point, not a comma"
        return InputError(f"Unknown key {quote(key)}", document.place(*path, key), mend)
    place = document.place(*path)
    if kind == "missing":
        return InputError(f"{quote(path[-1])} is missing", place, "Add it")
    # Pydantic puts the names of a union's branches among the keys.
    keys = [
        step
        for end, step in enumerate(path, 1)
        if isinstance(step, str) and _has_key(document.data, path[:end])
    ]
    subject = "The file"
    if keys:
        subject = quote(keys[-1])
    if kind == "value_error":
        return InputError(f"{subject}: {fault['ctx']['error']}", place)
    if kind in ("model_type", "dict_type"):
        wanted = "It should hold keys and values, as in `name: value`"
    elif kind in ("list_type", "tuple_type"):
        wanted = "It should be a list, as in [a, b]"
    elif isinstance(given, str) and re.fullmatch(r"[-+\d.]*\d,\d[-+\deE,.]*", given):
        wanted = "Write numbers with a decimal point and no comma"
    else:
        wanted = re.sub(r"^\w+ should", "It should", fault["msg"]).split(", unable to")[0]
    if given is None:
        return InputError(f"{subject} cannot be empty", place, wanted)
    return InputError(f"{subject} cannot be {quote(given)}", place, wanted)


def _has_key(node: Any, path: tuple[str | int, ...]) -> bool:
    for step in path[:-1]:
        in_list = isinstance(node, list) and isinstance(step, int) and step < len(node)
        if in_list or (isinstance(node, dict) and step in node):
            node = node[step]
    return isinstance(node, dict) and path[-1] in node
