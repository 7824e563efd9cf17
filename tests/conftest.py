import json
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from bbnrel.cli.main import main

# On Windows pyplot would open Tk, which needs a display.
os.environ["MPLBACKEND"] = "Agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def closed_figures():
    """Close what a test drew, or pyplot warns a later test of too many open figures."""
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 1), self.err
        return json.loads(self.out)


@pytest.fixture
def run(capfd, monkeypatch):
    """Run the command in this process, on an 80-column screen."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"


@pytest.fixture
def demo(run, tmp_path, monkeypatch):
    """Work in a folder of the examples, as someone who has just installed does."""
    folder = tmp_path / "demo"
    assert run("example", folder).status == 0
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture(scope="session")
def stored():
    """Files in the first version of each format, which every release must open."""
    return Path(__file__).parent / "stored" / "v1"


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("BBNREL_CORPUS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("BBNREL_CORPUS does not name the folder of other people's files")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on the PATH, so pages cannot be tried in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        started = playwright.chromium.launch(
            executable_path=chromium,
            args=["--disable-gpu", "--disable-quic", "--disable-background-networking"],
        )
        yield started
        started.close()


@pytest.fixture
def page(browser):
    """An offline Chromium page; any error in its console fails the test."""
    context = browser.new_context(offline=True, accept_downloads=True)
    page = context.new_page()
    errors = []
    page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    yield page
    context.close()
    assert errors == []
