"""Giving a fault tree's events the probabilities of a worksheet's causes and rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.fta.analysis import TreeSource, as_tree
from bbnrel.fta.model import Event
from bbnrel.fta.tree import FaultTree
from bbnrel.options import option

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.process.model import Process


def with_worksheet(
    tree: TreeSource,
    worksheet: FilePath | DataFrame | None = None,
    *,
    model: str | None = None,
    classifier: FilePath | None = None,
    rating_tables: FilePath | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> FaultTree:
    """A copy of the tree in which each event that names a `cause` or `row` has its probability.

    Parameters
    ----------
    tree : FaultTree, path or list of paths
    worksheet : path or DataFrame, optional
        By default the one that the tree names. With neither, the tree is left as it is.
    model : str, optional
        By default the tree's own, or else "occurrence", whose figures are absolute.
    classifier, rating_tables, sheet, columns, encoding, scale
        As for `bbnrel.analyze`, and by default the tree's own.

    Returns
    -------
    FaultTree

    Raises
    ------
    InputError
        For a cause or a row that the worksheet lacks.

    Examples
    --------
    >>> from bbnrel import convert, fta
    >>> f"{fta.analyze(convert.with_worksheet('weld-escape.yaml')).probability:.3e}"
    '1.427e-05'
    """
    tree = as_tree(tree)
    source = worksheet
    if source is None:
        source = tree.worksheet
    options: dict[str, Any] = {
        "model": model,
        "classifier": classifier,
        "rating_tables": rating_tables,
    }
    options |= {"sheet": sheet, "columns": columns, "encoding": encoding, "scale": scale}
    given = {name: value for name, value in options.items() if value}
    if source is None:
        if given:
            problem = f"{option(next(iter(given)))} is for a worksheet, and none is named"
            raise InputError(problem, mend=f"Add {option('worksheet')}, or leave it out")
        return tree
    from bbnrel.process.reading import read_process

    settings = {"model": "occurrence", **tree.worksheet_options, **given}
    with tracking():
        process, read = read_process(source, **settings)
        sources = tuple(dict.fromkeys([*tree.sources, *tracked()]))
    lookup = _Lookup(process)
    events = {name: tree.event(name) for name in tree.events}
    linked = {name: event for name, event in events.items() if event.cause or event.row}
    for name, event in linked.items():
        events[name] = replace(event, probability=lookup.probability(name, event))
    file = Place(next((gate.place.file for gate in tree.gates.values()), ""))
    found = [*tree.warnings, *read, *lookup.warnings]
    if not linked:
        problem = "No event names a cause or a row, so the worksheet is not used"
        found.append(InputWarning(problem, file))
    elif process.relative:
        problem = "The share model's figures are relative, and so is the tree's"
        found.append(InputWarning(problem, file, "The occurrence model gives absolute ones"))
    return replace(
        tree,
        events=events,
        worksheet=process.rows[0].place.file or tree.worksheet,
        worksheet_options=settings,
        warnings=tuple(found),
        sources=sources,
    )


class _Lookup:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.causes = {cause.code: index for index, cause in enumerate(process.causes)}
        self.rows = {row.id: index for index, row in enumerate(process.rows)}
        self.users: dict[int, str] = {}
        self.warnings: list[InputWarning] = []

    def probability(self, name: str, event: Event) -> float:
        process = self.process
        if event.cause and event.row:
            problem = f"{quote(name)} names both a cause and a row"
            raise InputError(problem, event.place, "Keep one of them")
        if event.cause:
            cause = _find("cause", str(event.cause), self.causes, event)
            self._note(name, event, (process.cause_of == cause).nonzero()[0].tolist())
            if event.escaped:
                return float(process.priors[cause] * process.links[cause])
            return float(process.priors[cause])
        row = _find("rated row", str(event.row), self.rows, event)
        self._note(name, event, [row])
        if event.escaped:
            return min(float(process.risk[row] * process.weights[row]), 1.0)
        if process.relative:
            return min(float(process.risk[row] / process.rpn_total.item()), 1.0)
        return float(max(process.occurs[row], process.risk[row]))

    def _note(self, name: str, event: Event, rows: list[int]) -> None:
        other = next((self.users[row] for row in rows if row in self.users), None)
        if other is not None:
            problem = f"{quote(name)} and {quote(other)} share a row, but count as independent"
            mend = "If they are one failure, use one event in both places"
            self.warnings.append(InputWarning(problem, event.place, mend))
        self.users |= dict.fromkeys(rows, name)


def _find(what: str, code: str, known: dict[str, int], event: Event) -> int:
    index = known.get(code, known.get(code.upper()))
    if index is None:
        problem = f"The worksheet has no {what} {quote(code)}"
        raise InputError(problem, event.place, nearest(code, known))
    return index
