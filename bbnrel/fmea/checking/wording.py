"""What a cell's words say, by the lists of `bbnrel.locales`."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from itertools import pairwise

from bbnrel import locales
from bbnrel.fmea.reading.cells import is_nothing
from bbnrel.tables.headers.texts import is_east_asian, key, words
from bbnrel.tables.headers.vocabulary import find_terms, known_keys

_SECTION = "worksheet.checks"
_CLAUSE_END = re.compile(r"[,;\n，；。、+&]|\.\s")
_LONGEST = 3000
_REMEMBERED = 8192


def _has(kind: str, text: str) -> bool:
    return bool(find_terms(_SECTION, kind, text))


@cache
def _longest_first(kinds: tuple[str, ...]) -> re.Pattern[str]:
    keys = {term for kind in kinds for term in known_keys(_SECTION, kind) if is_east_asian(term)}
    return re.compile("|".join(sorted(map(re.escape, keys), key=len, reverse=True)))


@cache
def _vocabulary(kinds: tuple[str, ...]) -> frozenset[str]:
    terms = (term for kind in kinds for term in locales.terms(_SECTION, kind))
    return frozenset(word for term in terms for word in words(term))


def _has_only(text: str, *kinds: str) -> bool:
    """Whether a text has no word but those of these lists."""
    known = _vocabulary(kinds)
    return all(
        word in known or (is_east_asian(word) and not _longest_first(kinds).sub("", word))
        for word in words(text)
    )


@lru_cache(maxsize=_REMEMBERED)
def says_no_control(text: str) -> bool:
    """Whether a control is blank, or such as "None" and "No current controls"."""
    if is_nothing(text):
        return True
    return _has("denials", text) and _has_only(text, "denials", "control_words", "fillers")


@lru_cache(maxsize=_REMEMBERED)
def is_by_eye(control: str) -> bool:
    """Whether each control that a cell lists is a person looking."""
    if not _has("looking", control) or _has("instruments", control) or _has("denials", control):
        return False
    for clause in _CLAUSE_END.split(control[:_LONGEST]):
        found = words(clause)
        ends = [-1, *find_terms(_SECTION, "conjunctions", clause), len(found)]
        looks = find_terms(_SECTION, "looking", clause)
        for start, end in pairwise(ends):
            part = [word for word in found[start + 1 : end] if not word.isdigit()]
            is_look = any(start < at < end for at in looks)
            if not (is_look or _has_only(" ".join(part), "people", "fillers")):
                return False
    return True


@lru_cache(maxsize=_REMEMBERED)
def harm_in(effect: str) -> str:
    """What an effect speaks of: "harm to people", "fire", "a breach of law", or nothing."""
    if len(effect) < 300 and not _has("harms", effect):
        return ""
    for clause in _CLAUSE_END.split(effect[:_LONGEST]):
        harmless = find_terms(_SECTION, "harmless", clause)
        for kind, harm in (("injury", "harm to people"), ("fire", "fire")):
            for at in find_terms(_SECTION, kind, clause):
                if not (_is_denied(clause, at) or any(0 <= at - start <= 2 for start in harmless)):
                    return harm
        is_breach = _has("law", clause) and _has("breaches", clause)
        if (is_breach or _has("unlawful", clause)) and not harmless:
            return "a breach of law"
    return ""


def _is_denied(clause: str, at: int) -> bool:
    """Whether a word is denied, as in "no risk of fire", but not in "no braking causes injury"."""
    before = list(words(clause)[:at])
    while before and before[-1] in _vocabulary(("risks", "conjunctions", "injury", "fire")):
        before.pop()
    return bool(before) and before[-1] in known_keys(_SECTION, "denials")


@lru_cache(maxsize=_REMEMBERED)
def blames_operator(cause: str) -> bool:
    """Whether a cause is "operator error" or the like, and says no more."""
    if len(cause) > 60 or not _has("mistakes", cause):
        return False
    is_personal = _has("people", cause) or _has("failings", cause)
    return is_personal and _has_only(cause, "people", "mistakes", "fillers")


@lru_cache(maxsize=_REMEMBERED)
def declines_action(text: str) -> bool:
    """Whether the text of an action only says why there is none."""
    return 0 in find_terms(_SECTION, "no_action", text[:60])


def gives_reason(remark: str) -> bool:
    """Whether a status or remark says that the risk stays as it is, on purpose."""
    if accepting := find_terms(_SECTION, "acceptance", remark):
        denials = find_terms(_SECTION, "denials", remark)
        return not any(0 < at - denial <= 2 for at in accepting for denial in denials)
    return _has("no_action", remark) and not is_nothing(remark)


@lru_cache(maxsize=_REMEMBERED)
def is_dropped(status: str) -> bool:
    return _has("dropped", status)


def is_header(kind: str, header: str) -> bool:
    return key(header) in known_keys(_SECTION, kind)
