"""Reports

Invented worksheets with hundreds of causes. Chromium must be on the PATH to time a tick.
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

_TICKS = 21
_TICK = """(count) => {
    for (const box of [...document.querySelectorAll("#levers input")].slice(0, count)) {
        box.click();
        document.body.offsetHeight;
    }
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
        yield from _tick(page, most_frames=6)
        huge = worksheet(name, 100_000, 20_000)
        plain = command_time(*BBNREL, "analyze", huge, repeats=1)
        with_page = command_time(*BBNREL, "analyze", huge, "-o", page, repeats=1)
        yield Measure(
            "The page of 100,000 rows with 20,000 actions ÷ `analyze` on them",
            with_page / plain,
            at_most=3,
            detail=f"{with_page:.1f} s and {plain:.1f} s; {page.stat().st_size / 1e6:.0f} MB",
        )
        yield from _tick(page)


def _tick(path: Path, most_frames: float | None = None) -> Iterator[Measure]:
    """The CPU time of the page's main thread, which runs its scripts and lays it out."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        context = browser.new_context(offline=True)
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def milliseconds() -> float:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return 1000 * next(each["value"] for each in metrics if each["name"] == "ThreadTime")

        page.goto(path.as_uri(), timeout=120_000)
        opened = milliseconds()
        page.evaluate(_TICK, _TICKS)
        tick = (milliseconds() - opened) / _TICKS
        assert page.locator("#levers input:checked").count() == _TICKS
        browser.close()
    yield Measure(
        "Ticking an action on that page, against one frame at 60 Hz",
        tick / _FRAME_MILLISECONDS,
        at_most=most_frames,
        detail=f"{tick:.0f} ms; the page opens in {opened / 1000:.1f} s",
    )
