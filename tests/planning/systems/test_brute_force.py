"""Plans against every set of actions, each solved by arithmetic that shares no code with them."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbnrel
from bbnrel import bbn, fta, markov, rbd
from bbnrel.decision import plans
from bbnrel.decision.solvers import every_set as every_set_solver
from bbnrel.decision.solvers import search, series
from tests.rbd.plant_oracles import solved

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")
NAMES = list("abcdef")
STATES = np.array(list(itertools.product([False, True], repeat=len(NAMES))))


def chance_of(is_top, chances):
    return np.where(STATES, chances, 1 - np.array(chances)).prod(axis=1)[is_top].sum()


def logic(rng, kinds, depth=2, names=NAMES):
    """A random formula in which names repeat, as (kind, inputs)."""
    if depth == 0:
        return rng.choice(names)
    if depth == 2 and rng.random() < 0.4:
        return "or", [logic(rng, kinds, 1, part) for part in (NAMES[:3], NAMES[3:5], NAMES[5:])]
    inputs = [logic(rng, kinds, rng.randrange(depth), names) for _ in range(3)]
    inputs = [part for at, part in enumerate(inputs) if part not in inputs[:at]]
    kind = rng.choice(kinds)
    if kind == "two" and len(inputs) < 2:
        kind = "or"
    return kind, inputs


def truth(formula):
    if isinstance(formula, str):
        return STATES[:, NAMES.index(formula)]
    kind, inputs = formula
    count = sum(truth(part).astype(int) for part in inputs)
    return {"or": count > 0, "and": count == len(inputs), "two": count > 1, "nor": count == 0}[kind]


def used(formula):
    if isinstance(formula, str):
        return {formula}
    return set().union(*map(used, formula[1]))


def tree_case(rng):
    formula = logic(rng, ["or", "and", "and", "two", "nor"][: rng.choice([4, 5])])

    def gate(part):
        if isinstance(part, str):
            return part
        if part[0] == "two":
            return fta.Gate("atleast", list(map(gate, part[1])), k=2)
        return fta.Gate(part[0], list(map(gate, part[1])))

    now = {name: rng.choice([1e-3, 0.05, 0.3, 1.0]) for name in NAMES}
    tree = fta.FaultTree({"top": gate(formula)}, now)

    def solve(value):
        return chance_of(truth(formula), [value(n, now[n]) for n in NAMES])

    return tree, NAMES, "probability", solve, lambda model: fta.analyze(model).probability


def diagram_case(rng):
    formula = logic(rng, ["or", "and", "two"])

    def member(part):
        if isinstance(part, str):
            return part
        members = list(map(member, part[1]))
        needed = {"or": len(members), "and": 1, "two": len(members) - 1}[part[0]]
        return rbd.AtLeast(needed, members)

    now = {name: rng.choice([1e-3, 0.05, 0.3, 1.0]) for name in NAMES}
    diagram = rbd.BlockDiagram(
        {n: rbd.Block(unreliability=q) for n, q in now.items()}, member(formula)
    )

    def solve(value):
        return chance_of(truth(formula), [value(n, now[n]) for n in NAMES])

    targets = sorted(used(formula))
    return diagram, targets, "unreliability", solve, lambda m: rbd.analyze(m).unreliability


def network_case(rng):
    """Three roots, a gate on two of them, and a table on the gate and two roots."""
    now = {name: rng.uniform(0.05, 0.6) for name in ("a", "b", "c", "a -> g", "b -> g")}
    table = np.array([rng.choice([0, 1, rng.random()]) for _ in range(8)], float)
    if rng.random() < 0.5:
        table = np.sort(table)[::-1]
    nodes = [bbn.Node(name, now[name]) for name in "abc"]
    nodes.append(bbn.Node("g", bbn.NoisyOr({"a": now["a -> g"], "b": now["b -> g"]}, 0.01)))
    nodes.append(bbn.Node("top", bbn.Table([[p, 1 - p] for p in table], ["g", "b", "c"])))

    def solve(value):
        p = {name: value(name, chance) for name, chance in now.items()}
        total = 0
        for a, b, c in itertools.product([1, 0], repeat=3):
            weight = math.prod(
                p[n] if x else 1 - p[n] for n, x in zip("abc", (a, b, c), strict=True)
            )
            quiet = 0.99 * (1 - a * p["a -> g"]) * (1 - b * p["b -> g"])
            row = 2 * (1 - b) + 1 - c
            total += weight * ((1 - quiet) * table[row] + quiet * table[4 + row])
        return total

    def again(model):
        return model.query()["top"]["present"]

    return bbn.Network(nodes), list(now), "probability", solve, again


def markov_case(rng):
    pairs = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 0), (2, 0)]
    now = {f"s{tail} -> s{head}": rng.uniform(0.01, 1) for tail, head in pairs}
    transitions = [(*name.split(" -> "), rate) for name, rate in now.items()]
    model = markov.MarkovModel(["s0", "s1"], ["s2", "s3"], transitions)

    def solve(value):
        rates = np.zeros((4, 4))
        for pair, (name, rate) in zip(pairs, now.items(), strict=True):
            rates[pair] = value(name, rate)
        balance = (rates - np.diag(rates.sum(axis=1))).T
        balance[0] = 1
        return np.linalg.solve(balance, np.eye(4)[0])[2:].sum()

    return model, list(now), "rate", solve, lambda m: markov.analyze(m).unavailability


def catalogue(rng, targets, key, count):
    """Each target is set to one value only, so that the oracle need not choose the better."""
    values = {target: rng.choice([0.002, 0.1, 0.5]) for target in targets}
    lines = []
    for number in range(count):
        head = {"Action": f"x{number}", "Cost": rng.choice([0, 1, 2, 3, 5, rng.uniform(1, 6)])}
        head |= {"Hours": rng.randrange(4), "Group": rng.choice(["", "", "", "g", "h"])}
        for target in rng.sample(targets, min(rng.choice([1, 1, 1, 2]), len(targets))):
            ways = [{"Efficiency": rng.choice([0.3, 0.6, 0.9])}, {"Set": f"{key}={values[target]}"}]
            if "->" not in target:
                ways += [{"Copies": rng.choice([2, 3])}, {"Efficiency": 1}]
            lines.append(head | {"Target": target} | rng.choice(ways))
    return lines, values


def every_set(lines, values, solve):
    heads = {line["Action"]: line for line in lines}
    for size in range(len(heads) + 1):
        for names in itertools.combinations(heads, size):
            groups = [heads[name]["Group"] for name in names if heads[name]["Group"]]
            if len(groups) != len(set(groups)):
                continue
            taken = [line for line in lines if line["Action"] in names]

            def value(target, now, taken=taken):
                own = [line for line in taken if line["Target"] == target]
                if any("Set" in line for line in own):
                    now = values[target]
                now *= 1 - max((line.get("Efficiency", 0) for line in own), default=0)
                return now ** max((line.get("Copies", 1) for line in own), default=1)

            cost, hours = (sum(heads[name][key] for name in names) for key in ("Cost", "Hours"))
            yield frozenset(names), cost, hours, min(solve(value), 1)


def check(case, seed, count, *, may_be_inexact=False):
    rng = random.Random(seed)
    model, targets, key, solve, again = case(rng)
    lines, values = catalogue(rng, targets, key, count)
    study = bbnrel.plan(model, actions=pd.DataFrame(lines)).study
    sets = list(every_set(lines, values, solve))
    some = sets[:: len(sets) // 8 + 1]
    found = study.what_if_many([list(names) for names, *_ in some])
    assert found == pytest.approx([each[3] for each in some], rel=1e-9, abs=1e-15)
    hours, most = rng.choice([3, 6, 99]), rng.choice([None, None, 3])
    force, exclude = rng.choice([([], []), ([], ["x1"]), (["x0"], [])])
    terms = {"limits": {"hours": hours}, "max_actions": most, "force": force, "exclude": exclude}
    allowed = {
        names: (cost, after)
        for names, cost, used, after in sets
        if used <= hours and len(names) <= (most or 99) and names >= set(force)
        if names.isdisjoint(exclude)
    }
    budget = rng.uniform(6, 14)
    plan = study.plan(budget, **terms)
    best = min(after for cost, after in allowed.values() if cost <= budget)
    tied = [cost for cost, after in allowed.values() if after <= best * (1 + 1e-13)]
    assert allowed[frozenset(plan.actions)] == pytest.approx((plan.cost, best), rel=1e-9, abs=1e-15)
    assert plan.cost <= min(tied) + 1e-9
    gap = 0
    if may_be_inexact and study.effects.needs_every_set:
        gap = pytest.approx(0, abs=1e-10)
    assert plan.gap == gap
    assert again(study.what_if(plan).model) == pytest.approx(best, rel=1e-9, abs=1e-15)
    target = min(rng.choice(list(allowed.values()))[1] * (1 + 1e-7) + 1e-15, 1)
    plan = study.plan(target=target, **terms)
    assert plan.cost == pytest.approx(min(c for c, after in allowed.values() if after <= target))
    assert (plan.reached, plan.gap) == (True, gap)


@pytest.mark.parametrize("solver", ["every set", "batches", "series", "search"])
@pytest.mark.parametrize("case", [tree_case, diagram_case, network_case])
@settings(max_examples=12, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_plans_equal_brute_force(case, solver, seed):
    with pytest.MonkeyPatch.context() as patch:
        if solver != "every set":
            patch.setattr(plans, "FEW_SETS", 1)
            patch.setattr(series, "_BEAM", 1)
            patch.setattr(search, "_WORTH_A_TANGENT", 2)
        if solver == "search":
            patch.setattr(series, "MAX_OPTIONS", 0)
        patch.setattr(every_set_solver, "_BATCH", 7)
        by_bounds = solver in ("series", "search")
        if by_bounds:
            patch.setattr(every_set_solver, "MOST_SETS", 0)
        check(case, seed, 8, may_be_inexact=by_bounds)


@pytest.mark.parametrize("few", [1, 512])
@settings(max_examples=4, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_plans_on_a_markov_model_equal_brute_force(few, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plans, "FEW_SETS", few)
        check(markov_case, seed, 6)


@pytest.mark.parametrize("crews", [None, 1])
def test_plans_on_a_plant_equal_brute_force(crews, monkeypatch):

    monkeypatch.setattr(plans, "FEW_SETS", 1)
    blocks = {
        "a": rbd.Block(mttf=90, mttr=9),
        "b": rbd.Block(mttf=40, mttr=7, capacity=0.6),
        "c": rbd.Block(mttf=30, mttr=4, capacity=0.5),
    }
    plant = rbd.BlockDiagram(blocks, rbd.Series(["a", rbd.Parallel(["b", "c"])]), crews=crews)
    study = bbnrel.plan(plant).study
    names = [action.name for action in study.effects.actions]
    pairs = [list(pair) for pair in itertools.combinations(names, 2)]
    plan = study.plan(max_actions=2)
    assert plan.after == pytest.approx(study.what_if_many(pairs).min(), rel=1e-12)
    improved = study.what_if(plan).model
    assert plan.after == pytest.approx(solved(replace(improved, crews=crews or 9), False)[1])


@pytest.mark.parametrize("solver", ["series", "search"])
def test_actions_that_gain_only_together_are_found_among_many(solver, monkeypatch):
    if solver == "search":
        monkeypatch.setattr(series, "MAX_OPTIONS", 0)
    others = {f"e{n}": 0.001 for n in range(20)}
    gates = {"top": fta.Gate("or", [fta.Gate("and", ["c", fta.Gate("or", ["a", "b"])]), *others])}
    tree = fta.FaultTree(gates, {"a": 1.0, "b": 1.0, "c": 0.5, **others})
    lines = [{"Action": n, "Cost": 1, "Target": n, "Efficiency": 1} for n in [*others, "a", "b"]]
    advice = bbnrel.plan(tree, actions=pd.DataFrame(lines), budget=2)
    assert advice.actions["drop"].tolist()[-2:] == [0, 0]
    assert sorted(advice.plan.actions) == ["a", "b"]
    assert advice.plan.after == pytest.approx(1 - 0.999**20)


def test_a_time_limit_gives_a_plan_with_its_gap(examples):
    chain = markov.read_model(examples / "compressor.yaml")
    lines = [
        {
            "Action": f"{tail} {head} {n}",
            "Cost": n,
            "Target": f"{tail} -> {head}",
            "Efficiency": n / 9,
        }
        for tail, head, _ in chain.transitions
        for n in range(1, 5)
    ]
    with pytest.warns(bbnrel.InputWarning, match="time limit came first"):
        advice = bbnrel.plan(chain, actions=pd.DataFrame(lines), budget=12, time_limit=0)
    # Nothing bounds a Markov model but 0.
    assert advice.plan.gap == pytest.approx(advice.plan.after / advice.before)
    assert advice.plan.after < advice.before


def negated(count):
    """Each event is a cause, but the first one only while the last is absent."""
    events = {f"e{n}": 0.01 * (n + 1) for n in range(count)}
    first, *others, last = events
    gates = {"top": fta.Gate("or", [fta.Gate("and", [first, fta.Gate("not", [last])]), *others])}
    lines = [{"Action": n, "Cost": 1, "Target": n, "Efficiency": 0.5} for n in events]
    return bbnrel.plan(fta.FaultTree(gates, events), actions=pd.DataFrame(lines)).study


@pytest.mark.parametrize("aim", [{"budget": 5}, {"max_actions": 5}, {"target": 0.37}])
def test_with_negations_an_exact_plan_has_tried_every_set(aim, monkeypatch):
    study, tried = negated(12), set()
    evaluate = study.effects.evaluate

    def counted(chosen):
        tried.update(frozenset(np.flatnonzero(case).tolist()) for case in chosen)
        return evaluate(chosen)

    monkeypatch.setattr(study.effects, "evaluate", counted)
    plan = study.plan(**aim)
    sizes = range(len(plan.actions) + 1)
    assert (plan.gap, len(plan.actions) > 3) == (0, True)
    assert tried >= {frozenset(own) for n in sizes for own in itertools.combinations(range(12), n)}


def test_with_negations_and_too_many_sets_a_plan_is_not_called_exact():
    study = negated(40)
    with pytest.warns(bbnrel.InputWarning, match="not called exact"):
        plan = study.plan(20)
    assert plan.gap > 0
    assert sorted(plan.actions) == sorted(f"e{n}" for n in range(19, 39))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_no_plant_loses_less_than_its_floor(seed):
    rng = random.Random(seed)
    shares = rng.choice([[None], [1, 0.4, 0.7]])
    blocks = {
        name: rbd.Block(
            mttf=rng.uniform(20, 200), mttr=rng.uniform(1, 20), capacity=rng.choice(shares)
        )
        for name in "abcde"
    }
    groups = {"spares": rbd.Standby(["d", "e"], 0.9), "lines": rbd.Parallel(["b", "c"])}
    plant = rbd.BlockDiagram(blocks, rbd.Series(["a", "lines", "spares"]), groups=groups, crews=1)
    lines = [{"Action": f"{n} twice", "Target": n, "Copies": 2} for n in ("a", "b", "lines")]
    lines += [{"Action": f"better {n}", "Target": n, "Efficiency": 0.7} for n in "acd"]
    lines += [{"Action": "crews", "Target": "crews", "Set": "crews=9"}]
    effects = bbnrel.plan(plant, actions=pd.DataFrame(lines)).study.effects
    chosen = np.array([[rng.random() < 0.4 for _ in lines] for _ in range(6)])
    assert (effects.floor(chosen) <= effects.evaluate(chosen) * (1 + 1e-11)).all()


def test_the_floor_spares_most_chains_of_a_plant(examples):
    study = bbnrel.plan(examples / "dairy.yaml").study
    plan = study.plan(max_actions=4)
    doubled = ["big_filler", "palletiser", "pasteuriser"]
    assert plan.gap == 0
    assert set(plan.actions) >= {f"Double {name}" for name in doubled}
    # There are 3,214 sets.
    assert len(study.effects._solved) < 200
