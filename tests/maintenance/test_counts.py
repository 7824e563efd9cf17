import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbnrel.maintenance.counts import Counts


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(1e-4, 300), st.just(np.inf) | st.floats(0.5, 200), st.integers(0, 400))
def test_counts_agree_with_scipy(mean, size, count):
    law = stats.poisson(mean) if np.isinf(size) else stats.nbinom(size, size / (size + mean))
    ours, at = Counts(np.array([mean]), np.array([size])), np.array([float(count)])
    assert ours.above(at)[0] == pytest.approx(law.sf(count), rel=1e-7, abs=1e-200)
    assert ours.excess(at)[0] == pytest.approx(mean - law.sf(np.arange(count)).sum(), abs=1e-8)
    assert [bound[0] for bound in ours.bounds(0.9)] == law.ppf([0.05, 0.95]).tolist()
