"""The characters of a user's text that no written file should carry."""

from __future__ import annotations

import re

# Control characters other than tabs and line breaks, and what UTF-8 or XML cannot hold.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767
_ESCAPING_RELEASE = (3, 3, 5)


def without_controls(text: str) -> str:
    """Put a space for each control character. Tabs and line breaks stay."""
    return _CONTROLS.sub(" ", text)


def not_markup(text: str) -> str:
    """A cell's text for XlsxWriter, whose older releases copy <r>…</r> into the file as XML."""
    if not (text.startswith("<r>") and text.endswith("</r>")):
        return text
    import xlsxwriter

    release = tuple(map(int, re.findall(r"\d+", xlsxwriter.__version__)))
    if release >= _ESCAPING_RELEASE:
        return text
    return f"{text[: _LONGEST_CELL - 1]} "
