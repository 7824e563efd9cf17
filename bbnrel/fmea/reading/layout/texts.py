"""Choose the columns of everything but the ratings: texts, cost, measured rate and row id."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from bbnrel.fmea.reading.layout.columns import Column, is_scale, named_ratings
from bbnrel.fmea.reading.layout.recoding import holds_grades
from bbnrel.fmea.reading.words import FACTORS, is_one_of
from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.texts import is_east_asian, words
from bbnrel.tables.headers.vocabulary import find_terms
from bbnrel.tables.values.numbers import readings

# These may be spread over several columns, such as prevention and detection controls.
JOINED = ("effect", "controls", "action", "structure")
_CODE = re.compile(r"[A-Z]{1,4}|(?=.*[0-9])[A-Za-z]{0,6}(?:[-_./ ]?[A-Z0-9]{1,5}){1,4}[a-z]?")
_STRUCTURE = ("step", "item", "system", "function")


def _is_coded(column: Column) -> bool:
    """Whether the cells are numbers or short codes, such as 12, 3.1 or H-004."""
    if not column.texts:
        return len(column.label.text) < 25
    coded = sum(
        len(text) <= 24 and text.count(" ") < 2 and any(map(str.isdigit, text))
        for text in column.texts
    )
    return 2 * coded >= len(column.texts)


def _names_parts(column: Column) -> bool:
    """Whether the cells have a name beside their number, as "OP30 Press" has but not "Step 3"."""

    def is_name(word: str) -> bool:
        is_word = word.isalpha() and (is_east_asian(word) or (len(word) > 3 and not word.isupper()))
        return is_word and bool(meaning(word).unknown)

    named = sum(any(map(is_name, text.split())) for text in column.texts)
    return bool(column.concepts & set(_STRUCTURE)) and 2 * named > len(column.texts)


def holds_amounts(column: Column) -> bool:
    amounts = sum(readings(text)[:2] != (None, None) for text in column.texts)
    return 2 * amounts >= len(column.texts)


def _role(column: Column, after_ratings: bool) -> str:
    """What a column holds, by its header and where it stands; "" if nothing of use."""
    concepts = column.concepts
    if not column.label.meaning.names and (column.label.own or column.texts):
        concepts |= column.label.group & {"mode", "effect", "cause", "controls", "item"}
    if "never" in concepts:
        return ""
    if "spread" in concepts and (column.is_numeric or not column.texts):
        named = named_ratings(column.label.meaning._replace(concepts=concepts - {"spread"}))
        return next((f"{name}_sd" for name in FACTORS if name in named), "")
    if "status" in concepts and concepts & {"action", "measure"} and _is_both(column):
        concepts -= {"status"}
    for field in ("code", "failure_class", "rate", "action_taken", "cost", "status"):
        if field in concepts:
            if _fits_content(field, column):
                return field
            return ""
    if "other" in concepts:
        # "Action / owner" holds an action, and "Action owner" does not.
        first, slash, _ = column.label.text.replace("&", "/").partition("/")
        concepts = meaning(first).concepts
        if not slash or "other" in concepts:
            return ""
    if "id" in concepts and _is_coded(column) and not _names_parts(column):
        if concepts & {*_STRUCTURE, "cause", "effect", "measure", "action"}:
            return "id"
        return "row"
    if column.is_numeric and column.is_bare:
        if concepts & set(_STRUCTURE) and not after_ratings:
            return "numbered"
        return ""
    role = _remedy(column, concepts, after_ratings) or _description(column, concepts)
    if role not in _STRUCTURE and holds_grades(column):
        return ""
    is_doubtful = column.label.meaning.unknown or role == "function" or _is_coded(column)
    if after_ratings and role in _STRUCTURE and is_doubtful:
        # Such as "Rollback procedure", which says what to do and not where.
        return ""
    return role


def _is_both(column: Column) -> bool:
    """Whether a header such as "Action / status" stands over sentences."""
    long = sum(len(text.split()) > 2 for text in column.texts)
    return bool(re.search("[/&]", column.label.text)) and 2 * long > len(column.texts)


def is_action_cost(column: Column) -> bool:
    """Whether a column could be read as the cost of the actions."""
    return _role(column, after_ratings=True) == "cost"


def _fits_content(field: str, column: Column) -> bool:
    if field == "cost":
        return holds_amounts(column) and not column.concepts & {"effect", "failure", "score"}
    if field == "action_taken":
        return not column.is_numeric
    if field == "status":
        return not column.concepts & {"other", "risk", "rpn", *_STRUCTURE}
    return True


def _remedy(column: Column, concepts: frozenset[str], after_ratings: bool) -> str:
    """Tell an action from a control, which forms call by the same names."""
    is_remedy = bool(concepts & {"measure", "prevention", "controls", "detection"})
    if is_remedy and "current" in concepts:
        return "controls"
    above = column.label.group
    if is_remedy and "action" in above and "current" not in above and not column.is_numeric:
        return "action"
    is_new = "revised" in concepts or ("measure" in concepts and "detection" not in concepts)
    if "controls" in concepts and after_ratings and is_new:
        return "action"
    if "action" in concepts:
        return "action"
    if "controls" in concepts or ("escape" in concepts and column.texts):
        return "controls"
    if "detection" in concepts:
        if "measure" in concepts and after_ratings:
            return "detection measure"
        if concepts & {"score", "probability"}:
            return ""
        return "controls"
    if "prevention" in concepts:
        if after_ratings:
            return "action"
        return "controls"
    if "measure" in concepts and not concepts & {"cause", "effect"}:
        if column.label.group & {"current", "controls"}:
            return "controls"
        if after_ratings:
            return "action"
        return "measure"
    return ""


def _description(column: Column, concepts: frozenset[str]) -> str:
    if concepts & {"severity", "rpn", "probability"}:
        return ""
    for field in ("cause", "effect", "mode"):
        if field in concepts:
            return field
    if "failure" in concepts:
        if concepts & {"score", "revised"} or ("occurrence" in concepts and not column.is_prose):
            return ""
        return "failure"
    if "lower" in concepts:
        return "lower"
    named = [name for name in ("system", "step", "item", "function") if name in concepts]
    if not named:
        return ""
    if len(named) > 1 and "function" in named:
        return f"{named[0]} function"
    return named[0]


def choose_texts(
    columns: Sequence[Column], ratings: Mapping[str, int], chosen: Mapping[str, int | None]
) -> tuple[dict[str, tuple[int, ...]], list[int]]:
    """Give the columns of each field, and those that place a row in the product or process."""
    last = max((ratings[name] for name in FACTORS if name in ratings), default=len(columns))
    roles: dict[str, list[Column]] = {}
    for column in columns:
        if column.index in ratings.values():
            continue
        role = _role(column, column.index > last)
        if role in _STRUCTURE and _is_level_of_effect(column, columns):
            role = "effect"
        roles.setdefault(role, []).append(column)
    for options in roles.values():
        options.sort(key=lambda column: not column.texts)

    def take(*names: str) -> list[Column]:
        return [column for name in names for column in roles.get(name, ())]

    actions, controls = take("action"), take("controls")
    # A measure for detection is a new action only where the current ones have a column too.
    if any("detection" in column.concepts for column in controls):
        actions += take("detection measure")
    else:
        controls += take("detection measure")
    if actions:
        controls += take("measure")
    else:
        actions = take("measure")
    structure = take("step", "item", "step function", "item function", "system")
    structure += take("system function", "function", "numbered")
    left = min((column.index for column in take("mode", "cause")), default=last)
    found = {
        **{name: take(name) for name in roles if name.endswith("_sd")},
        **{name: take(name) for name in ("code", "failure_class", "rate", "cost", "status")},
        "row": take("row") or [c for c in take("id")[:1] if _is_key(c)],
        "step": sorted(structure, key=lambda c: (not c.texts, c.is_numeric, c.index > left))
        or take("lower"),
        "mode": _most_telling(take("mode", "failure")),
        "effect": [c for c in take("effect") if not _is_label(c)] or take("effect"),
        "cause": _most_telling(take("cause")),
        "controls": controls,
        "action": _without_types(actions),
        "action_taken": take("action_taken"),
    }
    if not found["mode"]:
        found["mode"] = [column for column in found["cause"] if _names_mode_first(column)][:1]
        found["cause"] = [column for column in found["cause"] if column not in found["mode"]]
    if not found["step"] and found["mode"]:
        # Beside the mode, "Component / point of failure" says where it arises.
        parts = [column for column in found["mode"][1:] if column.concepts & set(_STRUCTURE)]
        found["step"] = parts[:1] or _unnamed_step(take(""), found["mode"][0].index)
        structure += found["step"]
    found["structure"] = _structure(roles, found["step"][:1], chosen, last)
    found["row"] = [c for c in found["row"] if _is_varied(c)]
    factors = [columns[ratings[name]] for name in FACTORS if name in ratings]
    is_rated = len(ratings) > 2 or len(factors) > 1
    if is_rated and not (found["mode"] or found["cause"] or is_scale(factors)):
        found["mode"] = _unnamed_mode(take(""), min(c.index for c in factors or columns))
    has_revised = any(f"revised_{name}" in ratings for name in FACTORS)
    if has_revised and not (actions or found["action_taken"]):
        # Controls that stand between the first and the revised ratings are what revises them.
        end = max(at for name, at in ratings.items() if name.startswith("revised_"))
        between = [c for c in controls if last < c.index < end and "current" not in c.concepts]
        found["action"] = between
        found["controls"] = [column for column in controls if column not in between]
    fields = {}
    for name, options in found.items():
        if not options or name in chosen:
            continue
        if name in JOINED:
            fields[name] = tuple(c.index for c in options if not _is_translation(c, options))
        else:
            fields[name] = (options[0].index,)
    return fields, sorted(column.index for column in structure if column.index < last)


def _is_level_of_effect(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a header such as "Next higher level" stands under "Effects", or between two."""
    above = column.label.groups[-1:]
    if above and meaning(above[0]).names - {"failure", "gravity", "risk"} == {"effect"}:
        return True
    beside = columns[max(column.index - 1, 0) : column.index + 2]
    effects = [other for other in beside if "effect" in other.concepts and not other.is_numeric]
    return len(effects) == 2 and "system" in column.concepts


def _names_mode_first(column: Column) -> bool:
    """Whether a header for causes is such as "Failure modes and causes", or may mean either."""
    first = words(re.split("[/&]", column.label.text)[0])
    ends = find_terms("worksheet.checks", "conjunctions", " ".join(first))
    first = first[: min(ends, default=len(first))]
    concepts = meaning(" ".join(first)).concepts
    return "mode" in concepts and ("cause" not in concepts or len(first) == 1)


def _without_types(actions: Sequence[Column]) -> list[Column]:
    """Beside the actions, a column of "Reduce" and "Accept" only sorts them."""
    types = [c for c in actions if c.texts and all(is_one_of("responses", t) for t in c.texts)]
    others = [column for column in actions if column not in types]
    if any(column.texts for column in others):
        return others
    return list(actions)


def _unnamed_mode(others: Sequence[Column], first_rating: int) -> list[Column]:
    """Beside the ratings, a text of unknown name can only say what is rated.

    Of several, it is the first that is in sentences and stands left of the ratings.
    """
    unknown = [
        column
        for column in others
        if column.texts and column.label.own and not column.label.meaning.names
        if not (_is_coded(column) or column.is_numeric or holds_grades(column))
        if any(map(str.isalpha, "".join(column.texts)))
    ]
    if len(unknown) == 1:
        return unknown
    return [column for column in unknown if column.index < first_rating and column.is_prose][:1]


def _unnamed_step(others: Sequence[Column], mode: int) -> list[Column]:
    """A lone column of names just left of the mode says where it arises, whatever its header."""
    left = [c for c in others if c.index < mode and c.texts and not c.is_numeric]
    return [
        column
        for column in left
        if len(left) == 1 and column.index == mode - 1 and column.label.own
        if not (column.concepts or _is_coded(column) or holds_grades(column))
    ]


def _structure(
    roles: Mapping[str, Sequence[Column]],
    step: Sequence[Column],
    chosen: Mapping[str, int | None],
    last: int,
) -> list[Column]:
    """The columns that say where a failure arises, outermost first; none if the step alone does."""
    if "step" in chosen:
        return []
    parts = {column for name in ("step", "item") for column in roles.get(name, ())}
    systems = roles.get("system", ())
    lower = roles.get("lower", ())
    # On the design form, "Next lower level or characteristic type" goes before its function.
    functions = [column for column in lower if "function" in column.concepts]
    if len(functions) == len(lower) > 1:
        functions = functions[1:]
    elements = [c for c in lower if c in step or not (c in functions or _is_label(c))]
    inner = sorted(parts.union(step).difference(systems, elements), key=lambda c: c.index)
    found = [c for c in (*systems, *inner, *elements) if c in step or (c.texts and c.index < last)]
    if len(found) < 2:
        return []
    return found


def _most_telling(options: Sequence[Column]) -> list[Column]:
    """Put last the columns that are empty, hold codes, or only sort the rows into a few types."""
    most = max((len(set(column.texts)) for column in options), default=0)

    def rank(column: Column) -> tuple[bool, ...]:
        kinds = set(column.texts)
        is_types = 2 * len(kinds) <= most and not column.is_prose
        # Under "Failure cause", a column "Part" says less than the one called "Failure cause".
        own = column.label.meaning
        if len(column.label.own) > 1:
            own = meaning(column.label.own[-1], loosely=True)
        is_named = bool(own.concepts & {"mode", "failure", "cause"})
        return not kinds, _is_label(column), is_types, not is_named

    return sorted(options, key=rank)


def _is_label(column: Column) -> bool:
    """Whether the cells are codes, such as FM-12, ELP or SEAL_01."""
    coded = sum(bool(_CODE.fullmatch(text)) for text in column.texts)
    return bool(column.texts) and 10 * coded >= 9 * len(column.texts)


def _is_translation(column: Column, others: Sequence[Column]) -> bool:
    """Whether a header is another's with a language after it, as "effect_ar" is."""
    *name, ending = words(column.label.text) or ("",)
    is_language = is_one_of("languages", ending)
    return is_language and any(words(other.label.text) == tuple(name) for other in others)


def _is_varied(column: Column) -> bool:
    """Whether a column of ids is filled in, and is not the number of a line or a drawing."""
    if column.index > 3 and column.label.meaning.names != {"id"}:
        return False
    return not column.cells or 0 < len(column.texts) <= 4 * len(set(column.texts))


def _is_key(column: Column) -> bool:
    """Whether a column such as "Item no." leads the table and differs on every line."""
    rated = [cell for cell in column.cells if cell != ""]
    is_full = 10 * len(rated) >= 9 * len(column.cells)
    return column.index < 2 and is_full and len(set(rated)) == len(rated)
