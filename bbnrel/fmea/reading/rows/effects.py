"""Keep a row's effects apart, each with its level and its own severity."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from bbnrel.fmea.reading.cells import is_nothing, rating, worst_severity
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.rows.lines import Line
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.fmea.reading.words import is_one_of
from bbnrel.fmea.worksheet import Effect
from bbnrel.tables.grid import cell_text

_BULLET = re.compile(r"(?:[-–*] |[•·▪●○■►→]|\(?[0-9]{1,2}[.)、](?![0-9]))\s*")
_OWN_SEVERITY = re.compile(r"[(\[（](?:[A-Z][a-z]{0,7} ?[=:]? ?)?(10|[1-9])[)\]）][.;,]?$")
_LEVEL = re.compile(r"([^:：]{2,39})[:：]\s*")
_HEADING = re.compile(r"\[([^\[\]]{1,80})\]|([^:：]{1,40})[:：]")
_MARKS = re.compile(r"[\n\r:：)\]）;]")
_LONGEST = 5000


def effects_of(record: Record, table: FmeaTable) -> tuple[Effect, ...]:
    """The effects of a record, or of its whole failure mode if it takes their worst severity."""
    columns = table.fields.get("effect", ())
    if not columns:
        return ()
    if len(columns) == 1 and not (record.members or record.more):
        # Nearly every row is so, and a large worksheet has many.
        cell = record.line.cells[columns[0]]
        if isinstance(cell, str) and _is_one_effect(cell):
            return (Effect(cell, "", record.values[0]),)
    found: dict[tuple[str, str], Effect] = {}
    for member in record.members or (record,):
        lines = (member.line, *member.more)
        listed = [effect for line in lines for effect in _on_line(line, columns, table)]
        if len({effect.text for effect in listed}) == 1 and listed[0].severity is None:
            listed = [listed[0]._replace(severity=_severity(member, record, table))]
        for effect in listed:
            found.setdefault(effect[:2], effect)
    return tuple(found.values())


@lru_cache(maxsize=4096)
def _is_one_effect(text: str) -> bool:
    return text[:1].isalpha() and not _MARKS.search(text) and not is_nothing(text)


def _severity(member: Record, record: Record, table: FmeaTable) -> float | None:
    if record.members:
        return worst_severity(member.line.cell(table.column("severity")))
    return record.values[0]


def _on_line(line: Line, columns: Sequence[int], table: FmeaTable) -> Iterator[Effect]:
    for at in columns:
        level = ""
        if len(columns) > 1:
            level = table.columns[at].label.text
        own = table.effect_severities.get(at)
        severities = ""
        if own is not None:
            severities = cell_text(line.cells[own])
        elif len(columns) == 1:
            severities = cell_text(line.cell(table.column("severity")))
        listed = _in_cell(cell_text(line.cells[at]), level, severities)
        if own is not None and len(listed) == 1:
            yield listed[0]._replace(severity=worst_severity(line.cells[own]))
        else:
            yield from listed


@lru_cache(maxsize=4096)
def _in_cell(text: str, level: str, severities: str) -> tuple[Effect, ...]:
    """Split a cell that lists effects. `severities` may list theirs, a line to each."""
    if is_nothing(text):
        return ()
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(text) > _LONGEST:
        return (Effect(text, level),)
    given = [rating(line) for line in severities.splitlines() if line.strip()]
    if len(lines) > 1 and len(given) == len(lines) and None not in given:
        pairs = zip(lines, given, strict=True)
        return tuple(_effect(line, level)._replace(severity=own) for line, own in pairs)
    effects = []
    for item in _items(lines):
        effect = _effect(item, level)
        if not effect.text:
            # A level may stand on a line of its own, above its effects.
            level = effect.level
        elif not is_nothing(effect.text):
            effects.append(effect)
    if not effects and len(lines) == 1 and not _HEADING.fullmatch(text):
        return (Effect(text, level),)
    return tuple(effects)


def _items(lines: Sequence[str]) -> list[str]:
    """Join the lines that only continue a sentence."""
    has_bullets = sum(bool(_BULLET.match(line)) for line in lines) > 1
    items = [lines[0]]
    for line in lines[1:]:
        is_closed = bool(_OWN_SEVERITY.search(items[-1])) or items[-1].endswith((":", "：", ";"))
        is_sentence = not has_bullets and line[0].isupper() and not items[-1].endswith((",", "/"))
        is_new = _BULLET.match(line) or _level(line) or _HEADING.fullmatch(line)
        if is_new or is_closed or is_sentence or _HEADING.fullmatch(items[-1]):
            items.append(line)
        else:
            items[-1] += f" {line}"
    return items


def _level(text: str) -> re.Match[str] | None:
    found = _LEVEL.match(text)
    if found and is_one_of("effect_levels", found[1]):
        return found
    return None


def _effect(text: str, level: str) -> Effect:
    if bullet := _BULLET.match(text):
        text = text[bullet.end() :]
    if heading := _HEADING.fullmatch(text):
        return Effect("", heading[1] or heading[2])
    if named := _level(text):
        level, text = named[1].strip(), text[named.end() :]
    severity = None
    if own := _OWN_SEVERITY.search(text):
        severity, text = float(own[1]), text[: own.start()]
    return Effect(text.strip(" ;"), level, severity)
