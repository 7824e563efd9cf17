import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.critical import USUAL_SCALES
from bbnrel.process.loss.measure import LossMeasure
from tests.study.reference import OCCURRENCE

COLUMNS = ["No", "Process step", "Failure mode", "Cause", "Severity", "Occurrence", "Detection"]
REVISED = ["Recommended action", "Cost", "Revised occurrence", "Revised detection"]
RATING = st.integers(1, 10)
CAUSES = st.sampled_from(["Worn die", "Operator slip", "Dirt", ""])
ROWS = st.lists(
    st.tuples(CAUSES, RATING, RATING, RATING, st.integers(1, 9), RATING, RATING),
    min_size=2,
    max_size=7,
)


def sheet(rows):
    lines = [
        (n, "Press", f"Mode {n}", cause, s, o, d, f"Action {n}", 100 * cost, new_o, new_d)
        for n, (cause, s, o, d, cost, new_o, new_d) in enumerate(rows, 1)
    ]
    return pd.DataFrame(lines, columns=COLUMNS + REVISED)


def study(table, **options):
    return bbnrel.analyze(table, **{"model": "loss", "scale": "1-10", "suggest": False} | options)


def plain(*rows, **columns):
    lines = [(n, "Press", f"Mode {n}", f"Cause {n}", *row) for n, row in enumerate(rows, 1)]
    return pd.DataFrame(lines, columns=COLUMNS).assign(**columns)


def test_the_reference_values(examples):
    hose = bbnrel.analyze(examples / "hose.csv", model="loss")
    rows = hose.rows.set_index("row")
    assert (hose.loss, rows["loss"]["5"]) == approx((4054.4, 819.2))
    assert list(rows.index[rows["critical"]]) == ["4", "5", "9"]
    first = hose.actions.iloc[0]
    assert first["name"] == "Monitor the crimp force"
    assert (first["drop"], first["loss_after"]) == approx((921.6, 3132.8))
    assert hose.top_probability == approx(0.0165017910, abs=1e-10)
    assert bbnrel.analyze(examples / "fmea.csv", model="loss").loss == approx(3947.2)


@settings(max_examples=25)
@given(ROWS, st.randoms(use_true_random=False), st.integers(0, 2000), st.booleans())
def test_wording_order_and_codes_change_no_ranking_or_plan(rows, chance, budget, safety_first):
    # Each row twice, so that there are ties to settle.
    first = sheet(rows + rows)
    second = first.sample(frac=1, random_state=chance.randrange(1000))
    second["Cause"] = [chance.choice(["The same", f"Other {n}"]) for n in second["No"]]
    second["Cause code"] = [chance.choice(["1C", "3B", ""]) for _ in second.index]
    one, other = (study(table, safety_first=safety_first) for table in (first, second))
    assert other.loss == approx(one.loss)
    assert list(other.actions["drop"]) == approx(list(one.actions["drop"]))
    assert list(other.actions["name"]) == list(one.actions["name"])
    plans = one.plan(budget), other.plan(budget)
    assert (plans[1].after, plans[1].cost) == approx((plans[0].after, plans[0].cost))
    assert plans[1].actions == plans[0].actions


@settings(max_examples=25)
@given(ROWS, st.sampled_from(COLUMNS[-3:]), st.sampled_from([{}, {"failure_cost": 50}]), st.data())
def test_a_better_rating_never_raises_the_loss(rows, rating, options, data):
    before = sheet(rows)[COLUMNS]
    after, at = before.copy(), data.draw(st.integers(0, len(rows) - 1))
    after.loc[at, rating] = data.draw(st.integers(1, before.loc[at, rating]))
    assert study(after, **options).loss <= study(before, **options).loss


def chain_probability(rows):
    """Rows are (cause, O, D). Those with one cause text fail together."""
    survives = 1.0
    causes = {}
    for at, (cause, o, d) in enumerate(rows):
        causes.setdefault(cause or at, []).append((OCCURRENCE[o], d / 10))
    for members in causes.values():
        present = -math.expm1(sum(math.log1p(-p) for p, _ in members))
        caught = math.prod(1 - p / present * escape for p, escape in members)
        survives *= 1 - present * (1 - caught)
    return 1 - survives


@settings(max_examples=25)
@given(ROWS)
def test_the_probability_after_each_action(rows):
    found = study(sheet(rows))
    now = [(cause, o, d) for cause, _, o, d, *_ in rows]
    assert found.top_probability == approx(chain_probability(now), abs=1e-14)
    for action in found.actions.itertuples():
        at, after = int(action.rows[0]) - 1, list(now)
        after[at] = (rows[at][0], *rows[at][-2:])
        assert action.top_after == approx(chain_probability(after), abs=1e-14)
        assert found.what_if(action.name).top_probability == approx(action.top_after, abs=1e-14)
        assert found.what_if(action.name).loss == approx(action.loss_after)


def test_another_scale_is_stretched():
    # On 1-4 the ratings 1, 2, 3 and 4 stand for 1, 4, 7 and 10; on 1-5, 2 stands for 3.25.
    assert study(plain((4, 2, 3), (1, 1, 1)), scale="1-4").loss == approx(512 * 8 * 0.7 + 0.1)
    assert study(plain((2, 2, 2)), scale="1-5").loss == approx(2**4.5 * 0.325)


def test_without_detection_the_last_factor_is_one():
    assert study(plain((5, 3, 1)).drop(columns="Detection")).loss == approx(16 * 4)


def test_a_measured_rate_counts_as_its_occurrence_rating():
    table = plain((5, 1, 10), (5, 1, 10)).assign(**{"Measured rate": [0.002, math.sqrt(2e-4)]})
    assert list(study(table).rows["loss"]) == approx([16 * 2**5, 16 * 2**6.5])


def test_costs_take_precedence_in_order(tmp_path):
    tables = tmp_path / "tables.yaml"
    tables.write_text("harm: {1: 1, 10: 1e9}\n")
    table = plain((4, 7, 5), (4, 7, 5), **{"Cost of failure": [200, None]})
    escaping = 0.01 * 0.5
    with_harm = study(table, rating_tables=tables, failure_cost=7)
    assert list(with_harm.rows["loss"]) == approx([200 * escaping, 1000 * escaping])
    yearly = study(table, failure_cost=7, volume=1000)
    assert list(yearly.rows["loss"]) == approx([1000, 35])


def test_a_lower_severity_lowers_only_a_cost_that_comes_from_severity(tmp_path):
    tables = tmp_path / "tables.yaml"
    tables.write_text("harm: {1: 1, 10: 1e9}\n")
    table = plain((4, 7, 5), (4, 7, 5), **{"Cost of failure": [200, None], "Revised severity": 3})
    assert list(study(table, rating_tables=tables).actions["efficiency"]) == approx([0.9, 0])


def test_a_row_with_no_cost_is_named_with_the_way_back():
    table = plain((4, 7, 5), (4, 7, 5), **{"Cost of failure": [200, None]})
    with pytest.raises(bbnrel.InputError, match=r"Row 2 has no cost.*'failure_cost': 'none'"):
        study(table)
    assert study(table, columns={"failure_cost": "none"}).loss == approx(512)


def test_one_cost_for_all_rows_is_noted():
    notes = study(plain((4, 7, 5)), failure_cost=7).analysis.notes
    assert "One cost for all failures takes severity out of the ranking." in notes


def test_a_volume_needs_a_cost():
    with pytest.raises(bbnrel.InputError, match="needs the cost of a failure"):
        study(plain((4, 7, 5)), volume=1000)


def test_money_on_a_stretched_scale_is_doubted():
    found = study(plain((4, 2, 3)), scale="1-4", failure_cost=7)
    assert "only the ratios" in str(found.warnings[-1])


def test_the_factors_can_be_replaced(tmp_path):
    tables = tmp_path / "tables.yaml"
    tables.write_text("index: {severity: {1: 1, 10: 1e9}}\n")
    assert study(plain((4, 3, 5)), rating_tables=tables).loss == approx(1000 * 4 * 0.5)
    tables.write_text("name: mine\nindex: {severity: {1: 5, 10: 1}}\n")
    with pytest.raises(bbnrel.InputError, match=r"line 2.*must rise"):
        study(plain((4, 3, 5)), rating_tables=tables)


def test_stability_and_limits_under_the_loss_model(examples):
    hose = bbnrel.analyze(examples / "hose.csv", model="loss", max_probability=0.01)
    stability = hose.stability(draws=200)
    assert stability.interval[0] < 4054.4 < stability.interval[1]
    # A point of occurrence halves or doubles the 819.2 of row 5.
    swings = stability.sensitivity.set_index("row")
    assert tuple(swings.loc["5", ["top_lower", "top_higher"]]) == approx((3644.8, 4873.6))
    assert list(hose.over_limits["value"]) == approx([0.0165017910])


def test_stored_tables_open(stored):
    path = stored.parent / "v1.1" / "loss-tables.yaml"
    assert study(plain((4, 7, 5)), rating_tables=path).loss == approx(1000 * 0.01 * 0.5)
    index = LossMeasure.index(USUAL_SCALES, path)
    rows = read_worksheet(plain((4, 7, 5)), scale="1-10").rows
    assert index.of_rows(rows) == approx([27 * 64 * 0.5])


def test_an_occurrence_that_is_a_probability():
    table = plain((5, 0.002, 10), (5, 0.01, 5)).rename(columns={"Occurrence": "Probability"})
    found = study(table, scale=None)
    assert list(found.rows["loss"]) == approx([16 * 32, 16 * 64 * 0.5])
    assert found.top_probability == approx(1 - 0.998 * 0.995)
    # Only severity and detection are redrawn: a point up on each gives 1,024 and 1,228.8.
    assert found.stability(draws=200).interval[1] <= 2252.8 * (1 + 1e-9)


def test_failures_that_cost_nothing(run, examples):
    for command in ("plan", "analyze"):
        options = "--model", "loss", "--failure-cost", 0, "--budget", 5000
        result = run(command, examples / "hose.csv", *options)
        assert (result.status, "none helps" in result.out) == (0, True)


def test_groups_are_compared_by_their_loss(run, examples):
    options = "--model", "loss", "--by", "Process step", "--json"
    groups = run("analyze", examples / "hose.csv", *options).json["groups"]
    assert [group["name"] for group in groups] == ["Crimping", "Packing", "Cutting", "Flushing"]
    assert sum(group["loss"] for group in groups) == approx(4054.4)
