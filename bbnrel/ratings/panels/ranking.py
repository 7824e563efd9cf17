"""One rater's ranking, and the notation that it is written in: `M > f5 > f1 = f2 > ... > Z`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from enum import Enum

from bbnrel.errors import InputError, Place, quote


class Mark(Enum):
    """What a ranking may hold besides failure modes."""

    MOST = "M"
    ZERO = "Z"
    REST = "..."


# Levels run from the highest down. A level holds groups that are not compared with each other,
# and the members of a group are tied.
Group = tuple[str | Mark, ...]
Level = tuple[Group, ...]
Ranking = tuple[Level, ...]

_MARKS = {
    **dict.fromkeys(("m", "fm", "f_m"), Mark.MOST),
    **dict.fromkeys(("z", "fz", "f_z"), Mark.ZERO),
    **dict.fromkeys(("..", "...", "....", "…", "*"), Mark.REST),
}
_SIGNS = {
    **dict.fromkeys(">≻＞", ">"),
    **dict.fromkeys("<≺＜", "<"),
    **dict.fromkeys("=~∼≈＝", "="),
    **dict.fromkeys("|∥‖", "|"),
}
_TOKEN = re.compile(
    r'(?P<quoted>[\s({\[]*+["“](?P<name>(?:[^"”]|""|””)*+)["”][\s)}\]]*+)'
    rf"|(?P<sign>\|\||==|[{''.join(_SIGNS)}])"
    rf"|[^{''.join(_SIGNS)}]+"
)
_SET = re.compile(r"[({\[][^(){}\[\],;]*[,;][^(){}\[\]]*[)}\]]")
_EXAMPLE = "Write it like M > f5 > f1 = f2 > f3 > Z, and put a name that holds a sign in quotes"


def parse_ranking(text: str, place: Place) -> Ranking:
    """Read a ranking: `>` is higher than, `=` ties, and `|` joins modes that are not compared."""
    terms, signs = _split(text.strip(), place)
    if not signs:
        raise InputError(f"The ranking {quote(text)} compares nothing", place, _EXAMPLE)
    if ">" in signs and "<" in signs:
        raise InputError("The ranking has both > and <", place, "Write it from the highest down")
    levels: list[list[list[str | Mark]]] = []
    for sign, term in zip([">", *signs], terms, strict=True):
        if sign in "<>":
            levels.append([])
        if sign != "=":
            levels[-1].append([])
        levels[-1][-1].append(term)
    ranking = tuple(tuple(map(tuple, level)) for level in levels)
    if "<" in signs:
        ranking = ranking[::-1]
    _check_marks(ranking, place)
    return ranking


def _split(text: str, place: Place) -> tuple[list[str | Mark], list[str]]:
    terms: list[str | Mark] = []
    signs: list[str] = []
    # Modes may be lettered a to z, so small letters are anchors only as a pair round all the rest.
    letters = {"m", "z"}
    if re.fullmatch(r"(?s)m\W.*\Wz", text):
        letters = set()
    for token in _TOKEN.finditer(text):
        mode_is_due = len(terms) == len(signs)
        if mode_is_due and token["sign"]:
            problem = f"A mode is missing before {quote(text[token.start() :])}"
            raise InputError(problem, place, _EXAMPLE)
        if not mode_is_due and not token["sign"]:
            problem = f"A sign is missing before {quote(text[token.start() :])}"
            raise InputError(problem, place, _EXAMPLE)
        if token["sign"]:
            signs.append(_SIGNS[token["sign"][0]])
        elif token["quoted"]:
            terms.append(" ".join(re.sub(r'(["”])\1', r"\1", token["name"]).split()))
        else:
            typed = " ".join(token[0].split())
            if _SET.fullmatch(typed):
                problem = f"{quote(typed)} does not say how these modes compare"
                raise InputError(problem, place, "Join them with = if tied, and else with |")
            if text.startswith("->", token.end() - 1):
                typed = typed.rstrip("-")
            name = _unbracketed(typed)
            if name in letters:
                terms.append(name)
            else:
                terms.append(_MARKS.get(name.casefold(), name))
    if len(terms) == len(signs) or "" in terms:
        raise InputError(f"A mode is missing in {quote(text)}", place, _EXAMPLE)
    return terms, signs


def _unbracketed(name: str) -> str:
    """Drop the brackets that the papers put round groups, but keep those of "Leak (seal)"."""
    name = name.lstrip("{ ").rstrip("} ")
    surplus = sum(map(name.count, "([")) - sum(map(name.count, ")]"))
    if surplus > 0:
        name = re.sub(rf"^(?:[(\[] ?){{0,{surplus}}}", "", name)
    elif surplus < 0:
        name = re.sub(rf"^(?:[)\]] ?){{0,{-surplus}}}", "", name[::-1])[::-1]
    if re.fullmatch(r"\([^()]*\)", name):
        return name[1:-1].strip()
    return name


def _check_marks(ranking: Ranking, place: Place) -> None:
    marks = [term for term in members(ranking) if isinstance(term, Mark)]
    for mark in Mark:
        if marks.count(mark) > 1:
            raise InputError(f"{quote(mark.value)} stands twice in the ranking", place, "Keep one")
    for mark, end, word in ((Mark.MOST, 0, "above"), (Mark.ZERO, -1, "below")):
        if mark in marks and mark not in members((ranking[end],)):
            raise InputError(
                f"Nothing can rank {word} the anchor {mark.value}",
                place,
                f'Tie with it, as in f1 = {mark.value}; write a mode of that name "{mark.value}"',
            )
    if len(ranking) == 1 and Mark.MOST in marks and Mark.ZERO in marks:
        raise InputError("The anchor M must rank above Z", place, _EXAMPLE)
    if any(Mark.REST in group and len(group) > 1 for level in ranking for group in level):
        raise InputError("'...' cannot be tied", place, "Name the modes that are tied")


def members(ranking: Ranking) -> Iterator[str | Mark]:
    """Everything that a ranking names, from the highest down."""
    return (term for level in ranking for group in level for term in group)


def ranking_by_value(values: Mapping[str | Mark, float]) -> Ranking:
    """Rank from the highest value down, with equal values tied."""
    groups: dict[float, list[str | Mark]] = {}
    for term, value in values.items():
        groups.setdefault(value, []).append(term)
    return tuple((tuple(groups[value]),) for value in sorted(groups, reverse=True))
