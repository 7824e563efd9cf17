"""The network of the step Plan: each box with its figure now, and after the plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.process.chains.closed_form import chain_key
from bbnrel.process.model import Process
from bbnrel.report.formats import clean
from bbnrel.report.study import outline
from bbnrel.report.study.notation import Notation
from bbnrel.results.columns import descending

_MOST_BOXES = 10


def network(advice: WorksheetAdvice) -> dict[str, Any]:
    """An edge is the layer of its tail, the places of its tail and head, and its part of today."""
    effects = advice.study.analysis.effects
    planned = advice.plan.actions if advice.plan else []
    now, then = effects.process, effects.after(effects.mask(effects.names.find(planned))).process
    if now.loss_measure:
        return _by_chain(now, then)
    return _by_class(now, then)


def _box(notation: Notation, name: str, before: float, after: float) -> dict[str, Any]:
    now, then = notation.contrasted(before, after)
    return {"name": name, "now": now, "then": then, "figure": after}


def _by_chain(now: Process, then: Process) -> dict[str, Any]:
    """Losses add up, so a box holds those of its rows."""
    notation = Notation.of(now)
    texts = {
        "Cause": [row.cause or row.code for row in now.rows],
        "Failure mode": [row.mode for row in now.rows],
        "Effect": [row.effect for row in now.rows],
    }
    layers: list[tuple[str, list[dict[str, Any]]]] = [
        ("Process", [_box(notation, notation.top, now.figure, then.figure)])
    ]
    edges = []
    heads = np.zeros(len(now.rows), np.intp)
    filled = [(title, own) for title, own in texts.items() if any(own)]
    for layer, (title, own) in reversed(list(enumerate(filled))):
        names, tails = _boxes(own, now.risk, heads)
        before, after = (np.bincount(tails, each.risk).tolist() for each in (now, then))
        boxes = [_box(notation, *box) for box in zip(names, before, after, strict=True)]
        layers.insert(0, (title, boxes))
        pairs = Groups(tails * _MOST_BOXES + heads)
        parts = pairs.sum(then.risk) / (notation.today or 1)
        for pair, part in zip(pairs.keys.tolist(), parts.tolist(), strict=True):
            edges.append((layer, *divmod(pair, _MOST_BOXES), part))
        heads = tails
    return _drawing(notation, layers, edges)


def _boxes(texts: Sequence[str], losses: Floats, heads: Indices) -> tuple[list[str], Indices]:
    """The heaviest texts, each beside the box that it leads to, and the box of each row."""
    numbers: dict[str, int] = {}
    text_of = np.array([numbers.setdefault(chain_key(text), len(numbers)) for text in texts])
    firsts = np.unique(text_of, return_index=True)[1]
    shown = descending(np.bincount(text_of, losses)).tolist()
    rest = []
    if len(shown) > _MOST_BOXES:
        rest = [f"{len(shown) - _MOST_BOXES + 1:,} smaller ones"]
        del shown[_MOST_BOXES - 1 :]
    shown.sort(key=lambda number: float(heads[text_of == number].mean()))
    box_of = np.full(len(numbers), len(shown), np.intp)
    box_of[shown] = np.arange(len(shown))
    names = [clean(texts[firsts[number]]) or "(not named)" for number in shown]
    return names + rest, box_of[text_of]


def _by_class(now: Process, then: Process) -> dict[str, Any]:
    notation, names = Notation.of(now), outline.cause_names(now)

    def part(causes: Sequence[int]) -> float:
        return then.figure_through(causes) / (notation.today or 1)

    causes: list[dict[str, Any]] = []
    classes, edges = [], []
    for at, branch in enumerate(outline.branches(now)):
        boxes = [(names[cause], [cause]) for cause in branch.shown]
        if branch.folded:
            boxes.append((branch.rest, branch.folded))
        for name, own in boxes:
            edges.append((0, len(causes), at, part(own)))
            causes.append(_box(notation, name, now.figure_of_any(own), then.figure_of_any(own)))
        every = branch.shown + branch.folded
        edges.append((1, at, 0, part(every)))
        classes.append(
            _box(notation, branch.name, now.figure_through(every), then.figure_through(every))
        )
    top = _box(notation, notation.top, now.figure, then.figure)
    return _drawing(notation, [("Cause", causes), ("Class", classes), ("Process", [top])], edges)


def _drawing(notation: Notation, layers: object, edges: object) -> dict[str, Any]:
    caption = f"Each box: {notation.axis.lower()}. A thicker line carries more of the risk."
    return {"layers": layers, "edges": edges, "caption": caption}
