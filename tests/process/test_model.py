from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel
from bbnrel.process.tables import load_tables
from tests.study.reference import MODELS, Plant, plants


@settings(max_examples=15)
@given(plants(), MODELS)
def test_the_closed_form_agrees_with_pgmpy(plant, model):
    from pgmpy.inference import VariableElimination

    found = plant.study(model=model).what_if(list(plant.actions)[:2])
    engine = VariableElimination(found.network.to_pgmpy())

    def present(node):
        return engine.query([node], show_progress=False).get_value(**{node: "present"})

    assert found.top_probability == approx(present("process_failure"), rel=1e-9)
    for code, probability in zip(found.classes["code"], found.classes["probability"], strict=True):
        assert probability == approx(present(f"class_{code}"), rel=1e-9, abs=1e-15)


@given(plants(), MODELS, st.sampled_from(["row", "cause"]), st.data())
def test_any_choice_of_actions_follows_the_formulas(plant, model, scope, data):
    study = plant.study(model=model, action_scope=scope)
    names = [name for name in plant.actions if data.draw(st.booleans())]
    expected = plant.top(model, names, scope)
    assert study.what_if(names).top_probability == approx(expected, rel=1e-12)
    assert list(study.what_if_many([[], names])) == approx([plant.top(model), expected], rel=1e-12)


def test_a_single_cause_is_sure_and_no_nan():
    study = Plant([("3B", 8, 3, 8), ("3B", 8, 3, 8)], {"Half": (1, {0: 1.0})}).study()
    assert study.top_probability == 1
    assert study.actions["top_after"][0] == approx(0.5)
    assert list(study.rows["potential"]) == approx([0.5, 0.5])
    assert study.plan(budget=1).top_after == approx(0.5)
    assert "only 1 cause" in str(study.warnings[-1])


def test_a_dominant_cause_is_warned_of():
    rows = [(code, 2, 2, 2) for code in ("1C", "1D", "2A", "3A")] + [("3B", 4, 4, 2)]
    assert "holds 50% of the RPN" in str(Plant(rows, {}).study().warnings[-1])


def test_suggestions_change_no_figure(examples):
    sheet = pd.read_csv(examples / "fmea.csv").drop(columns="Cause Code")
    guessed, plain = bbnrel.analyze(sheet), bbnrel.analyze(sheet, suggest=False)
    assert guessed.rows["suggested"].any()
    assert set(plain.classes["name"]) == {"Unclassified"}
    assert guessed.top_probability == plain.top_probability
    assert list(guessed.actions["name"]) == list(plain.actions["name"])


def test_measured_rates_fractional_ratings_and_no_detection():
    sheet = pd.DataFrame(
        {
            "Failure mode": ["Leak", "Crack"],
            "Severity": [5, 9],
            "Occurrence": [3.5, 2],
            "Measured rate": [None, 0.25],
        }
    )
    study = bbnrel.analyze(sheet, model="occurrence", scale="1-10")
    assert study.top_probability == approx(1 - (1 - 10**-4.5) * 0.75)
    severe = bbnrel.analyze(sheet, model="occurrence", scale="1-10", min_severity=9)
    assert severe.top_probability == approx(0.25)


def test_noe_tables_are_named_and_used():
    study = Plant([("3B", 5, 4, 10)], {}).study(model="occurrence", rating_tables="noe")
    assert study.top_probability == approx(0.001 * 0.1)


@given(st.floats(1, 10))
def test_a_rating_and_its_probability_are_inverse(rating):
    table = load_tables().occurrence
    assert table.rating(float(table.probability(rating))) == approx(rating)


def test_another_scale_needs_tables_of_its_own(tmp_path):
    sheet = pd.DataFrame({"Mode": ["Leak"], "Severity": [5], "Occurrence": [2], "Detection": [4]})
    with pytest.raises(bbnrel.InputError, match="rating_tables="):
        bbnrel.analyze(sheet, model="occurrence", scale="1-5")
    tables = tmp_path / "five.yaml"
    tables.write_text("occurrence: {1: 10 ppm, 5: 10%}")
    study = bbnrel.analyze(sheet, model="occurrence", scale="1-5", rating_tables=tables)
    assert study.top_probability == approx(1e-4 * 4 / 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("occurrence: {1: 0.1, 10: 0.01}", "must rise"),
        ("occurrence: {1: 0.1, 10: 2}", "line 1"),
        ("occurrence: {1: 0.01, 5: 0.1}", "rated 1-10"),
        ("detection: {1: 0, 10: 1}", "Call it `escape`"),
        ("ocurrence: {1: 0.01, 10: 0.1}", "Did you mean 'occurrence'"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    (tmp_path / "t.yaml").write_text(text)
    with pytest.raises(bbnrel.InputError, match=message):
        load_tables(tmp_path / "t.yaml")


def test_stored_tables_open(stored):
    tables = load_tables(stored / "rating-tables.yaml", scale=(1, 5))
    assert tables.name == "five steps"
    assert tables.occurrence.probability([2, 5]).tolist() == approx([1e-4, 0.1])
    assert tables.escape.probability([1, 2]).tolist() == approx([0, 0.1])


@pytest.mark.parametrize("name", ["thesis", "noe"])
def test_shipped_tables_pass_the_checks_on_a_users_file(name):
    path = Path(bbnrel.__file__).parent / "process" / "data" / f"{name}.yaml"
    assert load_tables(path) == load_tables(name)
