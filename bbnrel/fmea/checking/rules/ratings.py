"""The rules that hold a row's ratings against its own texts and figures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from bbnrel.errors import quote
from bbnrel.fmea.checking import wording
from bbnrel.fmea.checking.findings import Breach
from bbnrel.fmea.checking.sheet import FmeaPart, Sheet, named
from bbnrel.fmea.critical import is_severe, priority_of
from bbnrel.fmea.reading.cells import agrees, is_nothing, stated_rpn
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.tables.grid import cell_text

Parts = Sequence[FmeaPart]


def rpn_wrong(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        rated = [(at, row) for at, row in sheet.each([part]) if row.rated]
        yield from _wrong_products(rated, number)
        yield from _wrong_priorities(sheet, rated)
        column = part.layout.columns.get("revised_rpn")
        for at, row in rated:
            typed = row.revised and stated_rpn(part.cell(row, column))
            if row.revised and typed and not agrees(row.revised.rpn, typed):
                message = f"The revised RPN is {typed:g}, but {_product(row.revised)}."
                yield Breach((at,), message, ("revised_rpn",))


def _wrong_products(rated: list[tuple[int, Row]], number: int) -> Iterator[Breach]:
    # A column of zeros is one of formulas that were never worked out.
    typed = sum(bool(row.typed_rpn) for _, row in rated)
    wrong = [
        (at, row)
        for at, row in rated
        if typed and row.typed_rpn is not None and not agrees(row.ratings.rpn, row.typed_rpn)
    ]
    is_systematic = len(wrong) > 3 and 2 * len(wrong) > typed
    for at, row in wrong:
        if is_systematic:
            first = wrong[0][1]
            message = (
                f"Most RPNs are not the product of the ratings: row {first.id} has "
                f"{first.typed_rpn:g}, but {_product(first.ratings)}. Either the worksheet has a "
                "formula of its own, or a rating was read from the wrong column."
            )
            yield Breach((at,), message, ("rpn",), {}, number)
        else:
            message = f"The RPN is {row.typed_rpn:g}, but {_product(row.ratings)}."
            yield Breach((at,), message, ("rpn",))


def _wrong_priorities(sheet: Sheet, rated: list[tuple[int, Row]]) -> Iterator[Breach]:
    for at, row in rated:
        if row.typed_priority in ("H", "M", "L"):
            due = priority_of(row.ratings, sheet.scales)
            if due and due != row.typed_priority:
                severity, occurrence, detection = row.ratings
                message = (
                    f"The Action Priority is {row.typed_priority}, but S {severity:g}, "
                    f"O {occurrence:g} and D {detection:g} give {due}."
                )
                yield Breach((at,), message, ("priority",))


def _product(ratings: Ratings) -> str:
    factors = " × ".join(f"{value:g}" for value in ratings if value is not None)
    return f"{factors} = {ratings.rpn:g}"


def unrated(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for number, part in enumerate(parts):
        lacking = {at: _lacking(row) for at, row in sheet.each([part]) if not row.rated}
        empty: tuple[str, ...] = ()
        if len(lacking) == len(part.indices) > 1:
            empty = tuple(n for n in Ratings._fields if all(n in own for own in lacking.values()))
        for at, names in lacking.items():
            row = sheet.rows[at]
            if not (row.mode or row.cause or row.code):
                continue
            if names == empty:
                message = f"No row{_where(part)} has a usable {' or '.join(names)}."
                yield Breach((at,), message, names, group=number)
            else:
                yield Breach((at,), f"{named(row)} {_faults(sheet, part, row, names)}.", names)


def _lacking(row: Row) -> tuple[str, ...]:
    pairs = zip(Ratings._fields, row.ratings, strict=True)
    return tuple(name for name, value in pairs if value is not None and math.isnan(value))


def _where(part: FmeaPart) -> str:
    if part.layout.sheet:
        return f" of the sheet {quote(part.layout.sheet)}"
    return ""


def _faults(sheet: Sheet, part: FmeaPart, row: Row, names: Sequence[str]) -> str:
    texts = {name: cell_text(part.cell(row, part.layout.columns.get(name))) for name in names}
    blank = [name for name, text in texts.items() if text != "0" and is_nothing(text)]
    faults = []
    if blank:
        faults.append(f"no {' or '.join(blank)}")
    for name, text in texts.items():
        if name not in blank:
            low, high = getattr(sheet.scales, name)
            faults.append(f"the {name} {quote(text, 25)}, which is not a rating of {low}-{high}")
    return f"has {', and '.join(faults)}"


def detection_control(part: FmeaPart, row: Row) -> str:
    """The controls that may find a failure: all but those that the sheet calls prevention."""
    if "unclassed_control" not in part.fields:
        return row.detection_control
    if row.prevention:
        return row.controls.replace(row.prevention, "", 1).strip("; ")
    return row.controls


def detection_no_control(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    low, high = sheet.scales.detection
    below_top_fifth = high - (high - low + 1) / 5
    for number, part in enumerate(parts):
        controls = {at: detection_control(part, row) for at, row in sheet.each([part])}
        is_empty = not any(controls.values())
        for at, control in controls.items():
            row = sheet.rows[at]
            rating = row.ratings.detection
            if rating is None or not rating <= below_top_fifth:
                continue
            fields = ("detection", "detection_control")
            if is_empty:
                message = "The column of detection controls is empty, yet D takes credit for some."
                yield Breach((at,), message, fields, group=number)
            elif wording.says_no_control(control):
                said = ""
                if any(map(str.isalpha, control)):
                    said = f" ({quote(control)})"
                message = f"{named(row)} has no detection control{said}, yet D = {rating:g}."
                yield Breach((at,), message, fields)


def detection_visual(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    low, high = sheet.scales.detection
    for part in parts:
        for at, row in sheet.each([part]):
            rating = row.ratings.detection
            if rating is None or not rating < (low + high) / 2:
                continue
            control = detection_control(part, row)
            if wording.is_by_eye(control):
                message = f"The only control is {quote(control)}, yet D = {rating:g} of {high}."
                group = sheet.plain(control), rating
                yield Breach((at,), message, ("detection",), {"control": control}, group)


def safety_effect_low_severity(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    high = sheet.scales.severity[1]
    for at, row in sheet.each(parts):
        severity = row.ratings.severity
        if math.isnan(severity) or is_severe(severity, sheet.scales):
            continue
        for text in [effect.text for effect in row.effects] or [row.effect]:
            if harm := wording.harm_in(text):
                message = f"{quote(text, 90)} speaks of {harm}, yet S = {severity:g} of {high}."
                group = sheet.plain(text), severity
                yield Breach((at,), message, ("severity",), {"effect": text}, group)
                break


def cause_blames_operator(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    for at, row in sheet.each(parts):
        if wording.blames_operator(row.cause):
            message = f"The cause {quote(row.cause)} names nothing that could be changed."
            yield Breach((at,), message, ("cause",), {"cause": row.cause}, sheet.plain(row.cause))
