import re
import shlex

import pytest

from tests.web.running import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("studies")) as running:
        yield running


@pytest.fixture
def opened(server, examples, request):
    """Open an example, or these bytes, as a study that no other test has."""

    def opened(name, data=None):
        own = re.sub(r"\W", "_", request.node.name)[-70:]
        return server.open(f"{own}-{name}", data or (examples / name).read_bytes())

    return opened


@pytest.fixture
def hose(opened):
    study = opened("hose.csv")
    study.set("budget", "8000")
    return study


@pytest.fixture
def shown(run, monkeypatch):
    """Run the command that a page shows, in the study's folder, and give its JSON."""

    def shown(study, command):
        monkeypatch.chdir(study.folder)
        _, *words = shlex.split(command, posix='"' not in command or "'" in command)
        return run(*(word.strip('"') for word in words), "--json").json

    return shown


@pytest.fixture
def tabs(browser):
    """Opens pages. An error of a script, or a request to another address, fails the test."""
    context = browser.new_context(viewport={"width": 1280, "height": 720}, accept_downloads=True)
    context.set_default_timeout(30_000)
    faults = []

    def note(entry):
        # The browser logs each refusal, and those are part of the work.
        if entry.type == "error" and not entry.text.startswith("Failed to load resource"):
            faults.append(entry.text)

    def tab(address):
        page, own = context.new_page(), address.partition("#")[0]
        page.on("console", note)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda sent: sent.url.startswith((own, "blob:")) or faults.append(sent))
        page.goto(address)
        return page

    yield tab
    context.close()
    assert faults == []
