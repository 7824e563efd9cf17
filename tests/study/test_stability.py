import math
import operator
import os
import signal
from functools import partial
from itertools import product
from statistics import NormalDist

import pandas as pd
import pytest
from pytest import approx

import bbnrel
from bbnrel.decision.parallel import Workers
from tests.study.reference import Plant


def test_the_chance_of_ranking_first_against_all_redraws(sheet):
    first, revised = [(10, 4, 5), (7, 6, 4)], [(10, 1, 5), (7, 3, 2)]
    path = sheet("1,Leak,1D,10,4,5,A,1,10,1,5", "2,Gap,3B,7,6,4,B,1,7,3,2")

    def moved(ratings, steps):
        return math.prod(min(10, max(1, r + step)) for r, step in zip(ratings, steps, strict=True))

    expected = 0.0
    for steps in product([-1, 0, 1], repeat=6):
        pairs = steps[:3], steps[3:]
        before = list(map(moved, first, pairs))
        links = [rpn / sum(before) for rpn in before]
        after = [rpn / sum(before) for rpn in map(moved, revised, pairs)]
        sound = [(1 - links[n] * after[n]) * (1 - links[1 - n] ** 2) for n in (0, 1)]
        win = 0.5 if math.isclose(*sound) else sound[0] > sound[1]
        expected += win * math.prod(0.25 if step else 0.5 for step in steps)
    chances = bbnrel.analyze(path).stability(draws=20_000).actions.set_index("name")
    assert chances.loc["A", "first"] == approx(expected, abs=0.012)
    assert chances["first"].sum() == approx(1)
    assert list(chances["top_three"]) == [1, 1]


def test_tied_actions_share_their_places():
    actions = {name: (1, {0: 0.5}) for name in "ABCD"}
    found = Plant([("1D", 5, 5, 5), ("3B", 5, 5, 5)], actions).study().stability(draws=50).actions
    assert (list(found["first"]), list(found["top_three"])) == ([0.25] * 4, [0.75] * 4)


def test_a_sheet_s_own_sigma_is_used():
    sheet = pd.DataFrame(
        {"Failure mode": ["Leak"], "Severity": 5, "Occurrence": 2.5, "Detection": 10}
    )
    sheet[["Severity SD", "Occurrence SD", "Detection SD"]] = 0.0, 0.3, 0.0
    study = bbnrel.analyze(sheet, model="occurrence", scale="1-10")
    reach = 0.3 * NormalDist().inv_cdf(0.95)
    expected = 10 ** (-5.5 - reach), 10 ** (-5.5 + reach)
    assert study.stability(draws=20_000).interval == approx(expected, rel=0.04)


def test_sensitivity_steps_the_rating_that_matters_most():
    rows = [("1D", 8, 2, 5), ("3B", 6, 6, 3)]
    found = Plant(rows, {}).study().stability(draws=1).sensitivity.set_index("row").loc["1"]
    assert found["rating"] == "occurrence"
    for column, efficiency in (("top_lower", 0.5), ("top_higher", -0.5)):
        assert found[column] == approx(Plant(rows, {"x": (0, {0: efficiency})}).top("share", "x"))


def outcome(examples, **options):
    found = bbnrel.analyze(examples / "fmea.csv", draws=9000, **options).stability()
    return found.interval, found.actions.to_dict(), found.causes.to_dict()


def test_a_seed_fixes_the_result_whatever_the_workers(examples):
    assert outcome(examples, seed=3) == outcome(examples, seed=3, workers=2)
    assert outcome(examples, seed=3) != outcome(examples, seed=4)


def test_a_dask_scheduler_gives_the_same(examples, run):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        address = cluster.scheduler_address
        assert outcome(examples, scheduler=address) == outcome(examples)
        sweep = "scenario", examples / "scenarios.yaml", "--json"
        assert run(*sweep, "--scheduler", address).json == run(*sweep).json
        assert cluster.scheduler.n_tasks > 0
        with distributed.Client(address) as client:
            client.retire_workers(list(client.nthreads())[:1])
        assert Workers(scheduler=address).map(operator.call, [os.getpid], "") != [os.getpid()]


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="Windows has no signal masks")
def test_workers_leave_ctrl_c_to_the_command():
    blocked = partial(signal.pthread_sigmask, signal.SIG_BLOCK)
    assert all(signal.SIGINT in found for found in Workers(2).map(blocked, [[], []], ""))
    assert signal.SIGINT not in blocked([])


def test_a_worker_without_the_package_is_named_as_the_cause(examples):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        with distributed.Client(cluster) as client:
            client.run(exec, "import sys; sys.modules['bbnrel'] = None", {})
        with pytest.raises(bbnrel.InputError, match="workers have this version of bbnrel"):
            outcome(examples, scheduler=cluster.scheduler_address)


def test_the_page_of_a_very_large_worksheet_makes_fewer_draws_unless_asked(examples, monkeypatch):
    monkeypatch.setattr("bbnrel.study.stability._ROWS_FOR_A_PAGE", 100)
    assert bbnrel.analyze(examples / "fmea.csv").page_stability.draws == 200
    assert bbnrel.analyze(examples / "fmea.csv", draws=300).page_stability.draws == 300
    asked = bbnrel.analyze(examples / "fmea.csv")
    assert asked.stability().draws == asked.page_stability.draws == 2000
