"""A real `bbnrel serve`, and a page on it, for the tests and the benchmark."""

import http.client
import json
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote, urlsplit

ROOT = Path(__file__).parents[2]


class Server:
    def __init__(self, folder, *arguments):
        self.folder = Path(folder)
        words = [sys.executable, "-m", "bbnrel", "serve", "--no-browser", "--folder", folder]
        self.process = subprocess.Popen(
            [str(word) for word in (*words, *arguments)],
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:")
        self.port, self.prefix = urlsplit(self.address).port, urlsplit(self.address).path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def send(self, method, path, body=None, headers=None):
        """The response, with its `body`. A path with no slash in front comes after the token."""
        if not path.startswith("/"):
            path = self.prefix + path
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def ask(self, method, path, body=None, headers=None):
        response = self.send(method, path, body, headers)
        assert response.status == 200, response.body
        return json.loads(response.body)

    def open(self, name, data):
        return Study(self, self.ask("POST", f"studies?name={quote(name, safe='')}", data)["study"])


class Study:
    def __init__(self, server, name):
        self.server, self.name = server, name
        self.folder, self.path = server.folder / name, f"studies/{quote(name)}"

    def link(self, step):
        return f"{self.server.address}#/{quote(self.name)}/{step}"

    def view(self, name):
        return self.server.ask("GET", f"{self.path}/views/{name}")

    def send(self, *edits):
        headers = {"Content-Type": "application/json"}
        return self.server.send("POST", f"{self.path}/edits", json.dumps(edits), headers)

    def edit(self, *edits):
        """Gives the conflicts."""
        response = self.send(*edits)
        assert response.status == 200, response.body
        return json.loads(response.body)["conflicts"]

    def set(self, name, value, entry=None):
        was = self.view("settings")["study"]["settings"][name]
        if entry is not None:
            was = was.get(entry, "")
        edit = {"kind": "setting", "name": name, "entry": entry, "was": was, "value": value}
        assert self.edit(edit) == []

    def line(self, action):
        lines = self.view("actions")["lines"]
        return next(line for line in lines if line["cells"].get("action") == action)

    def type(self, action, /, **cells):
        line = self.line(action)
        was = line["cells"]
        edits = [
            {
                "kind": "cell",
                "line": line["id"],
                "field": field,
                "was": was.get(field, ""),
                "value": text,
            }
            for field, text in cells.items()
        ]
        assert self.edit(*edits) == []
