"""A tree and its result as a script meets them."""

import math
import pickle
from contextlib import contextmanager

import pytest

from bbnrel import InputError
from bbnrel._progress import displaying
from bbnrel.fta import Event, Expression, FaultTree, Gate, analyze


def vote(need, count):
    events = {f"e{index}": 0.1 for index in range(count)}
    return FaultTree({"top": Gate("at_least", list(events), need)}, events)


def test_a_result_pickles_and_shows_itself(examples):
    result = analyze(examples / "press.yaml", overview="full", samples=10)
    assert pickle.loads(pickle.dumps(result)).importance.equals(result.importance)
    for shown in (result, result.tree):
        assert len(repr(shown)) < 100
        assert "hand_in_tool" in shown._repr_html_()


def test_synonyms(tmp_path):
    text = "gates: {top: {atleast: 2, of: [a, b, c]}}\nevents: {a: 0.1, b: 0.1, c: 0.1}"
    (tmp_path / "tree.yaml").write_text(text)
    for source in (tmp_path / "tree.yaml", vote(2, 3)):
        assert analyze(source).probability == pytest.approx(0.028)
    tree = FaultTree({"top": Gate("or", ["a"])}, {"a": Event.exponential(mttf=500)})
    assert analyze(tree, times=[500]).probability == pytest.approx(1 - math.exp(-1))
    with pytest.raises(InputError, match="one time"):
        analyze(tree, times=[1, 2])


def test_a_script_is_told_keywords_and_no_flags():
    with pytest.raises(InputError, match="cut_sets= cannot be -1"):
        analyze(vote(1, 2), cut_sets=-1)


def test_long_jobs_count_their_steps():
    done = {}

    @contextmanager
    def display(title, total):
        steps = []
        yield steps.append
        done[title] = sum(steps) / total

    events = {name: Event(Expression("beta-deviate", [1, 9])) for name in "ab"}
    with displaying(display):
        analyze(FaultTree({"top": Gate("or", ["a", "b"])}, events), cut_sets=5, samples=100)
    assert done["Listing the minimal sets"] == 1
    assert done["Sampling"] == pytest.approx(1)


def test_a_list_that_would_not_fit_in_memory_is_refused_with_its_size():
    with pytest.raises(InputError, match="1,000,000 minimal sets of about 60 members"):
        analyze(vote(60, 70), cut_sets=1_000_000)
