"""A later revision of the worksheet, measured against the frozen baseline."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bbnrel.errors import InputWarning, Place, listing, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Scales
from bbnrel.process.model import Process
from bbnrel.study.comparing.pairing import Pair, pair_rows
from bbnrel.study.comparing.revisions import lowered_severities, pairing_warnings, removed_critical


def revised_probability(
    baseline: Process, revision: Process, scales: Scales, place: Place
) -> tuple[float, list[InputWarning]]:
    """The probability of a later revision, whose causes are matched with the baseline's."""
    pairs = pair_rows(baseline.rows, revision.rows)
    matches = _matched_causes(baseline, revision, pairs)
    warnings = pairing_warnings(baseline.rows, revision.rows, pairs, place)
    new, gone = _others(revision, set(matches)), _others(baseline, set(matches.values()))
    for problem, names in (
        ("New causes in the revision", new),
        ("Causes that the revision lacks count as eliminated", gone),
    ):
        if names:
            mend = "Causes are matched by code or text"
            warnings.append(InputWarning(f"{problem}: {listing(names)}", place, mend))
    removed = [baseline.rows[at].id for at in removed_critical(baseline.rows, pairs, scales)]
    lowered = [
        revision.rows[pair.new].id
        for pair in lowered_severities(baseline.rows, revision.rows, pairs)
    ]
    for problem, names in (
        ("The revision lacks critical rows of the worksheet", removed),
        ("The revision lowers the severity of rows", lowered),
    ):
        if names:
            mend = "That is not progress by itself. `bbnrel compare` shows how much it counts"
            warnings.append(InputWarning(f"{problem}: {listing(names)}", place, mend))
    return baseline.figure_of(revision, matches), warnings


def _matched_causes(baseline: Process, revision: Process, pairs: Sequence[Pair]) -> dict[int, int]:
    """Each cause of the revision with the baseline's: by code or text, or else by paired rows."""
    old_keys, new_keys = _cause_keys(baseline), _cause_keys(revision)
    matches = {new_keys[key]: old_keys[key] for key in new_keys.keys() & old_keys.keys()}
    taken = set(matches.values())
    votes = Counter(
        (int(revision.cause_of[pair.new]), int(baseline.cause_of[pair.old]))
        for pair in pairs
        # Another code is another cause, whatever the texts say.
        if not (revision.codes[pair.new].coded and baseline.codes[pair.old].coded)
    )
    for (new, old), _ in votes.most_common():
        if new not in matches and old not in taken:
            matches[new] = old
            taken.add(old)
    return matches


def _cause_keys(process: Process) -> dict[tuple[str, int], int]:
    """What tells each cause from one revision to the next, where codes such as U7 do not."""
    keys, seen = {}, Counter[str]()
    for index in range(len(process.causes)):
        first = process.by_cause.members(index)[0]
        row, code = process.rows[first], process.codes[first]
        key = code.cause_code if code.coded else text_key(row.cause)
        key = key or text_key(f"{row.step}: {row.mode}")
        seen[key] += 1
        keys[key, seen[key]] = index
    return keys


def _others(process: Process, matched: set[int]) -> list[str]:
    return [quote(cause.name) for at, cause in enumerate(process.causes) if at not in matched]
