"""Which asset each line of a log is about."""

from __future__ import annotations

from itertools import compress

import numpy as np

from bbnrel.errors import InputError, listing, quote
from bbnrel.maintenance.logs.stops import Indices
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.vocabulary import is_total
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import Flags


def number_assets(times: Times, texts: list[str], dated: Flags) -> tuple[tuple[str, ...], Indices]:
    """Number the assets in order of appearance, whatever the case and spacing; totals get -1."""
    table = times.table
    if not table.has("asset"):
        return ("All",), np.zeros(len(table), np.intp)
    texts = _carry_names(times, texts)
    names: dict[str, tuple[int, str]] = {}
    numbers, respelt = {}, []
    for text in dict.fromkeys(compress(texts, dated.tolist())):
        if is_total(text):
            continue
        numbers[text], first = names.setdefault(name_key(text), (len(names), text))
        if first != text:
            respelt.append(f"{quote(text)} as {quote(first)}")
    if respelt:
        problem = f"Names that are spelt almost alike are one asset: {listing(respelt)}"
        times.warn_of_column(problem, table.columns["asset"])
    if not names:
        problem = "Every line is one of totals"
        raise InputError(problem, table.place(None, "asset"), "Give a line to each stop")
    asset = np.array([numbers.get(text, -1) for text in texts], np.intp)
    if "" in numbers:
        problem = "Lines that name no asset are counted together as '(no asset)'"
        times.warn(dated & (asset == numbers[""]), problem, "Fill it in", table.columns["asset"])
    return tuple(text or "(no asset)" for _, text in names.values()), asset


def _carry_names(times: Times, texts: list[str]) -> list[str]:
    """A grouped report names each asset once, on the first of its lines."""
    blanks = texts.count("")
    if not texts[0] or 2 * blanks < len(texts) or len(set(texts)) <= len(texts) - blanks:
        return texts
    blank = np.array([not text for text in texts])
    times.warn(blank, "A blank asset is read as the one above", "", times.table.columns["asset"])
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(texts))))
    return [texts[row] for row in above.tolist()]
