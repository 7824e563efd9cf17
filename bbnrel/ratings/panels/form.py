"""What a rater's form asks about."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.ratings.panels.ballots import check_size, listed_rows
from bbnrel.ratings.sheet import row_label
from bbnrel.ratings.vocabulary import FACTORS, factor_of

# Ranking more than this is tiring, and tired raters guess.
COMFORTABLE_MODES = 40


@dataclass(frozen=True)
class Form:
    """A worksheet's rows by the names that the answers will use, and the factors to rank."""

    worksheet: str
    modes: dict[str, Row]
    factors: tuple[str, ...]
    warnings: tuple[InputWarning, ...]


def form_for(worksheet: Worksheet, *, modes: Sequence[str] = (), factor: str | None = None) -> Form:
    """Ask about these rows or all, on this factor or all three."""
    if factor is not None and not factor_of(factor):
        raise InputError(
            f"{option('factor')} cannot be {quote(factor)}", mend=nearest(factor, FACTORS)
        )
    rows, place = listed_rows(worksheet, modes), Place(worksheet.name)
    check_size(len(rows), place)
    if len(rows) < 2:
        raise InputError(
            "There is only one failure mode to rank", place, "A form needs two or more"
        )
    warnings = list(worksheet.warnings)
    if len(rows) > COMFORTABLE_MODES:
        problem = f"The form lists {len(rows)} failure modes, which is a lot to rank"
        warnings.append(
            InputWarning(problem, place, f"Choose the disputed rows with {option('modes')}")
        )
    factors: tuple[str, ...] = FACTORS
    if factor:
        factors = (factor_of(factor),)
    return Form(worksheet.name, {row_label(row): row for row in rows}, factors, tuple(warnings))
