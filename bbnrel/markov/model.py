"""A Markov model as the user states it: named states, and the rates between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source
from bbnrel.files.yaml import Document

# One state, or several with their probabilities.
Distribution = str | Mapping[str, float]

MAX_STATES = 200_000
MAX_TESTED_STATES = 1_000
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-30


@dataclass(frozen=True)
class ProofTest:
    """A test every `interval`, which at once moves each state in `restores` to another.

    A test that can miss a fault leads to several states: `{"hidden": {"ok": 0.9, "hidden": 0.1}}`.
    """

    interval: float
    restores: Mapping[str, Distribution]


@dataclass(frozen=True)
class MarkovModel:
    """The states in which the system is `up` and `down`, and transitions as (from, to, rate).

    `start` is the first up state unless given. Rates and times are in `time_unit`, which only
    labels the output.

    >>> from bbnrel.markov import MarkovModel
    >>> unit = MarkovModel(["ok"], ["failed"], [("ok", "failed", 1e-3), ("failed", "ok", 0.1)])
    """

    up: Sequence[str]
    down: Sequence[str]
    transitions: Sequence[tuple[str, str, float]]
    _: KW_ONLY
    start: Distribution | None = None
    proof_test: ProofTest | None = None
    name: str = ""
    time_unit: str = "hours"
    _document: Document | None = field(default=None, compare=False, repr=False)
    _sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)

    @property
    def warnings(self) -> tuple[InputWarning, ...]:
        """What was doubtful in reading the model's file."""
        return self._document.warnings if self._document else ()

    def _place(self, *path: str | int) -> Place:
        """The line of a key in the model's file, if it came from one."""
        return self._document.place(*path) if self._document else Place()
