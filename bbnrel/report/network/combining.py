"""One report of several questions to the same network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bbnrel.report.document import Report

_SHARED_LINES = 16


def combined(parts: Sequence[Report], background: Report | None = None) -> Report:
    """The first part leads. The `background` adds its JSON, and tables and figures for files."""
    everything = list(parts)
    tables = [table for part in parts for table in part.tables]
    if len(parts) > 1:
        lines = _SHARED_LINES // len(parts)
        tables = [replace(table, lines=min(table.lines, lines)) for table in tables]
    if background is not None:
        everything.append(background)
        tables += [replace(table, lines=0) for table in background.tables[:1]]
    warnings = {str(warning): warning for part in everything for warning in part.warnings}
    return replace(
        parts[0],
        answer=tuple(sentence for part in parts for sentence in part.answer),
        data=lambda: {key: value for part in everything for key, value in part.data().items()},
        facts=tuple({fact.label: fact for part in parts for fact in part.facts}.values()),
        tables=tuple(tables),
        figures=tuple(figure for part in everything for figure in part.figures),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        assumptions=tuple(text for part in everything for text in part.assumptions),
        warnings=tuple(warnings.values()),
    )
