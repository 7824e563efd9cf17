"""Errors and warnings about a user's input, each with its place in the file."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple


def column_letters(index: int) -> str:
    """Name a column as a spreadsheet does: 0 is A, 26 is AA."""
    higher, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    if higher:
        return column_letters(higher - 1) + letter
    return letter


class Place(NamedTuple):
    """A spot in a user's file. `line` counts from 1, and `column`, in a table, from 0."""

    file: str = ""
    sheet: str = ""
    line: int | None = None
    column: int | None = None

    @property
    def spot(self) -> str:
        """The cell or line alone."""
        if self.column is None:
            if self.line is None:
                return ""
            return f"line {self.line}"
        if self.line is None:
            return f"column {column_letters(self.column)}"
        cell = f"cell {column_letters(self.column)}{self.line}"
        if self.sheet:
            return cell
        # A text file may be open in an editor, which shows lines and no cells.
        return f"line {self.line} ({cell})"

    def __str__(self) -> str:
        sheet = ""
        if self.sheet:
            sheet = f"sheet {quote(self.sheet)}"
        return ", ".join(part for part in (self.file, sheet, self.spot) if part)


class _Placed(Exception):
    def __init__(self, problem: str, place: Place | None = None, mend: str = "") -> None:
        super().__init__(problem, place, mend)
        self.problem = problem
        self.place = place or Place()
        self.mend = mend

    def __str__(self) -> str:
        sentences = " ".join(_sentence(part) for part in (self.problem, self.mend) if part)
        if any(self.place):
            return f"{self.place}: {sentences}"
        return sentences


def _sentence(text: str) -> str:
    if text.endswith((".", "?", "!")):
        return text
    return f"{text}."


class InputError(_Placed, ValueError):
    """Input that cannot be used. It is a `ValueError`, and the command's exit status 2.

    Attributes
    ----------
    problem : str
        What is wrong.
    place : Place
        Its `file`, `sheet`, `line` (from 1) and `column` (from 0), as far as they are known.
    mend : str
        How to put it right, or an empty text.

    Examples
    --------
    >>> import bbnrel
    >>> try:
    ...     bbnrel.analyze("missing.xlsx")
    ... except bbnrel.InputError as error:
    ...     print(error.place.file, "|", error.problem)
    missing.xlsx | There is no such file
    """


class InputWarning(_Placed, UserWarning):
    """Something left out, assumed or doubtful, which may make a figure wrong.

    Each is issued through `warnings`, and also kept in the result's `warnings`.

    Attributes
    ----------
    problem : str
        What was left out or assumed.
    place : Place
        Its `file`, `sheet`, `line` (from 1) and `column` (from 0), as far as they are known.
    mend : str
        How to put it right, or an empty text.

    Examples
    --------
    To stop at the first one, as `--strict` does:

    >>> import pathlib, warnings
    >>> import bbnrel
    >>> text = "Cause,Severity,Occurrence,Detection\\nWear,8,4,5\\nDirt,6,,2\\n"
    >>> _ = pathlib.Path("gap.csv").write_text(text)
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", bbnrel.InputWarning)
    ...     try:
    ...         bbnrel.analyze("gap.csv")
    ...     except bbnrel.InputWarning as warning:
    ...         print(warning.place.file, warning.place.line)
    gap.csv 3
    """

    # Where one warning stands for several places: all of them, for a front end to mark.
    places: tuple[Place, ...] = ()


class OutputWarning(InputWarning):
    """A file is written in another form than its source has, while the report's figures hold.

    `--strict` lets it pass, since nothing in the input is at fault.
    """


def announce(found: Iterable[InputWarning]) -> None:
    """Show a result's warnings to the script that called a public function."""
    for warning in found:
        warnings.warn(warning, stacklevel=3)


def gather(problem: str, places: Sequence[Place], mend: str = "") -> list[InputWarning]:
    """Make one warning, with a count, of the same problem at any number of places."""
    if len(places) < 2:
        return [InputWarning(problem, place, mend) for place in places]
    file, sheet = places[0][:2]
    if any(place.sheet != sheet for place in places):
        sheet = ""
    if sheet:
        spots = [place.spot for place in places]
    else:
        spots = [str(place._replace(file="")) for place in places]
    where = f"{len(places)} places: {listing(spots, limit=12)}"
    warning = InputWarning(f"{problem} ({where})", Place(file, sheet), mend)
    warning.places = tuple(places)
    return [warning]


def quote(text: object, limit: int = 60) -> str:
    """Put a user's text in a message: on one line, and cut short if long."""
    line = " ".join(str(text).split())
    if len(line) > limit:
        line = f"{line[: limit - 3]}..."
    return f"'{line}'"


def listing(items: Sequence[str], limit: int = 8) -> str:
    """Join the first few items, and count the rest."""
    first = ", ".join(items[:limit])
    if len(items) > limit:
        return f"{first} and {len(items) - limit} more"
    return first


def nearest(word: str, known: Iterable[str]) -> str:
    """Give the `mend` for an unknown name: the known ones most like it, or else a list."""
    from difflib import get_close_matches

    names = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:100], names, n=3, cutoff=0.5)
    if close:
        return f"Did you mean {' or '.join(quote(names[name]) for name in close)}?"
    if not names:
        return ""
    return f"Choose from {listing([quote(name) for name in names.values()])}"


def check_choice(option: str, given: str, choices: Sequence[str]) -> None:
    """Refuse an option's value that is not among its choices."""
    if given not in choices:
        raise InputError(f"{option} cannot be {quote(given)}", mend=nearest(str(given), choices))


def check_range(option: str, given: float | None, most: float = math.inf, least: float = 0) -> None:
    """Refuse an option's number that is out of range, infinite or NaN."""
    if isinstance(given, int) and abs(given) > sys.float_info.max:
        raise InputError(f"{option} is too large", mend="Give a smaller number")
    if given is not None and not hasattr(given, "__float__"):
        raise wrong_type(option, given, "a number")
    if given is not None and not (least <= given <= most and math.isfinite(given)):
        span = f"from {least:g} to {most:,.15g}"
        if math.isinf(most):
            span = f"of {least:g} or more"
        raise InputError(f"{option} cannot be {given:,.15g}", mend=f"Give a number {span}")


def wrong_type(what: str, given: object, wanted: str) -> TypeError:
    """The error for an argument of the wrong type. `wanted` names the right one, in words."""
    return TypeError(f"{what} must be {wanted}, not {type(given).__name__}")
