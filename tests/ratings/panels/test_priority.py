import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.ratings.panels.priority import nearby_weights, product, rank_ranges, ranks, weighted_sum
from tests.ratings.simulated import RATINGS, SD, TABLE_3

WEIGHTS = np.array([0.4, 0.3, 0.3])


def test_the_rpn_and_its_sd_are_those_of_table_3():
    rpn, sd = product(RATINGS, SD)
    # The paper prints its inputs to two decimals, which moves an RPN by up to 0.5 and a σ by 0.3.
    np.testing.assert_allclose(rpn, TABLE_3[:, 6], atol=0.5)
    np.testing.assert_allclose(sd, TABLE_3[:, 7], atol=0.3)


def test_the_additive_model_gives_the_sorted_columns_of_table_a1():
    score, sd = weighted_sum(RATINGS, SD, WEIGHTS)
    order = np.argsort(-score)
    published = [5.98, 5.77, 5.00, 4.99, 4.93, 4.83, 4.59, 4.27, 3.90, 3.63, 3.41]
    published_sd = [0.31, 0.31, 0.31, 0.31, 0.31, 0.30, 0.32, 0.31, 0.33, 0.32, 0.35]
    np.testing.assert_allclose(score[order], published, atol=0.01)
    np.testing.assert_allclose(sd[order], published_sd, atol=0.01)
    assert [*order[:2] + 1, *order[-2:] + 1] == [5, 8, 7, 11]


def test_the_paper_tells_f8_from_f2_and_f6_but_not_those_two_apart():
    def told_apart(*modes):
        rows = TABLE_3[np.array(modes) - 1]
        return [list(bound) for bound in rank_ranges(rows[:, 6], rows[:, 7])] == [[1, 2], [1, 2]]

    assert told_apart(8, 2)
    assert told_apart(8, 6)
    assert not told_apart(2, 6)


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 4)), min_size=1, max_size=9))
def test_rank_ranges_against_every_pair(bands):
    best, worst = rank_ranges(*np.array(bands, dtype=float).T)
    for mode, (value, sd) in enumerate(bands):
        assert best[mode] == 1 + sum(v - 2 * s > value + 2 * sd for v, s in bands)
        assert worst[mode] == sum(v + 2 * s >= value - 2 * sd for v, s in bands)


def test_equal_values_share_a_rank():
    assert ranks(np.array([0.3, 0.1 + 0.2, 2, 0])).tolist() == [2, 2, 1, 4]


def test_the_weights_tried_include_the_papers_three():
    tried = np.round(nearby_weights(WEIGHTS), 3).tolist()
    assert tried[0] == [0.4, 0.3, 0.3]
    assert [0.333] * 3 in tried
    assert [0.5, 0.2, 0.3] in tried


def test_no_weight_tried_is_negative_or_repeated():
    tried = nearby_weights(np.array([1.0, 0, 0]))
    assert len(tried) == 4
    assert tried.min() == 0
    assert tried.sum(axis=1) == pytest.approx(1)
