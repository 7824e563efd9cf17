"""Finding the table of cases in a file, and the node of each of its columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from bbnrel import locales
from bbnrel.bbn.graph import Graph, find_node
from bbnrel.bbn.states import loosely
from bbnrel.errors import InputError, InputWarning, column_letters, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.options import option
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.headers.fields import Field, Matcher, find_header
from bbnrel.tables.headers.texts import find_column, is_misspelling, key, seen
from bbnrel.tables.headers.vocabulary import known_keys
from bbnrel.tables.table import InputTable, table_under
from bbnrel.tables.unused import not_read, suggests

if TYPE_CHECKING:
    from pandas import DataFrame

# No node's id holds this sign.
_COUNT = "="


class Layout(NamedTuple):
    """The column of each node, that of the counts, and the filled columns that are neither."""

    table: InputTable
    nodes: dict[str, int]
    counts: int | None
    others: list[int]
    warnings: list[InputWarning]


def find_layout(
    network: Graph,
    source: FilePath | DataFrame,
    *,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> Layout:
    """Take the sheet and line that name most nodes. No header is guessed at."""
    fields = {node.id: Field((node.name,)) for node in network}
    chosen = {_field(network, name): str(header) for name, header in (columns or {}).items()}
    with_count = {**fields, _COUNT: Field(locales.terms("cases.headers", "count"))}
    book = open_book(source, sheet=sheet, encoding=encoding)
    headers = [find_header(grid, with_count, chosen) for grid in book.grids]
    header = max(headers, key=lambda found: (found.merit, not found.grid.hidden))
    table = replace(table_under(header, {}, {}), source=book.source)
    found = {name: find_column(text, table.headers, table.place()) for name, text in chosen.items()}
    found |= _matched(network, table, Matcher(fields), found)
    counts = found.pop(_COUNT, None)
    if not found:
        ids = listing([quote(node.id) for node in network])
        raise InputError(
            f"No column is a node of the network. The headers are: {seen(table.headers)}",
            table.place(),
            f"Head the columns with the nodes' ids or names ({ids}), or give "
            f"{option('columns', {'NODE': 'HEADER'})}",
        )
    taken = {*found.values(), counts}
    others = [at for at in range(len(table.headers)) if at not in taken and any(table.texts(at))]
    warnings = [*book.warnings, *table.warnings, *_near_misses(network, table, found, others)]
    if any(other is not header and other.merit == header.merit for other in headers):
        problem = "Only this table is read, though others have columns for as many nodes"
        mend = f"Put all cases in one table, or choose with {option('sheet')}"
        warnings.append(InputWarning(problem, table.place(), mend))
    return Layout(table, found, counts, others, warnings)


def unread_counts(layout: Layout) -> list[InputWarning]:
    """Name the columns of whole numbers that may say how many cases a line stands for."""
    if layout.counts is not None:
        return []
    table = layout.table
    kinds = ("quantity", "weight", "exposure")
    columns = [at for at in layout.others if suggests(table.headers[at], kinds)]
    columns = [at for at in columns if "".join(table.texts(at)).isdigit()]
    mend = f"If it counts each line's cases, give {option('columns', {'count': 'HEADER'})}"
    return not_read(table.headers, columns, table.place(), mend)


def _field(network: Graph, name: str) -> str:
    if loosely(name) == "count" and name not in network:
        return _COUNT
    return find_node(network, name).id


def _matched(
    network: Graph, table: InputTable, matcher: Matcher, chosen: Mapping[str, int]
) -> dict[str, int]:
    # For each field, its columns by how closely they fit.
    candidates: dict[str, dict[int, list[int]]] = {}
    for column, text in enumerate(table.headers):
        if not text or column in chosen.values():
            continue
        closeness, names = _fits(network, matcher, text)
        names = [name for name in names if name not in chosen]
        if len(names) > 1:
            raise InputError(
                f"Several nodes are called {quote(text)}: {listing(list(map(quote, names)))}",
                table.place(None, column),
                f"Head the column with one of these, or give {option('columns', {names[0]: text})}",
            )
        for name in names:
            candidates.setdefault(name, {}).setdefault(closeness, []).append(column)
    matched = {}
    for name, by_closeness in candidates.items():
        first, *rest = by_closeness[min(by_closeness)]
        if rest:
            field = name.replace(_COUNT, "count")
            shown = [f"{column_letters(at)} {quote(table.headers[at])}" for at in (first, *rest)]
            raise InputError(
                f"Several columns could hold {quote(field)}: {listing(shown)}",
                table.place(),
                f"Choose one, as in {option('columns', {field: column_letters(first)})}",
            )
        matched[name] = first
    return matched


def _fits(network: Graph, matcher: Matcher, text: str) -> tuple[int, list[str]]:
    """The fields that a header may name: by id, by name, or apart from a unit."""
    if text in network:
        return 0, [text]
    exact = list(matcher.ranks(text))
    if exact:
        # Keys leave out signs, which may be all that tells two nodes apart.
        by_id = [id for id in exact if loosely(id) == loosely(text)]
        by_name = [id for id in exact if loosely(network[id].name) == loosely(text)]
        return 0, by_id or by_name or exact
    if key(text) in known_keys("cases.headers", "count") and "%" not in text:
        return 0, [_COUNT]
    return 1, list(matcher.sure_fits(text))


def _near_misses(
    network: Graph, table: InputTable, found: Mapping[str, int], others: list[int]
) -> list[InputWarning]:
    unrecorded = {
        key(text): node for node in network if node.id not in found for text in (node.name, node.id)
    }
    warnings = []
    for column in others:
        header = table.headers[column]
        spelt = key(header)
        node = next((n for known, n in unrecorded.items() if is_misspelling(spelt, known)), None)
        if node is not None:
            problem = f"The column {quote(header)} is no node, and is not read"
            mend = f"If it is {quote(node.name)}, give {option('columns', {node.id: header})}"
            warnings.append(InputWarning(problem, table.place(None, column), mend))
    return warnings
