from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from bbnrel.ratings.panels.thurstone import count_wins, unlinked
from tests.ratings.simulated import FORMS, RATINGS, laid_out, scaled, simulated_panel


def by_the_appendix(texts, count):
    """Equations A.4 to A.27 with full matrices, for rankings that name every object they mean."""
    names = ["Z", "M", *(f"f{mode + 1}" for mode in range(count))]
    places = [
        {
            name.strip(): (level, group)
            for level, step in enumerate(text.split(">"))
            for group, tied in enumerate(step.split("|"))
            for name in tied.split("=")
        }
        for text in texts
    ]
    a, b, w = [np.ones(len(names))], [0.0], [1.0]
    for (i, one), (j, other) in combinations(enumerate(names), 2):
        votes = [
            0.5 if at[one] == at[other] else float(at[one][0] < at[other][0])
            for at in places
            if one in at and other in at and (at[one] == at[other] or at[one][0] != at[other][0])
        ]
        if votes:
            p = np.clip(np.mean(votes), 0.023, 0.977)
            a.append(np.eye(len(names))[i] - np.eye(len(names))[j])
            b.append(norm.ppf(p))
            w.append(norm.pdf(b[-1]) ** 2 * len(votes) / (p * (1 - p)))
    a, w = np.array(a), np.diag(w)
    covariance = np.linalg.inv(a.T @ w @ a)
    x = covariance @ a.T @ w @ b

    def y(x):
        return 10 * (x[2:] - x[0]) / (x[1] - x[0])

    jacobian = np.array([(y(x + step) - y(x - step)) / 2e-6 for step in 1e-6 * np.eye(len(x))]).T
    return np.clip(y(x), 0, 10), np.sqrt(np.diag(jacobian @ covariance @ jacobian.T))


@given(st.integers(0, 10**6), st.integers(2, 9), st.integers(2, 12))
def test_the_scale_is_that_of_the_appendix(seed, count, raters):
    random = np.random.default_rng(seed)
    truth = random.uniform(0, 10, count)
    texts = simulated_panel(truth, raters, 2, ("complete", "some unknown"), random)
    np.testing.assert_allclose(scaled(texts, count), by_the_appendix(texts, count), atol=1e-6)


@pytest.mark.parametrize(
    ("short", "reconstructed"),
    [
        ("f1 > f2 > f3 = f4", "M | f1 > f2 > f3 = f4 | Z"),
        ("M > f2 > ...", "M > f2 > f1 | f3 | f4 | Z"),
        ("f2 | f3 > ...", "M | f2 | f3 > f1 | f4 | Z"),
        ("M = f4 > ... > f1 > Z", "M = f4 > f2 | f3 > f1 > Z"),
        ("f4 > ... > f1", "M | f4 > f2 | f3 > f1 | Z"),
        ("f3 > f1", "M | f3 > f1 | Z"),
    ],
)
def test_incomplete_rankings_are_reconstructed_as_in_the_paper(short, reconstructed):
    others = ["M > f1 > f2 > f3 > f4 > Z", "M = f2 > f1 > f4 > f3 = Z"]
    expected = by_the_appendix([*others, reconstructed], 4)
    np.testing.assert_allclose(scaled([*others, short], 4), expected, atol=1e-6)


def test_the_pairs_of_the_papers_four_object_ranking():
    wins = count_wins(laid_out(["(f1 || f2) > (f3 ~ f4)"], 4), 4)
    assert wins[2:, 2:].tolist() == [[0, 0, 1, 1], [0, 0, 1, 1], [0, 0, 0, 0.5], [0, 0, 0.5, 0]]
    assert not wins[:2].any()
    assert not wins[:, :2].any()


def test_one_mode_between_the_anchors_stands_half_way():
    values, sd = scaled(["M > f1 > Z"] * 8, 1)
    # Three equal weights w: x = (2z/3, 4z/3), and the variance of x1 − xM/2 is 1 / (2w).
    z = norm.ppf(0.977)
    weight = 8 * norm.pdf(z) ** 2 / (0.977 * 0.023)
    assert values == pytest.approx([5])
    assert sd == pytest.approx([10 / (4 * z / 3) / np.sqrt(2 * weight)])


@given(st.integers(0, 10**6))
def test_four_times_the_raters_halve_the_sd_and_keep_the_values(seed):
    texts = simulated_panel(RATINGS[:, 0], 6, 2, FORMS, np.random.default_rng(seed))
    few, many = scaled(texts, 11), scaled(texts[::-1] * 4, 11)
    np.testing.assert_allclose(many.values, few.values, atol=1e-9)
    np.testing.assert_allclose(many.sd, few.sd / 2)


@pytest.mark.parametrize(("forms", "error"), [(FORMS[:1], 0.55), (FORMS, 0.75)])
def test_twenty_simulated_raters_recover_the_papers_severities(forms, error):
    random, truth = np.random.default_rng(2020), RATINGS[:, 0]
    panels = [scaled(simulated_panel(truth, 20, 2, forms, random), 11) for _ in range(30)]
    values, sd = np.swapaxes(panels, 0, 1)
    assert np.sqrt(np.mean((values - truth) ** 2)) < error
    assert np.corrcoef(values.mean(axis=0), truth)[0, 1] > 0.99
    assert 0.35 < sd.mean() < 0.6
    assert np.mean(abs(values - truth) <= 2 * sd) > 0.8


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["f1 > f2", "f2 > f3", "f3 = f4"], []),
        (["M > f1 > f2", "f3 > f4 > Z"], []),
        (["M > f1 > f2 > Z", "f3 > f4"], [2, 3]),
        (["f1 > f2", "f2 > f3"], [3]),
        (["f1 > f2", "f2 > f3", "f3 | f4"], [3]),
        (["f1 | f2 | f3 | f4"], [0, 1, 2, 3]),
    ],
)
def test_modes_that_no_comparison_links(texts, expected):
    assert unlinked(count_wins(laid_out(texts, 4), 4)) == expected
