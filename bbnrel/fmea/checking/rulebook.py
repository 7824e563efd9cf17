"""A plant's rule file: the rules that it switches off, and the findings that it accepts."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from textwrap import indent
from typing import Any, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, Source, read_source
from bbnrel.fmea.checking.findings import FAILURE, Finding, rules
from bbnrel.fmea.checking.sheet import plain

SELECTORS = (*FAILURE, "action", "control")


class Acceptance(NamedTuple):
    """Accepts the findings of a rule that have these `texts` and, if any are given, `rows`."""

    rule: str
    reason: str
    texts: Mapping[str, str]
    rows: frozenset[str]
    until: date | None
    place: Place


class Rulebook(NamedTuple):
    off: tuple[str, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()
    warnings: tuple[InputWarning, ...] = ()


def read_rulebook(file: FilePath | Source | Mapping[str, Any]) -> Rulebook:
    """Read a rule file, or a dict with its keys."""
    from bbnrel.files.schema import validate
    from bbnrel.files.yaml import Document, read_yaml
    from bbnrel.fmea.checking.rulebook_schema import RuleFile

    if isinstance(file, Mapping):
        document = Document("rules", dict(file))
    else:
        document = read_yaml(file)
    keys = validate(RuleFile, document)
    for at, name in enumerate(keys.off):
        _check_rule(name, document.place("off", at))
    acceptances = []
    for at, entry in enumerate(keys.accept):
        place = document.place("accept", at)
        _check_rule(entry.rule, document.place("accept", at, "rule"))
        _check_reason(entry.reason, document.place("accept", at, "reason"))
        given = {name: getattr(entry, name) for name in SELECTORS}
        texts = {name: plain(text) for name, text in given.items() if text is not None}
        until = None
        if entry.until is not None:
            until = read_day("'until'", entry.until, document.place("accept", at, "until"))
        rows = frozenset(entry.rows)
        acceptances.append(Acceptance(entry.rule, entry.reason.strip(), texts, rows, until, place))
    return Rulebook(tuple(dict.fromkeys(keys.off)), tuple(acceptances), document.warnings)


def read_day(what: str, given: str | date, place: Place | None = None) -> date:
    """A day that a user gives, in any spelling that can mean only one."""
    with suppress(ValueError):
        return datetime.fromisoformat(str(given).strip()).date()
    from bbnrel.tables.values.dates import flag_moment, to_datetime

    try:
        return to_datetime(flag_moment(what, given)).date()
    except InputError as error:
        raise InputError(error.problem, place, "Write it as in 2027-03-31") from None


def _check_rule(name: str, place: Place) -> None:
    if name not in rules():
        raise InputError(f"There is no rule {quote(name)}", place, nearest(name, rules()))


def _check_reason(reason: str, place: Place) -> None:
    if not reason.strip():
        raise InputError("A finding is accepted only with a reason", place, "Say why it may stay")


class Acceptor:
    """Finds the entry that accepts a breach, and remembers which entries were of use."""

    def __init__(self, acceptances: Sequence[Acceptance], today: date) -> None:
        self.used: set[int] = set()
        self.acceptances, self.today = acceptances, today
        # By rule, then by the names of the texts that an entry gives, then by those texts.
        self.index: dict[str, dict[tuple[str, ...], dict[tuple[str, ...], list[int]]]] = {}
        for at, entry in enumerate(acceptances):
            if not self._has_run_out(entry):
                by_texts = self.index.setdefault(entry.rule, {}).setdefault(tuple(entry.texts), {})
                by_texts.setdefault(tuple(entry.texts.values()), []).append(at)

    def _has_run_out(self, entry: Acceptance) -> bool:
        return entry.until is not None and entry.until < self.today

    def reason(self, rule: str, texts: Mapping[str, str], rows: Sequence[str]) -> str:
        found = []
        for names, by_texts in self.index[rule].items():
            if all(name in texts for name in names):
                for at in by_texts.get(tuple(plain(texts[name]) for name in names), ()):
                    named = self.acceptances[at].rows
                    if not named or named.issuperset(rows):
                        found.append(at)
        if not found:
            return ""
        self.used.update(found)
        return self.acceptances[min(found)].reason

    def notes(self) -> list[InputWarning]:
        """The entries that accept nothing."""
        notes = []
        for at, entry in enumerate(self.acceptances):
            if self._has_run_out(entry):
                problem = f"The acceptance of {entry.rule} ran out on {entry.until}"
                notes.append(InputWarning(problem, entry.place, "Renew or remove it"))
            elif at not in self.used:
                problem = f"This entry fits no finding of {entry.rule}"
                mend = "Remove it if the finding is mended, or bring its texts up to date"
                notes.append(InputWarning(problem, entry.place, mend))
        return notes


def add_acceptance(path: FilePath, finding: Finding, reason: str, until: date | None) -> Source:
    """Add a finding to a rule file, which is made if there is none. Gives the file as it is now."""
    from bbnrel.files.text import decode
    from bbnrel.files.writing import write_file
    from bbnrel.files.yaml import MAX_YAML_BYTES, dump_yaml, read_yaml

    _check_reason(reason, Place())
    closing = {"reason": reason.strip()}
    if until:
        closing["until"] = until.isoformat()
    entries = [{"rule": finding.rule, **subject, **closing} for subject in finding.subjects]
    text = "version: 1\n"
    data: dict[str, Any] = {"version": "1"}
    if Path(path).is_file() and Path(path).stat().st_size:
        source = read_source(path, limit=MAX_YAML_BYTES)
        read_rulebook(source)
        text, data = decode(source, has_option=False)[0], read_yaml(source).data
    earlier = list(data.get("accept") or ())
    entries = [entry for entry in entries if entry not in earlier]
    if not entries:
        return Source(str(path), text.encode())
    wanted = {**data, "accept": earlier + entries}
    content = _with_entries(text, entries)
    try:
        is_whole = read_yaml(Source(str(path), content)).data == wanted
    except InputError:
        is_whole = False
    if not is_whole:
        content = dump_yaml(_plain_data(wanted))
    write_file(path, content)
    return Source(str(path), content)


def _with_entries(text: str, entries: list[dict[str, str]]) -> bytes:
    """Add entries to the text itself, so that the file's comments and layout stay."""
    import yaml

    text = text.replace("\r\n", "\n").rstrip("\n") + "\n"
    if not re.search(r"^accept:", text, re.MULTILINE):
        text += "accept:\n"
    block = re.search(r"^accept:.*\n(?:(?:[ #-].*)?\n)*", text, re.MULTILINE)
    assert block is not None
    margin = "  "
    if first := re.search(r"^( *)- ", block[0], re.MULTILINE):
        margin = first[1]
    lines = yaml.safe_dump(entries, allow_unicode=True, sort_keys=False, width=1000)
    return (text[: block.end()] + indent(lines, margin) + text[block.end() :]).encode()


def _plain_data(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain_data(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain_data(item) for item in value]
    return value
