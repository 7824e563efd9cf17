"""The unit in a header of a list of parts, such as "Failure rate (FIT)" or "Lead time, weeks"."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping

from bbnrel import locales
from bbnrel.errors import InputError, listing, quote
from bbnrel.tables.headers.texts import key
from bbnrel.tables.table import Field, InputTable
from bbnrel.tables.values.units import header_amount, header_share

# The factors to failures per hour, and to hours.
RATES = {"per_hour": 1, "per_million_hours": 1e-6, "per_billion_hours": 1e-9, "per_year": 1 / 8760}
TIMES = {"hour": 1, "minute": 1 / 60, "day": 24, "week": 168, "month": 730, "year": 8760}


def with_unit_endings(name: str, field: Field, units: Iterable[str]) -> Field:
    """Let a header end in its unit with no brackets, as "lead_time_days" does."""
    spellings = locales.section("parts.units")
    endings = [text for unit in units for text in spellings[unit] if text.isascii()]
    names = (name, *field.names)
    longer = [f"{start} {ending}" for start in names for ending in endings]
    return field._replace(names=(*names, *longer))


def stated_factor(
    table: InputTable, field: str, units: Mapping[str, float], other_names: Iterable[str]
) -> float | None:
    """The factor of the unit that a column's header states, if any. An unknown one is an error.

    `units` maps lists of the locales' section `parts.units` to their factors.
    """
    known = locales.section("parts.units")
    factors = {spelling: factor for unit, factor in units.items() for spelling in known[unit]}
    header = unicodedata.normalize("NFKC", re.sub("(?=[⁶⁹])", "^", table.header(field))).casefold()
    words = re.findall(r"[%/]|[^\s_,()\[\]%/]+", header)
    spellings = ["".join(words[start:]) for start in range(len(words))]
    stated = re.search(r"[(\[,/\d]|\bper\b", header)
    tail = ""
    if stated:
        tail = re.sub(r"[\s_,()\[\]]", "", header[stated.start() :])
    # Brackets may also hold another name for the field, as in "Failure rate (λ)".
    names = {key(name) for name in (field, *other_names)}
    is_unit = bool(tail) and key(tail) not in names
    if is_unit:
        # All of it must be known: "1e-3/h" is not "/h".
        spellings = [*(one for one in spellings if len(one) >= len(tail)), tail.lstrip("/")]
    else:
        spellings += words
    factor = next((factors[spelling] for spelling in spellings if spelling in factors), None)
    if header_amount(table.header(field)).power:
        problem = f"The unit in the header {quote(table.header(field))} is not known"
        raise InputError(problem, table.place(None, field), "Write the numbers in full")
    if factor is None and factors and (is_unit or header_share(header)):
        raise InputError(
            f"The unit in the header {quote(table.header(field))} is not known",
            table.place(None, field),
            f"End the header in one of {listing([f'({known[unit][0]})' for unit in units])}",
        )
    return factor
