"""A Markov model as the user states it: named states, and the rates between them."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import PurePath
from typing import Any

from bbnrel.errors import InputError, InputWarning, Place, wrong_type
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.writing import write_file
from bbnrel.files.yaml import Document, dump_yaml
from bbnrel.results.notebook import ShowsFields

# One state, or several with their probabilities.
Distribution = str | Mapping[str, float]

EXTENSIONS = (".yaml", ".yml")
MAX_STATES = 200_000
MAX_TESTED_STATES = 1_000
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-30


@dataclass(frozen=True)
class ProofTest(ShowsFields):
    """A periodic test, which at once moves some states to others.

    Parameters
    ----------
    interval : float
        The time between two tests.
    restores : dict
        The state to which the test moves each state. A test that can miss a fault leads to
        several, with their probabilities.

    Examples
    --------
    >>> from bbnrel.markov import MarkovModel, ProofTest, analyze
    >>> test = ProofTest(8760, {"hidden": {"ok": 0.9, "hidden": 0.1}})
    >>> valve = MarkovModel(["ok"], ["hidden"], [("ok", "hidden", 1e-6)], proof_test=test)
    >>> analyze(valve).sil
    2
    """

    interval: float
    restores: Mapping[str, Distribution]


@dataclass(frozen=True, repr=False)
class MarkovModel:
    """A system that moves between states at constant rates. `analyze` checks and solves it.

    Parameters
    ----------
    up, down : list of str
        The states in which the system works, and those in which it does not.
    transitions : list of (str, str, float)
        Each as (from, to, rate). A DataFrame may hold them in the columns of these names.
    start : str or dict, optional
        A state, or the probabilities of several. By default the first up state.
    proof_test : ProofTest, optional
        A periodic test.
    name : str, optional
        A title for reports.
    time_unit : str, default "hours"
        The unit of all rates and times. It only labels the output.

    Examples
    --------
    >>> from bbnrel.markov import MarkovModel
    >>> MarkovModel(["ok"], ["failed"], [("ok", "failed", 1e-3), ("failed", "ok", 0.1)])
    <MarkovModel: 1 of 2 states up>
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
    # The name and the settings of the builder that made it.
    _built: tuple[str, Mapping[str, Any]] | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        put = object.__setattr__
        for key in ("up", "down"):
            if isinstance(getattr(self, key), str):
                put(self, key, [getattr(self, key)])
        put(self, "transitions", _transition_list(self.transitions))
        if self.proof_test is not None and not isinstance(self.proof_test, ProofTest):
            raise wrong_type("The proof test", self.proof_test, "a ProofTest")

    def __repr__(self) -> str:
        title = "MarkovModel"
        if self.name:
            title += f" {self.name!r}"
        return f"<{title}: {self._size_text()}>"

    def _size_text(self) -> str:
        text = f"{len(self.up):,} of {len(self.state_names):,} states up"
        if self.proof_test:
            text += f", tested every {self.proof_test.interval:,g} {self.time_unit}"
        return text

    def _repr_html_(self) -> str:
        from bbnrel.results.columns import from_records
        from bbnrel.results.notebook import notebook_view

        tables: dict[str, Mapping[str, Any]] = {
            "states": {"name": self.state_names, "up": self.states_up},
            "transitions": from_records(self._transition_records()),
        }
        return notebook_view(self.name or "Markov model", self._size_text(), tables, self.warnings)

    @property
    def state_names(self) -> list[str]:
        """Every state in the order that results have, which is up states first."""
        return [*self.up, *self.down]

    @property
    def states_up(self) -> list[bool]:
        """For each of `state_names`, whether the system works in it."""
        return [True] * len(self.up) + [False] * len(self.down)

    @property
    def warnings(self) -> tuple[InputWarning, ...]:
        """What was assumed in reading the model's file."""
        if self._document is None:
            return ()
        return self._document.warnings

    @property
    def sources(self) -> tuple[Source, ...]:
        """The file that the model was read from, if any."""
        return self._sources

    @property
    def is_listed_in_file(self) -> bool:
        """Whether a person wrote its transitions in a file, where a slip is likely."""
        return self._document is not None and "transitions" in self._document.data

    def place_of(self, *path: str | int) -> Place:
        """The line of a key in the model's file, if it came from one."""
        if self._document is None:
            return Place()
        return self._document.place(*path)

    def save(self, path: FilePath) -> None:
        """Write the model as YAML, with all its states and transitions, also if it was built.

        Parameters
        ----------
        path : str or Path
            It ends in `.yaml` or `.yml`.

        Raises
        ------
        InputError
            For another ending, or the file that the model came from.

        Examples
        --------
        >>> from bbnrel.markov import k_of_n, read_model
        >>> k_of_n(2, 3, rate=1e-3, mttr=24).save("three-pumps.yaml")
        >>> read_model("three-pumps.yaml").down
        ['2 failed', '3 failed']
        """
        if PurePath(path).suffix.lower() not in EXTENSIONS:
            problem = "A Markov model cannot be written as this"
            raise InputError(problem, Place(os.fspath(path)), "End the name in .yaml")
        write_file(path, self.to_yaml(), inputs=[source.name for source in self.sources])

    def to_yaml(self) -> bytes:
        """The file that `save` writes."""
        from bbnrel.files.schema import FORMAT_VERSION

        data: dict[str, object] = {"version": FORMAT_VERSION}
        if self.name:
            data["name"] = self.name
        data["time_unit"] = self.time_unit
        data["up"] = [str(state) for state in self.up]
        data["down"] = [str(state) for state in self.down]
        if self.up:
            data["start"] = _plain(self.start or self.up[0])
        data["transitions"] = self._transition_records()
        test = self.proof_test
        if test:
            restores = {str(name): _plain(after) for name, after in test.restores.items()}
            data["proof_test"] = {"interval": float(test.interval), "restores": restores}
        return dump_yaml(data)

    def _transition_records(self) -> list[dict[str, object]]:
        return [
            {"from": str(tail), "to": str(head), "rate": float(rate)}
            for tail, head, rate in self.transitions
        ]


def _transition_list(given: Any) -> Any:
    wanted = "a list of (from, to, rate), or a DataFrame with these columns"
    if hasattr(given, "columns") and {"from", "to", "rate"} <= set(given.columns):
        return list(zip(given["from"], given["to"], given["rate"], strict=True))
    if isinstance(given, str | Mapping) or hasattr(given, "columns"):
        raise wrong_type("The transitions", given, wanted)
    if isinstance(given, Sequence):
        return given
    return list(given)


def _plain(chances: Distribution) -> str | dict[str, float]:
    if not isinstance(chances, Mapping):
        return str(chances)
    if len(chances) == 1:
        return str(next(iter(chances)))
    return {str(state): float(chance) for state, chance in chances.items()}
