"""How a result shows itself in a notebook."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from html import escape

from bbnrel.results.columns import Columns
from bbnrel.errors import InputWarning, listing

_LINES = 12
_LONGEST = 120
_STYLE = "padding: .2em .6em; text-align: "


def notebook_view(
    lead: str, note: str, tables: Mapping[str, Columns], warnings: Sequence[InputWarning] = ()
) -> str:
    """The answer, and the first lines of each table under the names that its DataFrame has."""
    note = note.replace("--model occurrence", 'model="occurrence"')
    parts = [f"<p><b>{escape(lead)}</b> {escape(note)}</p>"]
    parts += [_table(title, columns) for title, columns in tables.items()]
    parts += [f"<p>Warning: {escape(str(warning))}</p>" for warning in warnings]
    # These classes keep a notebook from setting $…$ in a cell as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(title: str, columns: Columns) -> str:
    count = len(next(iter(columns.values())))
    if not count:
        return ""
    sides = ["left" if values.dtype == object else "right" for values in columns.values()]

    def line(tag: str, cells: Sequence[object]) -> str:
        pairs = zip(sides, map(_shown, cells), strict=True)
        inner = (f'<{tag} style="{_STYLE}{side}">{text}</{tag}>' for side, text in pairs)
        return f"<tr>{''.join(inner)}</tr>"

    rows = zip(*(values[:_LINES].tolist() for values in columns.values()), strict=True)
    part = f", the first {_LINES} of {count:,}" * (count > _LINES)
    return (
        f"<p><b>{title}</b>{part}</p><table><thead>{line('th', list(columns))}</thead>"
        f"<tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"
    )


def _shown(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else format(value, ",.0f" if abs(value) >= 1000 else ".4g")
    text = listing(value, 3) if isinstance(value, list) else "" if value is None else str(value)
    return escape(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…")
