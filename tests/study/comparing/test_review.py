import pickle

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel

CAUSES = ["Die is worn", "Blade is blunt", "Wrong recipe", "Filter clogs", "Label roll", "Humidity"]


def index(s, o, d):
    return 2 ** (s - 1) * 2 ** (o - 1) * d / 10


def sheet(ratings, **columns):
    """A row for each rating that is not None."""
    rows = [(cause, *own) for cause, own in zip(CAUSES, ratings, strict=False) if own]
    return pd.DataFrame(rows, columns=["Cause", "S", "O", "D"]).assign(**columns)


@pytest.fixture
def review(examples):
    names = (examples / f"review-{season}.csv" for season in ("spring", "autumn"))
    return bbnrel.compare(*names, today="2027-10-01")


def test_the_example_worked_by_hand(review):
    assert [(c.old and c.old.id, c.new and c.new.id, c.change) for c in review.changes] == [
        (None, "1", "added"),
        ("1", "2", "rerated"),
        ("2", "3", "rerated"),
        ("3", "4", "same"),
        ("4", "5", "rerated"),
        ("5", "6", "rerated"),
        ("6", "7", "rerated"),
        ("8", "8", "reworded"),
        ("9", "9", "same"),
        ("7", None, "removed"),
    ]
    assert {name: amount for name, amount in review.parts.items() if amount} == approx(
        {
            "actions": (25.6 - 204.8) + (102.4 - 614.4) + (51.2 - 102.4),
            "critical_removed": -307.2,
            "severity_lowered": 64 - 256,
            "rated_worse": 25.6 - 6.4,
            "added": 153.6,
        }
    )
    assert review.no_progress == approx(307.2 + 192)
    assert review.planned == (1, approx(153.6 - 38.4))
    assert [(p.name[:7], p.outcome, p.promised, p.achieved) for p in review.promises] == [
        ("Use a f", "overdue", approx(307.2 - 38.4), 0),
        ("Monitor", "partly achieved", approx(614.4 - 51.2), approx(512)),
        ("Heat th", "postponed", approx(89.6 - 11.2), 0),
        ("Measure", "achieved", approx(179.2), approx(179.2)),
        ("Weigh e", "achieved", approx(51.2), approx(51.2)),
    ]
    assert [(finding.rule, *finding.rows) for finding in review.findings][:3] == [
        ("action-overdue", "4"),
        ("critical-removed", "7"),
        ("severity-lowered", "7"),
    ]
    assert [warning.problem[:22] for warning in review.warnings] == ["The sheet's RPN is 102"]


def test_the_result_pickles_and_shows_itself(review):
    copy = pickle.loads(pickle.dumps(review))
    assert repr(copy).endswith("5 rerated, 1 added, 1 removed, 1 reworded, 2 same>")
    assert "Use a fitting sleeve" in copy._repr_html_()
    assert copy.rows["after"].sum() == approx(review.after)


RATINGS = st.tuples(*[st.integers(1, 10)] * 3)
SHEETS = st.tuples(RATINGS, *[st.none() | RATINGS] * 5)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(SHEETS, SHEETS)
def test_the_parts_add_up_to_the_change(old, new):
    review = bbnrel.compare(sheet(old), sheet(new).iloc[::-1], scale="1-10")
    before, after = (sum(index(*own) for own in each if own) for each in (old, new))
    assert (review.before, review.after) == approx((before, after))
    assert sum(review.parts.values()) == approx(after - before, abs=1e-8)
    assert review.parts["added"] == approx(
        sum(index(*now) for was, now in zip(old, new, strict=True) if now and not was)
    )


def test_an_inferred_scale_that_shrinks_does_not_raise_the_loss():
    steady = [(3, 3, 3), (2, 4, 2), (4, 2, 2)]
    review = bbnrel.compare(sheet([*steady, (5, 8, 5)]), sheet([*steady, (5, 2, 5)]))
    assert review.after - review.before == approx(index(5, 2, 5) - index(5, 8, 5))
    assert review.warnings == () and review.new.scale == (1, 10)


def test_a_rating_that_is_deleted_is_no_progress():
    review = bbnrel.compare(sheet([(8, 8, 8), (6, 2, 2)]), sheet([(8, "", 8), (6, 2, 2)]))
    assert review.no_progress == review.parts["no_longer_rated"] * -1 == approx(index(8, 8, 8))
    assert "lacks a rating" in str(review.warnings[0])


def test_in_money_a_lower_cost_is_told_from_a_better_rating():
    old = sheet([(6, 6, 6), (6, 6, 6)], **{"Cost of failure": [100, 100]})
    new = sheet([(6, 6, 6), (6, 6, 6)], **{"Cost of failure": [100, 50]})
    review = bbnrel.compare(old, new, volume=1000)
    assert review.before == approx(bbnrel.analyze(old, model="loss", volume=1000).loss)
    assert review.parts["costs_and_rates"] == approx(-review.before / 4)
    mixed = bbnrel.compare(old, sheet([(6, 6, 6), (6, 6, 6)]))
    assert mixed.before == mixed.after and "compared by the index" in str(mixed.warnings[0])


@pytest.mark.parametrize(
    ("later", "outcome"),
    [
        ({}, "open"),
        ({"Due": "2027-01-01"}, "overdue"),
        ({"Status": "Done"}, "achieved"),
        ({"Status": "Done", "New O": 6}, "no effect"),
        ({"Status": "Done", "New O": 7}, "worse"),
        ({"Status": "Done", "New O": 6, "New S": 2}, "severity lowered"),
        ({"Status": "Done", "New O": "", "New S": "", "New D": ""}, "not rerated"),
        ({"Status": "Cancelled"}, "dropped"),
        ({"Action": "Buy another press"}, "dropped"),
        ({"Status": "", "Due": "", "O": 3}, "achieved"),
        ({"Cause": "Something else"}, "rows removed"),
    ],
)
def test_what_came_of_an_action(later, outcome):
    action = {"Action": "Measure the die", "Status": "Open", "Due": "2027-06-01"}
    old = sheet([(8, 6, 4)], **action, **{"New S": 8, "New O": 3, "New D": 4})
    (promise,) = bbnrel.compare(old, old.assign(**later), today="2027-03-01").promises
    assert (promise.outcome, promise.promised) == (outcome, approx(index(8, 6, 4) - index(8, 3, 4)))


def test_unrelated_worksheets_and_unsure_pairs_are_warned_of(examples):
    unrelated = bbnrel.compare(examples / "fmea.csv", examples / "review-spring.csv")
    assert "seem unrelated" in str(unrelated.warnings[0])
    old = sheet([(8, 6, 4)], Cause="Pump 1 is worn")
    unsure = bbnrel.compare(old, old.assign(Cause="Pump 2 is worn", O=2))
    assert "may not be the same failure" in str(unsure.warnings[0])
    assert not unsure.rows["sure"][0]


def test_revisions_with_other_ratings_are_refused():
    old = sheet([(8, 6, 4), (7, 7, 7)]).rename(columns={"S": "Severity", "O": "Occurrence"})
    with pytest.raises(bbnrel.InputError, match="no detection rating"):
        bbnrel.compare(old, old.drop(columns="D"))


def test_a_scenarios_revision_has_the_same_pairing_and_warnings(examples, tmp_path):
    def run(later):
        later.to_csv(tmp_path / "later.csv", index=False)
        scenarios = [{"name": "later", "revision": tmp_path / "later.csv"}]
        file = {"worksheet": examples / "review-spring.csv", "scenarios": scenarios}
        found = bbnrel.scenario.run_scenarios(file)
        own = [str(warning) for warning in found.warnings if "later.csv" in str(warning)]
        return found.scenarios["drop"][0], " ".join(own)

    spring = pd.read_csv(examples / "review-spring.csv").drop(columns="RPN")
    better = spring.assign(O=[2, *spring["O"][1:]])
    retyped = better.replace({"Mandrel is worn": "Worn mandrel"}).iloc[::-1]
    assert run(retyped) == (approx(run(better)[0]), "")
    assert "critical" in run(spring.drop(index=6))[1]
    assert "severity" in run(spring.assign(S=[2, *spring["S"][1:]]))[1]
    assert "seem unrelated" in run(pd.read_csv(examples / "fmea.csv"))[1]
    assert run(spring.iloc[:, :11].assign(S=5, O=2, D=2))[0] > 0


def test_what_was_achieved_is_not_hidden_behind_untouched_actions(run, tmp_path):
    header = "Failure mode,S,O,D,Recommended action,Status,Revised S,Revised O,Revised D\n"
    untouched = "".join(f"Leak {at},7,5,5,Seal joint {at},Open,7,2,5\n" for at in range(6))
    for name, status in (("old", "Open"), ("new", "Done")):
        text = f"{header}{untouched}Crack,7,4,5,Anneal the bracket,{status},7,2,5\n"
        (tmp_path / f"{name}.csv").write_text(text)
    shown = run("compare", tmp_path / "old.csv", tmp_path / "new.csv").out
    assert "Anneal the bracket" in shown.split("promised and achieved")[1]
