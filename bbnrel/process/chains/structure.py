"""The chains of a worksheet: which rows share a cause, a failure, a mode or an effect."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, hazard, probability, ratio
from bbnrel.fmea.worksheet import Row
from bbnrel.process.chains.closed_form import chain_causes, chain_key
from bbnrel.process.model import Process

TOP = "process_failure"
TOP_NAME = "Process failure"
_LONGEST_ID = 40
_ID_WORD = re.compile("[a-z0-9]+")


class ChainCause(NamedTuple):
    """A cause text at one step. `rows` are indices, here and below."""

    id: str
    name: str
    step: str
    rows: tuple[int, ...]


class Failure(NamedTuple):
    """A mode with its effects at one step. `mode` and `effects` are indices of `Chains`."""

    id: str
    step: str
    mode: int | None
    effects: tuple[int, ...]
    rows: tuple[int, ...]


class Symptom(NamedTuple):
    """What can be seen: a mode if one of its rows fires, and else if one of them escapes."""

    id: str
    kind: Literal["mode", "effect", "process"]
    text: str
    rows: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Chains:
    """Rows, each with the chance that it fires, and that it fires and escapes."""

    rows: tuple[Row, ...]
    occurs: Floats
    escapes: Floats
    stretched: bool = False

    @classmethod
    def of(cls, process: Process) -> Self:
        """Those of a process whose model is not relative."""
        chances = process.in_probabilities
        assert chances.tables is not None
        occurs = np.minimum(np.maximum(chances.occurs, chances.risk), 1)
        return cls(process.rows, occurs, np.minimum(chances.risk, 1), chances.tables.stretched)

    @cached_property
    def by_cause(self) -> Groups:
        return chain_causes(self.rows)

    @cached_property
    def priors(self) -> Floats:
        """The probability of each cause."""
        return probability(self.by_cause.sum(hazard(self.occurs)))

    @cached_property
    def fires_given_cause(self) -> Floats:
        return self._given_cause(self.occurs)

    @cached_property
    def escapes_given_cause(self) -> Floats:
        return self._given_cause(self.escapes)

    def _given_cause(self, chances: Floats) -> Floats:
        # The only row of a cause fires with it for sure, which rounding must not blur.
        is_alone = np.bincount(self.by_cause.of, self.occurs > 0) <= 1
        priors = np.where(is_alone, self.by_cause.max(self.occurs), self.priors)
        return np.minimum(ratio(chances, priors[self.by_cause.of], 0.0), 1)

    @cached_property
    def causes(self) -> tuple[ChainCause, ...]:
        members: list[list[int]] = [[] for _ in self.priors]
        for index, cause in enumerate(self.by_cause.of.tolist()):
            members[cause].append(index)
        firsts = [self.rows[rows[0]] for rows in members]
        names = [_cause_name(row) for row in firsts]
        ids = _ids("cause", names, [row.step for row in firsts])
        return tuple(
            ChainCause(id, name, row.location, tuple(rows))
            for id, name, row, rows in zip(ids, names, firsts, members, strict=True)
        )

    @cached_property
    def modes(self) -> tuple[Symptom, ...]:
        return _symptoms("mode", [(row.mode,) for row in self.rows])

    @cached_property
    def effects(self) -> tuple[Symptom, ...]:
        texts = [[effect.text for effect in row.effects] or [row.effect] for row in self.rows]
        return _symptoms("effect", texts)

    @property
    def top(self) -> Symptom:
        return Symptom(TOP, "process", TOP_NAME, tuple(range(len(self.rows))))

    @cached_property
    def failures(self) -> tuple[Failure, ...]:
        mode_of = {row: index for index, mode in enumerate(self.modes) for row in mode.rows}
        effects_of: list[list[int]] = [[] for _ in self.rows]
        for index, effect in enumerate(self.effects):
            for at in effect.rows:
                effects_of[at].append(index)
        members: dict[object, list[int]] = {}
        for at, row in enumerate(self.rows):
            key: object = at
            if at in mode_of and effects_of[at]:
                key = (
                    mode_of[at],
                    tuple(effects_of[at]),
                    *map(chain_key, row.structure or [row.step]),
                )
            members.setdefault(key, []).append(at)
        firsts = [self.rows[rows[0]] for rows in members.values()]
        ids = _ids("failure", [row.mode for row in firsts], [row.step for row in firsts])
        return tuple(
            Failure(id, row.location, mode_of.get(rows[0]), tuple(effects_of[rows[0]]), tuple(rows))
            for id, row, rows in zip(ids, firsts, members.values(), strict=True)
        )

    def chance_of(self, symptom: Symptom) -> float:
        """The probability that a unit shows it."""
        rows = np.array(symptom.rows)
        given_cause = self.escapes_given_cause
        if symptom.kind == "mode":
            given_cause = self.fires_given_cause
        causes, of = np.unique(self.by_cause.of[rows], return_inverse=True)
        through = self.priors[causes] * probability(np.bincount(of, hazard(given_cause[rows])))
        return float(probability(hazard(through).sum()))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _cause_name(row: Row) -> str:
    if chain_key(row.cause):
        return _one_line(row.cause)
    return f"Unnamed cause of row {row.id}"


def _symptoms(
    kind: Literal["mode", "effect"], texts: Sequence[Sequence[str]]
) -> tuple[Symptom, ...]:
    """One for each distinct text of these rows, as it is first spelt."""
    found: dict[str, tuple[str, list[int]]] = {}
    for index, of_row in enumerate(texts):
        for text in of_row:
            if key := chain_key(text):
                _, rows = found.setdefault(key, (text, []))
                if index not in rows[-1:]:
                    rows.append(index)
    names = [_one_line(text) for text, _ in found.values()]
    ids = _ids(kind, names, [""] * len(names))
    return tuple(
        Symptom(id, kind, name, tuple(rows))
        for id, name, (_, rows) in zip(ids, names, found.values(), strict=True)
    )


def _ids(kind: str, texts: Sequence[str], steps: Sequence[str]) -> list[str]:
    """Ids that every format takes: the text, then if need be the step, then a number."""
    stems = [_slug(text) for text in texts]
    counts = Counter(stems)
    ids: dict[str, None] = {}
    numbers: Counter[str] = Counter()
    for stem, step in zip(stems, steps, strict=True):
        parts = [kind, stem]
        if counts[stem] > 1:
            parts.append(_slug(step))
        id = base = "_".join(filter(None, parts))
        if base != kind:
            numbers[base] = max(numbers[base], 1)
        while id in ids or id == kind:
            numbers[base] += 1
            id = f"{base}_{numbers[base]}"
        ids[id] = None
    return list(ids)


def _slug(text: str) -> str:
    plain = text[: 2 * _LONGEST_ID].casefold()
    if not plain.isascii():
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", plain))
    slug = "_".join(_ID_WORD.findall(plain))
    if len(slug) > _LONGEST_ID:
        return slug[: _LONGEST_ID + 1].rsplit("_", 1)[0]
    return slug
