"""Opening a fault tree's files, in whichever form they are."""

from __future__ import annotations

from dataclasses import replace

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath, Source, read_source, tracked, tracking
from bbnrel.files.xml import MAX_XML_BYTES, looks_like_xml
from bbnrel.fta.formats.mef_reader import read_mef
from bbnrel.fta.tree import FaultTree

_TABLES = (".csv", ".ods", ".xls", ".xlsb", ".xlsm", ".xlsx")


def read_tree(*paths: FilePath) -> FaultTree:
    """Read a fault tree. Its logic is checked when it is solved or written.

    Parameters
    ----------
    *paths : path
        A YAML file, or one or several Open-PSA MEF files.

    Returns
    -------
    FaultTree

    Raises
    ------
    InputError
        With the line, for a file that cannot be read or a construct that is not supported.

    Examples
    --------
    >>> from bbnrel.fta import read_tree
    >>> "injury" in read_tree("press.xml").gates
    True
    """
    with tracking():
        tree = _read([read_source(path, limit=MAX_XML_BYTES) for path in paths])
        return replace(tree, sources=tracked())


def _read(sources: list[Source]) -> FaultTree:
    others = [
        source
        for source in sources
        if not (looks_like_xml(source) or source.name.lower().endswith(".xml"))
    ]
    if not sources:
        raise InputError("No file is named", mend="Name a YAML file, or Open-PSA MEF files")
    if not others:
        return read_mef(sources)
    if others[0].name.lower().endswith(_TABLES):
        mend = "Make one from an FMEA with `bbnrel analyze WORKSHEET -o tree.xml`"
        raise InputError("This is a table, not a fault tree", Place(others[0].name), mend)
    if others[0].name.lower().endswith(".bif"):
        mend = "It is a Bayesian network, for `bbnrel network`"
        raise InputError("This is not a fault tree", Place(others[0].name), mend)
    if len(sources) > 1:
        mend = "Only an Open-PSA MEF model can be spread over several files"
        raise InputError("This is not an XML file", Place(others[0].name), mend)
    from bbnrel.fta.formats.yaml_reader import read_yaml_tree

    return read_yaml_tree(sources[0])
