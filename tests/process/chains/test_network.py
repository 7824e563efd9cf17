"""The chain network, and the closed forms that stand in for it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbnrel
from bbnrel.bbn import read_network
from bbnrel.process.chains.paths import paths_to

HEADER = ["Process step", "Failure mode", "Effect", "Cause", "Severity", "Occurrence", "Detection"]
LINES = st.lists(
    st.tuples(
        st.sampled_from(["Cut", "Crimp"]),
        st.sampled_from(["Loose", "loose.", "Bent", "Short", "-"]),
        st.sampled_from(["Leak", "Noise", "Leak\nNoise", "Stall", "-"]),
        st.sampled_from(["Wear", "WEAR", "Dirt", "Heat", "-"]),
        st.just(7),
        st.integers(1, 10),
        st.integers(1, 10),
    ),
    min_size=1,
    max_size=8,
)
pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")


def study_of(lines):
    table = pd.DataFrame(lines, columns=HEADER)
    return bbnrel.analyze(table, model="loss", scale=(1, 10), suggest=False)


@pytest.mark.parametrize("suffix", ["yaml", "xdsl", "bif"])
def test_the_export_keeps_the_reference_values(run, examples, tmp_path, suffix):
    path = tmp_path / f"chain.{suffix}"
    assert run("analyze", examples / "hose.csv", "--model", "loss", "-o", path).status == 0
    network = read_network(path)
    assert network.query()["process_failure"]["present"] == pytest.approx(0.0165017910, abs=1e-10)
    found = network.query({"effect_loss_of_braking": "present"})
    assert found["cause_die_is_worn"]["present"] == pytest.approx(0.090910579, abs=1e-9)


def test_texts_are_shared_apart_from_case_spacing_and_closing_punctuation():
    network = study_of([
        ("Cut", "Too short", "Leak", "Worn stop", 5, 3, 3),
        ("Cut", "too  SHORT!", "Leak.", "worn stop;", 5, 4, 3),
        ("Crimp", "Too short", "Leak", "Worn stop", 5, 3, 3),
        ("Crimp", "-", "-", "-", 5, 3, 3),
        ("Crimp", "-", "-", "-", 5, 3, 3),
    ]).network  # fmt: skip
    kinds = [node.id.split("_")[0] for node in network]
    assert [kinds.count(kind) for kind in ("cause", "failure", "mode", "effect")] == [4, 4, 1, 1]
    assert network["failure_too_short_cut"].parents == ("cause_worn_stop_cut",)
    assert network["failure_too_short_cut"].states == ("escaped", "caught", "absent")
    assert len(network["process_failure"].parents) == 3


def test_texts_in_any_script_get_distinct_ids():
    texts = ["漏水", "噪音", "Fuite d'été", "Fuite d’ete?!x", "2", "a" * 200, "a" * 201]
    network = study_of([("Cut", text, f"{text} e", f"{text} c", 5, 3, 3) for text in texts]).network
    assert len(network) == 4 * len(texts) + 1
    assert all(node.id.isascii() and node.id.isidentifier() for node in network)


def test_the_network_of_an_outcome_has_its_probability(examples):
    outcome = bbnrel.analyze(examples / "hose.csv", model="loss").what_if("Use foam racks")
    found = outcome.network.query()["process_failure"]["present"]
    assert found == pytest.approx(outcome.top_probability) and found < 0.0165


@given(LINES)
def test_the_closed_forms_of_one_symptom_equal_the_engine(lines):
    study = study_of(lines)
    chains, before = study.analysis.chains, study.network.query()
    assert study.top_probability == pytest.approx(before["process_failure"]["present"], rel=1e-9)
    for symptom in chains.modes + chains.effects:
        assert chains.chance_of(symptom) == pytest.approx(before[symptom.id]["present"], rel=1e-9)
        after = study.network.query({symptom.id: "present"})
        for cause, posterior in paths_to(chains, symptom, 99).posteriors.items():
            assert posterior == pytest.approx(after[chains.causes[cause].id]["present"], rel=1e-8)


@settings(max_examples=120)
@given(LINES, st.data())
def test_a_diagnosis_equals_the_engine(lines, data):
    study = study_of(lines)
    evidence = {}
    for node in study.network:
        if not node.id.startswith("failure"):
            states = [None, None, "present", "present", "absent"]
            if node.id.startswith("cause"):
                states += [None] * 10
            if state := data.draw(st.sampled_from(states)):
                evidence[node.id] = state
    causes = {id: state for id, state in evidence.items() if id.startswith("cause")}
    seen, not_seen = (
        [id for id in evidence if id not in causes and evidence[id] == state]
        for state in ("present", "absent")
    )
    try:
        expected = study.network.query(evidence)
    except bbnrel.InputError:
        with pytest.raises(bbnrel.InputError, match="cannot occur"):
            study.diagnose(causes, seen=seen, not_seen=not_seen)
        return
    found = study.diagnose(causes, seen=seen, not_seen=not_seen).causes
    wanted = [expected[id]["present"] for id in found["id"]]
    np.testing.assert_allclose(found["posterior"], wanted, rtol=1e-7, atol=1e-15)


@settings(max_examples=8)
@given(LINES)
def test_a_diagnosis_equals_pgmpy(lines):
    from pgmpy.inference import VariableElimination

    study = study_of(lines)
    seen = ["process_failure", *study.symptoms["id"][-2:]]
    engine = VariableElimination(study.network.to_pgmpy())
    for cause in study.diagnose(seen=seen).causes.itertuples():
        factor = engine.query([cause.id], dict.fromkeys(seen, "present"), show_progress=False)
        assert cause.posterior == pytest.approx(factor.get_value(**{cause.id: "present"}), rel=1e-7)


def test_inspection_records_move_the_diagnosis(examples):
    """35 of the 40 loose crimps in the records had a worn die."""
    network = bbnrel.analyze(examples / "hose.csv", model="loss").network
    learnt = network.learn(examples / "hose-inspection.csv").network
    found = learnt.query({"Loss of braking": "present"})
    assert found["cause_die_is_worn"]["present"] == pytest.approx(35 / 40, abs=1e-3)
