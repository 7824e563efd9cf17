"""Networks to and from files. A format's code is loaded when it is first used."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING, Protocol, cast

from bbnrel.errors import InputError, InputWarning, OutputWarning, Place, listing, quote
from bbnrel.files.reading import FilePath, Source, read_source
from bbnrel.files.writing import write_file

if TYPE_CHECKING:
    from bbnrel.bbn.formats.outlines import Contents
    from bbnrel.bbn.graph import Graph

MAX_NETWORK_BYTES = 64 * 2**20

_FORMATS = {".yaml": "yaml", ".yml": "yaml", ".xdsl": "xdsl", ".bif": "bif"}
_FOREIGN = {".net": "Hugin", ".dne": "Netica", ".neta": "Netica", ".dsc": "MSBN", ".dsl": "GeNIe 1"}
# Every XMLBIF file declares this default. Its reader assumes it, and the XML reader allows none.
_XMLBIF_DEFAULT = rb'<!ATTLIST VARIABLE TYPE [^>\n]{0,80}"nature" ?>'
_WORKSHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv")


class _ForeignWriter(Protocol):
    """The module that writes another program's format, which cannot hold every network as it is."""

    def writable(self, network: Graph) -> Graph: ...
    def spell_id(self, name: str) -> str: ...
    def spell_state(self, name: str) -> str: ...
    def obstacles(self, network: Graph, place: Place) -> Iterator[InputWarning]: ...


def read_network_source(path: FilePath) -> Source:
    return read_source(path, limit=MAX_NETWORK_BYTES)


def read_contents(source: Source, encoding: str | None = None) -> Contents:
    """Tell the format by the file's extension and first bytes, and read its nodes."""
    from bbnrel.files.xml import looks_like_xml

    extension = _extension(source.name)
    _refuse_other_files(extension, Place(source.name))
    if encoding:
        source = _as_utf8(source, encoding)
    if looks_like_xml(source) or extension == ".xdsl":
        return _read_xml(source)
    kind = _FORMATS.get(extension)
    if kind == "bif" or (kind is None and b"discrete" in source.data[:4096]):
        from bbnrel.bbn.formats import bif_reader

        return bif_reader.read(source)
    from bbnrel.bbn.formats import yaml_reader

    return yaml_reader.read(source)


def _refuse_other_files(extension: str, place: Place) -> None:
    if extension in _FOREIGN:
        problem = f"{_FOREIGN[extension]} files are not read"
        raise InputError(problem, place, "Open it in GeNIe, and save it as XDSL")
    if extension in _WORKSHEETS:
        mend = "Make one from a worksheet with `bbnrel analyze WORKSHEET -o net.yaml`"
        raise InputError("This is a table, not a network", place, mend)
    if extension in (".gz", ".zip"):
        raise InputError("This file is compressed", place, "Unpack it first")


def _as_utf8(source: Source, encoding: str) -> Source:
    """The text with a byte-order mark, which every reader heeds, whatever the file declares."""
    from bbnrel.files.text import decode

    text, _ = decode(source, encoding=encoding)
    return Source(source.name, codecs.BOM_UTF8 + text.encode(errors="replace"))


def _read_xml(source: Source) -> Contents:
    from bbnrel.bbn.formats import outlines, xdsl_reader, xmlbif_reader
    from bbnrel.files.xml import read_xml

    document = read_xml(Source(source.name, re.sub(_XMLBIF_DEFAULT, b"", source.data, count=1)))
    tag = document.root.tag
    if tag.lower() == "smile":
        return xdsl_reader.read(document)
    if tag.lower() == "bif":
        return xmlbif_reader.read(document)
    mend = "Give XDSL, BIF or YAML"
    if tag == "opsa-mef":
        mend = outlines.FROM_TREE
    problem = f"This XML holds {quote(tag)}, not a Bayesian network"
    raise InputError(problem, document.place(document.root), mend)


def _extension(path: FilePath) -> str:
    return PurePath(path).suffix.lower()


def network_exports(get_network: Callable[[], Graph]) -> dict[str, Callable[[], bytes]]:
    """A writer for each extension. Only the one that is called asks for the network."""

    def export(kind: str) -> bytes:
        data: bytes = import_module(f"bbnrel.bbn.formats.{kind}_writer").write(get_network())
        return data

    return {extension: partial(export, kind) for extension, kind in _FORMATS.items()}


def network_export_warnings(
    get_network: Callable[[], Graph],
) -> dict[str, Callable[[], list[InputWarning]]]:
    """The `export_warnings` that go with each of `network_exports`."""

    def warnings_of(kind: str) -> list[InputWarning]:
        return _format_warnings(get_network(), kind, Place())

    return {extension: partial(warnings_of, kind) for extension, kind in _FORMATS.items()}


def export_warnings(network: Graph, path: FilePath) -> list[InputWarning]:
    """What writing the network to this file changes, and what other programs will refuse in it."""
    kind = _FORMATS.get(_extension(path), "yaml")
    return _format_warnings(network, kind, Place(os.fspath(path)))


def _format_warnings(network: Graph, kind: str, place: Place) -> list[InputWarning]:
    if kind == "yaml":
        return []
    writer = cast(_ForeignWriter, import_module(f"bbnrel.bbn.formats.{kind}_writer"))
    written = writer.writable(network)
    warnings = []
    added = [quote(node.id) for node in written if node.id not in network]
    if added:
        problem = (
            f"{kind.upper()} cannot hold a wide gate whole, so it is split over {listing(added)}"
        )
        warnings.append(OutputWarning(problem, place, "The other nodes keep their probabilities"))
    renamed = _renamed(written, writer)
    if renamed:
        problem = f"{kind.upper()} limits ids and states, so it has {listing(renamed, 4)}"
        warnings.append(OutputWarning(problem, place, "Names and probabilities are unchanged"))
    return [*warnings, *writer.obstacles(written, place)]


def _renamed(network: Graph, writer: _ForeignWriter) -> list[str]:
    from bbnrel.bbn.formats.identifiers import respellings

    pairs = respellings([node.id for node in network], writer.spell_id)
    for states in dict.fromkeys(node.states for node in network):
        pairs += respellings(states, writer.spell_state)
    return [f"{quote(old)} as {quote(new)}" for old, new in dict.fromkeys(pairs)]


def write_network(network: Graph, path: FilePath) -> list[InputWarning]:
    """Write the file, and give its `export_warnings`."""
    writer = network_exports(lambda: network).get(_extension(path))
    if writer is None:
        mend = f"End the name in one of {', '.join(_FORMATS)}"
        raise InputError("A network cannot be written as this", Place(os.fspath(path)), mend)
    write_file(path, writer(), inputs=[source.name for source in network.sources])
    return export_warnings(network, path)
