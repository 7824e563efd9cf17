"""A block diagram from its own file, a fault tree, a worksheet or a parts list."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Literal

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath, read_source
from bbnrel.files.yaml import read_yaml
from bbnrel.options import option
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.reading import YAML_EXTENSIONS, from_document

_TABLE_OPTIONS = ("sheet", "columns", "encoding")
_YAML_KEY = re.compile(rb"(^|[{,])\W{0,8}(blocks|blocks_from|gates)\W?:", re.MULTILINE)


def read_as_diagram(path: FilePath, *, time: float | None = None, **options: Any) -> BlockDiagram:
    """Read a file as its kind demands. Options that are None or empty count as not given."""
    options = {name: value for name, value in options.items() if value}
    kind, name = _kind(path), os.fspath(path)
    if kind == "yaml":
        document = read_yaml(path)
        keys = []
        if isinstance(document.data, dict):
            keys = list(document.data)
        if any(key in keys for key in ("transitions", "k_of_n", "proof_tested")):
            raise InputError("This is a Markov model", Place(name), "Run `bbnrel markov` on it")
        if "gates" not in keys:
            _allow(options, (), "a block diagram", name)
            return from_document(document)
    if kind == "table":
        _allow(options, options.keys() - {"top"}, "a table", name)
        return _from_table(path, options)
    from bbnrel.convert.tree_diagram import tree_to_diagram

    _allow(options, ("top",), "a fault tree", name)
    return tree_to_diagram(path, time=time, **options)


def _kind(path: FilePath) -> Literal["yaml", "xml", "table"]:
    """Go by the extension or, as for standard input, by how the file starts."""
    suffix = Path(path).suffix.lower()
    if suffix == ".xml":
        return "xml"
    if suffix in YAML_EXTENSIONS:
        return "yaml"
    start = read_source(path).data[: 2**16]
    if b"<opsa-mef" in start:
        return "xml"
    if _YAML_KEY.search(start):
        return "yaml"
    return "table"


def _from_table(path: FilePath, options: Mapping[str, Any]) -> BlockDiagram:
    """A table with ratings is a worksheet, and one with failure laws a parts list."""
    from bbnrel.convert.step_diagram import worksheet_to_diagram
    from bbnrel.rbd.parts import NotPartsList, read_parts

    try:
        return worksheet_to_diagram(path, **options)
    except InputError as error:
        if options.keys() - set(_TABLE_OPTIONS):
            raise
        as_worksheet = error
    try:
        return read_parts(path, **options)
    except NotPartsList as error:
        if error.problem == as_worksheet.problem:
            raise
        mend = (
            f"{as_worksheet.mend.rstrip('.')}. Read as a parts list: {error.problem}. {error.mend}"
        )
        problem = _hint_for_a_log(path, options) + as_worksheet.problem
        raise InputError(problem, as_worksheet.place, mend) from None


def _hint_for_a_log(path: FilePath, options: Mapping[str, Any]) -> str:
    from bbnrel.maintenance.mistaken import seems_a_log
    from bbnrel.tables.formats.book import open_book

    if not seems_a_log(
        open_book(path, sheet=options.get("sheet"), encoding=options.get("encoding"))
    ):
        return ""
    return "If this is a downtime log, make a diagram of it with `bbnrel mtbf LOG -o blocks.yaml`. "


def _allow(options: Mapping[str, Any], allowed: Collection[str], kind: str, name: str) -> None:
    for given in options:
        if given not in allowed:
            problem = f"{option(given)} has no meaning for {kind}"
            raise InputError(problem, Place(name), "Leave it out")
