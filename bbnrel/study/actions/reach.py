"""Laying actions on a process: which rows each one reaches, and with what efficiency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from bbnrel.decision.actions import Action
from bbnrel.decision.arrays import Floats, Groups, Indices, Mask
from bbnrel.errors import InputError, InputWarning, Place, check_choice
from bbnrel.files.reading import FilePath
from bbnrel.fmea.worksheet import Ratings, Worksheet
from bbnrel.options import option
from bbnrel.process.model import rating_array
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.catalogue import with_catalogue
from bbnrel.study.actions.proposals import Proposal, proposals
from bbnrel.study.actions.worksheet import Line, named_uniquely, worksheet_actions
from bbnrel.study.effects import Effects
from bbnrel.study.register.lines import Register
from bbnrel.study.register.listing import Listing, lay
from bbnrel.study.register.reading import read_lines

if TYPE_CHECKING:
    from pandas import DataFrame

Scope = Literal["row", "cause"]

MAX_PAIRS = 5_000_000


@dataclass(frozen=True, eq=False)
class Lines:
    """The lines of all actions as arrays, ready to be laid on any of a worksheet's rows.

    `listing` is the catalogue as it was typed, and `applied` the same as it counts here.
    """

    coded: CodedWorksheet
    listing: Listing
    applied: Listing
    actions: tuple[Action[Line], ...]
    action: Indices
    row: Indices
    whole_cause: Mask
    efficiency: Floats
    before: Floats
    after: Floats
    scope: Scope

    @classmethod
    def of(
        cls,
        actions: Sequence[Action[Line]],
        coded: CodedWorksheet,
        scope: Scope,
        listing: Listing,
        applied: Listing,
    ) -> Lines:
        lines = [line for action in actions for line in action.changes]
        before = [coded.worksheet.rows[line.row].ratings for line in lines]
        after = [line.revised or first for line, first in zip(lines, before, strict=True)]
        return cls(
            coded,
            listing,
            applied,
            tuple(actions),
            np.repeat(np.arange(len(actions)), [len(action.changes) for action in actions]),
            np.array([line.row for line in lines], np.intp),
            np.array([line.whole_cause or scope == "cause" for line in lines], bool),
            np.array([line.efficiency for line in lines], float),
            rating_array(before),
            rating_array(after),
            scope,
        )

    @cached_property
    def proposals(self) -> tuple[Proposal, ...]:
        """The open actions with no estimate, on any of the worksheet's rows."""
        return proposals(self.applied, self.coded.worksheet)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a report should say of the catalogue, though it puts no figure in doubt."""
        return tuple(map(str, self.listing.notes))


@dataclass(frozen=True, eq=False)
class ActionOptions:
    """A catalogue of further actions, what an action on a row reaches, and whether to reopen."""

    catalogue: FilePath | DataFrame | Register | None = None
    scope: Scope = "row"
    include_done: bool = False

    def __post_init__(self) -> None:
        check_choice("action_scope", self.scope, get_args(Scope))

    @cached_property
    def register(self) -> Register | None:
        if self.catalogue is None or isinstance(self.catalogue, Register):
            return self.catalogue
        return read_lines(self.catalogue)

    def recorded_scale(self, worksheet: Worksheet) -> str | None:
        """The register's scale, if the one inferred from the worksheet has shrunk since."""
        if not (worksheet.scale_is_inferred and self.register and self.register.scales):
            return None
        scales = zip(Ratings._fields, self.register.scales, worksheet.scales, strict=True)
        wider = [
            f"{name}={then[0]}-{then[1]}" for name, then, now in scales if then[1] > now[1] > 1
        ]
        return ";".join(wider) or None


def read_actions(
    coded: CodedWorksheet, options: ActionOptions
) -> tuple[Reach, tuple[InputWarning, ...]]:
    """The worksheet's own actions and the catalogue's, laid on its process."""
    listing = applied = Listing(coded.worksheet)
    if options.register:
        listing = applied = lay(options.register, coded.worksheet)
    if options.include_done:
        coded, applied = coded.reopened(), listing.reopened()
    own = worksheet_actions(coded.worksheet)
    if options.catalogue is None:
        actions = named_uniquely(own, coded.worksheet)
    else:
        actions = with_catalogue(own, applied, coded)
    lines = Lines.of(actions, coded, options.scope, listing, applied)
    return Reach(lines, coded.included), listing.warnings


class Reach:
    """The rows of one process that each line acts on."""

    def __init__(self, lines: Lines, indices: Sequence[int]) -> None:
        self.lines, self.process = lines, lines.coded.process(indices)
        self.indices = indices
        position = np.full(len(lines.coded.codes), -1)
        position[list(indices)] = np.arange(len(indices))
        self._own_row = position[lines.row]
        line, row = self._spread()
        order = self._action_order()
        number = np.argsort(order)[lines.action[line]]
        # An action may reach a row by several lines.
        self._line, self._pairs = line, Groups(number * len(indices) + row)
        action, self._row = np.divmod(self._pairs.keys, len(indices))
        present, self._action = np.unique(action, return_inverse=True)
        self._actions = tuple(lines.actions[index] for index in order[present])

    def _action_order(self) -> Indices:
        """Earlier actions win ties. Losses often tie, and the sheet's order must not decide."""
        actions = self.lines.actions
        if not self.process.loss_measure:
            return np.arange(len(actions))
        keys = [(action.cost is None, action.cost or 0, action.name) for action in actions]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)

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
                f"Let fewer of them act on whole causes, as with {option('action_scope', 'row')}",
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
            before, after = before + shift, process.clipped(after + shift)
            process = process.rerated(ratings)
        residual, *chances = (
            np.where(np.isnan(lines.efficiency), factor, 1 - lines.efficiency)[..., self._line]
            for factor in process.residuals(before, after, self._own_row)
        )
        least = self._pairs.min(residual)
        counting = residual == least[..., self._pairs.of]
        left = tuple(self._pairs.min(np.where(counting, own, np.inf)) for own in chances)
        return Effects(process, self._actions, self._action, self._row, least, left)
