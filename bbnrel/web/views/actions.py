"""Actions: the register as a grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bbnrel.errors import InputError
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.process.model import present_ratings
from bbnrel.report.formats import clean, share, show
from bbnrel.report.register.spans import span
from bbnrel.study.register.lines import STATUSES
from bbnrel.study.register.listing import Entry
from bbnrel.study.register.prefilled import prefilled
from bbnrel.web.folder import REGISTER
from bbnrel.web.jobs import Job
from bbnrel.web.register.draft import Draft
from bbnrel.web.register.lines import FIELDS, Line, fields_of, header_of, own_fields, texts_of
from bbnrel.web.register.order import Weights
from bbnrel.web.state import State
from bbnrel.web.wording import message

_NAMED_FAILURES = 3


def view(state: State, _job: Job) -> dict[str, Any]:
    worksheet = state.coded().worksheet
    try:
        draft = state.draft()
    except InputError as error:
        return {"refusal": message(error), "may_restart": state.register is not None}
    fields = [*FIELDS, *own_fields(draft.lines)]
    if worksheet.rows[0].ratings.detection is None:
        fields = _unless_typed(fields, "detection", draft.lines)
    fields = _unless_typed(fields, "cause", draft.lines)
    weights, doubts = Weights(draft.analysis), _doubts(draft)
    lines = []
    for line, entry in zip(draft.lines, draft.entries, strict=True):
        rows = draft.rows_of(line)
        weight = weights.of(rows)
        faults = draft.faults.get(line.id, {})
        lines.append({
            "id": line.id,
            "key": line.key,
            "cells": line.cells,
            "given": _given(rows, entry),
            "faults": {field: message(error, placed=False) for field, error in faults.items()},
            "doubts": doubts.get(line.id, {}),
            "failure": _failure(rows),
            "now": _ratings_now(rows),
            "critical": weight.is_critical,
            "share": share(weight.share),
            "is_own": bool(line.origin),
        })  # fmt: skip
    return {
        "columns": [[field, header_of(field)] for field in fields],
        "statuses": STATUSES,
        "lines": lines,
    }


def _unless_typed(fields: list[str], name: str, lines: Sequence[Line]) -> list[str]:
    if any(line.text(name) for line in lines):
        return fields
    return [field for field in fields if field != name]


def _given(rows: Sequence[Row], entry: Entry) -> dict[str, str]:
    """What the worksheet says for the cells that are left blank."""
    if entry.origin is None:
        return {}
    return texts_of(prefilled(rows, entry.origin))


def _failure(rows: Sequence[Row]) -> str:
    texts = (" ← ".join(filter(None, (row.mode, row.cause or row.code))) for row in rows)
    return clean("; ".join(list(dict.fromkeys(texts))[:_NAMED_FAILURES]))


def _ratings_now(rows: Sequence[Row]) -> dict[str, str]:
    columns = zip(*map(present_ratings, rows), strict=True)
    return {name: show(span(own)) for name, own in zip(Ratings._fields, columns, strict=False)}


def _doubts(draft: Draft) -> dict[str, dict[str, str]]:
    """The library's warnings and notes on cells that it does use."""
    fields = dict(enumerate(fields_of(draft.kept)))
    found: dict[str, dict[str, str]] = {}
    for warning in (*draft.warnings, *draft.analysis.reach.lines.listing.notes):
        for place in warning.places or (warning.place,):
            line = draft.line_at(place.line)
            if line and place.file == REGISTER:
                field = fields.get(place.column or 0, "action")
                found.setdefault(line.id, {})[field] = message(warning, placed=False)
    return found
