"""What a change means in each kind of model, against closed forms."""

import math
import pickle
from dataclasses import replace

import pandas as pd
import pytest

import bbnrel
from bbnrel import bbn, fta, markov, rbd
from bbnrel.fta import Event


def lines(*changes):
    return pd.DataFrame(
        [{"Action": f"x{at}", "Cost": 1, **change} for at, change in enumerate(changes)]
    )


def outcome(model, *changes, **options):
    advice = bbnrel.plan(model, actions=lines(*changes), **options)
    return advice.study.what_if(advice.actions)


def tree_of(event, **more):
    return fta.FaultTree({"top": fta.Gate("or", ["a"])}, {"a": event}, time=1000, **more)


@pytest.mark.parametrize(
    ("event", "change", "expected"),
    [
        (0.2, {"Set": "probability=0.1", "Efficiency": 0.5, "Copies": 2}, 0.05**2),
        (0.2, {"Set": "mttf=2000"}, -math.expm1(-0.5)),
        (0.2, {"Set": "shape=2; scale=2000"}, -math.expm1(-0.25)),
        (Event.exponential(1e-3), {"Efficiency": 0.75}, -math.expm1(-0.25)),
        (Event.exponential(1e-2), {"Set": "mttr=25"}, 0.2),
        (Event.repairable(0.01, 25), {"Set": "mttr=10"}, 1 / 11),
        (Event.repairable(0.01, 25), {"Efficiency": 0.5}, 1 / 9),
        (Event.weibull(2, 2000), {"Efficiency": 0.5}, -math.expm1(-0.125)),
        (Event.weibull(2, 2000), {"Efficiency": 1}, 0),
        (Event.tested(1e-3, 600), {"Set": "test_interval=300"}, -math.expm1(-0.1)),
    ],
)
def test_the_laws_of_events(event, change, expected, tmp_path):
    found = outcome(tree_of(event), {"Target": "a", **change})
    assert found.after == pytest.approx(expected)
    for name in ("better.yaml", "better.xml"):
        found.model.save(tmp_path / name)
        assert fta.analyze(tmp_path / name, time=1000).probability == pytest.approx(expected)


def test_a_parameter_reaches_every_event_that_uses_it():
    events = {name: Event.exponential("rate") for name in "ab"}
    tree = fta.FaultTree({"top": fta.Gate("and", ["a", "b"])}, events, parameters={"rate": 1e-3})
    changes = {"Target": "rate", "Set": "2e-4"}, {"Target": "a", "Efficiency": 0.5}
    found = outcome(tree, *changes, time=1000)
    assert found.after == pytest.approx(math.expm1(-0.1) * math.expm1(-0.2))
    assert fta.analyze(found.model).probability == pytest.approx(found.after)


def test_the_better_value_of_a_parameter_is_found_by_trial():
    tree = tree_of(Event.exponential(mttf="life"), parameters={"life": 500.0})
    found = outcome(tree, {"Target": "life", "Set": 4000}, {"Target": "life", "Set": 2000})
    assert found.after == pytest.approx(-math.expm1(-0.25))


def test_a_common_cause_group_is_a_target():
    pumps = fta.CommonCause("beta-factor", ["a", "b"], 0.2, [0.1])
    tree = fta.FaultTree({"top": fta.Gate("and", ["a", "b"])}, common_causes={"pumps": pumps})
    found = outcome(tree, {"Target": "pumps", "Efficiency": 0.5})
    assert found.after == pytest.approx(0.01 + 0.99 * 0.09**2)
    assert fta.analyze(found.model).probability == pytest.approx(found.after)
    with pytest.raises(bbnrel.InputError, match="Name the group 'pumps'"):
        outcome(tree, {"Target": "a", "Efficiency": 0.5})


@pytest.mark.parametrize(
    ("block", "changes", "expected"),
    [
        (rbd.Block(mttf=90, mttr=10), [{"Set": "mttf=190"}, {"Set": "rate=0.01"}], 0.05),
        (rbd.Block(mttf=90, mttr=10), [{"Set": "mttr=5"}, {"Set": "mttr=2"}], 2 / 92),
        (rbd.Block(mttf=90, mttr=10), [{"Copies": 3}, {"Copies": 2}], 0.001),
        (rbd.Block(mttf=90, mttr=10), [{"Efficiency": 1}], 0),
        (rbd.Block(weibull=(2, 8760)), [{"Efficiency": 0.5}], -math.expm1(-0.5)),
        (rbd.Block(0.9), [{"Efficiency": 0.2}, {"Efficiency": 0.5}], 0.05),
    ],
)
def test_where_actions_meet_on_a_block(block, changes, expected):
    found = outcome(rbd.BlockDiagram({"a": block}, "a"), *({"Target": "a", **c} for c in changes))
    assert found.after == pytest.approx(expected)


@pytest.mark.parametrize("crews", [None, 99])
def test_a_group_is_copied_with_the_changes_inside_it(crews, tmp_path):
    blocks = {name: rbd.Block(mttf=90, mttr=10) for name in ("a", "a_1", "c")}
    groups = {"line": rbd.Series(["a", "a_1"])}
    diagram = rbd.BlockDiagram(blocks, rbd.Series(["line", "c"]), groups, crews=crews)
    changes = [{"Target": name, "Copies": 2} for name in ("line", "a")]
    found = outcome(diagram, *changes, {"Target": "line", "Set": "mttf=190"})
    expected = 1 - (1 - (1 - (1 - 0.05**2) * 0.95) ** 2) * 0.9
    assert found.after == pytest.approx(expected)
    found.model.save(tmp_path / "better.yaml")
    assert rbd.analyze(tmp_path / "better.yaml").unavailability == pytest.approx(expected)


def test_a_standby_group_takes_a_better_switch_and_copies():
    blocks = {name: rbd.Block(0.5) for name in "ab"}
    diagram = rbd.BlockDiagram(blocks, "pair", {"pair": rbd.Standby(["a", "b"], switch=0.5)})
    assert outcome(diagram, {"Target": "pair", "Set": "switch=1"}).after == pytest.approx(0.25)
    assert outcome(diagram, {"Target": "pair", "Copies": 2}).after == pytest.approx(0.375**2)
    assert outcome(diagram, {"Target": "b", "Efficiency": 1}).after == pytest.approx(0.25)
    with pytest.raises(bbnrel.InputError, match="is in a standby group"):
        outcome(diagram, {"Target": "a", "Copies": 2})


def test_a_weibull_life_under_crews_is_said_to_be_taken_at_its_mean():
    blocks = {"a": rbd.Block(weibull=(2, 100), mttr=5), "b": rbd.Block(mttf=90, mttr=10)}
    advice = bbnrel.plan(rbd.BlockDiagram(blocks, rbd.Parallel(["a", "b"]), crews=1))
    assert "taken at its mean in 'a'" in advice.study.system.notes[0]


def test_a_block_of_a_graph_is_doubled(examples):
    advice = bbnrel.plan(examples / "bridge.yaml", max_actions=3)
    result = rbd.analyze(advice.improved)
    assert getattr(result, advice.objective) == pytest.approx(advice.plan.after)
    assert advice.plan.after < advice.before


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"Target": "n", "Set": 3}, 0.1**3),
        ({"Target": "k_of_n", "Copies": 3}, 0.1**3),
        ({"Target": "k_of_n", "Set": "mttf=190; n=1"}, 0.05),
        ({"Target": "mttr", "Set": "mttr=5"}, (5 / 95) ** 2),
        ({"Target": "rate", "Efficiency": 0.5}, (10 / 190) ** 2),
        ({"Target": "1 failed → 2 failed", "Efficiency": 1}, 0),
    ],
)
def test_the_parameters_of_a_builder(change, expected):
    found = outcome(markov.k_of_n(1, 2, mttf=90, mttr=10), change)
    assert found.after == pytest.approx(expected)
    assert markov.analyze(found.model).unavailability == pytest.approx(expected)


def test_a_built_model_that_was_edited_has_only_its_transitions():
    built = markov.k_of_n(1, 1, mttf=90, mttr=10)
    edited = replace(built, transitions=[(*pair, 0.5) for *pair, _ in built.transitions])
    with pytest.raises(bbnrel.InputError, match="no transition or parameter 'mttr'"):
        outcome(edited, {"Target": "mttr", "Set": 1})


def test_a_proof_test_makes_pfd_avg_the_objective():
    test = markov.ProofTest(1000, {"hidden": "ok"})
    valve = markov.MarkovModel(["ok"], ["hidden"], [("ok", "hidden", 1e-3)], proof_test=test)
    found = outcome(valve, {"Target": "interval", "Set": 500})
    assert found.system.objective == "PFDavg"
    assert found.after == pytest.approx(1 + math.expm1(-0.5) / 0.5)


def test_a_chain_with_no_repair_needs_a_mission():
    model = markov.k_of_n(1, 1, rate=1e-3)
    with pytest.raises(bbnrel.InputError, match="down for good"):
        bbnrel.plan(model)
    found = outcome(model, {"Target": "n", "Set": 2}, time=1000)
    assert found.after == pytest.approx(math.expm1(-1) ** 2)


def test_states_and_graded_links_of_a_network():
    tool = bbn.Node("tool", {"broken": 0.1, "worn": 0.3, "sharp": 0.6})
    links = {"tool=broken": [0.6, 0.4, 0], "tool=worn": [0.2, 0.3, 0.5]}
    network = bbn.Network(
        [tool, bbn.Node("heat", bbn.NoisyMax(links), states=["hot", "warm", "ok"])]
    )
    changes = (
        {"Target": "tool", "Set": "broken=0.01"},
        {"Target": "tool=worn->heat", "Efficiency": 0.5},
    )
    found = outcome(network, *changes, top="heat=hot")
    assert found.after == pytest.approx(0.01 * 0.6 + 0.33 * 0.1)
    assert found.model.query()["heat"]["hot"] == pytest.approx(found.after)
    with pytest.raises(bbnrel.InputError, match="which of its states"):
        outcome(network, {"Target": "tool", "Efficiency": 0.5}, top="heat=hot")


@pytest.mark.parametrize("name", ["press.xml", "dairy.yaml", "trip.yaml", "coolant.yaml"])
def test_advice_pickles_and_shows_itself(name, examples):
    top = {"coolant.yaml": "scrap"}.get(name)
    advice = bbnrel.plan(examples / name, max_actions=1, top=top)
    copy = pickle.loads(pickle.dumps(advice))
    assert copy.study.what_if(copy.plan).after == pytest.approx(advice.actions["after"][0])
    assert advice.objective in copy._repr_html_()
