from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from bbnrel.ratings.agreement.kendall import (
    kendall,
    mean_correlations,
    mid_ranks,
    permutation_p,
    w_without_each,
)
from tests.ratings.published import ANXIETY, ANXIETY_RESULT, MITES, MITES_RESULT

tables = arrays(
    float,
    st.tuples(st.integers(3, 6), st.integers(3, 9)),
    elements=st.integers(1, 6),
    fill=st.nothing(),
)


@pytest.mark.parametrize(("scores", "result"), [(ANXIETY, ANXIETY_RESULT), (MITES, MITES_RESULT)])
def test_published_cases(scores, result):
    assert kendall(mid_ranks(scores))._asdict() == pytest.approx(result, rel=2e-7)


@given(tables)
def test_against_scipy(scores):
    assume(np.ptp(scores, axis=1).all())
    ranks = mid_ranks(scores)
    np.testing.assert_array_equal(ranks, stats.rankdata(scores, axis=1))
    found, friedman = kendall(ranks), stats.friedmanchisquare(*scores.T)
    assert (found.chi2, found.p_value) == pytest.approx(tuple(friedman), abs=1e-6)
    spearman = stats.spearmanr(scores, axis=1).statistic
    expected = (spearman.sum(axis=0) - 1) / (len(scores) - 1)
    np.testing.assert_allclose(mean_correlations(ranks), expected, atol=1e-12)
    others = [kendall(np.delete(ranks, rater, axis=0)).w for rater in range(len(ranks))]
    np.testing.assert_allclose(w_without_each(ranks), others)


def test_unanimity_opposition_and_no_order_at_all():
    assert kendall(mid_ranks(np.array([[1, 5, 5, 9], [2, 3, 3, 4]]))).w == 1
    assert kendall(mid_ranks(np.array([[1, 2, 3], [3, 2, 1]]))).w == 0
    flat = mid_ranks(np.full((3, 4), 5))
    assert np.isnan(kendall(flat).w)
    assert np.isnan(mean_correlations(flat)).all()
    assert np.isnan(w_without_each(flat)).all()


def test_the_permutation_test_against_every_shuffle():
    ranks = mid_ranks(np.array([[1, 2, 3, 4], [2, 1, 3, 3], [1, 3, 2, 4]]))

    def spread(rows):
        return np.var(np.sum(rows, axis=0))

    shuffles = product([ranks[0]], permutations(ranks[1]), permutations(ranks[2]))
    exact = np.mean([spread(rows) >= spread(ranks) for rows in shuffles])
    assert permutation_p(ranks, 99_999, 0) == pytest.approx(exact, abs=0.004)


def test_the_permutation_test_finds_what_the_f_test_finds_for_the_mites():
    assert permutation_p(MITES, 99_999, 0) == pytest.approx(0.04403791, abs=0.004)


def test_the_permutation_test_is_seeded_and_never_zero():
    assert permutation_p(MITES, 999, 1) == permutation_p(MITES, 999, 1)
    assert permutation_p(np.tile(np.arange(1.0, 21), (4, 1)), 999, 0) == 0.001
