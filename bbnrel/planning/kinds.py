"""Telling which kind of model a file or an object is, and opening it as that."""

from __future__ import annotations

import os
import re
import warnings
from contextlib import suppress
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Literal

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath, read_source
from bbnrel.options import option

if TYPE_CHECKING:
    from bbnrel.planning.systems.system import System

Kind = Literal["worksheet", "fault tree", "block diagram", "Markov model", "network"]

_CLASSES: dict[str, Kind] = {
    "FaultTree": "fault tree",
    "BlockDiagram": "block diagram",
    "MarkovModel": "Markov model",
    "Network": "network",
}
MODEL_KEYS: dict[str, Kind] = {
    "gates": "fault tree",
    **dict.fromkeys(("blocks", "blocks_from"), "block diagram"),
    **dict.fromkeys(("transitions", "k_of_n", "standby", "proof_tested"), "Markov model"),
    "nodes": "network",
}
_ROOTS: dict[str, Kind] = {"opsa-mef": "fault tree", "smile": "network", "bif": "network"}
_TABLES = (".csv", ".tsv", ".md", ".ods", ".xls", ".xlsb", ".xlsm", ".xlsx", ".html", ".htm")
_NETWORKS = (".xdsl", ".bif", ".xmlbif", ".net", ".dne", ".neta", ".dsc", ".dsl")
_YAML = (".yaml", ".yml", ".json")
_KEY = re.compile(rf"^({'|'.join(MODEL_KEYS)}) *:", re.MULTILINE)
_ROOT = re.compile(rf"<({'|'.join(_ROOTS)})[\s>]", re.IGNORECASE)
_BIF = re.compile(r"\btype\s+discrete\s*\[")
_LOOK = 2**16


def kind_of(source: object) -> Kind:
    """Whatever is not known as a system is left to the reader of worksheets."""
    for own in type(source).__mro__:
        if own.__module__.startswith("bbnrel.") and own.__name__ in _CLASSES:
            return _CLASSES[own.__name__]
    if isinstance(source, list | tuple) and source and all(map(_is_path, source)):
        if len(source) > 1 and all(PurePath(path).suffix.lower() in _TABLES for path in source):
            mend = f"If the second is a register, give it as {option('actions', str(source[1]))}"
            raise InputError("Only one worksheet is planned at a time", mend=mend)
        return "fault tree"
    if isinstance(source, str | os.PathLike):
        return _kind_of_file(source)
    return "worksheet"


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _kind_of_file(path: FilePath) -> Kind:
    extension = PurePath(path).suffix.lower()
    if extension in _TABLES:
        return "worksheet"
    if extension in _NETWORKS:
        return "network"
    if extension in _YAML:
        return _kind_of_yaml(path)
    # Without its zero bytes, UTF-16 shows the same marks.
    start = read_source(path).data[:_LOOK].replace(b"\0", b"").decode("ascii", "ignore")
    if root := _ROOT.search(start):
        return _ROOTS[root[1].lower()]
    if key := _KEY.search(start):
        return MODEL_KEYS[key[1]]
    if _BIF.search(start):
        return "network"
    return "worksheet"


def _kind_of_yaml(path: FilePath) -> Kind:
    from bbnrel.files.yaml import read_yaml

    document = read_yaml(path)
    keys = {}
    if isinstance(document.data, dict):
        keys = document.data
    for key, kind in MODEL_KEYS.items():
        if key in keys:
            return kind
    mend = (
        "A fault tree has 'gates', a block diagram 'blocks', a Markov model 'transitions' or a "
        "builder, and a network 'nodes'"
    )
    if "scenarios" in keys:
        mend = "It is a scenario file, for `bbnrel scenario`"
    raise InputError("This file holds no model", Place(document.name), mend)


def other_table(source: Any, **reading: Any) -> Literal["parts list", "log"] | None:
    """What a table is, if it is no worksheet and another reader takes it."""
    from bbnrel.fmea.reading.reader import read_worksheet

    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        read_worksheet(source, **reading)
        return None
    from bbnrel.maintenance.mtbf import analyze_log
    from bbnrel.rbd.parts import read_parts

    with suppress(InputError):
        read_parts(source, **reading)
        return "parts list"
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        analyze_log(source, **reading)
        return "log"
    # It may as well be a faulty worksheet.
    return None


def open_system(
    source: Any, kind: Kind, *, top: str | None, time: float | None, **reading: Any
) -> System:
    """`reading` has the sheet, columns and encoding of a table that the model is or names."""
    if top is not None and kind not in ("fault tree", "network"):
        raise not_for(kind, "top")
    if kind == "fault tree":
        from bbnrel.convert.worksheet_events import with_worksheet
        from bbnrel.planning.systems.tree import TreeSystem

        return TreeSystem(with_worksheet(source, **reading), top, time)
    if kind == "block diagram":
        from bbnrel.planning.systems.diagram import DiagramSystem
        from bbnrel.rbd.parts import read_parts
        from bbnrel.rbd.reading import read_diagram

        if kind_of(source) == "worksheet":
            source = read_parts(source, **reading)
        elif _is_path(source):
            source = read_diagram(source)
        return DiagramSystem(source, time)
    if kind == "Markov model":
        from bbnrel.markov.reading import read_model
        from bbnrel.planning.systems.markov import MarkovSystem

        if _is_path(source):
            source = read_model(source)
        return MarkovSystem(source, time)
    from bbnrel.bbn.reading import read_network
    from bbnrel.planning.systems.network import NetworkSystem

    if time is not None:
        raise not_for(kind, "time")
    if _is_path(source):
        source = read_network(source, encoding=reading.get("encoding"))
    return NetworkSystem(source, top)


def not_for(kind: Kind, name: str) -> InputError:
    return InputError(f"{option(name)} does not apply to a {kind}", mend="Leave it out")
