"""The front door `check`, and its result."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputWarning, announce, check_choice
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.checking.findings import LEVELS, Finding
from bbnrel.fmea.checking.inspection import Further, inspect
from bbnrel.fmea.checking.rulebook import Rulebook, add_acceptance, read_day, read_rulebook
from bbnrel.fmea.reading.reader import read_worksheet
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.tables.editing.edits import Copy

_RATED_BY = {"severity", "occurrence"}
# What the reader warns of, and a rule finds as well.
_ALSO_FOUND = {
    "rpn-wrong": re.compile(r"The sheet's RPN |The revised RPN differs"),
    "unrated": re.compile(r"(?:A row|This row|Row .*) counts as not rated"),
}


@dataclass(frozen=True, repr=False)
class Audit:
    """What `check` found in a worksheet.

    Attributes
    ----------
    findings : tuple of Finding
        Errors first, then warnings and advice; within a rule, those of the worst rows first.
    accepted : tuple of Finding
        The findings that the rule file accepts, each with its `reason`.
    not_checked : mapping
        The rules that were skipped, each with the reason.
    table : DataFrame
        The findings: `rule`, `level`, `rows`, `message` and `remedy`.
    by_row : mapping
        The findings of each row that has any, by the row's id.
    worksheet : Worksheet
        The worksheet as it was read, unrated rows included.
    today : date
        The day by which actions are overdue.
    warnings : tuple of InputWarning
        What the reader left out or guessed.
    notes : tuple of InputWarning
        Advice, such as an entry of the rule file that fits no finding. These are not issued.

    Examples
    --------
    >>> import bbnrel
    >>> audit = bbnrel.check("review-spring.csv", today="2027-03-01")
    >>> [finding.rule for finding in audit.by_row["7"]]
    ['critical-no-action']
    """

    findings: tuple[Finding, ...]
    accepted: tuple[Finding, ...]
    not_checked: Mapping[str, str]
    worksheet: Worksheet
    today: date
    warnings: tuple[InputWarning, ...] = ()
    notes: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        return f"<Audit of {self.worksheet.name!r}: {tally(self.findings)}>"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        lead = f"{self.worksheet.name}: {tally(self.findings)}."
        note = ""
        if self.not_checked:
            note = f"Not checked: {', '.join(self.not_checked)}."
        return notebook_view(lead, note, {"table": finding_columns(self.findings)}, self.warnings)

    @cached_property
    def table(self) -> DataFrame:
        from bbnrel.results.columns import frame

        return frame(finding_columns(self.findings))

    @cached_property
    def by_row(self) -> Mapping[str, tuple[Finding, ...]]:
        found: dict[str, list[Finding]] = {}
        for finding in self.findings:
            for row in finding.rows:
                found.setdefault(row, []).append(finding)
        return {row: tuple(own) for row, own in found.items()}

    def fails(self, level: str = "error") -> bool:
        """Whether a finding that is not accepted has this level or a graver one.

        Parameters
        ----------
        level : str
            "error", "warning" or "advice".

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If there is no such level.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.check("review-spring.csv", today="2027-03-01").fails("error")
        True
        """
        check_choice("The level", level, LEVELS)
        failing = LEVELS[: LEVELS.index(level) + 1]
        return any(finding.level in failing for finding in self.findings)

    def accept(
        self, finding: Finding, reason: str, rules: FilePath, *, until: str | date | None = None
    ) -> Audit:
        """Write a finding into the plant's rule file as accepted, and check again with that file.

        The entry names the finding by its texts, so it holds when rows are renumbered.

        Parameters
        ----------
        finding : Finding
            One of `findings`.
        reason : str
            Why it may stay.
        rules : str or path
            The rule file. It is made if there is none, and what it holds is kept.
        until : str or date, optional
            The last day on which the acceptance holds.

        Returns
        -------
        Audit
            The same worksheet under the rule file as it is now.

        Raises
        ------
        InputError
            If the reason is blank, or the file is no rule file or cannot be written.

        Examples
        --------
        >>> import bbnrel
        >>> audit = bbnrel.check("review-spring.csv", today="2027-03-01")
        >>> later = audit.accept(audit.findings[0], "The customer has agreed", "ours.yaml")
        >>> later.accepted[0].reason
        'The customer has agreed'
        """
        last_day = None
        if until is not None:
            last_day = read_day(option("until"), until)
        source = add_acceptance(rules, finding, reason, last_day)
        others = [known for known in self.sources if known.name != source.name]
        return audit_of(self.worksheet, self.today, read_rulebook(source), (*others, source))

    def worksheet_copy(self, suffix: str) -> Copy:
        """The user's own form as ".xlsx" or ".xlsm", with each finding's cells marked."""
        from bbnrel.fmea.checking.marking import marked_copy

        return marked_copy(self.worksheet, suffix, self.findings, self.accepted, self.not_checked)


def tally(findings: Iterable[Finding]) -> str:
    """Such as "2 errors, 1 warning and 3 pieces of advice"."""
    levels = [finding.level for finding in findings]
    nouns = (("error", "errors"), ("warning", "warnings"), ("piece of advice", "pieces of advice"))
    parts = []
    for level, (one, many) in zip(LEVELS, nouns, strict=True):
        count = levels.count(level)
        if count == 1:
            parts.append(f"1 {one}")
        elif count:
            parts.append(f"{count:,} {many}")
    if not parts:
        return "no findings"
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def finding_columns(findings: Sequence[Finding]) -> dict[str, list[Any]]:
    names = ("rule", "level", "rows", "message", "remedy")
    return {name: [getattr(finding, name) for finding in findings] for name in names}


def audit_of(
    worksheet: Worksheet,
    today: date,
    rulebook: Rulebook,
    sources: Sequence[Source] = (),
    further: Sequence[Further] = (),
) -> Audit:
    found = inspect(worksheet, today, rulebook, further)
    settled = {finding.rule for finding in found.findings + found.accepted}.union(rulebook.off)
    repeats = [pattern for rule, pattern in _ALSO_FOUND.items() if rule in settled]
    warnings = [
        warning
        for warning in worksheet.warnings
        if not any(pattern.match(warning.problem) for pattern in repeats)
    ]
    return Audit(
        found.findings,
        found.accepted,
        found.not_checked,
        worksheet,
        today,
        (*warnings, *rulebook.warnings),
        (*found.notes, *worksheet.notes),
        tuple(sources),
    )


def read_terms(
    today: str | date | None, rules: FilePath | Mapping[str, Any] | None
) -> tuple[date, Rulebook]:
    """The day and the rule file that a user gives, or else today and all the rules."""
    day, rulebook = date.today(), Rulebook()
    if today is not None:
        day = read_day(option("today"), today)
    if rules is not None:
        rulebook = read_rulebook(rules)
    return day, rulebook


def read_whole(source: FilePath | DataFrame | Worksheet, **reading: Any) -> Worksheet:
    """A worksheet with its unrated rows, and with the ids that an analysis gives the others."""
    if isinstance(source, Worksheet):
        return source
    worksheet = read_worksheet(source, **reading, unrated=True)
    sheets = {row.place.sheet for row in worksheet.rows if row.rated}
    is_draft = any(layout.columns.keys() >= _RATED_BY for layout in worksheet.layouts)
    if not (sheets or is_draft):
        # Any list of causes passes for an unrated FMEA. The strict reading says what it lacks.
        return read_worksheet(source, **reading)
    if len(sheets) != 1 or all(row.place.sheet in sheets for row in worksheet.rows):
        return worksheet
    prefix = f"{sheets.pop()}!"
    rows = tuple(replace(row, id=row.id.removeprefix(prefix)) for row in worksheet.rows)
    return replace(worksheet, rows=rows)


def check(
    worksheet: FilePath | DataFrame | Worksheet,
    *,
    today: str | date | None = None,
    rules: FilePath | Mapping[str, Any] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Audit:
    """Find what an auditor would: critical rows with no action, ratings at odds, late actions.

    Parameters
    ----------
    worksheet : path, DataFrame or Worksheet
        A `Worksheet` has its unrated rows only if it was read with `unrated=True`.
    today : str or date, optional
        The day by which actions are overdue. By default it is today.
    rules : path or dict, optional
        The plant's rule file, which switches rules `off` and may `accept` findings.
    sheet, columns, encoding, scale : optional
        How to read the file, as in `bbnrel.fmea.read_worksheet`.

    Returns
    -------
    Audit

    Raises
    ------
    InputError
        If the worksheet, the day or the rule file cannot be read, or a rule is unknown.

    Examples
    --------
    >>> import bbnrel
    >>> audit = bbnrel.check("review-spring.csv", today="2027-03-01")
    >>> audit.findings[0].message
    "'Guard is left off' from 'Guard is slow to refit' has severity 9, but has no action."
    """
    with tracking():
        day, rulebook = read_terms(today, rules)
        read = read_whole(worksheet, sheet=sheet, columns=columns, encoding=encoding, scale=scale)
        audit = audit_of(read, day, rulebook, tracked())
    announce(audit.warnings)
    return audit
