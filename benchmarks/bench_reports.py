"""Reports

Invented worksheets with hundreds of causes. Chromium must be on the PATH for the last figure.
"""

from __future__ import annotations

import csv
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_analyze import worksheet
from benchmarks.harness import BBNREL, EXAMPLES, Measure, command_time

_TICK = """() => {
    const times = [...document.querySelectorAll("#levers input")].slice(0, 21).map((box) => {
        const start = performance.now();
        box.click();
        document.body.offsetHeight;
        return performance.now() - start;
    });
    return times.sort((a, b) => a - b)[10];
}"""
_FRAME_MILLISECONDS = 1000 / 60


def write_worksheet(path: Path, rows: int) -> None:
    """A cause for every ten rows, and an action with a cost for every twenty-five."""
    draw = random.Random(0).randint
    with path.open("w", newline="", encoding="utf-8") as stream:
        sheet = csv.writer(stream)
        ratings = ["Severity", "Occurrence", "Detection"]
        sheet.writerow(["Failure mode", "Cause", *ratings, "Action", "Cost", "Revised occurrence"])
        for row in range(rows):
            action = [f"Action {row}", 100 * draw(1, 50), 1] if row % 25 == 0 else [""] * 3
            cause = f"Cause {draw(1, rows // 10)}"
            sheet.writerow([f"Mode {row}", cause, draw(2, 10), draw(2, 8), draw(2, 9), *action])


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as name:
        page, sheet = Path(name, "report.html"), Path(name, "large.csv")
        baseline = command_time(sys.executable, "-c", "import matplotlib.pyplot")
        small = command_time(*BBNREL, "analyze", EXAMPLES / "fmea.csv", "-o", page)
        yield Measure(
            "The example's page, against importing matplotlib.pyplot",
            small / baseline,
            detail=f"{small:.2f} s and {baseline:.2f} s",
        )
        write_worksheet(sheet, 5000)
        large = command_time(*BBNREL, "analyze", sheet, "-o", page, repeats=1)
        yield Measure(
            "The page of 5,000 rows and 200 actions, against the example's",
            large / small,
            detail=f"{large:.2f} s, {page.stat().st_size / 1e6:.1f} MB",
        )
        if chromium := shutil.which("chromium") or shutil.which("chromium-browser"):
            yield _tick(chromium, page)
        huge = worksheet(name, 100_000, 20_000)
        plain = command_time(*BBNREL, "analyze", huge, repeats=1)
        with_page = command_time(*BBNREL, "analyze", huge, "-o", page, repeats=1)
        yield Measure(
            "The page of 100,000 rows with 20,000 actions ÷ `analyze` on them",
            with_page / plain,
            at_most=3,
            detail=f"{with_page:.1f} s and {plain:.1f} s; {page.stat().st_size / 1e6:.0f} MB",
        )


def _tick(chromium: str, path: Path) -> Measure:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True).new_page()
        page.goto(path.as_uri())
        opened = page.evaluate("performance.getEntriesByType('navigation')[0].domComplete")
        median = page.evaluate(_TICK)
        browser.close()
    return Measure(
        "Ticking an action on that page, against one frame at 60 Hz",
        median / _FRAME_MILLISECONDS,
        at_most=6,
        detail=f"{median:.0f} ms; the page opens in {opened:.0f} ms",
    )
