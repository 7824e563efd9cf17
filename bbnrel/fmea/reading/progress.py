"""Whether an action is done, by its status or by the text of the action taken."""

from __future__ import annotations

import re
from enum import Enum
from functools import lru_cache

from bbnrel.fmea.reading.words import is_one_of, mentions, positions
from bbnrel.tables.headers.texts import words

_TICKS = ("✓", "✔", "✅", "☑", "√")
_DATE = re.compile(r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}")
_SHARE = re.compile(r"([0-9.,]+) ?%")
_CLAUSE_END = re.compile(r"[,;:\n，；。、()]|\.\s|\s[-–—]\s")
_LONGEST = 2000
# A negation reaches so many words ahead, as in "not been fully fitted".
_NEGATED_WORDS = 3


class Progress(Enum):
    """What a text says of an action. UNCLEAR has signs of both, or only a weak sign of OPEN."""

    DONE = "done"
    OPEN = "open"
    UNCLEAR = "unclear"


@lru_cache(maxsize=4096)
def is_done(status: str) -> bool:
    """Whether a status says that an action is finished."""
    if share := _SHARE.search(status[:100]):
        return share[1] == "100"
    if mentions("not_done", status) or positions("pending", status):
        return False
    if _DATE.fullmatch(status) or any(tick in status for tick in _TICKS):
        return True
    return mentions("done", status)


@lru_cache(maxsize=4096)
def progress(taken: str) -> Progress:
    """Read the text of an action taken, which is done unless it says otherwise."""
    clauses = [text for text in _CLAUSE_END.split(taken[:_LONGEST]) if words(text)]
    said = [_clause_progress(clause) for clause in clauses]
    if clauses and is_one_of("nothing", clauses[0]):
        said[0] = Progress.OPEN
    if Progress.OPEN not in said and Progress.UNCLEAR not in said:
        return Progress.DONE
    if Progress.OPEN in said and Progress.DONE not in said:
        return Progress.OPEN
    return Progress.UNCLEAR


def _clause_progress(clause: str) -> Progress | None:
    """None if the clause says nothing either way."""
    completed = positions("completed", clause) + positions("done", clause)
    first_completed = min(completed, default=None)
    if pending := positions("pending", clause):
        # "Check added for parts to be welded" may well be done.
        if first_completed is not None and first_completed < pending[0]:
            return Progress.UNCLEAR
        return Progress.OPEN
    if _is_negated(clause, first_completed) or _is_part_done(clause):
        return Progress.OPEN
    if completed:
        return Progress.DONE
    if not positions("intended", clause):
        return None
    # "Planned" and "Planned Q3" leave no doubt, but "Planned cleaning of the jig" does.
    long_words = [word for word in words(clause) if len(word) > 2 and not word.isdigit()]
    if len(long_words) > 1:
        return Progress.UNCLEAR
    return Progress.OPEN


def _is_negated(clause: str, first_completed: int | None) -> bool:
    negations = positions("negations", clause)
    if first_completed is None:
        return 0 in negations
    return any(0 < first_completed - at <= _NEGATED_WORDS for at in negations)


def _is_part_done(clause: str) -> bool:
    """Whether a clause is such as "50%" or "80% complete", and not "20% sample checked"."""
    share = _SHARE.match(clause.strip()[:100])
    if share is None or share[1] == "100":
        return False
    rest = clause.partition("%")[2]
    return not words(rest) or positions("done", rest) == [0]
