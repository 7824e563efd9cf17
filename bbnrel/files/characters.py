"""The characters of a user's text that no written file should carry."""

from __future__ import annotations

import re

# Control characters other than tabs and line breaks, and what UTF-8 or XML cannot hold.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def without_controls(text: str) -> str:
    """Put a space for each control character. Tabs and line breaks stay."""
    return _CONTROLS.sub(" ", text)
