"""The YAML form, both writers, the stored files, and both parsers under mutation."""

import math
import random
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings

from bbnrel import InputError
from bbnrel.fta import Event, Expression, FaultTree, Gate, analyze, read_tree, write_tree
from tests.fta.trees import enumerated, needs_scram, random_trees, scram

STORED_BY_SCRAM = 0.0824866


@given(random_trees())
def test_written_files_read_back_to_the_same_probability(tmp_path, tree):
    for name in ("tree.xml", "tree.yaml"):
        write_tree(tree, tmp_path / name)
        assert analyze(tmp_path / name).probability == pytest.approx(enumerated(tree), abs=1e-15)


@needs_scram
@settings(max_examples=20)
@given(random_trees())
def test_scram_accepts_what_is_written(tmp_path, tree):
    write_tree(tree, tmp_path / "tree.xml")
    assert scram(tmp_path / "tree.xml")[0] == pytest.approx(enumerated(tree), rel=1e-5)


def test_the_stored_yaml_file_means_what_it_did(stored):
    result = analyze(stored / "tree.yaml", cut_sets=0)
    down = 1 - math.exp(-0.1)
    expected = {
        "plain": 0.01,
        "labelled": 0.02,
        "by_rate": down,
        "by_mttf": down,
        "repaired": 1e-4 / 0.1001,
        "tested": 1 - math.exp(-0.01),
        "worn": 1 - math.exp(-0.25),
        "written_out": down,
        "[a]": 0.9 * down,
        "[b]": 0.9 * down,
        "[a b]": 0.1 * down,
    }
    assert result.event_probabilities == pytest.approx(expected)
    assert (result.top, result.time) == ("top", 1000)
    assert result.probability == pytest.approx(STORED_BY_SCRAM, rel=5e-6)


@needs_scram
@pytest.mark.parametrize("name", ["tree.yaml", "tree.xml"])
def test_every_construct_survives_both_writers(stored, tmp_path, name):
    write_tree(read_tree(stored / name), tmp_path / "one.yaml")
    write_tree(read_tree(tmp_path / "one.yaml"), tmp_path / "two.xml")
    before, after = analyze(stored / name), analyze(tmp_path / "two.xml")
    assert after.event_probabilities == before.event_probabilities
    assert scram(tmp_path / "two.xml", 1000)[0] == pytest.approx(before.probability, rel=5e-6)


def test_the_stored_xml_file_means_what_it_did(stored):
    result = analyze(stored / "tree.xml")
    assert result.time == 1000
    assert result.logic.events["labelled"].undeveloped
    assert result.probability == pytest.approx(STORED_BY_SCRAM, rel=5e-6)


def test_the_two_examples_are_one_tree(examples):
    one, other = (analyze(examples / f"press.{kind}", cut_sets=9) for kind in ("yaml", "xml"))
    assert one.probability == pytest.approx(other.probability, rel=1e-14)
    assert one.event_probabilities == other.event_probabilities


def test_names_that_mef_forbids_stay_apart_and_become_labels(tmp_path):
    events = {"a b": 0.1, "a.b": 0.2, "a_b": 0.3, "насос": Event(0.4), "<&>": Event(0.5, '"x" <y>')}
    write_tree(FaultTree({"1 top": Gate("and", list(events))}, events), tmp_path / "tree.xml")
    read = read_tree(tmp_path / "tree.xml").events
    assert {one.label: one.probability for one in read.values()} == {
        "a b": 0.1, "a.b": 0.2, "": 0.3, "насос": 0.4, '"x" <y>': 0.5
    }  # fmt: skip


def test_an_expression_too_deep_for_yaml_is_refused(tmp_path):
    def nested(depth):
        value = 0.1
        for _ in range(depth):
            value = Expression("abs", [value])
        return FaultTree({"top": Gate("or", ["a"])}, {"a": Event(value)})

    write_tree(nested(100), tmp_path / "t.yaml")
    assert analyze(tmp_path / "t.yaml").probability == 0.1
    with pytest.raises(InputError, match="more than 100 deep"):
        write_tree(nested(190), tmp_path / "t.yaml")


def test_the_trees_own_file_is_never_overwritten(stored, tmp_path):
    path = tmp_path / "tree.yaml"
    path.write_bytes((stored / "tree.yaml").read_bytes())
    with pytest.raises(InputError, match="never overwritten"):
        write_tree(read_tree(path), path)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("  a: 1.5", "probability of 'a' is 1.5"),
        ("  a: 0,1", "decimal point"),
        ("  a: {rate: 0,1}", "decimal point"),
        ("  a: 10%", "'10%' is not a finite number"),
        ("  a: {rat: 1}", "Unknown key 'rat'. Did you mean 'rate'"),
        ("  a: {rate: 1, mttf: 1}", "both rate and mttf"),
        ("  a: {probability: 0.1, mttr: 1}", "has mttr with probability"),
        ("  a: {probability: 0.1, escaped: true}", "has escaped with probability"),
        ("  a: {mttf: 0}", "'a' has 0 for mttf"),
        ("  a: {rate: 1, mttr: -4}", "'a' has -4 for mttr"),
        ("common_causes: {g: {members: [a, b], rate: 1, factors: 0}}", "group defines its members"),
        ("  a: {weibull: {shape: 1}}", "needs a shape and a scale"),
        ("  a: {rate: lam}", "parameter 'lam' is not defined"),
        ("  a: {probability: {times: [1, 2]}}", "'times' is not supported"),
        ("  a: [0.1]", "should hold keys and values"),
        ("  a: {cause: 3B}", "worksheet="),
        ("  top: 0.1", "'top' is defined twice, also at line 1"),
        ("top: tip", "no gate 'tip'. Did you mean 'top'"),
        ("time: -1", "'time' cannot be"),
    ],
)
def test_yaml_faults_are_named_with_their_line(tmp_path, line, words):
    (tmp_path / "t.yaml").write_text(f"gates: {{top: {{or: [a, b]}}}}\nevents:\n  b: 0.1\n{line}\n")
    with pytest.raises(InputError, match=f"line 4: .*{words}"):
        analyze(tmp_path / "t.yaml")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("{or: [a, c]}", "uses 'c', which is not defined"),
        ("{or: [a, top]}", "cycle"),
        ("{or: [a], and: [a]}", "both and and or"),
        ("{at_least: 2, of: [a]}", "at least 2 of 1"),
        ("{at_least: 1.5, of: [a]}", "not a whole number"),
        ("{at_least: 1}", "nothing for 'of'"),
        ("[a]", "should hold keys and values"),
    ],
)
def test_yaml_gate_faults(tmp_path, given, words):
    (tmp_path / "t.yaml").write_text(f"events: {{a: 0.1}}\ngates:\n  top: {given}\n")
    with pytest.raises(InputError, match=f"line 3: .*{words}"):
        analyze(tmp_path / "t.yaml")


@pytest.mark.parametrize(
    ("name", "words"), [("coolant", "bbnrel network"), ("pumps", "bbnrel rbd")]
)
def test_another_kind_of_model_is_pointed_to_its_command(examples, name, words):
    with pytest.raises(InputError, match=f"not a fault tree.*{words}"):
        read_tree(examples / f"{name}.yaml")


@pytest.mark.parametrize("name", ["tree.yaml", "tree.xml"])
def test_a_mutated_file_gives_a_probability_or_our_own_error(stored, tmp_path, name):
    text, path, chance = (stored / name).read_text(), tmp_path / name, random.Random(7)
    words = list(re.finditer(r"[\w.+-]+", text))
    others = [word[0] for word in words] + ["", "-1", "1e308", "0", "[]", "{}", "null", "[[a]]"]
    solved = 0
    for _ in range(300):
        word = chance.choice(words)
        new = chance.choice(others[-8:] if chance.random() < 0.4 else others)
        once = text[: word.start()] + new + text[word.end() :]
        everywhere = re.sub(rf"(?<![\w.-]){re.escape(word[0])}(?![\w.-])", new, text)
        path.write_text(chance.choice([once, everywhere]))
        with suppress(InputError):
            assert 0 <= analyze(path, overview="brief").probability <= 1
            solved += 1
    assert 10 < solved < 290
