"""The workbench, in Chromium"""

import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.bench_analyze import worksheet
from benchmarks.harness import BBNREL, Measure, command_time
from tests.web.running import Server

BUDGET = "100000"
FRAME_MS = 1000 / 60
FRAMES = 300

# From the Enter that ends an edit to the end of the frame that shows the new plan.
TIME_AN_EDIT = """() => {
  const score = document.querySelector(".score");
  window.taken = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
    const watch = new MutationObserver(() => {
      if (score.hasAttribute("aria-busy")) return;
      watch.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    watch.observe(score, { childList: true });
  }, { once: true, capture: true }));
}"""

SCROLL = """async (frames) => {
  const grid = document.querySelector(".grid");
  for (let frame = 0; frame < frames; frame += 1) {
    grid.scrollTop += 100;
    await new Promise(requestAnimationFrame);
  }
  return Number(document.querySelector(".grid-line").dataset.line);
}"""


def opened(server, browser, path, step):
    study = server.open(path.name, path.read_bytes())
    study.set("budget", BUDGET)
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(120_000)
    page.goto(study.link(step))
    page.wait_for_selector(".grid-line")
    page.wait_for_selector("#command")
    return study, page


def page_clock(page):
    """Gives the processor time of the page's own thread, in seconds."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def seconds():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    return seconds


def server_seconds(server):
    """The server's processor time, which is read only on Linux."""
    if sys.platform != "linux":
        return 0.0
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def edit_to_screen(server, browser, path):
    """The two are timed in turn and in wall time, so that a busy machine slows both."""
    study, page = opened(server, browser, path, "actions")
    files = study.folder / path.name, "--actions", study.folder / "actions.csv"
    edits, commands, worked, used = [], [], [], []
    page_seconds = page_clock(page)
    for turn in range(9):
        page.locator("[data-line='0'] [data-field=cost]").click(force=True)
        page.keyboard.press("Escape")
        page.keyboard.type(str(500 + 700 * turn))
        page.evaluate(TIME_AN_EDIT)
        start = page_seconds() + server_seconds(server)
        page.keyboard.press("Enter")
        edits.append(page.evaluate("() => window.taken") / 1000)
        worked.append(page_seconds() + server_seconds(server) - start)
        began = time.perf_counter()
        used.append(command_time(*BBNREL, "plan", *files, "--budget", BUDGET, repeats=1))
        commands.append(time.perf_counter() - began)
    page.close()
    edit, command = min(edits), min(commands)
    medians = statistics.median(edits) / statistics.median(commands)
    yield Measure(
        "From an edit to the new plan on screen ÷ the `plan` command: 500 rows, 100 actions",
        edit / command,
        at_most=0.25,
        detail=f"{edit * 1000:.0f} ms against {command:.2f} s; {medians:.2f} by the medians",
    )
    if sys.platform == "linux":
        edit, command = statistics.mean(worked), statistics.mean(used)
        detail = f"{edit * 1000:.0f} ms against {command:.2f} s"
        what = "The same in processor time, of the server and the page's thread"
        yield Measure(what, edit / command, at_most=0.25, detail=detail)


def scrolling(server, browser, path, step):
    """The processor time of the page's own thread, which is what makes a frame late."""
    _, page = opened(server, browser, path, step)
    seconds = page_clock(page)
    start = seconds()
    assert page.evaluate(SCROLL, FRAMES) > 2 * FRAMES
    frame = (seconds() - start) * 1000 / FRAMES
    page.close()
    what = f"A frame of scrolling 5,000 lines in {step.capitalize()} ÷ one frame at 60 Hz"
    return Measure(what, frame / FRAME_MS, at_most=1, detail=f"{frame:.1f} ms")


def measure():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "studies")) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        yield from edit_to_screen(server, browser, worksheet(folder, 500, 100))
        large = worksheet(folder, 5000, 5000)
        for step in ("open", "actions"):
            yield scrolling(server, browser, large, step)
        browser.close()
