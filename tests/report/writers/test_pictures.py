import re

import pytest

from bbnrel.report.document import Figure
from bbnrel.report.writers.pictures import to_picture


def page_sizes(inches):
    figure = Figure("wide", "Wide", lambda ax: ax.text(0.5, 0.5, "Pump", fontsize=8), size=inches)
    boxes = re.findall(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", to_picture(figure, ".pdf")[0])
    return [(float(width), float(height)) for width, height in boxes]


def test_a_pdf_too_wide_for_a_sheet_is_followed_by_legible_parts():
    whole, *parts = page_sizes((20, 6))
    assert whole[0] == 20 * 72 < sum(width for width, _ in parts)
    # A4 is 595 points wide.
    assert all(8 * (595 - 70) / width >= 6 for width, _ in parts)


@pytest.mark.parametrize("inches", [(7, 4), (11, 5)])
def test_a_pdf_that_fits_upright_or_sideways_is_one_page(inches):
    assert len(page_sizes(inches)) == 1
