import pytest

from bbnrel.cli.spelling import as_flag
from bbnrel.options import option, spelling


@pytest.mark.parametrize(
    ("name", "value", "keyword", "flag"),
    [
        ("hours_per_week", None, "hours_per_week=", "--hours-per-week"),
        ("model", "occurrence", "model='occurrence'", "--model occurrence"),
        ("include_done", True, "include_done=True", "--include-done"),
        ("suggest", False, "suggest=False", "--no-suggest"),
        ("renews", ["New seal"], "renews=['New seal']", '--renews "New seal"'),
        ("columns", {"end": "To (h)"}, "columns={'end': 'To (h)'}", '--column end="To (h)"'),
    ],
)
def test_each_front_end_spells_an_option_its_own_way(name, value, keyword, flag):
    with spelling(as_flag):
        assert option(name, value) == flag
    assert option(name, value) == keyword
