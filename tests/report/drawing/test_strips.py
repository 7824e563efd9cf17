from hypothesis import given
from hypothesis import strategies as st

from bbnrel.report.drawing.strips import strips

# A4 less margins of 12 mm, in points.
A4_WIDTH, A4_HEIGHT = 527, 773


def test_what_is_legible_on_one_sheet_stays_whole():
    assert strips(600, 400, 8) == []


@given(st.floats(800, 2900), st.floats(50, 2900), st.floats(3, 9), st.floats(0, 1), st.floats(0, 1))
def test_every_box_is_whole_and_legible_in_some_part(width, height, font_size, across, down):
    parts = strips(width, height, font_size)
    for part in parts:
        scale = part.printed_width / part.width
        assert font_size * scale >= 6 - 1e-9
        assert part.printed_width <= A4_WIDTH and part.height * scale <= A4_HEIGHT
    box_width, box_height = 12 * font_size, 5 * font_size
    x, y = across * (width - box_width), down * (height - box_height)
    assert any(
        part.x <= x <= part.x + part.width - box_width + 1e-6
        and part.y <= y <= part.y + part.height - box_height + 1e-6
        for part in parts
    )
