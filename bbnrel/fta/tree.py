"""A whole fault tree, which can show and save itself."""

from __future__ import annotations

from dataclasses import dataclass

from bbnrel.files.reading import FilePath
from bbnrel.fta.model import Gate, TreeDefinition


@dataclass(frozen=True, repr=False)
class FaultTree(TreeDefinition):
    """Gates, events, house events, parameters and common-cause groups, by name.

    Parameters
    ----------
    gates : mapping of str to Gate
    events : mapping of str to Event or float
    house_events : mapping of str to bool
        Switches, which are on or off.
    parameters : mapping of str to float or Expression
        Values that several events share.
    common_causes : mapping of str to CommonCause
    top : str, optional
        The top gate. It may be left out if only one gate feeds no other.
    name : str
    time : float
        The mission time in hours.
    worksheet : str, optional
        The FMEA from which events take their probability.
    worksheet_options : mapping
        The keywords with which it is read.

    Examples
    --------
    >>> from bbnrel.fta import Event, FaultTree, Gate
    >>> FaultTree(
    ...     gates={"no_flow": Gate("or", ["valve", Gate("and", ["pump_a", "pump_b"])])},
    ...     events={"valve": 0.001, "pump_a": Event.exponential(1e-5), "pump_b": 0.1},
    ...     name="Cooling",
    ... )
    FaultTree(name='Cooling', gates=1, events=3, time=8760)
    """

    def save(self, path: FilePath) -> None:
        """Write the tree, as `write_tree` does.

        Parameters
        ----------
        path : path
            Ends in .xml for Open-PSA MEF, or in .yaml.

        Raises
        ------
        InputError
            For a faulty tree, or a path that cannot be written.

        Examples
        --------
        >>> from bbnrel.fta import read_tree
        >>> read_tree("press.yaml").save("press-saved.xml")
        """
        from bbnrel.fta.formats.writing import write_tree

        write_tree(self, path)

    def __repr__(self) -> str:
        sizes = f"gates={len(self.gates)}, events={len(self.events)}"
        return f"FaultTree(name={self.name!r}, {sizes}, time={self.time:g})"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        gates = self.gates.values()
        table = {
            "gate": list(self.gates),
            "kind": [gate.kind for gate in gates],
            "inputs": [[_input_name(part) for part in gate.inputs] for gate in gates],
            "label": [gate.label for gate in gates],
        }
        sizes = f"Gates: {len(self.gates):,}. Events: {len(self.events):,}."
        return notebook_view(self.name or "Fault tree", sizes, {"gates": table}, self.warnings)


def _input_name(part: str | Gate | bool) -> str:
    if isinstance(part, Gate):
        return f"{part.kind}(…)"
    return str(part)
