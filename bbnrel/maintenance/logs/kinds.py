"""Which lines of a log are failures, which are planned stops, and which are no stops at all."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from fnmatch import fnmatchcase
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, listing, nearest, quote
from bbnrel.maintenance.logs.layout import sample_texts, unread_columns
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable

_MOST_TYPES = 20
_CODE = re.compile("[A-Z0-9]{1,4}")


class Kind(IntEnum):
    FAILURE = 0
    PLANNED = 1
    IGNORED = 2


def meaning(text: str) -> Kind | None:
    """What a type or a cause says of its stop, if anything."""
    found, whole = list(words(text)), key(text)
    if whole in known_words("running") or whole in known_words("void"):
        return Kind.IGNORED
    if whole in known_words("idle"):
        return Kind.PLANNED
    if not known_words("failure").isdisjoint(found):
        return Kind.FAILURE
    for before, word in pairwise(["", *found]):
        if word in known_words("trouble"):
            return Kind.FAILURE
        # "3 PM" is a time of day, and each plant decides what SAP's order type PM01 is for.
        if word == "pm" and (before.isdigit() or re.fullmatch("z?pm[0-9]{2}", whole)):
            continue
        if word in known_words("planned"):
            return Kind.PLANNED
    if whole in known_words("states"):
        return Kind.FAILURE
    while found and (found[-1] in known_words("trailers") or found[-1].isdigit()):
        found.pop()
    endings = {"".join(found[-1:]), "".join(found[-2:])}
    if endings & known_words("work"):
        return Kind.PLANNED
    return None


def _meanings(texts: Collection[str], header: str) -> dict[str, Kind | None]:
    found = {text: meaning(text) for text in texts}
    if Kind.FAILURE in found.values():
        # "OK" may as well say that the repair went well, and "Production" name a department.
        fine = known_words("fine")
        if not known_words("state_headers").isdisjoint(words(header)):
            fine |= known_words("working")
        found |= {text: Kind.IGNORED for text in found if key(text) in fine}
    return found | _ticks(set(texts), header)


def _ticks(texts: set[str], header: str) -> dict[str, Kind]:
    """Read yes and no under a header such as "Planned", but not the fault codes 0, 1 and 2."""
    asked = meaning(header)
    yes, no = (
        {text for text in texts if key(text) in known_words(answer)}
        for answer in ("affirmative", "negative")
    )
    if asked is None or texts - yes - no - {""}:
        return {}
    ticks = dict.fromkeys(yes, asked)
    if asked is not Kind.FAILURE:
        return ticks | dict.fromkeys(no, Kind.FAILURE)
    ticks |= dict.fromkeys(no, Kind.PLANNED)
    if set(map(key, yes)) == {"x"} and not no and "" in texts:
        # SAP leaves "Breakdown" blank where the asset did not stop.
        ticks[""] = Kind.IGNORED
    return ticks


def _telling_columns(table: InputTable) -> Iterator[tuple[int, set[str]]]:
    """The unread columns that set some lines apart as no failures, with the texts that do."""
    plain = known_words("planned") - {"routine"} | known_words("running") | known_words("void")
    for column in unread_columns(table):
        if len(set(sample_texts(table, column))) > _MOST_TYPES:
            continue
        texts, header = set(table.texts(column)), table.header(column)
        if len(texts) > 5 * _MOST_TYPES:
            continue
        known = plain
        if "cm" not in map(key, texts):
            # A lone "PM" may be a shift or someone's initials.
            known = plain - {"pm"}
        said = {text for text in texts if key(text) in known}
        # A count headed "Failures" is no tick.
        if key(header) not in known_words("counts"):
            ticks = _ticks(texts, header)
            said |= {text for text, kind in ticks.items() if kind is not Kind.FAILURE}
        if said and said != texts:
            yield column, said


def find_type(table: InputTable) -> InputTable:
    """Where the column of types says nothing, or there is none, take one that speaks."""
    speaks = any(_meanings(set(table.texts("type")), table.header("type")).values())
    if speaks:
        return table
    telling = next(_telling_columns(table), None)
    if telling is None:
        return table
    problem = f"The column {quote(table.header(telling[0]))} is read as 'type'"
    mend = f"If that is wrong, give {option('columns', {'type': 'HEADER'})} or type=none"
    warning = InputWarning(problem, table.place(None, telling[0]), mend)
    columns = {**table.columns, "type": telling[0]}
    return replace(table, columns=columns, warnings=(*table.warnings, warning))


def running_lines(table: InputTable) -> NDArray[np.bool_]:
    """Mark the lines whose type says that the asset ran."""
    if not table.has("type"):
        return np.zeros(len(table), bool)
    types = table.texts("type")
    found = _meanings(set(types), table.header("type"))
    running = {text for text, kind in found.items() if kind is Kind.IGNORED and text}
    running -= {text for text in running if key(text) in known_words("void")}
    if not running:
        return np.zeros(len(table), bool)
    return np.array([text in running for text in types])


def _other_opinions(table: InputTable, kinds: NDArray[np.int8]) -> Iterator[InputWarning]:
    for column, said in _telling_columns(table):
        said = {text for text in said if key(text) not in known_words("void")}
        marked = np.array([text in said for text in table.texts(column)]) & (kinds == Kind.FAILURE)
        if marked.any():
            texts = listing([quote(text) for text in sorted(said)], 4)
            yield InputWarning(
                f"Lines with {texts} under {quote(table.header(column))} are counted as failures "
                f"({marked.sum():,})",
                table.place(int(marked.argmax()), column),
                f"If they are none, give {option('columns', {'type': 'HEADER'})}",
            )


def cancelled_lines(table: InputTable) -> tuple[NDArray[np.bool_], list[InputWarning]]:
    """Mark the orders that a column beside the type calls off."""
    cancelled, warnings = np.zeros(len(table), bool), []
    for column, said in _telling_columns(table):
        void = {text for text in said if key(text) in known_words("void")}
        if void:
            marked = np.array([text in void for text in table.texts(column)])
            cancelled |= marked
            texts = listing([quote(text) for text in sorted(void)], 4)
            problem = (
                f"Lines with {texts} under {quote(table.header(column))} are taken as no stops"
            )
            mend = f"To count them, give {option('all_stops', True)}"
            place = table.place(int(marked.argmax()), column)
            warnings.append(InputWarning(f"{problem} ({marked.sum():,})", place, mend))
    return cancelled, warnings


def matching(name: str, patterns: Sequence[str], texts: set[str]) -> set[str]:
    """The types and causes that the patterns of the option `name` match."""
    if isinstance(patterns, str):
        patterns = [patterns]
    matched: set[str] = set()
    for pattern in patterns:
        plain = " ".join(pattern.casefold().split()).replace("[", "[[]")
        found = {text for text in texts if fnmatchcase(" ".join(text.casefold().split()), plain)}
        if not found:
            mend = (
                nearest(pattern, texts - {""})
                or f"Name their column with {option('columns', {'type': 'HEADER'})}"
            )
            raise InputError(f"{option(name, pattern)} is no type or cause in the log", mend=mend)
        matched |= found
    return matched


def sort_stops(
    table: InputTable,
    types: Sequence[str],
    causes: Sequence[str],
    *,
    all_stops: bool,
    planned: Sequence[str],
    unplanned: Sequence[str],
    only: Sequence[str],
    look_around: bool,
    causes_speak: bool,
) -> tuple[NDArray[np.int8], set[str], list[InputWarning]]:
    """Give each line its `Kind`. The user's word goes first, then the type's, then the cause's.

    Also gives all the distinct types and causes. With `look_around`, an unread column that says
    otherwise earns a warning. Unless `causes_speak`, a cause counts only where the user names it.
    """
    numbers: dict[tuple[str, str], int] = {}
    lines = zip(types, causes, strict=True)
    numbered = np.array([numbers.setdefault(pair, len(numbers)) for pair in lines])
    pairs = dict(zip(numbers, np.bincount(numbered).tolist(), strict=True))
    texts = {text for pair in pairs for text in pair}
    selected = matching("only", only, texts)
    told = dict.fromkeys(matching("planned", planned, texts), Kind.PLANNED)
    told |= dict.fromkeys(matching("unplanned", unplanned, texts), Kind.FAILURE)
    of_type: dict[str, Kind | None] = {}
    of_cause: dict[str, Kind | None] = {}
    if not all_stops:
        of_type = _meanings({pair[0] for pair in pairs}, table.header("type"))
    if not all_stops and causes_speak:
        of_cause = _meanings({pair[1] for pair in pairs}, "")
    kinds: dict[tuple[str, str], Kind] = {}
    guessed = {Kind.PLANNED: Counter[str](), Kind.IGNORED: Counter[str]()}
    outspoken = known_words("planned") | known_words("affirmative")
    for pair, count in pairs.items():
        type_, cause = pair
        if selected and selected.isdisjoint(pair):
            kinds[pair] = Kind.IGNORED
        elif cause in told or type_ in told or selected:
            kinds[pair] = told.get(cause, told.get(type_, Kind.FAILURE))
        else:
            text, kind = type_, of_type.get(type_)
            # A state such as "Down" does not say that the stop was unplanned.
            is_mere_state = kind is Kind.FAILURE and key(type_) in known_words("states")
            if kind is None or is_mere_state:
                text, kind = cause, of_cause.get(cause)
            kinds[pair] = kind or Kind.FAILURE
            if kind is Kind.IGNORED or (kind is Kind.PLANNED and key(text) not in outspoken):
                guessed[kind][text] += count
    warnings = _guess_warnings(table, "planned stops", guessed[Kind.PLANNED])
    warnings += _guess_warnings(table, "running time or no stops", guessed[Kind.IGNORED])
    sorted_lines = np.array(list(kinds.values()), np.int8)[numbered]
    if not (all_stops or told or selected):
        warnings += _unknown_codes(table, of_type)
        if look_around:
            warnings += _other_opinions(table, sorted_lines)
    return sorted_lines, texts, warnings


def _guess_warnings(table: InputTable, what: str, texts: Counter[str]) -> list[InputWarning]:
    if not texts:
        return []
    counted = []
    for text, count in texts.most_common():
        name = "blank"
        if text:
            name = quote(text, 40)
        counted.append(f"{name} ({count:,})")
    problem = f"These are taken as {what}, not as failures: {listing(counted, 12)}"
    mend = (
        f"To change that, give {option('unplanned', 'TEXT')}, {option('planned', 'TEXT')} or "
        f"{option('all_stops', True)}"
    )
    return [InputWarning(problem, table.place(), mend)]


def _unknown_codes(table: InputTable, of_type: dict[str, Kind | None]) -> list[InputWarning]:
    codes = sorted(text for text, kind in of_type.items() if kind is None and _CODE.fullmatch(text))
    if not known_words("state_headers").isdisjoint(words(table.header("type"))):
        # Letters there are as likely an order's progress, or a state of a country.
        codes = list(filter(str.isdigit, codes))
    if not codes or len(of_type) < 2:
        return []
    problem = (
        f"These types are not known, and count as failures: {listing(list(map(quote, codes)))}"
    )
    mend = (
        f"Name the planned ones with {option('planned', 'TEXT')}, or the failures with "
        f"{option('only', 'TEXT')}"
    )
    return [InputWarning(problem, table.place(None, "type"), mend)]
