"""What a row's cells for a cause code and a failure class say, and what is wrong with them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bbnrel.errors import InputWarning, Place, gather, listing, quote
from bbnrel.fmea.classifying.classifier import Cause, Classifier, FailureClass
from bbnrel.fmea.classifying.classifier_file import SHIPPED, load_classifier
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option

# Past this many different unknown codes, the rest share one warning.
_MOST_UNKNOWN = 10
_NO_ENTRY = re.compile(r"(n/?a|n\.a|none|tbd|unknown|(u )?unclassified|u\d*|[\W_]*)", re.IGNORECASE)


class CellFault(NamedTuple):
    """What is wrong with the cell of a field. An `unknown` entry is in no class at all."""

    field: str
    problem: str
    unknown: bool = False


class Typed(NamedTuple):
    """What a row's two cells say, and the fault in one of them."""

    cause: Cause | None = None
    group: FailureClass | None = None
    fault: CellFault | None = None


def is_no_entry(text: str) -> bool:
    """Whether a cell for a code or class says nothing, as a dash or `tbd` does."""
    return bool(_NO_ENTRY.fullmatch(text.strip()))


def read_cells(classifier: Classifier, code: str, named: str) -> Typed:
    group = fault = None
    if named:
        group = classifier.find_class(named)
    if not group and not is_no_entry(named):
        fault = CellFault("failure_class", f"Unknown failure class {quote(named)}", unknown=True)
    cause, own = classifier.find(code), classifier.find_class(code)
    if not own:
        meant = _code_behind_number(classifier, code)
        if meant:
            cause, own = classifier.find(meant), classifier.find_class(meant)
            fault = CellFault("code", f"The cause code {quote(code)} is read as {meant}")
    if not own:
        if not is_no_entry(code):
            fault = CellFault("code", f"Unknown cause code {quote(code)}", unknown=True)
        return Typed(None, group, fault)
    if group and group is not own:
        problem = f"The cause code {quote(code)} is not in the class {quote(named)}"
        fault = CellFault("failure_class", problem)
    return Typed(cause, own, fault)


def _code_behind_number(classifier: Classifier, text: str) -> str | None:
    """Spreadsheets take a code such as 1E2 for a number, and save it as 100 or 1.00E+02."""
    match = re.fullmatch(r"([1-9])(?:(0+)(?:[.,]0+)?|(?:[.,]0+)?[eE]\+0?(\d))", text.strip())
    if not match:
        return None
    digit, zeros, exponent = match.groups()
    code = f"{digit}E{exponent or len(zeros)}"
    if not classifier.find(code):
        return None
    return code


def fault_warnings(
    worksheet: Worksheet, typed: list[Typed], classifier: Classifier
) -> Iterator[InputWarning]:
    faulty: dict[CellFault, list[Row]] = {}
    for row, entry in zip(worksheet.rows, typed, strict=True):
        if entry.fault:
            faulty.setdefault(entry.fault, []).append(row)
    others: list[Place] = []
    for number, (fault, rows) in enumerate(faulty.items()):
        places = [worksheet.cell(row, fault.field) for row in rows]
        if number < _MOST_UNKNOWN:
            yield from gather(fault.problem, places, _mend(classifier, fault, rows[0]))
        else:
            others += places
    question = f"Is {quote(classifier.name)} the right classifier?"
    mend = f"{question} Name another with {option('classifier')}"
    yield from gather("More codes or classes are not understood", others, mend)


def foreign_warnings(
    worksheet: Worksheet, typed: list[Typed], classifier: Classifier
) -> Iterator[InputWarning]:
    """Classifiers share codes, so only the name in `2A Breakdown` shows that it is not meant."""
    named = {
        row.code: (row, entry.cause)
        for row, entry in zip(reversed(worksheet.rows), reversed(typed), strict=True)
        if entry.cause and " " in row.code
    }
    odd = [text for text in named if not classifier.find(text.partition(" ")[2])]
    if not odd:
        return
    for name in SHIPPED:
        found = set(odd).intersection(load_classifier(name).cause_labels)
        if found:
            row, cause = next(named[text] for text in odd if text in found)
            yield InputWarning(
                f"{quote(row.code)} is a cause of the classifier {quote(name)}, but is read as "
                f"{cause.code} {cause.name}",
                worksheet.cell(row, "code"),
                f"Add {option('classifier', name)}",
            )
            return


def _mend(classifier: Classifier, fault: CellFault, row: Row) -> str:
    if not fault.unknown:
        if fault.field == "code":
            return "A spreadsheet took it for a number; format the column as text"
        return "The code counts; correct the one that is wrong"
    if fault.field == "code":
        return f"The row counts as uncoded. {_nearest(row.code, classifier.causes)}"
    return f"It is passed over. {_nearest(row.failure_class, classifier.classes)}"


def _nearest(text: str, entries: Sequence[Cause | FailureClass]) -> str:
    from difflib import SequenceMatcher

    typed = text.casefold()[:100]

    def likeness(entry: Cause | FailureClass) -> float:
        code, name = entry.code.casefold(), entry.name.casefold()
        spellings = [code]
        if len(typed) > len(code) + 2:
            spellings += [name, f"{code} {name}"]
        best = max(SequenceMatcher(None, typed, spelling).ratio() for spelling in spellings)
        if typed[:1] == code[:1]:
            # Of two that are equally like it, the one in the same class goes first.
            best += 0.01
        return best

    if not entries:
        return ""
    best_first = sorted(entries, key=likeness, reverse=True)[:4]
    least = max(0.4, likeness(best_first[0]) - 0.1)
    close = [f"{entry.code} {entry.name}" for entry in best_first if likeness(entry) >= least]
    if close:
        return f"The nearest: {'; '.join(close)}"
    return f"Choose from {listing([entry.code for entry in entries], limit=40)}"
