import pytest

from bbnrel.ratings.evidence.criticality import criticality_band


@pytest.mark.parametrize(
    ("rpn", "band"),
    [
        (1, "low"),
        (50, "low"),
        (50.5, "medium"),
        (100, "medium"),
        (101, "high"),
        (200, "high"),
        (201, "very high"),
        (1000, "very high"),
    ],
)
def test_each_limit_belongs_to_the_lower_band(rpn, band):
    assert criticality_band(rpn) == band


def test_a_missing_rpn_has_no_band():
    with pytest.raises(ValueError, match="no band"):
        criticality_band(float("nan"))
