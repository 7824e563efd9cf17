"""How a result shows itself in a notebook."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from html import escape
from itertools import islice
from typing import Any

from bbnrel.errors import InputWarning, listing

_LINES = 12
_LONGEST = 120
_STYLE = "padding: .2em .6em; text-align: "


def notebook_view(
    lead: str,
    note: str,
    tables: Mapping[str, Mapping[str, Any]],
    warnings: Sequence[InputWarning] = (),
) -> str:
    """The answer, and the first lines of each table under the names that its DataFrame has."""
    parts = [f"<p><b>{escape(lead)}</b> {escape(note)}</p>"]
    parts += [_table(title, columns) for title, columns in tables.items()]
    parts += [f"<p>Warning: {escape(str(warning))}</p>" for warning in warnings]
    # These classes keep a notebook from setting $…$ in a cell as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


class ShowsFields:
    """A part of a model, which shows the fields that are set. A mapping gets a table of its own."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        part: Any = self
        plain, tables = {}, {}
        for field in fields(part):
            value = getattr(part, field.name)
            if not field.repr or value == field.default:
                continue
            if isinstance(value, Mapping):
                tables[field.name] = {"name": list(value), "value": list(value.values())}
            else:
                plain[field.name] = [value]
        return notebook_view(type(self).__name__, "", {"": plain, **tables})


def _table(title: str, columns: Mapping[str, Any]) -> str:
    # It loads NumPy, which a model that is only read or written can do without.
    from bbnrel.results.columns import as_list

    count = len(next(iter(columns.values()), ()))
    if not count:
        return ""
    first_lines = [as_list(islice(values, _LINES)) for values in columns.values()]
    sides = [_side(values) for values in first_lines]

    def line(tag: str, cells: Sequence[object]) -> str:
        pairs = zip(sides, map(_shown, cells), strict=True)
        inner = (f'<{tag} style="{_STYLE}{side}">{text}</{tag}>' for side, text in pairs)
        return f"<tr>{''.join(inner)}</tr>"

    caption = f"<b>{escape(title)}</b>"
    if count > _LINES:
        caption += f", the first {_LINES} of {count:,}"
    body = "".join(line("td", row) for row in zip(*first_lines, strict=True))
    return (
        f"<p>{caption}</p><table><thead>{line('th', list(columns))}</thead>"
        f"<tbody>{body}</tbody></table>"
    )


def _side(values: Sequence[object]) -> str:
    if any(isinstance(value, str | list | tuple) for value in values):
        return "left"
    return "right"


def _shown(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        if abs(value) >= 1000:
            return f"{value:,.0f}"
        return f"{value:.4g}"
    text = str(value)
    if isinstance(value, list | tuple):
        text = listing([str(item) for item in value], 3)
    if len(text) > _LONGEST:
        text = f"{text[:_LONGEST]}…"
    return escape(text)
