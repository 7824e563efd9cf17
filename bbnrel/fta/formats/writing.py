"""Saving a fault tree, in the form that the file's extension names."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath
from bbnrel.fta.model import FaultTree


def tree_exports(
    tree: FaultTree, *, top: str | None = None, time: float | None = None
) -> dict[str, Callable[[], bytes]]:
    """A writer for each extension, which does nothing until it is called."""

    def written(extension: str) -> bytes:
        from bbnrel.fta.formats.mef_writer import to_mef
        from bbnrel.fta.formats.yaml_writer import to_yaml

        return (to_mef if extension == ".xml" else to_yaml)(tree, top=top, time=time)

    return {extension: partial(written, extension) for extension in (".xml", ".yaml", ".yml")}


def write_tree(tree: FaultTree, path: FilePath, *, top: str | None = None) -> None:
    """Write the tree under `top` as Open-PSA MEF (.xml) or in the short form (.yaml)."""
    from bbnrel.files.writing import write_file

    writer = tree_exports(tree, top=top).get(Path(path).suffix.lower())
    if writer is None:
        mend = "End the name in .xml or .yaml"
        raise InputError("A fault tree cannot be written so", Place(os.fspath(path)), mend)
    write_file(path, writer(), inputs=[source.name for source in tree.sources])
