import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from bbnrel.errors import InputError
from bbnrel.life import analyze_life, fit_weibull
from bbnrel.life.adequacy import fits_badly, misfit

FEW_WEAK = pd.DataFrame(
    {
        "time": [0.2, 0.7, 1.5, 3, 8, 15, 40, 90, 300, 1500],
        "status": [*"FFFFFFFFFS"],
        "count": [2, 2, 2, 3, 3, 3, 3, 2, 1, 3000],
    }
)


def test_a_weak_few_among_sound_units_fit_badly_and_say_nothing_of_b10(run, tmp_path):
    FEW_WEAK.to_csv(tmp_path / "lives.csv", index=False)
    outcome = run("life", tmp_path / "lives.csv")
    for text in (outcome.out, outcome.err):
        assert "fits badly" in text
        assert "far beyond the data" in text


def test_a_good_fit_is_warned_of_only_for_its_reach():
    ages = stats.weibull_min.ppf((np.arange(20) + 0.5) / 100_000, 1.5, scale=1e5)
    table = pd.DataFrame(
        {"time": [*ages, ages[-1] + 5], "status": [*"F" * 20, "S"], "count": [1] * 20 + [99_980]}
    )
    (warning,) = analyze_life(table).warnings
    assert "far beyond" in warning.problem


def test_the_misfit_agrees_with_a_sum_over_the_units():
    times, failed = np.array([3, 5, 9, 14, 40, 41, 90.0]), np.array([1, 0, 1, 1, 0, 1, 1], bool)
    fit = fit_weibull(times, failed)
    gaps = []
    for age in times:
        expected = sum((min(age, time) / fit.scale) ** fit.shape for time in times)
        gaps += [expected - failed[times <= age].sum(), failed[times < age].sum() - expected]
    assert misfit(fit, fit.sample) == approx(max(gaps) / 5)


@pytest.mark.parametrize(("size", "end"), [(12, np.inf), (80, np.inf), (60, 0.8), (600, 0.2)])
def test_under_one_weibull_sample_in_a_hundred_is_called_bad(size, end):
    samples = np.random.default_rng(size).weibull(2, (500, size))
    fits = [fit_weibull(np.minimum(ages, end), ages < end) for ages in samples]
    assert sum(fits_badly(fit, fit.sample) for fit in fits) < 5


def test_a_result_pickles_and_shows_itself(examples):
    life = analyze_life(examples / "bearings.csv", time=3000)
    copy = pickle.loads(pickle.dumps(life))
    assert copy.weibull == life.weibull
    assert copy.reliability["time"].tolist() == [3000] * 3
    assert len(repr(copy)) < 100
    assert "b_lives" in copy._repr_html_()
    assert "1.618" in copy.weibull._repr_html_()
    with pytest.raises(AttributeError):
        copy.weibull = None


def test_a_saved_fit_is_read_back(tmp_path):
    fit = fit_weibull([0.125, 340, 410, 900], [True, True, True, False], [1, 2, 3, 4000])
    fit.save(tmp_path / "fit.csv")
    assert analyze_life(tmp_path / "fit.csv").weibull == fit
    with pytest.raises(InputError, match=r"\.csv"):
        fit.save(tmp_path / "fit.png")


def test_time_may_be_spelt_times():
    fit = fit_weibull(times=[120, 340, 410])
    assert fit.reliability(times=fit.scale) == approx(1 / np.e)


def test_a_wrong_type_names_the_right_one():
    with pytest.raises(TypeError, match="a number or a list"):
        analyze_life(FEW_WEAK, times="100")


@pytest.mark.parametrize("flags", ["--b-life 100", "--time 0", "--confidence 2", "--gaps"])
def test_the_terminal_names_the_flag_that_was_typed(run, examples, flags):
    assert f"{flags.split()[0]} " in run("life", examples / "bearings.csv", *flags.split()).err
