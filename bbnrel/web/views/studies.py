"""The list of earlier studies, and what every step says of the open one."""

from __future__ import annotations

from typing import Any

from bbnrel.report.formats import show
from bbnrel.web.folder import REGISTER, Shelf
from bbnrel.web.state import State


def view(shelf: Shelf) -> dict[str, Any]:
    studies = [
        {
            "id": folder.path.name,
            "name": record.opened,
            "changed": show(folder.changed),
            "budget": record.settings.budget,
        }
        for folder, record in shelf.studies()
    ]
    return {"folder": str(shelf.root), "studies": studies}


def head(state: State) -> dict[str, Any]:
    return {
        "name": state.record.opened,
        "folder": str(state.folder.path),
        "stamp": state.stamp,
        "undone": state.undone,
        "settings": state.settings.model_dump(),
    }


def earlier(shelf: Shelf, state: State) -> dict[str, Any]:
    """A file that has changed begins a new study, which may take over the last one's register."""
    if state.register is None:
        for folder, record in shelf.studies():
            if record.opened == state.record.opened and folder.signature(REGISTER):
                return {"earlier": {"id": folder.path.name, "changed": show(folder.changed)}}
    return {}
