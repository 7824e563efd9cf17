from datetime import date

import pytest

from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.drawing import style

AWKWARD = (
    "</script><img src=x onerror=alert(1)>",
    "=1+1",
    "[red]",
    "$5 & $6_^",
    "bell\x07 and \x1b[31mescape",
    "轴承磨损导致停机",
    "long text " * 200,
    "x" * 2000,
    "<r>rich</r>",
    "<!--<script>",
)


@pytest.fixture(scope="session")
def awkward():
    """Cell text that some output could take for markup, a formula or a command."""
    return AWKWARD


@pytest.fixture(scope="session")
def make_report():
    def make(names=("Pump", "Valve", "Fan")):
        hours = [40.5 / (place + 1) for place in range(len(names))]
        columns = (
            Column("Asset", names),
            Column("Hours", hours, "number"),
            Column("Share", [value / sum(hours) for value in hours], "percent"),
            Column("Last stop", [date(2024, 3, 1 + n % 28) for n in range(len(names))], "date"),
        )
        chart = Chart("bar", "Asset", ("Hours",))
        return Report(
            title=f"Downtime of {names[0]}",
            answer=(f"{names[0]} stops the line most.",),
            data=lambda: {"assets": list(names)},
            facts=(Fact("Availability", 0.999987, "probability"), Fact("Worst", names[0], "text")),
            tables=(ReportTable("assets", "Assets by downtime", columns, chart=chart),),
            figures=(
                Figure("pareto", "Downtime by asset", lambda ax: style.pareto(ax, names, hours)),
                Figure("trend", "Hours in turn", lambda ax: ax.plot(hours)),
            ),
            notes=("Hours are calendar hours.",),
            assumptions=("Overlapping stops count once.",),
            warnings=(InputWarning("A stop has no end", Place("log.csv", "", 7), "Close it"),),
            sources=(Source("private/log.csv", b"abc"),),
        )

    return make


@pytest.fixture
def show(page, tmp_path):
    """Open a page's bytes in Chromium, from a file as a reader would."""

    def show(content, width=1366):
        path = tmp_path / "shown.html"
        path.write_bytes(content)
        page.set_viewport_size({"width": width, "height": 768})
        page.goto(path.as_uri())
        return page

    return show


@pytest.fixture(scope="session")
def faults():
    """Find the labels of a drawn figure that leave it or run into one another."""
    from itertools import combinations

    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.text import Text

    def find(figure):
        canvas = FigureCanvasAgg(figure)
        renderer = canvas.get_renderer()
        drawn = []
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Text, "draw", lambda text, _: drawn.append(text))
            figure.draw(renderer)
        boxes = [
            (text.get_text(), Text.get_window_extent(text, renderer).padded(-1))
            for text in drawn
            if text.get_visible() and text.get_text().strip()
        ]
        assert boxes
        inside = figure.bbox.padded(1).contains
        clipped = [name for name, box in boxes if not (inside(*box.min) and inside(*box.max))]
        return clipped + [(a, b) for (a, p), (b, q) in combinations(boxes, 2) if p.overlaps(q)]

    return find


@pytest.fixture(scope="session")
def worksheet():
    """Make a worksheet of invented rows from their causes' texts; each third has an action."""
    import pandas as pd

    def make(causes, *, actions=True):
        rows = [
            {
                "Process Step": f"Station {at % 11}",
                "Failure Mode": f"{cause} shows",
                "Severity": 3 + at * 5 % 8,
                "Cause": cause,
                "Occurrence": 2 + at * 3 % 7,
                "Detection": 2 + at % 9,
            }
            for at, cause in enumerate(causes)
        ]
        for at in range(0, len(rows) * actions, 3):
            action = {"Recommended Action": f"{causes[at]} {at}", "Cost": 100 * (1 + at % 7)}
            rows[at] |= {**action, "Revised Occurrence": 1}
        return pd.DataFrame(rows)

    return make
