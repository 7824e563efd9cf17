import dataclasses
import pickle

import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.ratings import concordance, kitting, panel, rate

RESULTS = {
    "items": lambda: concordance("scores.csv", worksheet="fmea.csv"),
    "modes": lambda: panel("rankings.csv", worksheet="fmea.csv"),
    "rows": lambda: rate("assembly.csv", tables="evidence.yaml"),
    "parts": lambda: kitting("parts.csv"),
}


@pytest.mark.parametrize("table", RESULTS)
def test_a_result_is_frozen_pickles_and_shows_itself(demo, table):
    result = RESULTS[table]()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.warnings = ()
    copy = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(getattr(copy, table), getattr(result, table))
    assert repr(result).startswith(f"<{type(result).__name__}: ")
    assert len(repr(result)) < 100
    assert f"<b>{table}</b>" in result._repr_html_()


def test_a_python_caller_reads_keywords_and_not_flags():
    ranks = pd.DataFrame({"Item": list("xyz"), "A": [1, 2, 3], "B": [2, 1, 3]})
    with pytest.raises(InputError, match="Add values='ranks' or values='scores'"):
        panel(ranks, factor="severity")
