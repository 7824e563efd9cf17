"""What a file's legend says of its scales: that 1 is the worst, or what "High" detection means."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bbnrel.errors import Place
from bbnrel.fmea.reading.cells import plain_number
from bbnrel.fmea.reading.layout.recoding import ladder
from bbnrel.fmea.reading.words import FACTORS, positions
from bbnrel.tables.grid import Cell, Grid, cell_text, filled
from bbnrel.tables.headers.meanings import meaning

# A legend is sought in so many lines at each end of a sheet.
_END_LINES = 40
_LONGEST = 600
_ONE_IS = re.compile(
    r"(?<![0-9A-Za-z.,/+–-])1 ?(?:[=:：＝(（]|[-–—] |is |being |means |ist |est |es )"
    r" ?(?:the )?([^0-9;,|()\n]{2,60})"
)
_CLAUSE = re.compile(r"[;,.\n，；]")
_SHORT_PHRASE = 8


class Statement(NamedTuple):
    """A line of a legend, with the rating that its table or column speaks of in front."""

    text: str
    place: Place


def statements(grids: Sequence[Grid]) -> list[Statement]:
    """The texts of a file that may belong to a legend."""
    found = []
    for grid in grids:
        found += [Statement(text[:_LONGEST], Place(grid.file, line=n)) for n, text in grid.prose]
        count = len(grid.rows)
        header: Sequence[Cell] = ()
        for row in sorted({*range(min(count, _END_LINES)), *range(count)[-_END_LINES:]}):
            cells = grid.rows[row][:60]
            if not any(cells):
                continue
            if all(plain_number(cell) is None for cell in cells):
                header = cells
                texts = [cell_text(cells[at])[:_LONGEST] for at in filled(cells)]
                if len(texts) < 4:
                    texts = [": ".join(texts)]
            else:
                texts = list(_first_step(cells, header, grid.title or grid.sheet))
            found += [Statement(text, grid.place(row)) for text in texts]
    return found


def speaks_of_ratings(text: str) -> bool:
    """Whether a line says what 1 means, or which way detection runs."""
    is_of_detection = high_detection_is_good([Statement(text[:_LONGEST], Place())]) is not None
    return is_of_detection or bool(_ONE_IS.search(text[:_LONGEST]))


def _first_step(cells: Sequence[Cell], header: Sequence[Cell], title: str) -> Iterator[str]:
    """Put the line for the rating 1 of a table of scales as a sentence."""
    ones = [at for at in filled(cells) if plain_number(cells[at]) == 1]
    if not ones:
        return
    headers = [cell_text(cell) for cell in header] + [""] * len(cells)
    if any(meaning(text).names & {"mode", "cause", "failure", "id", "rpn"} for text in headers):
        return
    for at in filled(cells):
        if at not in ones and isinstance(cell := cells[at], str):
            one = min(ones, key=lambda column: abs(column - at))
            subject = next((t for t in (headers[at], headers[one], title) if _subject(t)), "")
            if subject in (headers[at], title) or abs(one - at) == 1:
                yield f"{subject}: 1 = {cell[:60]}"


def _subject(text: str) -> str:
    """The rating that a text names last; "other" for a priority or class, and "" for nothing."""
    for word in reversed(re.findall(r"[^\W\d_]+", text[-200:])):
        names = meaning(word).names
        if named := names & set(FACTORS):
            return min(named)
        if "probability" in names and "detect" not in text.casefold():
            return "occurrence"
        if "gravity" in names and "risk" not in names:
            return "severity"
        if names & {"rpn", "risk", "class", "priority", "step", "item"} and len(word) > 1:
            return "other"
    return ""


def reversed_ratings(said: Iterable[Statement]) -> dict[str, Statement]:
    """The ratings of which the legend says that 1 is the worst, and nowhere the opposite."""
    worst: dict[str, Statement] = {}
    best: set[str] = set()
    for statement in said:
        for found in _ONE_IS.finditer(statement.text):
            phrase = found[1].strip()
            subject = _subject(statement.text[: found.start()])
            if len(phrase.split()) > _SHORT_PHRASE or subject == "other":
                continue
            if 0 in positions("least", phrase):
                best.add(subject)
                continue
            for name in _worst_of(phrase, subject):
                worst.setdefault(name, statement._replace(text=found[0].strip()))
    return {name: statement for name, statement in worst.items() if name not in best}


def _worst_of(phrase: str, subject: str) -> list[str]:
    """The ratings whose worst step a phrase names."""
    if 0 in positions("worst", phrase):
        return [name for name in FACTORS if subject in ("", name)]
    if subject == "detection":
        # "1 = most likely" is then the best: the failure is sure to be found.
        if 0 in positions("worst_detection", phrase):
            return [subject]
        return []
    if "detection" in meaning(phrase).concepts or "escape" in meaning(phrase).concepts:
        return []
    starts = {name: positions(f"worst_{name}", phrase) for name in FACTORS[:2]}
    if any(0 in at for at in starts.values()):
        return [name for name, at in starts.items() if at and subject in ("", name)]
    if subject and 0 in positions("highest", phrase):
        return [subject]
    return []


def high_detection_is_good(said: Iterable[Statement]) -> bool | None:
    """What a line such as "Detection: High = easy to detect" says; None if none or both."""
    grades = ladder("three")
    verdicts = set()
    for statement in said:
        if not re.search("[=:：(]", statement.text):
            continue
        for clause in _CLAUSE.split(statement.text):
            steps = {grades.value(part.strip()) for part in re.split("[=:：()]| [-–—] ", clause)}
            is_easy, is_hard = (bool(positions(kind, clause)) for kind in ("easy", "hard"))
            is_high = 3.0 in steps
            is_of_detection = "detection" in meaning(clause.replace(":", " ")).concepts
            is_of_detection = is_of_detection or _subject(statement.text) == "detection"
            if is_of_detection and is_high != (1.0 in steps) and is_easy != is_hard:
                verdicts.add(is_high == is_easy)
    if len(verdicts) == 1:
        return verdicts.pop()
    return None
