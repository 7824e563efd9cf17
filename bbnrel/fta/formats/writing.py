"""Saving a fault tree, in the form that the file's extension names."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bbnrel.errors import InputError, Place, announce, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.fta.model import TreeDefinition


def tree_exports(
    tree: TreeDefinition, *, top: str | None = None, time: float | None = None
) -> dict[str, Callable[[], bytes]]:
    """A writer for each extension, which does nothing until it is called."""

    def written(extension: str) -> bytes:
        from bbnrel.fta.formats.mef_writer import to_mef
        from bbnrel.fta.formats.yaml_writer import to_yaml

        if extension == ".xml":
            return to_mef(tree, top=top, time=time)
        return to_yaml(tree, top=top, time=time)

    return {extension: partial(written, extension) for extension in (".xml", ".yaml", ".yml")}


def write_tree(tree: TreeDefinition, path: FilePath, *, top: str | None = None) -> None:
    """Write a fault tree, and warn of anything in it that SCRAM will refuse.

    Parameters
    ----------
    tree : FaultTree
    path : path
        Ends in .xml for Open-PSA MEF, or in .yaml for the short form.
    top : str, optional
        Write only what lies under this gate; by default the tree's top.

    Raises
    ------
    InputError
        For a faulty tree, or a path that cannot be written.

    Examples
    --------
    >>> from bbnrel.fta import read_tree, write_tree
    >>> write_tree(read_tree("press.xml"), "press-written.yaml")
    """
    from bbnrel.files.writing import write_file
    from bbnrel.fta.formats.mef_writer import mef_warnings

    if not isinstance(tree, TreeDefinition):
        raise wrong_type("The tree", tree, "a FaultTree, such as a result's .tree")
    extension = Path(path).suffix.lower()
    writer = tree_exports(tree, top=top).get(extension)
    if writer is None:
        mend = "End the name in .xml or .yaml"
        raise InputError("A fault tree cannot be written so", Place(os.fspath(path)), mend)
    write_file(path, writer(), inputs=[source.name for source in tree.sources])
    if extension == ".xml":
        announce(mef_warnings(tree, top=top))
