"""The workbench's routes. Each hands its request to a desk or a view."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote as quote_url

from fastapi import Depends, FastAPI, Request, Response
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from bbnrel import __version__
from bbnrel.errors import InputError
from bbnrel.options import Spelling, spelling
from bbnrel.web import downloads
from bbnrel.web.desk import Desk
from bbnrel.web.edits import Edit
from bbnrel.web.folder import SaveError, Settings, Shelf
from bbnrel.web.guard import MAX_UPLOAD_BYTES
from bbnrel.web.jobs import Job, Jobs, StoppedError
from bbnrel.web.state import State
from bbnrel.web.views import actions, check, diagnose, outlook, plan, review, sheet, studies
from bbnrel.web.wording import as_control, message

# By name: the worksheet, its budget, and its next revision if it has one.
EXAMPLES = {
    "ready": ("hose.csv", "8000", ""),
    "rough": ("review-spring.csv", "", "review-autumn.csv"),
}
STEPS = ("open", "check", "actions", "plan", "diagnose", "review")

_HERE = Path(__file__).parent
# Named here, since Windows may have another type on record for scripts.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# Each open study holds its worksheet in memory.
_MOST_DESKS = 8
_VIEWS: dict[str, Callable[[State, Job], dict[str, Any]]] = {
    # Every view comes with the settings.
    "settings": lambda _state, _job: {},
    "check": check.view,
    "actions": actions.view,
    "plan": plan.view,
    "standing": plan.beside_register,
    "sure": outlook.sure,
    "curve": outlook.curve,
    "diagnose": diagnose.view,
    "review": review.view,
}


async def _body(request: Request) -> bytes:
    return await request.body()


Upload = Annotated[bytes, Depends(_body)]


def _json(data: object, status: int = 200) -> Response:
    content = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return Response(content, status, media_type="application/json")


class Workbench:
    """`first` names the study that the page opens with. `as_flag` spells options in files."""

    def __init__(self, shelf: Shelf, as_flag: Spelling) -> None:
        self.shelf, self.as_flag, self.jobs = shelf, as_flag, Jobs()
        self.first = ""
        self._desks: dict[str, Desk] = {}
        self._lock = threading.Lock()
        static = _HERE / "static"
        self._static = {path.relative_to(static).as_posix(): path for path in static.rglob("*.*")}
        self._static["frame.css"] = _HERE.parent / "report" / "templates" / "frame.css"

    def application(self) -> FastAPI:
        app = FastAPI(openapi_url=None)
        app.get("/")(self.page)
        app.get("/static/{name:path}")(self.static)
        app.get("/pulse")(self.pulse)
        app.post("/stop")(self.stop)
        app.get("/studies")(self.studies)
        app.post("/studies")(self.open)
        app.post("/example")(self.example)
        app.get("/studies/{study}/views/{name}")(self.view)
        app.get("/studies/{study}/files/{kind}")(self.download)
        app.post("/studies/{study}/edits")(self.edit)
        app.post("/studies/{study}/revision")(self.revision)
        app.post("/studies/{study}/next")(self.next_study)
        app.post("/studies/{study}/carry")(self.carry)
        for kind in (InputError, StoppedError, Exception):
            app.exception_handler(kind)(_refusal)
        return app

    def desk(self, study: str) -> Desk:
        with self._lock:
            desk = self._desks.pop(study, None) or Desk(self.shelf.find(study))
            self._desks[study] = desk
            if len(self._desks) > _MOST_DESKS:
                del self._desks[next(iter(self._desks))]
            return desk

    def page(self) -> Response:
        environment = Environment(
            loader=FileSystemLoader(_HERE / "templates"), autoescape=True, undefined=StrictUndefined
        )
        content = environment.get_template("workbench.html").render(
            version=__version__, first=self.first, steps=STEPS, most_bytes=MAX_UPLOAD_BYTES
        )
        return Response(content, media_type="text/html")

    def static(self, name: str) -> Response:
        path = self._static.get(name)
        if path is None or path.suffix not in _TYPES:
            return _json({"problem": "There is no such file."}, 404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    def pulse(self, tab: str, study: str = "") -> Response:
        """Tells a page that the server runs, whether the files have changed, and how a job goes."""
        stamp = None
        if desk := self._desks.get(study):
            stamp = desk.folder.stamp()
        return _json({"stamp": stamp, "progress": self.jobs.progress(tab)})

    def stop(self, tab: str) -> Response:
        self.jobs.stop(tab)
        return _json({})

    def studies(self) -> Response:
        return _json(studies.view(self.shelf))

    def open(self, name: str, data: Upload) -> Response:
        return _json({"study": self.shelf.open(name, data).path.name})

    def example(self, kind: Literal["ready", "rough"]) -> Response:
        (name, budget, revision), shipped = EXAMPLES[kind], files("bbnrel.examples")
        folder = self.shelf.open(name, (shipped / name).read_bytes(), Settings(budget=budget))
        if revision and not folder.record().revision:
            self.desk(folder.path.name).add_revision(revision, (shipped / revision).read_bytes())
        return _json({"study": folder.path.name})

    def view(
        self, study: str, name: str, channel: str = "", number: int = 0, tab: str | None = None
    ) -> Response:
        """`tab` names the sheet to show. Input that cannot be used is part of the answer."""
        if name != "sheet" and name not in _VIEWS:
            return _json({"problem": "There is no such view."}, 404)
        with spelling(as_control), self.jobs.run(channel, number) as job:
            state = self.desk(study).state()
            try:
                if name == "sheet":
                    found = sheet.view(state, tab) | studies.earlier(self.shelf, state)
                else:
                    found = _VIEWS[name](state, job)
            except InputError as error:
                found = {"refusal": message(error)}
        return _json(found | {"study": studies.head(state)})

    def download(
        self, study: str, kind: downloads.Kind, channel: str = "", number: int = 0
    ) -> Response:
        with spelling(as_control), self.jobs.run(channel, number) as job, job.solving():
            found = downloads.download(self.desk(study).state(), kind, self.as_flag)
        warnings = [message(warning)[:600] for warning in found.warnings[:5]]
        headers = {
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote_url(found.name)}",
            "X-Warnings": json.dumps(warnings),
        }
        return Response(found.content, headers=headers, media_type="application/octet-stream")

    def edit(self, study: str, batch: list[Edit]) -> Response:
        with spelling(as_control):
            conflicts = self.desk(study).apply(batch)
        return _json({"conflicts": [conflict.model_dump() for conflict in conflicts]})

    def revision(self, study: str, name: str, data: Upload) -> Response:
        self.desk(study).add_revision(name, data)
        return _json({})

    def next_study(self, study: str) -> Response:
        """Go on with the revision that was compared, and with all that was typed so far."""
        state = self.desk(study).state()
        data = state.folder.read(state.record.revision)
        if data is None:
            raise InputError("There is no next revision", mend="Drop one first")
        name = self.shelf.open(state.record.revision, data, state.settings).path.name
        if self.desk(name).state().register is None:
            return self.carry(name, study)
        return _json({"study": name})

    def carry(self, study: str, earlier: str) -> Response:
        with spelling(as_control):
            self.desk(study).carry_on(self.desk(earlier).state())
        return _json({"study": study})


def _refusal(_request: Request, error: Exception) -> Response:
    if isinstance(error, SaveError):
        return _json({"problem": message(error)}, 507)
    if isinstance(error, InputError):
        return _json({"problem": message(error)}, 422)
    if isinstance(error, StoppedError):
        return _json({"problem": "It was stopped."}, 409)
    problem = "This is a fault in bbnrel. Please report it, with the lines in its terminal."
    return _json({"problem": problem}, 500)
