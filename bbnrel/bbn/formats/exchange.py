"""Networks to and from files. A format's code is loaded when it is first used."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, Place, announce, quote
from bbnrel.files.reading import FilePath, Source, read_source
from bbnrel.files.writing import write_file

if TYPE_CHECKING:
    from bbnrel.bbn.network import Network

MAX_NETWORK_BYTES = 64 * 2**20
FROM_TREE = "Make one from a fault tree with `bbnrel fta FILE -o net.xdsl`"

_FORMATS = {".yaml": "yaml", ".yml": "yaml", ".xdsl": "xdsl", ".bif": "bif"}
_FOREIGN = {".net": "Hugin", ".dne": "Netica", ".neta": "Netica", ".dsc": "MSBN", ".dsl": "GeNIe 1"}
# Every XMLBIF file declares this default. Its reader assumes it, and the XML reader allows none.
_XMLBIF_DEFAULT = rb'<!ATTLIST VARIABLE TYPE [^>\n]{0,80}"nature" ?>'
_WORKSHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")


def read_network(path: FilePath) -> Network:
    """Read a network from YAML or JSON, GeNIe's XDSL, BIF or XMLBIF.

    Raises:
        InputError: with the line of the first fault. No node is ever left out.
    """
    source = read_source(path, limit=MAX_NETWORK_BYTES)
    network = _read(source)._read_from((source,))
    announce(network.warnings)
    return network


def _read(source: Source) -> Network:
    from bbnrel.files.xml import looks_like_xml, read_xml

    extension, place = _extension(source.name), Place(source.name)
    if extension in _FOREIGN:
        problem = f"{_FOREIGN[extension]} files are not read"
        raise InputError(problem, place, "Open it in GeNIe, and save it as XDSL")
    if extension in _WORKSHEETS:
        mend = "Make one from a worksheet with `bbnrel analyze WORKSHEET -o net.yaml`"
        raise InputError("This is a table, not a network", place, mend)
    if extension in (".gz", ".zip"):
        raise InputError("This file is compressed", place, "Unpack it first")
    if looks_like_xml(source) or extension == ".xdsl":
        document = read_xml(
            source._replace(data=re.sub(_XMLBIF_DEFAULT, b"", source.data, count=1))
        )
        kind = {"smile": "xdsl", "bif": "xmlbif"}.get(document.root.tag.lower())
        if kind is None:
            problem = f"This XML holds {quote(document.root.tag)}, not a Bayesian network"
            mend = FROM_TREE if document.root.tag == "opsa-mef" else "Give XDSL, BIF or YAML"
            raise InputError(problem, document.place(document.root), mend)
        network: Network = import_module(f"bbnrel.bbn.formats.{kind}_reader").read(document)
    else:
        kind = _FORMATS.get(extension) or ("bif" if b"discrete" in source.data[:4096] else "yaml")
        network = import_module(f"bbnrel.bbn.formats.{kind}_reader").read(source)
    return network


def _extension(path: FilePath) -> str:
    return PurePath(path).suffix.lower()


def network_exports(get_network: Callable[[], Network]) -> dict[str, Callable[[], bytes]]:
    """A writer for each extension. Only the one that is called asks for the network."""

    def export(kind: str) -> bytes:
        data: bytes = import_module(f"bbnrel.bbn.formats.{kind}_writer").write(get_network())
        return data

    return {extension: partial(export, kind) for extension, kind in _FORMATS.items()}


def export_warnings(network: Network, path: FilePath) -> list[InputWarning]:
    """What writing the network to this file changes in its nodes and their names."""
    kind = _FORMATS.get(_extension(path), "yaml")
    if kind == "yaml":
        return []
    from bbnrel.bbn.formats.identifiers import changes

    writer = import_module(f"bbnrel.bbn.formats.{kind}_writer")
    return changes(network, writer.writable(network), writer.spell, Place(os.fspath(path)))


def write_network(network: Network, path: FilePath) -> list[InputWarning]:
    """Write the file, and give its `export_warnings`."""
    writer = network_exports(lambda: network).get(_extension(path))
    if writer is None:
        mend = f"End the name in one of {', '.join(_FORMATS)}"
        raise InputError("A network cannot be written as this", Place(os.fspath(path)), mend)
    write_file(path, writer(), inputs=[source.name for source in network._sources])
    return export_warnings(network, path)
