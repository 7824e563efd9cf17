"""A fault tree as a block diagram: an OR of failures is a series, and an AND a parallel."""

from __future__ import annotations

from dataclasses import replace

from bbnrel.convert.worksheet_events import with_worksheet
from bbnrel.errors import InputError, InputWarning, check_range, listing, quote
from bbnrel.files.reading import tracked, tracking
from bbnrel.fta.analysis import TreeSource
from bbnrel.fta.logic import Logic, parts_of, resolve
from bbnrel.fta.model import MISSION_TIME, Expression, Gate, Value
from bbnrel.fta.values import Evaluation
from bbnrel.options import option
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import LARGEST, check_block
from bbnrel.rbd.model import AtLeast, Block, Parallel, Series


def tree_to_diagram(
    tree: TreeSource, *, top: str | None = None, time: float | None = None
) -> BlockDiagram:
    """Make the block diagram whose unreliability is the tree's top probability.

    Each event becomes a block and each gate a group. Exponential and Weibull laws are kept. Any
    other event that changes with time is fixed at its probability at `time`, with a warning.

    Parameters
    ----------
    tree : FaultTree, path or list of paths
    top : str, optional
        The top gate, if not the tree's own.
    time : float, optional
        The mission time in hours, if not the tree's own.

    Returns
    -------
    BlockDiagram

    Raises
    ------
    InputError
        For a faulty tree, one with negations, or a top that no event bears on.

    Examples
    --------
    >>> from bbnrel import convert, fta
    >>> tree = fta.FaultTree({"top": fta.Gate("and", ["a", "b"])}, {"a": 0.5, "b": 0.5})
    >>> convert.tree_to_diagram(tree).groups["top"]
    Parallel(members=['a', 'b'])
    """
    check_range("The time", time, LARGEST)
    with tracking():
        tree = with_worksheet(tree)
        sources = tracked()
    logic = resolve(tree, top)
    if time is None:
        time = tree.time
    mission = float(time)
    groups = _groups(logic)
    used = {member for group in groups.values() for member in group.members}
    blocks, frozen = _blocks(logic, mission)
    warnings = list(logic.warnings)
    frozen = [name for name in frozen if name in used]
    if frozen:
        names = listing([quote(name) for name in frozen])
        problem = f"No block has the law of {names}, so each is fixed as it is at {mission:g} hours"
        mend = f"Give {option('time')} for another"
        warnings.append(InputWarning(problem, blocks[frozen[0]].place, mend))
    return BlockDiagram(
        {name: block for name, block in blocks.items() if name in used},
        logic.top,
        dict(groups),
        name=tree.name,
        time=mission,
        sources=sources,
        warnings=tuple(warnings),
        place=logic.gates[logic.top].place._replace(line=None),
    )


def _groups(logic: Logic) -> dict[str, Series | Parallel | AtLeast]:
    """The gates that the top still depends on once house events and constants are put in."""
    constants = dict(logic.house_events)
    groups = {}
    for name, gate in logic.gates.items():
        inputs = [
            constants.get(part, part) if isinstance(part, str) else part for part in gate.inputs
        ]
        members = list(dict.fromkeys(part for part in inputs if isinstance(part, str)))
        failures = _failures(name, gate, len(members), inputs.count(True), inputs.count(False))
        if not 0 < failures <= len(members):
            constants[name] = failures <= 0
        else:
            groups[name] = _group(members, failures, gate)
    if logic.top in constants:
        if constants[logic.top]:
            often = "always"
        else:
            often = "never"
        raise InputError(
            f"The top event {often} occurs, so no block bears on it",
            logic.gates[logic.top].place,
            "Check the house events",
        )
    needed: set[object] = {logic.top}
    for name, group in reversed(groups.items()):
        if name in needed:
            needed.update(group.members)
    return {name: group for name, group in reversed(groups.items()) if name in needed}


def _failures(name: str, gate: Gate, members: int, true: int, false: int) -> int:
    """How many of the inputs that are not constant must occur for the gate to."""
    if gate.kind == "and":
        return members + false
    if gate.kind == "or":
        return 1 - true
    if gate.kind == "atleast":
        return (gate.k or 0) - true
    raise InputError(
        f"The gate {quote(name)} is a {gate.kind.upper()}, which a block diagram cannot express",
        gate.place,
        "Solve this tree with `bbnrel fta`",
    )


def _group(members: list[str], failures: int, gate: Gate) -> Series | Parallel | AtLeast:
    if failures == 1:
        return Series(members, gate.place)
    if failures == len(members):
        return Parallel(members, gate.place)
    return AtLeast(len(members) - failures + 1, members, gate.place)


def _blocks(logic: Logic, time: float) -> tuple[dict[str, Block], list[str]]:
    """A block for each event, and the names of those that hold only at this time."""
    evaluation = Evaluation(logic, time)
    timed: set[str] = set()

    def is_timed(*values: Value | None) -> bool:
        return any(p in timed if isinstance(p, str) else _is_time(p) for p in parts_of(values))

    for name, value in logic.parameters.items():
        if is_timed(value):
            timed.add(name)
    blocks, frozen = {}, []
    for (name, event), chance in zip(logic.events.items(), evaluation.probabilities(), strict=True):
        law, block = _behind(event.probability, logic), None
        if isinstance(law, Expression) and law.operator in ("exponential", "Weibull"):
            *settings, age = law.arguments
            if _is_time(_behind(age, logic)) and not is_timed(*settings):
                block = _ageing([evaluation.value(setting) for setting in settings])
        if block is None and is_timed(event.probability):
            frozen.append(name)
        blocks[name] = replace(
            block or Block(unreliability=chance), label=event.label, place=event.place
        )
    return blocks, frozen


def _is_time(value: Value | None) -> bool:
    return isinstance(value, Expression) and value.operator == MISSION_TIME.operator


def _behind(value: Value | None, logic: Logic) -> Value | None:
    while isinstance(value, str):
        value = logic.parameters[value]
    return value


def _ageing(settings: list[float]) -> Block | None:
    """The block for a rate, or for a Weibull scale, shape and shift, if a block can have them."""
    first, *rest = settings
    if rest and rest[1]:
        return None
    if rest:
        block = Block(weibull=(rest[0], first))
    else:
        block = Block(rate=first)
    try:
        check_block("", block)
    except InputError:
        return None
    return block
