"""The method in plain Python, straight from its formulas, and random worksheets to try it on."""

import math
from itertools import combinations
from typing import NamedTuple

import pandas as pd
from hypothesis import strategies as st

import bbnrel

OCCURRENCE = [None, 1e-7, 1e-6, 1e-5, 1e-4, 5e-4, 0.002, 0.01, 0.02, 0.05, 0.1]
CODES = ["1C", "1D", "2A", "3A", "3B", "5B"]
MODELS = st.sampled_from(["share", "occurrence"])


class Plant(NamedTuple):
    """Rows are (code, S, O, D); an action is (cost, {row index: efficiency})."""

    rows: list
    actions: dict

    def study(self, **options):
        sheet = pd.DataFrame(
            [(n, f"Mode {n}", *row) for n, row in enumerate(self.rows, 1)],
            columns=["Row No", "Failure mode", "Cause code", "Severity", "Occurrence", "Detection"],
        )
        lines = [
            (name, row + 1, efficiency, cost)
            for name, (cost, effects) in self.actions.items()
            for row, efficiency in effects.items()
        ]
        catalogue = pd.DataFrame(lines, columns=["Action", "Row", "Efficiency", "Cost"])
        return bbnrel.analyze(sheet, actions=catalogue if lines else None, scale="1-10", **options)

    def kept(self, names, scope="row"):
        found = [[] for _ in self.rows]
        for name in names:
            for row, efficiency in self.actions[name][1].items():
                for other in range(len(self.rows)):
                    same_cause = self.rows[other][0] == self.rows[row][0]
                    if other == row or (scope == "cause" and same_cause):
                        found[other].append(1 - efficiency)
        return [min(factors, default=1) for factors in found]

    def top(self, model, names=(), scope="row"):
        pairs = list(zip(self.rows, self.kept(names, scope), strict=True))
        if model == "occurrence":
            chances = [OCCURRENCE[o] * d / 10 * kept for (_, _, o, d), kept in pairs]
        else:
            total, chances = sum(s * o * d for _, s, o, d in self.rows), []
            for code in {row[0] for row in self.rows}:
                own = [(s * o * d, kept) for (c, s, o, d), kept in pairs if c == code]
                link = sum(rpn for rpn, _ in own) / total
                chances.append(link * min(1, sum(rpn * kept for rpn, kept in own) / total))
        return 1.0 if 1 in chances else -math.expm1(sum(math.log1p(-p) for p in chances))

    def cost(self, names):
        return sum(self.actions[name][0] for name in names)

    def subsets(self, model, scope="row"):
        """Every set of the actions that achieve something alone."""
        now = self.top(model)
        useful = [n for n in self.actions if self.top(model, [n], scope) < now * (1 - 1e-13)]
        return [c for size in range(len(useful) + 1) for c in combinations(useful, size)]


@st.composite
def plants(draw, least_actions=0):
    rating = st.integers(1, 10)
    row = st.tuples(st.sampled_from(CODES), rating, rating, rating)
    rows = draw(st.lists(row, min_size=3, max_size=9))
    rows += [("4C", 9, 9, 9), ("1J", 7, 8, 9)]
    efficiency = st.sampled_from([0.5, 0.25, 0.9, 1.0, 0.05, 0.75, -0.2])
    effects = st.dictionaries(st.integers(0, len(rows) - 1), efficiency, min_size=1, max_size=3)
    action = st.tuples(st.sampled_from([100, 200, 300, 0, 450, 99.9]), effects)
    actions = draw(st.lists(action, min_size=least_actions, max_size=7))
    return Plant(rows, {f"Action {n}": action for n, action in enumerate(actions)})
