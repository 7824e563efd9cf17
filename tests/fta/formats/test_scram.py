"""Where SCRAM is stricter than bbnrel, or reads a file its own way."""

import re

import pytest

from bbnrel import InputWarning
from bbnrel.fta import MISSION_TIME as T
from bbnrel.fta import Event, FaultTree, Gate, analyze, read_tree
from bbnrel.fta import Expression as E
from tests.fta.trees import needs_scram, scram


def tree_of(value):
    events = {"a": Event(value), "b": Event.repairable(1e-4, 8)}
    parameters = {"none": 0.0, "wide": E("normal-deviate", [1e-5, 5e-6])}
    return FaultTree({"top": Gate("or", ["a", "b"])}, events, parameters=parameters)


@needs_scram
def test_a_rate_of_zero(tmp_path):
    tree_of(Event.repairable(0, 5).probability).save(tmp_path / "tree.xml")
    assert scram(tmp_path / "tree.xml")[0] == pytest.approx(8 / 10_008, rel=1e-5)


@needs_scram
@pytest.mark.parametrize(
    "value",
    [
        E("GLM", [0.1, "none", 1e-4, T]),
        E("GLM", [0, E("uniform-deviate", [0, 1e-3]), 0.1, T]),
        E("periodic-test", [0, 100, 100, T]),
        E("periodic-test", ["none", 0.1, 100, 100, T]),
        E("periodic-test", [1e-4, 0, 0.1, 100, 100, 0, 0, 1, 1, 0, T]),
        E("exponential", ["wide", T]),
        E("exponential", [E("div", [1, E("lognormal-deviate", [1e5, 3, 0.95])]), T]),
        E("uniform-deviate", [0.1, 0.1]),
        E("uniform-deviate", [-0.1, 0.5]),
        E("normal-deviate", [0.1, "none"]),
        E("normal-deviate", [0.1, 0.018]),
        E("lognormal-deviate", [0.1, 1, 0.95]),
        E("lognormal-deviate", [0.1, 10, 0.95]),
        E("lognormal-deviate", [-3, 0]),
        E("lognormal-deviate", [-1, 0.35]),
        E("gamma-deviate", [0.1, 0.5]),
        E("beta-deviate", [2, 3]),
        E("mul", [E("uniform-deviate", [0, 0.9]), 2]),
    ],
)
def test_scram_takes_the_equivalent(tmp_path, value):
    tree = tree_of(value)
    tree.save(tmp_path / "tree.xml")
    expected = analyze(tree).probability
    assert scram(tmp_path / "tree.xml")[0] == pytest.approx(expected, rel=1e-5)
    assert analyze(tmp_path / "tree.xml").probability == pytest.approx(expected, rel=1e-12)


def test_what_has_no_equivalent_is_warned_of(run, tmp_path):
    tree = tree_of(E("exponential", [E("div", [1, E("normal-deviate", [1e5, 5e4])]), T]))
    with pytest.warns(InputWarning, match="SCRAM will refuse"):
        tree.save(tmp_path / "tree.xml")
    assert "SCRAM will refuse" in run("fta", tmp_path / "tree.xml", "-o", tmp_path / "b.xml").err


def test_a_histogram_is_given_with_both_means(tmp_path):
    tree_of(E("exponential", [E("histogram", [0, 30, 1e-5, 40, 5e-5]), T])).save(tmp_path / "t.xml")
    with pytest.warns(InputWarning, match="31.67 by SCRAM and 2e-05 by the standard"):
        analyze(tmp_path / "t.xml")


def test_spaces_around_a_keyword_do_not_count(tmp_path):
    FaultTree({"top": Gate("or", ["a", "b"])}, {"a": 0.1, "b": 0.2}).save(tmp_path / "t.xml")
    text = (tmp_path / "t.xml").read_text().replace("<basic-event ", '<event type=" basic-event " ')
    (tmp_path / "t.xml").write_text(text)
    assert analyze(tmp_path / "t.xml").probability == pytest.approx(0.28)


def test_control_characters_become_spaces(tmp_path):
    FaultTree({"top": Gate("or", ["a"])}, {"a": Event(0.1, "x\x1by\x9bz")}).save(tmp_path / "t.xml")
    assert not re.search("[\x1b\x9b]", (tmp_path / "t.xml").read_text(encoding="utf-8"))
    assert read_tree(tmp_path / "t.xml").events["a"].label == "x y z"
