"""Settle what the ratings of a whole file mean, and tell the user: words, probabilities, order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bbnrel.errors import InputWarning, quote
from bbnrel.fmea.reading.cells import rating
from bbnrel.fmea.reading.layout.recoding import GRADES, Recoding, best_ladder, ladder, words_in
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.meaning.legend import Statement, reversed_ratings
from bbnrel.fmea.reading.meaning.scales import Stated
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import Ratings, Row, Scales
from bbnrel.options import option


def settle_words(tables: Sequence[FmeaTable]) -> tuple[dict[str, str], list[InputWarning]]:
    """Put all tables on one ladder for each rating, and give the mappings in words."""
    shown: dict[str, str] = {}
    guessed: dict[str, str] = {}
    warnings = _unsettled(tables)
    for name in FACTORS:
        fields = [(t, f) for t in tables for f in (name, f"revised_{name}") if f in t.recodings]
        if not fields:
            continue
        first, field = fields[0]
        recoding = first.recodings[field]
        if recoding.words is None:
            shown[name] = "probabilities, which are read as measured rates"
            problem = "The occurrences are probabilities, and are read as measured rates"
            mend = "If they are ratings, write them as whole numbers"
            place = first.place._replace(column=first.column(field))
            warnings.append(InputWarning(problem, place, mend))
            continue
        texts = words_in(t.grid.cell(row, t.fields[f][0]) for t, f in fields for row in t.body)
        if recoding.ladder:
            recoding = _for_all(name, recoding, texts)
            guessed[name] = recoding.shown(dict.fromkeys(texts))
        for table, field in fields:
            table.recodings[field] = recoding
        shown[name] = recoding.shown(dict.fromkeys(texts))
    if coded := next((table for table in tables if table.has_codes), None):
        shown |= {"severity": "categories 4 to 1 = 1 to 4", "occurrence": "levels E to A = 1 to 5"}
        problem = (
            "Codes such as 1C are read as in MIL-STD-882: category 1 is a severity of 4 and "
            "category 4 of 1; level A is an occurrence of 5 and level E of 1"
        )
        mend = "If that is wrong, give severity and occurrence a column each"
        warnings.append(InputWarning(problem, coded.place, mend))
    if guessed:
        mappings = "; ".join(f"{name} {mapping}" for name, mapping in guessed.items())
        example = option("scale", f"{next(iter(guessed))}=Low:2,Medium:5,High:9")
        mend = f"To set the numbers, give the words as in {example}"
        warnings.append(
            InputWarning(f"Ratings in words are read as: {mappings}", tables[0].place, mend)
        )
    return shown, warnings


def _for_all(name: str, first: Recoding, texts: Sequence[str]) -> Recoding:
    """The ladder for all the words of a rating. Detection keeps the direction that was settled."""
    best = best_ladder(name, texts) or first
    if best.ladder in GRADES and first.ladder in GRADES and first != ladder(first.ladder):
        return best.turned()
    if name == "detection" and best.ladder in GRADES and first.ladder not in GRADES:
        return first
    return best


def _unsettled(tables: Sequence[FmeaTable]) -> list[InputWarning]:
    for table in tables:
        if table.unsettled is None:
            continue
        column = table.columns[table.unsettled]
        recoding = best_ladder("detection", column.texts) or ladder("three")
        words = [pair.partition(" = ")[0] for pair in recoding.shown(column.texts).split(", ")]
        if len(words) < 2:
            words = ["Low", "Medium", "High"]
        easy, hard = (option("scale", f"detection={','.join(w)}") for w in (words[::-1], words))
        problem = (
            f"Detection is left out, as {quote(words[-1])} under {quote(column.label.text)} may "
            "mean easy or hard to detect. The RPN is severity × occurrence"
        )
        mend = f"Give {easy} if it means easy, or {hard} if it means hard"
        return [InputWarning(problem, table.place._replace(column=column.index), mend)]
    return []


def settle_order(
    tables: Sequence[FmeaTable],
    said: Sequence[Statement],
    stated: Mapping[str, Stated],
    scales: Scales,
) -> tuple[list[str], list[InputWarning]]:
    """Name the ratings on which 1 is the worst. A rating's own scale overrules a legend."""
    numeric = [
        name
        for name in FACTORS
        if any(name in t.fields and name not in t.recodings and not t.has_codes for t in tables)
    ]
    turned = [name for name in numeric if name in stated and stated[name].is_reversed]
    by_legend = {
        name: statement
        for name, statement in reversed_ratings([*_labels(tables, numeric), *said]).items()
        if name in numeric and name not in turned and not (name in stated and stated[name].is_own)
    }
    if not by_legend:
        return turned, []
    statement = next(iter(by_legend.values()))
    usual = [f"{name}={'-'.join(map(str, getattr(scales, name)))}" for name in by_legend]
    top = getattr(scales, next(iter(by_legend)))[1]
    problem = (
        f"The legend says {quote(statement.text)}, so {' and '.join(by_legend)} "
        f"are turned round: a 1 counts, and is shown, as {top}"
    )
    if len(by_legend) == 1:
        problem = problem.replace(" are turned", " is turned")
    mend = f"If 1 is the best, give {option('scale', ';'.join(usual))}"
    return [*turned, *by_legend], [InputWarning(problem, statement.place, mend)]


def _labels(tables: Sequence[FmeaTable], names: Sequence[str]) -> list[Statement]:
    """Cells such as "1 - Catastrophic" are a legend of their own."""
    found = []
    for table in tables:
        for name in table.fields.keys() & set(names):
            column = table.columns[table.fields[name][0]]
            place = table.place._replace(column=column.index)
            found.append(Statement(f"{name} {column.label.text}", place))
            for text in set(column.texts):
                if len(text) > 3 and rating(text) == 1:
                    found.append(Statement(f"{name}: 1 = {text.strip('1 -–—:=()[].')}", place))
    return found


def turned_round(row: Row, names: Sequence[str], scales: Scales) -> Row:
    """A row with these ratings counted from the other end of their scales."""

    def turned(ratings: Ratings) -> Ratings:
        values = ratings._asdict()
        for name in names:
            if values[name] is not None:
                values[name] = sum(getattr(scales, name)) - values[name]
        return Ratings(**values)

    effects = row.effects
    if "severity" in names:
        ends = sum(scales.severity)
        effects = tuple(e._replace(severity=e.severity and ends - e.severity) for e in effects)
    revised = row.revised and turned(row.revised)
    return replace(
        row, ratings=turned(row.ratings), revised=revised, effects=effects, typed_rpn=None
    )
