"""The workbench's own server refuses what is not its page's."""

import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.web.folder import RECORD, REGISTER, RULES, plain_name
from bbnrel.web.guard import MAX_UPLOAD_BYTES
from bbnrel.web.server import _listener


@pytest.mark.parametrize("path", ["", "static/main.js", "studies", "pulse?tab=1"])
def test_every_path_needs_the_token(server, path):
    assert server.send("GET", path).status == 200
    for start in ("/", f"/{'0' * 48}/", f"{server.prefix[:-2]}/", f"{server.prefix[:-1]}0/"):
        assert server.send("GET", start + path).status == 403


def test_another_host_or_origin_is_refused(server):
    own = f"http://127.0.0.1:{server.port}"
    assert server.send("POST", "stop?tab=1", headers={"Origin": own}).status == 200
    assert server.send("GET", "", headers={"Host": f"localhost:{server.port}"}).status == 200
    assert server.send("GET", "", headers={"Host": f"example.test:{server.port}"}).status == 403
    for origin in ("http://example.test", "null", f"{own}0"):
        assert server.send("POST", "stop?tab=1", headers={"Origin": origin}).status == 403


def test_it_listens_on_the_loopback_address_alone():
    with _listener(0) as listener:
        assert (listener.family, listener.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


def test_a_port_in_use_is_one_clear_error(server, run, tmp_path):
    outcome = run("serve", "--no-browser", "--port", server.port, "--folder", tmp_path)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"Port {server.port} cannot be used" in outcome.err


def test_an_upload_is_refused_by_its_stated_length_before_any_of_it_is_sent(server):
    too_long = {"Content-Length": str(MAX_UPLOAD_BYTES + 1)}
    assert server.send("POST", "studies?name=big.csv", headers=too_long).status == 413
    unstated = {"Transfer-Encoding": "chunked"}
    assert server.send("POST", "studies?name=big.csv", headers=unstated).status == 411
    assert not (server.folder / "big").exists()


@pytest.mark.parametrize(
    "name", ["../../up.csv", "..\\..\\back.csv", "/tmp/root.csv", "..", "NUL.csv", REGISTER, "a\0b"]
)
def test_an_upload_stays_in_its_study_whatever_it_is_called(server, examples, name):
    outside = set(server.folder.parent.iterdir())
    study = server.open(name, (examples / "hose.csv").read_bytes())
    assert study.view("sheet")["is_read"]
    assert study.folder.resolve().parent == server.folder.resolve()
    assert {path.name for path in study.folder.iterdir()} == {RECORD, plain_name(name)}
    assert set(server.folder.parent.iterdir()) == outside


@given(st.text() | st.text("./\\ -aé", max_size=200))
def test_a_plain_name_is_plain_and_stays_so(given):
    name = plain_name(given)
    assert plain_name(name) == name
    assert name.lower() not in ("", RECORD, REGISTER, RULES)
    assert not set(name) & set('/\\:*?"<>|\0') and name[0] not in ".- " and name[-1] not in ". "


@pytest.mark.parametrize(
    "path",
    ["static/../app.py", "static/%2e%2e/app.py", "static/steps", "studies/../views/sheet", "docs"],
)
def test_no_other_file_is_served(server, path):
    assert server.send("GET", path).status in (404, 422)


def test_the_policy_allows_only_its_own_files(server):
    policy = server.send("GET", "").getheader("Content-Security-Policy")
    sources = {word for rule in policy.split("; ") for word in rule.split()[1:]}
    assert policy.startswith("default-src 'none'") and sources == {"'none'", "'self'"}


def test_no_other_command_imports_the_server():
    import subprocess
    import sys

    code = (
        "import sys; from bbnrel.cli.main import main; main(['--help']);"
        "sys.exit(any(name in sys.modules for name in ('fastapi', 'uvicorn', 'bbnrel.web')))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
