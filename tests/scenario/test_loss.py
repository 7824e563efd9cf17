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
