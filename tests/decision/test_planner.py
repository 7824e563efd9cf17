"""The seam, on models that the library does not have, against brute force."""

import math
from dataclasses import dataclass
from itertools import chain, combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bbnrel.decision.actions import Action, Change, check_targets, combined
from bbnrel.decision.plans import Planner
from bbnrel.decision.ranking import rank
from bbnrel.decision.request import Request
from bbnrel.decision.separable import Separation
from bbnrel.decision.terms import SumTerms
from bbnrel.errors import InputError, Place


def action(name, cost, efficiencies, group="", hours=0):
    changes = tuple(Change(target, efficiency=value) for target, value in efficiencies.items())
    return Action(name, cost, changes, Place(), group=group, uses=(("hours", hours),))


@dataclass
class Toy:
    """Any function of some named values, which actions scale down."""

    values: dict
    function: object
    actions: list
    monotone: bool = True
    separation: Separation | None = None
    objective = "risk"

    @property
    def parameters(self):
        return list(self.values)

    def evaluate(self, chosen):
        return np.array([self._one(np.flatnonzero(line)) for line in chosen])

    def _one(self, indices):
        values = dict(self.values)
        for target, change in combined([self.actions[at] for at in indices], max).items():
            values[target] *= 1 - change.efficiency
        return self.function(values)

    def by_hand(self, chosen):
        values = {}
        for name, value in self.values.items():
            changes = [
                change for each in chosen for change in each.changes if change.target == name
            ]
            values[name] = value * (1 - max((change.efficiency for change in changes), default=0))
        return self.function(values)


def total(values):
    return sum(values.values())


def weakest_link(values):
    return max(values.values())


def two_of_three(values):
    a, b, c = values.values()
    return a * b + a * c + b * c - 2 * a * b * c


def separable(values, actions):
    """The sum of the values, with the first two in one term."""
    names, amounts = list(values), list(values.values())
    pairs = [
        (at, names.index(change.target), values[change.target] * change.efficiency)
        for at, each in enumerate(actions)
        for change in each.changes
    ]
    terms = SumTerms(np.array([amounts[0] + amounts[1], amounts[2]]))
    columns = map(np.array, zip(*pairs, strict=True))
    return Toy(values, total, actions, separation=Separation(terms, np.array([0, 0, 1]), *columns))


VALUES = {"a": 0.3, "b": 0.3, "c": 0.17}
KINDS = {
    "weakest link": lambda actions: Toy(VALUES, weakest_link, actions),
    "two of three": lambda actions: Toy(VALUES, two_of_three, actions),
    "separable": lambda actions: separable(VALUES, actions),
}
LINES = st.tuples(
    st.integers(0, 9),
    st.dictionaries(st.sampled_from("abc"), st.sampled_from([0, 0.25, 0.5, 1]), min_size=1),
    st.sampled_from(["", "", "g", "h"]),
    st.integers(0, 5),
)
ACTIONS = st.lists(LINES, min_size=1, max_size=6).map(
    lambda lines: [action(f"A{at}", *line) for at, line in enumerate(lines)]
)


def cost(chosen):
    return sum(each.cost for each in chosen)


def allowed_sets(actions, budget=math.inf, hours=math.inf, most=None):
    sizes = range(len(actions) + 1 if most is None else most + 1)
    for chosen in chain.from_iterable(combinations(actions, size) for size in sizes):
        groups = [each.group for each in chosen if each.group]
        used = sum(dict(each.uses)["hours"] for each in chosen)
        if cost(chosen) <= budget and used <= hours and len(groups) == len(set(groups)):
            yield chosen


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=50)
@given(ACTIONS, st.integers(0, 25), st.none() | st.integers(0, 8), st.none() | st.integers(0, 3))
def test_a_budget_with_groups_and_limits(kind, actions, budget, hours, most):
    model = KINDS[kind](actions)
    limits = {} if hours is None else {"hours": hours}
    sets = list(allowed_sets(actions, budget, limits.get("hours", math.inf), most))
    lowest = min(map(model.by_hand, sets))
    plan = Planner(model, Request(budget, None, most, limits=limits)).plan(budget, None)
    assert set(plan.actions) in [{each.name for each in chosen} for chosen in sets]
    assert (plan.top_after, plan.drop) == approx((lowest, model.by_hand([]) - lowest))
    assert plan.cost == min(cost(each) for each in sets if model.by_hand(each) <= lowest + 1e-12)
    assert plan.gap == 0


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(ACTIONS, st.floats(0.05, 1.1), st.integers(0, 12))
def test_a_target_on_top_of_a_forced_action(kind, actions, part, hours):
    model, hours = KINDS[kind](actions), hours + dict(actions[0].uses)["hours"]
    target = model.by_hand([]) * part + 1e-9
    sets = [chosen for chosen in allowed_sets(actions, hours=hours) if actions[0] in chosen]
    reaching = [chosen for chosen in sets if model.by_hand(chosen) <= target]
    request = Request(target=target, force=["A0"], limits={"hours": hours})
    plan = Planner(model, request).plan(None, target)
    assert plan.reached == bool(reaching)
    if reaching:
        assert plan.cost == min(map(cost, reaching))
    else:
        assert plan.top_after == approx(min(map(model.by_hand, sets)))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20)
@given(ACTIONS)
def test_the_curve_holds_the_best_for_every_sum(kind, actions):
    model = KINDS[kind](actions)
    planner = Planner(model, Request())
    for budget in range(cost(actions) + 1):
        lowest = min(map(model.by_hand, allowed_sets(actions, budget)))
        assert planner.curve["top_after"][planner.curve["cost"] <= budget][-1] == approx(lowest)
    assert planner.curve_is_complete


@settings(max_examples=40)
@given(ACTIONS, st.integers(0, 25))
def test_a_priority_comes_first_then_the_objective_then_the_cost(actions, budget):
    model, priority = separable(VALUES, actions), Toy(VALUES, lambda values: values["c"], actions)
    best = min(
        (round(priority.by_hand(each), 12), round(model.by_hand(each), 12), cost(each))
        for each in allowed_sets(actions, budget)
    )
    plan = Planner(model, Request(budget), priority=priority).plan(budget, None)
    chosen = [each for each in actions if each.name in plan.actions]
    assert (priority.by_hand(chosen), plan.top_after, plan.cost) == approx(best)


def test_actions_that_gain_only_together_are_planned():
    actions = [action("A", 2, {"a": 1}), action("B", 2, {"b": 1}), action("C", 1, {"c": 1})]
    model = Toy(VALUES, weakest_link, actions)
    assert list(rank(model)["drop"]) == [0, 0, 0]
    plan = Planner(model, Request(4)).plan(4, None)
    assert (plan.actions, plan.top_after) == (["A", "B"], 0.17)
    assert repr(plan) == "<Plan of 2 actions: risk from 0.3 to 0.17, for 4>"


@pytest.mark.parametrize("build", [separable, lambda values, actions: Toy(values, total, actions)])
def test_ranking(build):
    model = build(VALUES, [action("A", 1, {"c": 0.5}), action("B", 9, {"a": 0.5, "b": 0.5})])
    assert list(rank(model)["name"]) == ["B", "A"]
    assert rank(model)["after"] == approx([0.47, 0.685])
    assert rank(model, "drop-per-cost")["drop_per_cost"] == approx([0.085, 0.3 / 9])


@pytest.mark.parametrize(("monotone", "gap"), [(True, 1 - 0.3 / 0.77), (False, 1)])
def test_a_time_limit_gives_an_honest_gap(monotone, gap):
    actions = [action(name, 1, {name: 1}) for name in "abc"]
    planner = Planner(Toy(VALUES, total, actions, monotone), Request(3, time_limit=0))
    with patch("bbnrel.decision.solvers.exhaustive._BATCH", 2):
        plan = planner.plan(3, None)
    assert (plan.actions, plan.gap) == (["a"], approx(gap))
    assert "time limit" in str(plan.warnings[0])


def test_too_many_sets_are_refused_unless_a_limit_thins_them():
    model = Toy(VALUES, total, [action(f"A{at}", 1, {"a": at / 40}) for at in range(40)])
    with pytest.raises(InputError, match="more than 262,144 sets"):
        Planner(model, Request(40)).plan(40, None)
    assert Planner(model, Request(1)).plan(1, None).actions == ["A39"]


def test_unknown_names_get_the_nearest():
    actions = [action("A", 1, {"pumpp": 1}, hours=3)]
    with pytest.raises(InputError, match="Did you mean 'pump'"):
        check_targets(actions, ["pump", "boiler"])
    model = Toy({"pumpp": 1}, total, actions)
    with pytest.raises(InputError, match="Did you mean 'hours'"):
        Planner(model, Request(limits={"hour": 1}))
    with pytest.raises(InputError, match="past its limit of 2"):
        Planner(model, Request(force=["A"], limits={"hours": 2}))


def test_changes_that_meet_on_a_target():
    changes = Change("p", {"mttr": 8, "rate": 1}, 0.5), Change("p", {"mttr": 12}, 0.2, copies=2)
    actions = [Action(str(at), 1, (change,), Place()) for at, change in enumerate(changes)]
    found = combined(actions, lambda key, one, other: min(one, other))
    assert found == {"p": Change("p", {"mttr": 8, "rate": 1}, 0.5, 2)}
