from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def hose():
    """An invented worksheet that breaks no rule on 1 January 2027, indexed by its row numbers."""
    sheet = pd.read_csv(Path(__file__).parent / "hose-fmea.csv", dtype=str, keep_default_na=False)
    return sheet.set_axis(range(1, len(sheet) + 1))
