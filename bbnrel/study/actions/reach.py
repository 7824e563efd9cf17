"""Laying actions on a process: which rows each one reaches, and with what efficiency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from bbnrel.decision.actions import Action
from bbnrel.decision.arrays import Floats, Groups, Indices, Mask
from bbnrel.errors import InputError, InputWarning, Place
from bbnrel.files.reading import FilePath
from bbnrel.process.model import factors, rating_array
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.catalogue import with_catalogue
from bbnrel.study.actions.worksheet import Line, named_uniquely, worksheet_actions
from bbnrel.study.effects import Effects

if TYPE_CHECKING:
    from pandas import DataFrame

Scope = Literal["row", "cause"]

MAX_PAIRS = 5_000_000


@dataclass(frozen=True, eq=False)
class Lines:
    """The lines of all actions as arrays, ready to be laid on any of a worksheet's rows."""

    coded: CodedWorksheet
    actions: tuple[Action[Line], ...]
    action: Indices
    row: Indices
    whole_cause: Mask
    efficiency: Floats
    before: Floats
    after: Floats

    @classmethod
    def of(cls, actions: Sequence[Action[Line]], coded: CodedWorksheet, scope: Scope) -> Lines:
        lines = [line for action in actions for line in action.changes]
        before = [coded.worksheet.rows[line.row].ratings for line in lines]
        after = [line.revised or first for line, first in zip(lines, before, strict=True)]
        return cls(
            coded,
            tuple(actions),
            np.repeat(np.arange(len(actions)), [len(action.changes) for action in actions]),
            np.array([line.row for line in lines], np.intp),
            np.array([line.whole_cause or scope == "cause" for line in lines], bool),
            np.array([line.efficiency for line in lines], float),
            rating_array(before),
            rating_array(after),
        )


def read_lines(
    coded: CodedWorksheet,
    catalogue: FilePath | DataFrame | None,
    *,
    scope: Scope,
    include_done: bool,
) -> tuple[Lines, tuple[InputWarning, ...]]:
    """The worksheet's own actions and the catalogue's, if there is one."""
    own = worksheet_actions(coded.worksheet, include_done=include_done)
    if catalogue is None:
        return Lines.of(named_uniquely(own, coded.worksheet), coded, scope), ()
    actions, warnings = with_catalogue(own, catalogue, coded, include_done=include_done)
    return Lines.of(actions, coded, scope), warnings


class Reach:
    """The rows of one process that each line acts on."""

    def __init__(self, lines: Lines, indices: Sequence[int]) -> None:
        self.lines, self.process = lines, lines.coded.process(indices)
        position = np.full(len(lines.coded.codes), -1)
        position[list(indices)] = np.arange(len(indices))
        self._own_row = position[lines.row]
        line, row = self._spread()
        # An action may reach a row by several lines.
        self._line, self._pairs = line, Groups(lines.action[line] * len(indices) + row)
        action, self._row = np.divmod(self._pairs.keys, len(indices))
        present, self._action = np.unique(action, return_inverse=True)
        self._actions = tuple(lines.actions[index] for index in present)

    def _spread(self) -> tuple[Indices, Indices]:
        lines, process = self.lines, self.process
        alone = np.flatnonzero(~lines.whole_cause & (self._own_row >= 0))
        causes = {cause.code: index for index, cause in enumerate(process.causes)}
        wide = {
            line: process.by_cause.members(causes[code])
            for line in np.flatnonzero(lines.whole_cause).tolist()
            if (code := lines.coded.codes[lines.row[line]].cause_code) in causes
        }
        sizes = list(map(len, wide.values()))
        if sum(sizes) > MAX_PAIRS:
            raise InputError(
                f"The actions reach {sum(sizes):,} rows in all, past the limit of {MAX_PAIRS:,}",
                Place(lines.coded.worksheet.name),
                "Let fewer of them act on whole causes, as with --action-scope row",
            )
        line = np.concatenate([alone, np.repeat(np.array(list(wide), np.intp), sizes)])
        return line, np.concatenate([self._own_row[alone], *wide.values()])

    @property
    def size(self) -> int:
        return max(len(self._line), len(self.lines.row), len(self.process.rows))

    def effects(self, ratings: Floats | None = None) -> Effects:
        """The effects as first rated, or under other ratings, which the revised ones move with."""
        lines, process = self.lines, self.process
        before, after = lines.before, lines.after
        if ratings is not None:
            shift = (ratings - process.ratings)[..., self._own_row, :]
            shift[..., self._own_row < 0, :] = 0
            before, after = before + shift, np.clip(after + shift, *process.scale)
            process = process.rerated(ratings)
        kept, occurs = (
            np.where(np.isnan(lines.efficiency), factor, 1 - lines.efficiency)[..., self._line]
            for factor in factors(before, after, process.tables)
        )
        least = self._pairs.min(kept)
        occurs = self._pairs.min(np.where(kept == least[..., self._pairs.of], occurs, np.inf))
        return Effects(process, self._actions, self._action, self._row, least, occurs)
