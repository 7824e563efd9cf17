"""The library's messages as the page words them, and the commands that give the same results."""

from __future__ import annotations

import shlex
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from bbnrel.errors import InputError, InputWarning, Place
from bbnrel.report.formats import printable
from bbnrel.web.folder import REGISTER, RULES
from bbnrel.web.state import State

_CONTROLS = {
    "actions": "the step Actions",
    "budget": "a budget",
    "encoding": "the box Encoding of the step Open",
    "model": "the list Model",
    "scale": "the box Scale of the step Open",
    "sheet": "the list Sheets to read of the step Open",
    "time_limit": "the time limit",
}


def as_control(name: str, value: object) -> str:
    """Name the control that stands for an option, or else the command's flag."""
    if name == "columns":
        if isinstance(value, Mapping):
            if "FIELD" in value:
                return "the right role in the list above its column"
            roles = " and ".join(str(field).replace("_", " ").lower() for field in value)
            if set(value.values()) == {"none"}:
                return f"'Not used' in the list above the {roles} column"
            return f"the role {roles} in the list above its column"
        return "the list above a column"
    control = _CONTROLS.get(name, f"--{name.replace('_', '-')} on the command line")
    if name in ("scale", "encoding", "sheet", "model") and value is not None:
        return f"'{value}' in {control}"
    return control


def message(found: InputError | InputWarning, *, placed: bool = True) -> str:
    """The page names the folder once, so a file goes by its name alone."""
    place = Place()
    if placed:
        place = found.place._replace(file=PurePath(found.place.file).name)
    return printable(InputError(found.problem, place, found.mend))


def command(state: State, name: str, *flags: str) -> str:
    """What to type in the study's folder."""
    words = ["bbnrel", name, state.record.worksheet, *flags]
    for option, value in state.reading.items():
        if option == "columns":
            words += repeated("--column", [f"{field}={header}" for field, header in value.items()])
        else:
            words += repeated(f"--{option}", [value])
    if sys.platform == "win32":
        return subprocess.list2cmdline(words)
    return shlex.join(words)


def repeated(flag: str, values: Sequence[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


def rule_flags(state: State) -> list[str]:
    if state.rules:
        return ["--rules", RULES]
    return []


def register_flags(state: State) -> list[str]:
    if state.filed_lines():
        return ["--actions", REGISTER]
    return []
