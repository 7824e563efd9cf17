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
_CONTRACTION = re.compile(r"(?i)n['’]t\b")
_WHOLE = re.compile(r"100(?:[.,]0+)?")
_LONGEST = 2000
# A negation reaches so many words ahead, as in "not been fully fitted".
_NEGATED_WORDS = 3


class Progress(Enum):
    """What a text says of an action. UNCLEAR has signs of both, or only a weak sign of OPEN.

    UNSAID has no sign of either, as in "New jig".
    """

    DONE = "done"
    OPEN = "open"
    UNCLEAR = "unclear"
    UNSAID = "unsaid"


@lru_cache(maxsize=4096)
def is_done(status: str) -> bool:
    """Whether a status says that an action is finished."""
    if share := _SHARE.search(status[:100]):
        return bool(_WHOLE.fullmatch(share[1]))
    status = _spelt_out(status)
    if mentions("not_done", status) or positions("pending", status) or status.endswith("?"):
        return False
    first_done = min(positions("done", status), default=None)
    if _precedes("negations", status, first_done) or _precedes("hedges", status, first_done):
        return False
    if _DATE.fullmatch(status) or any(tick in status for tick in _TICKS):
        return True
    return mentions("done", status)


@lru_cache(maxsize=4096)
def progress(taken: str) -> Progress:
    """Read the text of an action taken."""
    if not taken.strip("?？ "):
        return Progress.OPEN
    clauses = [text for text in _CLAUSE_END.split(_spelt_out(taken)) if words(text)]
    said = [_clause_progress(clause) for clause in clauses]
    if clauses and is_one_of("nothing", clauses[0]):
        said[0] = Progress.OPEN
    if Progress.OPEN not in said and Progress.UNCLEAR not in said:
        if Progress.DONE in said or is_done(taken):
            return Progress.DONE
        return Progress.UNSAID
    if Progress.OPEN in said and Progress.DONE not in said:
        return Progress.OPEN
    return Progress.UNCLEAR


def _spelt_out(text: str) -> str:
    """A text with "hasn't" as "has not"."""
    text = re.sub(r"(?i)\bwon['’]t\b", "will not", text[:_LONGEST])
    return _CONTRACTION.sub(" not", text)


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
    if _precedes("hedges", clause, first_completed):
        return Progress.UNCLEAR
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
    if first_completed is not None:
        return _precedes("negations", clause, first_completed)
    negations = positions("negations", clause)
    return 0 in negations or (1 in negations and 0 in positions("auxiliaries", clause))


def _precedes(kind: str, text: str, word: int | None) -> bool:
    """Whether a term of this kind stands shortly before the word with this number."""
    if word is None:
        return False
    return any(0 < word - at <= _NEGATED_WORDS for at in positions(kind, text))


def _is_part_done(clause: str) -> bool:
    """Whether a clause is such as "50%" or "80% complete", and not "20% sample checked"."""
    share = _SHARE.match(clause.strip()[:100])
    if share is None or _WHOLE.fullmatch(share[1]):
        return False
    rest = clause.partition("%")[2]
    return not words(rest) or positions("done", rest) == [0]
