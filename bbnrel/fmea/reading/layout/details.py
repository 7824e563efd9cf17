"""Choose the columns that qualify a row: its class, its kinds of control, its action's owner."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from bbnrel.fmea.reading.cells import is_nothing
from bbnrel.fmea.reading.duties import names_a_date
from bbnrel.fmea.reading.layout.columns import Column
from bbnrel.fmea.reading.layout.texts import holds_amounts
from bbnrel.fmea.reading.words import FACTORS, is_one_of, mentions

Fields = dict[str, tuple[int, ...]]

_SYMBOLS = frozenset("▽∇▼▿⛛◆◇♦◊△▲Δ∆★☆◎⊕⊗⬟⬠ⓈⒸⒹⓇ")
_PRIORITIES = {"priority_high": "H", "priority_medium": "M", "priority_low": "L"}


@lru_cache(maxsize=1024)
def is_special_mark(text: str) -> bool:
    """Whether a text is a usual mark of a special characteristic, such as CC, SC or ▽."""
    if len(text) > 40:
        return False
    parts = (text, *re.split(r"[,;/()\n]| - ", text))
    return not _SYMBOLS.isdisjoint(text) or any(is_one_of("special", part) for part in parts)


def special_marks(column: Column, texts: Sequence[str]) -> dict[str, bool | None]:
    """Whether each text of a Class column marks a special characteristic; None if unknown."""
    marks: dict[str, bool | None] = {}
    for text in dict.fromkeys(texts):
        if is_nothing(text) or is_one_of("ordinary", text):
            marks[text] = False
        elif is_special_mark(text) or is_one_of("special_words", text):
            marks[text] = True
        elif "special" in column.concepts and len(text) < 5:
            # Under "Special characteristic", any company's own sign or tick will do.
            marks[text] = True
        else:
            marks[text] = None
    return marks


@lru_cache(maxsize=256)
def priority_letter(text: str) -> str:
    """H, M or L for a typed Action Priority in any language, or else the text itself."""
    return next((letter for kind, letter in _PRIORITIES.items() if is_one_of(kind, text)), text)


def choose_details(
    columns: Sequence[Column], fields: Fields, chosen: Mapping[str, int | None]
) -> Fields:
    """Give the columns of the fields that lean on those already found."""
    taken = {at for name, found in fields.items() if name != "structure" for at in found}
    free = [column for column in columns if column.index not in taken]
    controls = [columns[at] for at in fields.get("controls", ())]
    owners = [column for column in free if "owner" in column.concepts]
    found = {
        "prevention": [c for c in controls if _kind_of_control(c) == "prevention"],
        "detection_control": [c for c in controls if _kind_of_control(c) == "detection"],
        "special": [column for column in free if _is_class(column)],
        "failure_cost": [column for column in free if _is_failure_cost(column)][:1],
        "efficiency": [c for c in free if is_one_of("efficiency", c.label.text)][:1],
        "owner": sorted(owners, key=lambda column: not column.texts)[:1],
        "due": _due(free, owners, fields)[:1],
        "priority": _priority(free, fields)[:1],
    }
    return {
        name: tuple(column.index for column in options)
        for name, options in found.items()
        if options and name not in chosen
    }


def effect_severities(columns: Sequence[Column], fields: Fields) -> dict[int, int]:
    """Where each of several effects has a severity beside it, map the one column to the other."""
    beside = {
        at: at + 1
        for at in fields.get("effect", ())
        if at + 1 < len(columns) and _may_be_severity(columns[at + 1])
    }
    if len(beside) < 2:
        return {}
    return beside


def _may_be_severity(column: Column) -> bool:
    names = column.label.meaning.names
    return column.is_small and "severity" in names and "pooled" not in column.concepts


def _kind_of_control(column: Column) -> str:
    kinds = column.concepts & {"prevention", "detection", "escape"}
    if not kinds:
        kinds = column.label.group & {"prevention", "detection"}
    if kinds == {"prevention"}:
        return "prevention"
    if kinds and "prevention" not in kinds:
        return "detection"
    return ""


def _is_of_result(column: Column) -> bool:
    return bool(column.concepts & {"action_taken", "status"}) and "owner" not in column.concepts


def _is_failure_cost(column: Column) -> bool:
    """Whether a column holds money, and not a rating of the cost from 1 to 10."""
    names = column.label.meaning.names
    is_rating = all(text.isdigit() and len(text) < 3 for text in column.texts) and column.is_small
    is_composed = names == {"cost", "failure"} and not is_rating
    return bool(column.texts) and ("failure_cost" in names or is_composed) and holds_amounts(column)


def _is_class(column: Column) -> bool:
    if "special" in column.concepts:
        return True
    marked = sum(map(is_special_mark, column.texts))
    if column.label.meaning.names - {"other"} == {"class"}:
        if column.label.meaning.unknown:
            return bool(marked)
        # Beside "Low" and "High", the word "Critical" is a level of risk.
        is_graded = any(mentions("grades", text) for text in column.texts)
        return bool(marked) or not (is_graded or column.is_numeric)
    return len(column.label.text) < 3 and 2 * marked > len(column.texts)


def _due(free: Sequence[Column], owners: Sequence[Column], fields: Fields) -> list[Column]:
    """A column that is named for it, or a plain "Date" beside the owner or the action."""
    named = [column for column in free if "due" in column.concepts]
    beside = {*fields.get("action", ()), *(column.index for column in owners)}
    dated = [
        column
        for column in free
        if "date" in column.concepts and not _is_of_result(column)
        if column.index - 1 in beside or column in owners
    ]
    in_owner = [column for column in owners if any(map(names_a_date, column.cells))]
    return sorted(named, key=lambda column: not column.texts) or dated or in_owner


def _priority(free: Sequence[Column], fields: Fields) -> list[Column]:
    """The Action Priority of the first ratings, which stands before any revised one."""
    revised = [at for name in FACTORS for at in fields.get(f"revised_{name}", ())]
    return [
        column
        for column in free
        if "priority" in column.concepts and "revised" not in column.concepts
        if not column.is_numeric and not (revised and column.index > max(revised) > _last(fields))
    ]


def _last(fields: Fields) -> int:
    """The column of the first action, or else of the last of the first ratings."""
    first = [at for name in FACTORS for at in fields.get(name, ())]
    return min(fields.get("action", ()), default=max(first, default=0) + 1)
