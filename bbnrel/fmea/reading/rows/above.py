"""Cells that are left blank to mean "as above"."""

from __future__ import annotations

from collections.abc import Collection

from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.tables.grid import Cell


class Above:
    """The step, mode, effect and severity in force.

    They form a tree, read from the left: a blank repeats the cell above only while nothing higher
    in the tree has changed. `extra` columns belong to the tree if they stand left of the mode.
    """

    def __init__(self, table: FmeaTable, extra: Collection[int]) -> None:
        self.mode = table.column("mode")
        self.effects = table.fields.get("effect", ())
        self.severity_column = table.column("severity")
        described = {table.column("mode"), table.column("cause")}
        self.left = min((at for at in described if at is not None), default=0)
        others = {*described, *self.effects, *map(table.column, ("row", "code", "failure_class"))}
        levels = {*table.structure, *table.fields.get("step", ())}
        levels = levels.union(at for at in extra if at < self.left) - others
        # A work element belongs to the cause, so that a new one starts no new mode.
        parts = {*table.fields.get("structure", ()), *levels} - others
        self.elements = sorted(at for at in parts if self._is_element(table, at))
        self.levels = sorted(levels.difference(self.elements))
        # A class between the severity and the cause goes with the severity.
        span = range((self.severity_column or 0) + 1, table.column("cause") or 0)
        self.classes = [at for at in table.fields.get("special", ()) if at in span]
        self.severity: Cell = ""
        self._cells: dict[int, Cell] = {}

    def _is_element(self, table: FmeaTable, at: int) -> bool:
        if self.mode is None:
            return False
        cause = table.column("cause")
        is_between = cause is not None and self.mode < at < cause
        return is_between or "lower" in table.columns[at].concepts

    def moves(self, cells: list[Cell]) -> bool:
        """Whether a line names another step, item or function."""
        return any(cells[at] not in ("", self._cells.get(at)) for at in self.levels)

    def restart(self, column: int, cell: Cell) -> None:
        """Begin a section, whose name stands in this column."""
        self._cells = {at: above for at, above in self._cells.items() if at < column}
        if column in self.levels:
            self._cells[column] = cell
        else:
            self._cells[column] = ""
        self.severity = ""

    def fill(self, cells: list[Cell]) -> bool:
        """Fill in the blanks of a line, and tell whether it starts a new failure mode."""
        moved = False
        for at in self.levels:
            moved = self._follow(cells, at, moved) or moved
        new_mode = moved
        if self.mode is not None:
            new_mode = self._follow(cells, self.mode, moved) or moved
        for at in self.elements:
            self._follow(cells, at, moved or (new_mode and at > (self.mode or 0)))
        # Where effects stand left of the modes, one effect may have several modes.
        is_left = self.effects and self.mode is not None and self.effects[0] < self.mode
        new_effect = new_mode
        if is_left:
            new_effect = moved
        has_own = any(cells[at] != "" for at in self.effects)
        for at in self.effects:
            new_effect = self._follow(cells, at, new_effect or has_own) or new_effect
        severity: Cell = ""
        if self.severity_column is not None:
            severity = cells[self.severity_column]
        for at in self.classes:
            self._follow(cells, at, new_effect or severity != "")
        if new_effect or severity != "":
            self.severity = severity
        if self.mode is None:
            return new_effect
        return new_mode

    def _follow(self, cells: list[Cell], at: int, is_cut_off: bool) -> bool:
        """Fill one blank, unless it is cut off from the cell above; tell if the column changes."""
        above = self._cells.get(at, "")
        if cells[at] == "" and not is_cut_off:
            cells[at] = above
        self._cells[at] = cells[at]
        return cells[at] != above
