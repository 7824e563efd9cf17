"""What planning needs of each kind of system model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from bbnrel.boolean.batch import Batch
from bbnrel.decision.actions import Change
from bbnrel.decision.arrays import Floats
from bbnrel.errors import InputError, InputWarning, listing, nearest, quote
from bbnrel.files.reading import Source
from bbnrel.tables.names import folded

# By target, the one change that the chosen actions make to it.
Changes = Mapping[str, Change]
# The key of a number that is set with no key.
VALUE = "value"
LOWER, HIGHER = -1, 1
HOURS_A_YEAR = 8760.0
MAX_COPIES = 1000


class Inputs(ABC):
    """A probability that follows from independent random inputs, compiled once.

    `reads` has the targets on which each input depends.
    """

    reads: Sequence[Sequence[str]]
    # The decision diagram, if there is one. Its variables are the inputs.
    batch: Batch | None = None
    # Whether all have two states, of which the first never makes the top event less likely.
    is_coherent = False

    @abstractmethod
    def chances(self, number: int, changes: Changes) -> Sequence[float]:
        """Those of each state of an input."""

    def probability(self, changed: Mapping[int, Floats], cases: int) -> Floats:
        """Each changed input has a line for each state, and a column for each case."""
        assert self.batch is not None
        return self.batch.probability(changed, cases)

    def slopes(self, changed: Mapping[int, Floats], cases: int) -> tuple[Floats, dict[int, Floats]]:
        """If it is coherent, the probability and its derivative by each of these inputs."""
        assert self.batch is not None
        return self.batch.slopes(changed, cases)

    def counts(self, number: int) -> bool:
        """Whether the probability can depend on an input at all."""
        assert self.batch is not None
        return number in self.batch.part_of


class System(ABC):
    """A model, its objective, and what a change means in it.

    `figure` says in a sentence what the objective is. `is_time_share` means that it is a share of
    the time, or of the output over time. With `may_be_time_share`, only its user can tell.
    """

    kind: str
    target_words: str
    model: Any
    title: str
    objective: str
    figure: str
    is_time_share = False
    may_be_time_share = False
    hours_a_year = HOURS_A_YEAR
    # For each case, a figure that the objective is not below, and that is quick to find.
    floor: Callable[[Sequence[Changes]], Floats] | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    @property
    @abstractmethod
    def targets(self) -> Sequence[str]:
        """The names that a change may have as its target."""

    @abstractmethod
    def resolved(self, change: Change) -> list[Change]:
        """Check a change as it was typed, and give it with one name for each target and key."""

    @abstractmethod
    def improved(self, changes: Changes) -> Any:
        """The model with these changes, in its own class."""

    @abstractmethod
    def solve(self, changes: Changes) -> float:
        """The objective with these changes."""

    @abstractmethod
    def usual_changes(self) -> Iterator[tuple[str, Change]]:
        """Named changes to try where there is no catalogue."""

    def direction(self, key: str) -> int | None:
        """Whether a LOWER or a HIGHER value is the better; None if only a trial can tell."""
        return None

    def inputs(self, changes: Sequence[Change]) -> Inputs | None:
        """The model compiled for any mix of these changes, if it has independent inputs."""
        return None

    def is_harmless(self, change: Change, changes: Sequence[Change]) -> bool:
        """Whether a change never raises the objective, beside any of these on its target."""
        return False

    def warnings_on(self, changes: Changes) -> list[InputWarning]:
        """What makes the objective doubtful with these changes."""
        return []

    def has_target(self, text: str) -> bool:
        return len(self._spellings.get(_spelling(text), ())) > 0

    def target_of(self, change: Change) -> str:
        """The target's own name, also if it was typed in another letter case or spacing."""
        alike = self._spellings.get(_spelling(change.target), [])
        if change.target in alike:
            return change.target
        if len(alike) == 1:
            return alike[0]
        problem = f"The {self.kind} has no {self.target_words} {quote(change.target)}"
        raise InputError(problem, change.place, nearest(change.target, alike or self.targets))

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for target in self.targets:
            found.setdefault(_spelling(target), []).append(target)
        return found


def _spelling(target: str) -> str:
    return folded(target.replace("→", "->").replace("_", " ")).replace(" ", "")


def refusal(change: Change, problem: str, mend: str) -> InputError:
    return InputError(f"{quote(change.target)} {problem}", change.place, mend)


def check_keys(change: Change, known: Collection[str]) -> None:
    for key in change.values:
        if key == VALUE and key not in known:
            mend = f"Write it as KEY=NUMBER, with one of {listing(list(known))}"
            raise refusal(change, "is set to a number with no key", mend)
        if key not in known:
            mend = nearest(key, known) or "Give it an efficiency"
            raise refusal(change, f"has no key {quote(key)} to set", mend)


def check_value(change: Change, key: str, least: float, most: float) -> None:
    value = change.values.get(key, least)
    if not least <= value <= most:
        problem = f"The {key} of {quote(change.target)} cannot be {value:.12g}"
        raise InputError(problem, change.place, f"It should be from {least:g} to {most:g}")


def check_one_of(change: Change, keys: Iterable[str]) -> None:
    given = [key for key in keys if key in change.values]
    if len(given) > 1:
        mend = "Set one of them. If two actions do this, give them the same group"
        raise refusal(change, f"is given both {quote(given[0])} and {quote(given[1])}", mend)


def check_no_copies(change: Change, mend: str) -> None:
    if change.copies is not None:
        raise refusal(change, "cannot have copies", mend)


def without_key(change: Change) -> Change:
    """Put the one value that a change may have under the key VALUE."""
    if not change.values:
        return change
    (value,) = change.values.values()
    return replace(change, values={VALUE: value})


def remaining(change: Change) -> float:
    """The share of the failures that a change leaves."""
    return tidy(1 - (change.efficiency or 0))


def tidy(value: float) -> float:
    """Without the last digits that arithmetic leaves, since a saved model shows them."""
    return float(f"{value:.15g}")


def copy_name(name: str, number: int, taken: set[str]) -> str:
    """A new name for a copy, which is added to those `taken`."""
    fresh = f"{name}_{number}"
    while fresh in taken:
        fresh += "_"
    taken.add(fresh)
    return fresh


def halved_failures(target: str) -> tuple[str, Change]:
    return f"Halve the failures of {target}", Change(target, efficiency=0.5)


def halved_repair(target: str, mttr: float) -> tuple[str, Change]:
    return f"Halve the repair time of {target}", Change(target, {"mttr": tidy(mttr / 2)})


def doubled(target: str) -> tuple[str, Change]:
    return f"Double {target}", Change(target, copies=2)
