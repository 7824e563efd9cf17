"""Plans with and without safety first, against brute force from the formulas."""

import math
import random
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bbnrel.fmea.priority import action_priority
from bbnrel.fmea.worksheet import Ratings
from tests.study.reference import CODES, OCCURRENCE, Plant, plants

both_solvers = pytest.mark.parametrize("room", [200, 0], ids=["front", "program"])
MODELS = st.sampled_from(["loss", "share", "occurrence"])


def solver(room):
    return patch("bbnrel.decision.solvers.front._MOST_ACTIONS", room)


def is_critical(row):
    return row[1] >= 9 or action_priority(Ratings(*row[1:])) == "H"


def figure(plant, model, names, counts=lambda row: True):
    """The objective of the rows that count."""
    pairs = zip(plant.rows, plant.kept(names), strict=True)
    pairs = [(row, kept) for row, kept in pairs if counts(row)]
    if model == "loss":
        return sum(2 ** (s - 1) * 2 ** (o - 1) * d / 10 * kept for (_, s, o, d), kept in pairs)
    chances = [OCCURRENCE[o] * d / 10 * kept for (_, _, o, d), kept in pairs]
    if model == "share":
        total, chances = sum(s * o * d for _, s, o, d in plant.rows), []
        for code in {row[0] for row in plant.rows}:
            link = sum(s * o * d for c, s, o, d in plant.rows if c == code) / total
            left = sum(s * o * d * kept for (c, s, o, d), kept in pairs if c == code)
            chances.append(link * left / total)
    return -math.expm1(sum(math.log1p(-chance) for chance in chances))


def allowed_sets(plant, model, budget, most=None, *, safety_first=False):
    def helps(name, *counts):
        now = figure(plant, model, [], *counts)
        return figure(plant, model, [name], *counts) < now * (1 - 1e-13)

    useful = [n for n in plant.actions if helps(n) or (safety_first and helps(n, is_critical))]
    sizes = range(len(useful) + 1 if most is None else most + 1)
    sets = (chosen for size in sizes for chosen in combinations(useful, size))
    return [chosen for chosen in sets if plant.cost(chosen) <= budget]


def lowest(sets, value, scale):
    least = min(map(value, sets))
    return [chosen for chosen in sets if value(chosen) <= least + 1e-13 * scale]


def safest(plant, model, sets):
    scale = figure(plant, model, [], is_critical)
    return lowest(sets, lambda chosen: figure(plant, model, chosen, is_critical), scale)


@both_solvers
@settings(max_examples=60)
@given(
    plants(least_actions=3),
    MODELS,
    st.booleans(),
    st.integers(0, 1200),
    st.none() | st.integers(1, 3),
)
def test_a_budget(room, plant, model, safety_first, budget, most):
    sets = allowed_sets(plant, model, budget, most, safety_first=safety_first)
    now = figure(plant, model, [])
    if safety_first:
        sets = safest(plant, model, sets)
    best = lowest(sets, lambda chosen: figure(plant, model, chosen), now)
    with solver(room):
        plan = plant.study(model=model).plan(budget, max_actions=most, safety_first=safety_first)
    assert plan.after == approx(figure(plant, model, best[0]), abs=2e-7 * now)
    if safety_first:
        least = figure(plant, model, best[0], is_critical)
        assert plan.critical_after == approx(least, rel=2e-7, abs=1e-15)
    if room:
        assert plan.cost == approx(min(map(plant.cost, best)))
    assert plan.cost <= budget
    assert plan.gap == 0
    helped = {row for name in plan.actions for row, e in plant.actions[name][1].items() if e > 0}
    left = [at for at, row in enumerate(plant.rows) if is_critical(row) and at not in helped]
    assert plan.critical_left == [str(at + 1) for at in left]


@both_solvers
@settings(max_examples=40)
@given(plants(least_actions=3), st.floats(0.3, 1))
def test_a_target_takes_the_critical_rows_as_low_as_they_go(room, plant, part):
    target = figure(plant, "loss", []) * part * (1 + 1e-10)
    sets = safest(plant, "loss", allowed_sets(plant, "loss", math.inf, safety_first=True))
    reaching = [chosen for chosen in sets if figure(plant, "loss", chosen) <= target]
    with solver(room):
        plan = plant.study(model="loss", safety_first=True).plan(target=target)
    assert plan.reached == bool(reaching)
    assert plan.critical_after == approx(figure(plant, "loss", sets[0], is_critical))
    if reaching:
        assert plan.cost == approx(min(map(plant.cost, reaching)))


@st.composite
def trade_offs(draw):
    """Two light critical rows and two heavy ordinary ones, with actions that trade between them."""
    rows = [("1C", 9, 2, 2), ("1D", 10, 1, 3), ("2A", 6, 7, 1), ("3A", 5, 7, 4)]
    effects = st.fixed_dictionaries(
        {},
        optional={
            **dict.fromkeys((0, 1), st.sampled_from([0.25, 0.5, 0.9])),
            **dict.fromkeys((2, 3), st.sampled_from([-1.0, -0.5, -0.25, 0.05])),
        },
    ).filter(bool)
    actions = draw(st.lists(st.tuples(st.sampled_from([100, 200, 450]), effects), max_size=5))
    return Plant(rows, {f"Action {n}": action for n, action in enumerate(actions)})


@both_solvers
@settings(max_examples=60)
@given(trade_offs(), st.sampled_from(["loss", "occurrence"]), st.integers(0, 900))
def test_a_critical_row_comes_first_though_the_total_rises(room, plant, model, budget):
    sets = safest(plant, model, allowed_sets(plant, model, budget, safety_first=True))
    now = figure(plant, model, [])
    best = lowest(sets, lambda chosen: figure(plant, model, chosen), now)
    with solver(room):
        plan = plant.study(model=model).plan(budget, safety_first=True)
    assert plan.critical_after == approx(figure(plant, model, best[0], is_critical))
    assert plan.after == approx(figure(plant, model, best[0]))
    assert (plan.cost, plan.gap) == (min(map(plant.cost, best)), 0)


def test_a_plan_that_raises_the_total_says_so(run, tmp_path):
    sheet, actions = tmp_path / "fmea.csv", tmp_path / "actions.csv"
    sheet.write_text("Cause,Severity,Occurrence,Detection\nOpen guard,9,2,2\nJam,5,7,4\n", "utf-8")
    actions.write_text("Action,Row,Efficiency,Cost\nLock,2,0.5,10\nLock,3,-0.5,10\n", "utf-8")
    done = run("plan", sheet, "--actions", actions, "--budget", 10)
    # From 102.4 + 409.6 to 51.2 + 614.4.
    assert "Expected loss rises by 30%" in done.out and "only safety first plans it" in done.err


@pytest.mark.parametrize("model", ["loss", "share", "occurrence"])
def test_the_two_solvers_agree_on_many_actions(model):
    chance = random.Random(5)
    rows = [(chance.choice(CODES), *(chance.randint(2, 9) for _ in "SOD")) for _ in range(50)]
    actions = {
        f"Action {at}": (100 * chance.randint(1, 9), {at: chance.choice([0.5, 0.75])})
        for at in range(40)
    }
    study = Plant(rows, actions).study(model=model, safety_first=True)
    for budget in (1500, 4000, 9000):
        plan = study.plan(budget)
        with solver(0):
            other = study.plan(budget)
        assert (other.critical_after, other.after) == approx((plan.critical_after, plan.after))


@settings(max_examples=40)
@given(plants(least_actions=3), st.integers(0, 400))
def test_covering_the_rows_that_are_left_is_priced_at_the_least(plant, budget):
    study = plant.study(model="loss", budget=budget)
    left = {int(row) - 1 for row in study.requested_plan.critical_left}

    def covered(names):
        return left & {row for name in names for row, e in plant.actions[name][1].items() if e > 0}

    sets = allowed_sets(plant, "loss", math.inf)
    most = covered(max(sets, key=len))
    assert study.cover.cost == approx(min(plant.cost(c) for c in sets if covered(c) == most))
    assert {int(row) - 1 for row in study.cover.beyond} == left - most
