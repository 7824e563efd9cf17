import json
import math
from functools import reduce

import pytest
from hypothesis import given, settings

from bbnrel import InputError
from bbnrel.fta import Event, FaultTree, Gate, analysis, analyze
from tests.fta.trees import enumerated, random_trees

PUMPS = FaultTree(
    {"no_flow": Gate("or", ["valve", Gate("and", ["a", "b"])])}, {"valve": 0.1, "a": 0.2, "b": 0.3}
)


@settings(max_examples=120)
@given(random_trees())
def test_probability_is_the_sum_over_all_states(tree):
    assert analyze(tree).probability == pytest.approx(enumerated(tree), rel=1e-12, abs=0)


def test_only_what_is_asked_for_is_found():
    result = analyze(PUMPS)
    assert result.probability == pytest.approx(1 - 0.9 * 0.94)
    assert (result.cut_set_count, result.cut_sets, result.importance, result.curve) == (None,) * 4


def test_cut_sets_and_importance_by_hand():
    result = analyze(PUMPS, cut_sets=5, importance=True)
    assert result.cut_sets.to_numpy().tolist() == [[("valve",), 0.1], [("a", "b"), 0.06]]
    assert result.single_points == ("valve",)
    # With a failed the top is 1 - 0.9 * 0.7, and with a working 0.1.
    expected = [0.27, 0.27 * 0.2 / 0.154, 0.37 * 0.2 / 0.154, 0.37 / 0.154, 1.54]
    assert result.importance.loc["a"].tolist() == pytest.approx(expected)
    assert result.gate_probability("no_flow-1") == pytest.approx(0.06)


def test_rrw_is_infinite_for_a_needed_event_and_birnbaum_negative_for_a_negated_one():
    tree = FaultTree({"top": Gate("and", ["a", Gate("not", ["b"])])}, {"a": 0.2, "b": 0.3})
    result = analyze(tree, cut_sets=5, importance=True)
    assert result.measures["a"].rrw == math.inf
    assert result.measures["b"].birnbaum == pytest.approx(-0.2)
    assert not result.coherent
    assert [one.events for one in result.likeliest_cut_sets] == [("a",)]


def test_a_negated_house_event_leaves_a_tree_coherent():
    tree = FaultTree({"top": Gate("and", ["a", Gate("not", ["off"])])}, {"a": 0.2}, {"off": False})
    assert analyze(tree).coherent


def test_an_impossible_top_has_no_cut_set_and_undefined_ratios():
    tree = FaultTree({"top": Gate("and", ["a", Gate("not", ["a"])])}, {"a": 0.2})
    result = analyze(tree, cut_sets=5, importance=True)
    assert (result.probability, result.cut_set_count, result.measures["a"].birnbaum) == (0, 0, 0)
    assert math.isnan(result.measures["a"].raw)


def test_cut_sets_are_counted_without_being_listed():
    events = {f"e{i}": 0.1 + 0.01 * (i % 10) for i in range(400)}
    tens = [Gate("or", list(events)[start : start + 10]) for start in range(0, 400, 10)]
    result = analyze(FaultTree({"top": Gate("and", tens)}, events), cut_sets=2)
    assert result.cut_set_count == 10**40
    assert result.cut_sets.probability.tolist() == pytest.approx(
        [0.19**40, 0.19**39 * 0.18], rel=1e-12, abs=0
    )


def test_tiny_probabilities_keep_their_digits():
    tree = FaultTree({"top": Gate("or", ["a", "b"])}, {"a": 1e-200, "b": Event.exponential(1e-200)})
    assert analyze(tree, time=2).probability == pytest.approx(3e-200, rel=1e-14, abs=0)


def test_deep_chains_of_named_and_of_nested_gates():
    events = {f"e{i}": 0.5 for i in range(3000)}
    kinds = ["and", "or"] * 1500
    named = {f"g{i}": Gate(kinds[i], [f"e{i}", f"g{i + 1}"]) for i in range(2999)}
    # Every event is used again, so that the chain is one module.
    named["g2999"] = Gate("and", list(events))
    nested = reduce(lambda below, i: Gate(kinds[i], [f"e{i}", below]), range(2998, -1, -1), "e2999")
    for gates in (named, {"top": nested}):
        # p = (1/2)(1/2 + p/2)
        assert analyze(FaultTree(gates, events), cut_sets=1).probability == pytest.approx(1 / 3)


def test_a_tree_without_probabilities_still_has_cut_sets():
    tree = FaultTree(PUMPS.gates, dict.fromkeys(PUMPS.events, Event()))
    with pytest.raises(InputError, match="no probability for 'valve', 'a', 'b'"):
        analyze(tree)
    result = analyze(tree, cut_sets=5)
    assert math.isnan(result.probability)
    assert [one.events for one in result.likeliest_cut_sets] == [("valve",), ("a", "b")]
    assert "no probability" in str(result.warnings[0])


def test_an_overview_leaves_out_the_cut_sets_of_a_large_tree_with_negations(monkeypatch):
    tree = FaultTree({"t": Gate("xor", list("abcd"))}, dict.fromkeys("abcd", 0.5))
    assert analyze(tree, overview="full").cut_set_count == 4
    monkeypatch.setattr(analysis, "_OVERVIEW_NEGATED_NODES", 3)
    result = analyze(tree, overview="full")
    assert (result.cut_set_count, len(result.importance)) == (None, 4)
    assert analyze(tree, overview="full", cut_sets=0).cut_set_count == 4


def test_a_k_on_another_gate_and_an_unknown_gate_are_errors():
    with pytest.raises(InputError, match="'and', which has no k"):
        analyze(FaultTree({"t": Gate("and", ["a", "b"], k=1)}, {"a": 0.1, "b": 0.1}))
    with pytest.raises(InputError, match=r"no gate 'tap'.*Did you mean 'top'"):
        analyze(FaultTree({"top": Gate("or", ["a"])}, {"a": 0.1})).gate_probability("tap")


def test_a_model_past_the_node_limit_is_refused():
    events = {f"e{i}": 0.1 for i in range(120)}
    with pytest.raises(InputError, match=r"more than 1,000 diagram nodes.*max_nodes="):
        analyze(FaultTree({"top": Gate("atleast", list(events), 60)}, events), max_nodes=1000)


@pytest.mark.parametrize(
    "option",
    [
        {"time": -1},
        {"time": math.nan},
        {"cut_sets": -1},
        {"cut_sets": 10**6 + 1},
        {"curve": 1},
        {"curve": 10**5 + 1},
        {"samples": 10**7 + 1},
        {"confidence": 90},
        {"overview": "all"},
    ],
)
def test_an_option_out_of_range(option):
    with pytest.raises(InputError, match="cannot be"):
        analyze(PUMPS, **option)


def cases(corpus, name):
    return json.loads((corpus / "faulttrees" / name).read_text(encoding="utf-8"))


def test_published_trees(corpus):
    """The slow ones are checked by the benchmark."""
    quick = [case for case in cases(corpus, "expected.json") if (case["scram_seconds"] or 9) < 0.2]
    assert len(quick) > 25
    for case in quick:
        result = analyze([corpus / "faulttrees" / name for name in case["files"]], cut_sets=0)
        digits = case.get("probability_12_digits")
        expected = pytest.approx(
            digits or case["probability"], rel=1e-10 if digits else 1e-5, abs=0
        )
        found = (result.top, result.probability, result.cut_set_count, result.coherent)
        assert found == (case["top"], expected, case["cut_sets"], case["coherent"]), case["name"]


def test_importance_as_scram_gives_it(corpus):
    for case in cases(corpus, "importance.json")["trees"]:
        result = analyze([corpus / "faulttrees" / name for name in case["files"]], importance=True)
        assert result.measures.keys() == case["events"].keys()
        for name, known in case["events"].items():
            expected = [known[key] for key in ("MIF", "CIF", "DIF", "RAW", "RRW")]
            assert list(result.measures[name]) == pytest.approx(expected, rel=1e-5), name
