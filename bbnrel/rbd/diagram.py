"""A whole block diagram, which can show and save itself."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from pathlib import Path

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath
from bbnrel.rbd.model import Block, DiagramDefinition
from bbnrel.results.notebook import notebook_view


@dataclass(frozen=True, repr=False)
class BlockDiagram(DiagramDefinition):
    """Blocks, and the system that they form. A name in several places is the same block.

    Parameters
    ----------
    blocks : mapping of str to Block
    system : str, Series, Parallel, AtLeast, Standby or Graph
    groups : mapping of str to structure
        Named parts of the system.
    name : str
    time : float, optional
        The mission time.
    time_unit : str
        A label for all rates and times; nothing is converted.
    crews : int, optional
        How many repairs can go on at once; by default any number. Crews take the failed blocks
        in the order of `blocks`, and leave a repair for a more urgent one.
    notes : tuple of str
        Where the figures come from.

    Examples
    --------
    >>> from bbnrel.rbd import Block, BlockDiagram, Parallel, Series
    >>> BlockDiagram(
    ...     blocks={"valve": Block(0.99), "a": Block(rate=1e-4), "b": Block(mttf=8000)},
    ...     system=Series(["valve", Parallel(["a", "b"])]),
    ...     name="Cooling",
    ... )
    BlockDiagram(name='Cooling', blocks=3, groups=0)
    """

    def save(self, path: FilePath) -> None:
        """Write the diagram as a YAML file that stands alone.

        Parameters
        ----------
        path : path
            Ends in .yaml or .yml.

        Raises
        ------
        InputError
            For a faulty diagram, or a path that cannot be written.

        Examples
        --------
        >>> from bbnrel.rbd import read_parts
        >>> read_parts("cabinet.csv").save("cabinet-saved.yaml")
        """
        from bbnrel.files.writing import write_file
        from bbnrel.rbd.outline import outline
        from bbnrel.rbd.writing import to_yaml

        if Path(path).suffix.lower() not in (".yaml", ".yml"):
            mend = "End the name in .yaml. For .xml, save bbnrel.convert.diagram_to_tree(diagram)"
            raise InputError("A block diagram cannot be written so", Place(os.fspath(path)), mend)
        outline(self)
        write_file(path, to_yaml(self), inputs=[source.name for source in self.sources])

    def __repr__(self) -> str:
        sizes = f"blocks={len(self.blocks)}, groups={len(self.groups)}"
        return f"BlockDiagram(name={self.name!r}, {sizes})"

    def _repr_html_(self) -> str:
        table: dict[str, list[object]] = {"name": list(self.blocks)}
        for key in fields(Block):
            values = [getattr(block, key.name) for block in self.blocks.values()]
            if key.repr and any(value != key.default for value in values):
                table[key.name] = values
        note = f"Times are in {self.time_unit}."
        return notebook_view(self.name or "Block diagram", note, {"blocks": table}, self.warnings)
