"""A page or a workbook is mailed, and the sender's folders are nobody else's business."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from bbnrel.errors import InputWarning
from bbnrel.report.document import Fact, Report, ReportTable

_Shorten = Callable[[str], str]


def without_folders(report: Report) -> Report:
    """The report with each input called by its name alone, wherever its path stood."""
    places = {warning.place.file for warning in report.warnings}
    names = {path: PureWindowsPath(path).name for path in places}
    names |= _short_names(source.name for source in report.sources)
    names = {path: name for path, name in names.items() if name != path}
    if not names:
        return report
    longest_first = sorted(names, key=len, reverse=True)
    pattern = re.compile("|".join(map(re.escape, longest_first)))

    def shorten(text: str) -> str:
        return pattern.sub(lambda found: names[found[0]], text)

    return replace(
        report,
        title=shorten(report.title),
        answer=tuple(map(shorten, report.answer)),
        facts=tuple(_fact(fact, shorten) for fact in report.facts),
        tables=tuple(_table(table, shorten) for table in report.tables),
        figures=tuple(replace(figure, title=shorten(figure.title)) for figure in report.figures),
        notes=tuple(map(shorten, report.notes)),
        assumptions=tuple(map(shorten, report.assumptions)),
        warnings=tuple(_warning(warning, shorten) for warning in report.warnings),
        sources=tuple(source._replace(name=shorten(source.name)) for source in report.sources),
    )


def _short_names(paths: Iterable[str]) -> dict[str, str]:
    """Each path's file name, with only as many folders as tell two of one name apart."""
    # A Windows path is split at either kind of slash.
    parts = {path: PureWindowsPath(path).parts for path in paths}
    names = {}
    for path, own in parts.items():
        others = [other for other in parts.values() if other != own]
        names[path] = "/".join(_distinct_end(own, others)).lstrip("\\/")
    return names


def _distinct_end(own: Sequence[str], others: Sequence[Sequence[str]]) -> Sequence[str]:
    for count in range(1, len(own)):
        if all(other[-count:] != own[-count:] for other in others):
            return own[-count:]
    return own


def _fact(fact: Fact, shorten: _Shorten) -> Fact:
    if isinstance(fact.value, str):
        fact = replace(fact, value=shorten(fact.value))
    return replace(fact, note=shorten(fact.note))


def _table(table: ReportTable, shorten: _Shorten) -> ReportTable:
    return replace(table, title=shorten(table.title), note=shorten(table.note))


def _warning(warning: InputWarning, shorten: _Shorten) -> InputWarning:
    place = warning.place._replace(file=shorten(warning.place.file))
    return InputWarning(shorten(warning.problem), place, shorten(warning.mend))
