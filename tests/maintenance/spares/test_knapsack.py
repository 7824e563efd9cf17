import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel.maintenance.spares import knapsack


def packed(gain, price, budget):
    order = knapsack.by_efficiency(gain, price)
    taken, gap = knapsack.pack(gain[order], price[order], budget)
    assert price[order][taken].sum() <= budget + 1e-9
    return gain[order][taken].sum(), gap


def by_table(gain, price, budget):
    best = np.zeros(budget + 1)
    for one, cost in zip(gain, price.astype(int), strict=True):
        best[cost:] = np.maximum(best[cost:], best[:-cost] + one)
    return best[-1]


GAINS = st.sampled_from([0.25, 0.5, 1.0]) | st.floats(1e-6, 1)
PRICES = st.sampled_from([1.0, 2.0, 0.1, 0.2, 10 / 3]) | st.floats(0.01, 20)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.tuples(GAINS, PRICES), min_size=1, max_size=10), st.floats(0, 1.1))
def test_the_best_of_all_choices_is_found(items, share):
    gain, price = np.array(items).T
    budget = round(share * price.sum(), 1)
    choices = np.array(list(itertools.product((0, 1), repeat=len(items))))
    best = (choices @ gain)[choices @ price <= budget * (1 + 1e-14)].max()
    assert packed(gain, price, budget) == (pytest.approx(best, abs=1e-11), 0)


@pytest.mark.parametrize("kind", ["unrelated", "related", "alike", "one price"])
@pytest.mark.parametrize("seed", range(4))
def test_many_items_agree_with_the_full_table(kind, seed):
    rng = np.random.default_rng(seed)
    gain, price = rng.random(300), rng.integers(1, 100, 300).astype(float)
    if kind == "related":
        gain = (price + 10) / 110
    if kind == "alike":
        gain, price = np.repeat(gain[:6], 50), np.repeat(price[:6], 50)
    if kind == "one price":
        price[:] = 40
    budget = int(price.sum() * rng.uniform(0.1, 0.8))
    assert packed(gain, price, budget) == (pytest.approx(by_table(gain, price, budget)), 0)


def test_a_search_that_is_cut_short_bounds_what_it_missed(monkeypatch):
    monkeypatch.setattr(knapsack, "MAX_STATES", 5)
    price = np.random.default_rng(0).integers(20, 100, 60).astype(float)
    gain = (price + 10) / 110
    found, gap = packed(gain, price, 1001)
    assert gap > 0
    assert found - 1e-9 <= by_table(gain, price, 1001) <= found + gap + 1e-9
