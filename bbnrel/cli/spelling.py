"""The terminal's spelling of the options that the library's messages name."""

from __future__ import annotations

from collections.abc import Mapping

# A flag that is repeated is named in the singular.
_FLAGS = {
    "b_lives": "b_life",
    "columns": "column",
    "crews": "crew",
    "nodes": "node",
    "times": "time",
    "limits": "limit",
}


def as_flag(name: str, value: object) -> str:
    """Give `--model`, `--model loss`, `--no-suggest` or `--column end="Last stop"`."""
    if name == "output":
        return f"-o {_typed(value)}"
    word = _FLAGS.get(name, name).replace("_", "-")
    if value is None or value is True:
        return f"--{word}"
    if value is False:
        return f"--no-{word}"
    if isinstance(value, Mapping):
        return " ".join(f"--{word} {key}={_typed(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return " ".join(f"--{word} {_typed(item)}" for item in value)
    return f"--{word} {_typed(value)}"


def _typed(value: object) -> str:
    """The value as it is typed in a shell. Double quotes work on Windows too."""
    text = str(value)
    if isinstance(value, list | tuple):
        text = "|".join(map(str, value))
    if text and all(letter.isalnum() or letter in "-_./:=%," for letter in text):
        return text
    return '"' + text.replace('"', '\\"') + '"'
