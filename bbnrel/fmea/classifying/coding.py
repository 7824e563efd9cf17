"""Grouping a worksheet's rows into causes, and the causes into classes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from bbnrel import locales
from bbnrel.errors import InputWarning, Place, listing, quote
from bbnrel.fmea.classifying.classifier import (
    UNCLASSIFIED,
    UNCLASSIFIED_NAME,
    Cause,
    Classifier,
)
from bbnrel.fmea.classifying.code_cells import Typed, fault_warnings, foreign_warnings, read_cells
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.tables.grid import building_rows
from bbnrel.tables.names import folded

# A longer text always counts as saying something.
_LONGEST_BLANK = 14


class Code(NamedTuple):
    """Where a row stands in the network.

    `coded` says that the worksheet gives its cause. `suggested` says that its class was chosen
    from its text, because of `words`. `suggested_cause` is the code that the text points to, or
    empty; it is only ever shown, and `cause_code` stays U1, U2 and so on.
    """

    class_code: str
    class_name: str
    cause_code: str
    cause_name: str
    coded: bool = False
    suggested: bool = False
    suggested_cause: str = ""
    words: tuple[str, ...] = ()


@dataclass(frozen=True)
class Coding:
    """A `Code` for each row of a worksheet, in its order."""

    codes: tuple[Code, ...]
    warnings: tuple[InputWarning, ...] = ()


@lru_cache(maxsize=4096)
def text_key(text: str) -> str:
    """A text without its letter case, spacing and final stop; empty for a dash or `n/a`."""
    key = folded(text).rstrip(".。 ")
    if len(key) <= _LONGEST_BLANK and _is_blank(key):
        return ""
    return key


def _is_blank(text: str) -> bool:
    return text in locales.terms("common", "blank") or not any(map(str.isalnum, text))


def code_rows(
    worksheet: Worksheet,
    classifier: Classifier,
    *,
    suggest: bool = True,
    learn_from: Sequence[Worksheet] = (),
    group_by: str | None = None,
) -> Coding:
    """Give every row its cause and class.

    Rows with the same code share a cause, and so do uncoded rows with the same cause text. Nothing
    else joins or parts rows, so neither suggestions nor `group_by` can change a ranking or the
    process probability. A cause whose rows name several classes or groups goes, whole and with a
    warning, to the one that holds most of its RPN.
    """
    rows = worksheet.rows
    read = cache(lambda code, group: read_cells(classifier, code, group))
    typed = [read(row.code, row.failure_class) for row in rows]
    warnings = [*classifier.warnings, *fault_warnings(worksheet, typed, classifier)]
    warnings += foreign_warnings(worksheet, typed, classifier)
    codes, members = _causes(rows, typed, classifier)

    if group_by is None:
        named = [_class_of(cells) for cells in typed]
    else:
        named = _groups([row.extra.get(group_by, "") for row in rows])
    split = []
    for number, indices in enumerate(members):
        found = {named[index] for index in indices} - {None}
        if len(found) > 1:
            split.append(codes[number])
            found = {_heaviest([(named[index], rows[index].ratings.rpn) for index in indices])}
        if found or group_by is not None:
            code, name = next(iter(found), None) or (UNCLASSIFIED, UNCLASSIFIED_NAME)
            codes[number] = codes[number]._replace(class_code=code, class_name=name)
    warnings += _split_warnings(worksheet, split, group_by)

    if suggest and group_by is None and not all(code.coded for code in codes):
        taught = list(_examples((worksheet, *learn_from), read))
        texts = [describing(rows[indices[0]]) for indices in members]
        codes = _with_suggestions(codes, texts, classifier, taught)
        warnings += _idle_warnings(learn_from, read, classifier)

    of_row = {
        index: code for code, indices in zip(codes, members, strict=True) for index in indices
    }
    return Coding(tuple(of_row[index] for index in range(len(rows))), tuple(warnings))


def _class_of(cells: Typed) -> tuple[str, str] | None:
    if cells.group is None:
        return None
    return cells.group.code, cells.group.name


def _causes(
    rows: Sequence[Row], typed: list[Typed], classifier: Classifier
) -> tuple[list[Code], list[list[int]]]:
    """The causes in order of appearance, and the indices of each one's rows."""
    class_names = {group.code: group.name for group in classifier.classes}
    members: dict[object, list[int]] = {}
    codes: list[Code] = []
    uncoded = 0
    for index, (row, (cause, _, _)) in enumerate(zip(rows, typed, strict=True)):
        key = _identity(row, cause, index)
        if key in members:
            members[key].append(index)
            continue
        members[key] = [index]
        if cause:
            group = cause.class_code
            codes.append(Code(group, class_names[group], cause.code, cause.name, coded=True))
        else:
            uncoded += 1
            text = row.cause
            if not isinstance(key, str):
                text = row.mode or f"Row {row.id}"
            name = " ".join(text.split())
            codes.append(Code(UNCLASSIFIED, UNCLASSIFIED_NAME, f"{UNCLASSIFIED}{uncoded}", name))
    return codes, list(members.values())


def _identity(row: Row, cause: Cause | None, index: int) -> tuple[str] | str | int:
    """What the rows of one cause share. A row with no code and no cause text stands alone."""
    if cause:
        return (cause.code,)
    return text_key(row.cause) or index


def describing(row: Row) -> str:
    """The text to suggest from: the cause, or the failure mode where that is blank."""
    if len(row.cause) > _LONGEST_BLANK or text_key(row.cause):
        return row.cause
    return row.mode


def _groups(texts: list[str]) -> list[tuple[str, str] | None]:
    """Number the different texts G1, G2 and so on; a blank is in no group."""
    groups: dict[str, tuple[str, str]] = {}
    of_text = {}
    for text in dict.fromkeys(texts):
        key = text_key(text)
        if key:
            of_text[text] = groups.setdefault(key, (f"G{len(groups) + 1}", " ".join(text.split())))
    return [of_text.get(text) for text in texts]


def _heaviest(weighted: list[tuple[tuple[str, str] | None, float]]) -> tuple[str, str]:
    totals: dict[tuple[str, str], float] = {}
    for group, rpn in weighted:
        if group:
            totals[group] = totals.get(group, 0.0) + rpn
    return max(totals, key=totals.__getitem__)


def _split_warnings(
    worksheet: Worksheet, split: list[Code], group_by: str | None
) -> Iterator[InputWarning]:
    if not split:
        return
    names = []
    for code in split:
        if code.coded:
            names.append(code.cause_code)
        else:
            names.append(quote(code.cause_name))
    kind, mend = "failure classes", "Give them one class"
    if group_by is not None:
        kind, mend = (
            f"groups of {quote(group_by)}",
            f"Use {option('by')} to analyse each group apart",
        )
    problem = (
        f"Causes whose rows lie in several {kind} count, whole, in the one with most of "
        f"their RPN: {listing(names)}"
    )
    yield InputWarning(problem, Place(worksheet.name), mend)


def _examples(
    worksheets: Sequence[Worksheet], read: Callable[[str, str], Typed]
) -> Iterator[tuple[str, str, str]]:
    """The text, class code and cause code (if any) of every row that a person has classified."""
    for worksheet in worksheets:
        for row in worksheet.rows:
            if row.code or row.failure_class:
                cause, group, _ = read(row.code, row.failure_class)
                if cause:
                    yield describing(row), cause.class_code, cause.code
                elif group:
                    yield describing(row), group.code, ""


def _idle_warnings(
    earlier: Sequence[Worksheet], read: Callable[[str, str], Typed], classifier: Classifier
) -> Iterator[InputWarning]:
    for worksheet in earlier:
        if not any(_examples([worksheet], read)):
            problem = f"No row has a code of {quote(classifier.name)}, so nothing is learnt from it"
            yield InputWarning(problem, Place(worksheet.name), "Code it with `bbnrel classify`")


def _with_suggestions(
    codes: list[Code], texts: list[str], classifier: Classifier, taught: list[tuple[str, str, str]]
) -> list[Code]:
    from bbnrel.fmea.classifying.suggest import Suggester

    suggester = Suggester(classifier, taught, plain=all(map(str.isascii, texts)))
    class_names = {group.code: group.name for group in classifier.classes}

    def complete(code: Code, text: str) -> Code:
        if code.coded:
            return code
        given = None
        if code.class_code != UNCLASSIFIED:
            given = code.class_code
        found = suggester.suggest(text, within=given)
        if not found or (given and not found.cause_code):
            return code
        return Code(
            found.class_code,
            class_names[found.class_code],
            code.cause_code,
            code.cause_name,
            suggested=not given,
            suggested_cause=found.cause_code,
            words=found.words,
        )

    with building_rows():
        return list(map(complete, codes, texts))
