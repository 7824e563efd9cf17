"""What a rule is, what breaks one, and the finding that a user sees."""

from __future__ import annotations

import tomllib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bbnrel.errors import Place
from bbnrel.results.notebook import ShowsFields

# The gravest first.
LEVELS = ("error", "warning", "advice")
# The texts that say which failure a row is.
FAILURE = ("step", "mode", "effect", "cause")


class Rule(NamedTuple):
    name: str
    level: str
    title: str
    remedy: str


@cache
def rules() -> dict[str, Rule]:
    """Every rule by its name, the weightiest first."""
    text = (Path(__file__).parents[1] / "data" / "rules.toml").read_text(encoding="utf-8")
    return {name: Rule(name, **entry) for name, entry in tomllib.loads(text).items()}


@dataclass(frozen=True, slots=True)
class Finding(ShowsFields):
    """One thing that an auditor would raise.

    Attributes
    ----------
    rule : str
        Such as "critical-no-action".
    level : str
        "error", "warning" or "advice".
    rows : tuple of str
        The ids of its rows.
    message : str
        What is wrong.
    remedy : str
        What to do about it.
    cells : tuple of Place
        The cells to look at.
    reason : str
        Why the plant accepts it, or an empty text if it does not.

    Examples
    --------
    >>> import bbnrel
    >>> finding = bbnrel.check("review-spring.csv", today="2027-03-01").findings[0]
    >>> finding.rule, finding.rows, finding.cells[0].spot
    ('critical-no-action', ('7',), 'line 8 (cell M8)')
    """

    rule: str
    level: str
    rows: tuple[str, ...]
    message: str
    remedy: str = field(repr=False)
    cells: tuple[Place, ...] = field(repr=False)
    reason: str = field(default="", repr=False)
    # The texts by which a rule file knows it, even after the rows are renumbered.
    subjects: tuple[Mapping[str, str], ...] = field(default=(), repr=False, compare=False)


class Breach(NamedTuple):
    """A row that breaks a rule, or several that break it together.

    `fields` name the cells at fault. `subject` holds the texts that tell it from others, if they
    are not those of the row's failure. Breaches with the same `group` make one finding, and so
    have the same message.
    """

    rows: tuple[int, ...]
    message: str
    fields: tuple[str, ...]
    subject: Mapping[str, str] | None = None
    group: Hashable = None
    level: str = ""
