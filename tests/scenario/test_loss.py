import pytest
from pytest import approx

import bbnrel
from bbnrel.report.scenario.view import report
from bbnrel.scenario import run_scenarios


@pytest.fixture
def run(examples):
    def scenarios(*cases, **keys):
        file = {"worksheet": examples / "hose.csv", "model": "loss", "scenarios": cases, **keys}
        return run_scenarios(file)

    return scenarios


def test_scenarios_under_the_loss_model(run, examples):
    found = run(
        {"name": "as it is"},
        {"name": "crimp", "apply": "Monitor the crimp force"},
        {"name": "worse", "set": {"row": 5, "occurrence": 4}},
        {"name": "budget", "budget": 8000},
        {"name": "same", "revision": examples / "hose.csv"},
    )
    table = found.scenarios
    assert found.baseline == approx(4054.4)
    assert list(table["loss"]) == approx([4054.4, 3132.8, 4873.6, 2388.8, 4054.4])
    assert list(table["drop"]) == approx([0, 921.6, -819.2, 1665.6, 0])
    assert table["top_probability"][0] == approx(0.0165017910)
    assert report(found).answer == ("The lowest expected loss is 58.9, in 'budget'.",)


def test_safety_first_and_a_target_as_a_share(run, examples):
    assert run({"name": "a", "budget": 8000}, safety_first=True).figures == approx([2838.4])
    found = run({"name": "a", "target": "70%"}, {"name": "b", "target": 2838.08}).scenarios
    cost = bbnrel.analyze(examples / "hose.csv", model="loss").plan(target=2838.08).cost
    assert list(found["cost"]) == [cost, cost]


@pytest.mark.parametrize("given", ["path", "study"])
def test_a_revision_is_read_as_its_baseline_and_both_on_the_wider_scale(tmp_path, given):
    paths = {}
    for name, severity in (("narrow", 5), ("wide", 8)):
        lines = [f"Cause {n},{own},3,2\n" for n, own in enumerate((severity, 4, 3, 2, 2))]
        paths[name] = tmp_path / f"{name}.csv"
        paths[name].write_text(f"Cause,Harm,Occurrence,Detection\n{''.join(lines)}", "utf-8")
    options = {"model": "loss", "columns": {"severity": "Harm"}}

    def figures(old, new):
        file = {"worksheet": paths[old], **options}
        if given == "study":
            file = {"worksheet": bbnrel.analyze(paths[old], **options)}
        found = run_scenarios(file | {"scenarios": [{"name": "later", "revision": paths[new]}]})
        return found.baseline, found.figures[0]

    narrow, wide = (0.8 * (harm + 8 + 4 + 2 + 2) for harm in (16, 128))
    assert figures("wide", "narrow") == approx((wide, narrow))
    if given == "study":
        with pytest.raises(bbnrel.InputError, match="the scale 1-10"):
            figures("narrow", "wide")
    else:
        with pytest.warns(bbnrel.InputWarning, match="read on the other revision's 1-10"):
            assert figures("narrow", "wide") == approx((narrow, wide))
