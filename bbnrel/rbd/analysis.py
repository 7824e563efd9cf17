"""The front door: from a block diagram to its figures."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.boolean.diagram import Diagram, probability
from bbnrel.boolean.minimal import MinimalSets, minimal_sets
from bbnrel.boolean.mission import one_time
from bbnrel.errors import (
    InputError,
    InputWarning,
    announce,
    check_range,
    listing,
    quote,
    wrong_type,
)
from bbnrel.files.reading import FilePath, read_source
from bbnrel.options import option
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.figures import (
    block_figures,
    long_run_of,
    point_availability,
    rank,
)
from bbnrel.rbd.laws import LARGEST, Cycle, Life, life_of
from bbnrel.rbd.lifetime import complementary, mean_life
from bbnrel.rbd.logic import failure_diagram
from bbnrel.rbd.model import DEFAULT_TIME
from bbnrel.rbd.outline import Unit, outline
from bbnrel.rbd.reading import read_diagram
from bbnrel.rbd.result import DiagramResult, Sets
from bbnrel.rbd.standby import MAX_REPAIRED_MEMBERS

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.rbd.plant.losses import Plant

MAX_SETS = 100_000

_USUAL_SETS = 10
_SMALL_DIAGRAM = 20_000
_TABLES = (".csv", ".tsv", ".txt", ".ods", ".xls", ".xlsb", ".xlsm", ".xlsx")
_YAML_KEY = re.compile(rb"(^|[{,])\W{0,8}(blocks|blocks_from)\W?:", re.MULTILINE)


def as_diagram(source: FilePath | DataFrame | BlockDiagram) -> BlockDiagram:
    """A diagram as it is, or read from its YAML file or from a parts list."""
    if isinstance(source, BlockDiagram):
        return source
    if isinstance(source, str | os.PathLike):
        if not _is_table(source):
            return read_diagram(source)
    elif not hasattr(source, "columns"):
        wanted = "a BlockDiagram (bbnrel.convert makes one of other models), a path or a DataFrame"
        raise wrong_type("The diagram", source, wanted)
    from bbnrel.rbd.parts import read_parts

    return read_parts(source)


def _is_table(path: FilePath) -> bool:
    if Path(path).suffix.lower() not in _TABLES:
        return False
    # A diagram may have been saved as .txt.
    return not _YAML_KEY.search(read_source(path).data[: 2**16])


def analyze(
    diagram: FilePath | DataFrame | BlockDiagram,
    *,
    time: float | None = None,
    times: float | Sequence[float] | None = None,
    cut_sets: int | None = None,
    paths: int | None = None,
) -> DiagramResult:
    """Solve a block diagram exactly, with its repair crews and capacities if it has any.

    Parameters
    ----------
    diagram : BlockDiagram, path or DataFrame
        A diagram, its YAML file, or a parts list.
    time, times : float, optional
        The mission time, under either name: by default the diagram's own, or else 8,760 hours.
    cut_sets, paths : int, optional
        How many of the likeliest to list: by default ten, unless the diagram is large.

    Returns
    -------
    DiagramResult

    Raises
    ------
    InputError
        For a faulty diagram, a negative time, or a diagram too large to solve.

    Examples
    --------
    >>> from bbnrel.rbd import analyze
    >>> round(analyze("pumps.yaml", time=2000).reliability, 4)
    0.9149
    >>> round(analyze("dairy.yaml").mean_output, 4)
    0.9711
    """
    check_range("The number of cut sets", cut_sets, MAX_SETS)
    check_range("The number of paths", paths, MAX_SETS)
    diagram = as_diagram(diagram)
    result = _solve(diagram, one_time(time, times), cut_sets, paths)
    announce(result.warnings)
    return result


def _solve(
    diagram: BlockDiagram, time: float | None, cut_sets: int | None, paths: int | None
) -> DiagramResult:
    checked = outline(diagram)
    units = checked.units
    laws = [unit.law for unit in units]
    mission = mission_time(diagram, time, units)
    time_is_given = time is not None or diagram.time is not None
    pairs = (law.chances(np.array([mission or 0.0])) for law in laws)
    failed, working = np.concatenate(list(map(np.array, pairs)), axis=1).tolist()
    with _placed(diagram):
        logic = failure_diagram(checked)
    unreliability, reliability = complementary(*probability(logic, failed, working)).tolist()
    cycles: list[Cycle] = []
    unrepaired: tuple[str, ...] = ()
    availability_at_time = math.nan
    if any(law.repaired for law in laws):
        cycles = [law.cycle() for law in laws]
        unrepaired = _unrepaired(diagram, units)
        availability_at_time = point_availability(logic, laws, mission or 0.0)
    long_run, downtime = long_run_of(logic, cycles)
    plant, figures, output_shares = None, None, {}
    warnings = [*diagram.warnings, *checked.warnings, *_irrelevant(diagram, units, logic)]
    if diagram.crews is not None or diagram.has_capacities:
        # Only these need SciPy, which takes longer to load than most diagrams to solve.
        from bbnrel.rbd.plant.figures import plant_figures, plant_warnings
        from bbnrel.rbd.plant.losses import Plant

        with _placed(diagram):
            plant = Plant(diagram, checked, diagram.crews, _end_of_mission(mission, cycles))
            figures, shared = plant_figures(plant, downtime)
        warnings += plant_warnings(plant)
        if shared:
            long_run, cycles, downtime = shared
            availability_at_time = math.nan
        if diagram.has_capacities:
            output_shares = figures.output_shares
    rows = block_figures(diagram, units, logic, (failed, working), cycles, downtime)
    is_plant = not time_is_given and _runs_on_repair(diagram, units)
    if plant and cycles:
        is_plant = True
    ranking = rank(
        rows, reliability, is_plant=is_plant and not unrepaired, output_shares=output_shares
    )
    failure_rate = math.nan
    if mission is not None and all(row.single_point for row in rows):
        failure_rate = math.fsum(row.rate for row in rows)
    long_run_cuts = long_run_paths = None
    with _placed(diagram):
        cuts = _family(logic, cut_sets, value=True)
        minimal_cuts = _likeliest(cuts, units, cut_sets, failed)
        routes = _family(logic, paths, value=False)
        minimal_paths = _likeliest(routes, units, paths, working)
        if ranking.by_downtime:
            long_run_cuts = _likeliest(cuts, units, cut_sets, [cycle.down for cycle in cycles])
            long_run_cuts = _together(long_run_cuts, plant, are_down=True)
        if ranking.by_downtime and not time_is_given:
            long_run_paths = _likeliest(routes, units, paths, [cycle.up for cycle in cycles])
            long_run_paths = _together(long_run_paths, plant, are_down=False)
    warnings += _unknown_standby(diagram, units, cycles)
    # On a mission a spare may well go unrepaired, as long as the rest can be up.
    if unrepaired and (is_plant or ranking.by_downtime or not long_run.up > 0):
        warnings.append(_no_mttr(diagram, unrepaired))
    return DiagramResult(
        diagram=diagram,
        time=mission,
        reliability=reliability,
        unreliability=unreliability,
        mttf=mean_life(logic, laws),
        failure_rate=failure_rate,
        availability=long_run.up,
        unavailability=long_run.down,
        failure_frequency=long_run.frequency,
        availability_at_time=availability_at_time,
        warnings=tuple(warnings),
        time_is_given=time_is_given,
        ranking=ranking,
        minimal_cuts=minimal_cuts,
        minimal_paths=minimal_paths,
        long_run_cuts=long_run_cuts,
        cycles={unit.name: cycle for unit, cycle in zip(units, cycles, strict=False)},
        unrepaired=unrepaired,
        outline=checked,
        logic=logic,
        long_run_paths=long_run_paths,
        plant=figures,
    )


@contextmanager
def _placed(diagram: BlockDiagram) -> Iterator[None]:
    """Name the file in an error of the core, which knows of none."""
    try:
        yield
    except InputError as error:
        if any(error.place):
            raise
        raise InputError(error.problem, diagram.place, error.mend) from None


def mission_time(diagram: BlockDiagram, time: float | None, units: Sequence[Unit]) -> float | None:
    """The time asked for, or else the diagram's, or a year; None if no block ages."""
    if time is None:
        time = diagram.time
    check_range("The time", time, LARGEST)
    if not any(unit.law.wear for unit in units):
        return None
    if time is not None:
        return float(time)
    if diagram.time_unit != "hours":
        problem = f"Times are in {quote(diagram.time_unit)}, and no mission time is given"
        mend = f"Add 'time' to the file, or give {option('time')}"
        raise InputError(problem, diagram.place, mend)
    return DEFAULT_TIME


def _end_of_mission(mission: float | None, cycles: Sequence[Cycle]) -> float | None:
    """When the output counts: None for the long run, if anything is repaired."""
    if cycles:
        return None
    return mission or 0.0


def _unrepaired(diagram: BlockDiagram, units: Sequence[Unit]) -> tuple[str, ...]:
    """The blocks that age and have no mttr."""
    blocks = {name: diagram.blocks[name] for unit in units for name in unit.blocks}
    return tuple(
        name for name, block in blocks.items() if block.mttr is None and life_of(block).wear
    )


def _runs_on_repair(diagram: BlockDiagram, units: Sequence[Unit]) -> bool:
    """A block with a fixed chance of failing tells of a mission, and a parts list of a life."""
    if diagram.is_parts_list:
        return False
    return not any(isinstance(unit.law, Life) and unit.law.failed for unit in units)


def _family(logic: Diagram, wanted: int | None, *, value: bool) -> MinimalSets | None:
    if wanted is None and logic.size > _SMALL_DIAGRAM:
        return None
    return minimal_sets(logic, value=value, monotone=True)


def _likeliest(
    family: MinimalSets | None, units: Sequence[Unit], wanted: int | None, chances: list[float]
) -> Sets:
    if family is None:
        return Sets(None, [])
    if wanted is None:
        wanted = _USUAL_SETS
    listed = [
        (tuple(units[i].name for i in members), math.prod((chances[i] for i in members), start=1.0))
        for members in family.likeliest(wanted, chances)
    ]
    return Sets(family.total(), listed)


def _together(sets: Sets, plant: Plant | None, *, are_down: bool) -> Sets:
    """Blocks that share crews are not independent, so a set's chance is then no product."""
    if plant is None or not plant.needs_chain:
        return sets
    listed = [(names, plant.chance_that_all(names, are_down)) for names, _ in sets.likeliest]
    return Sets(sets.total, sorted(listed, key=lambda one: -one[1]))


def _irrelevant(diagram: BlockDiagram, units: Sequence[Unit], logic: Diagram) -> list[InputWarning]:
    tested = {logic.variables + len(logic.modules) - 1}
    for variable, module in reversed(list(enumerate(logic.modules, logic.variables))):
        if variable in tested:
            tested.update(layer.variable for layer in module.layers)
    found = [unit for index, unit in enumerate(units) if index not in tested]
    if not found:
        return []
    problem = f"The system works or fails whatever becomes of {_names(found)}"
    mend = "Check that each lies on a path from in to out, and is not bypassed"
    return [InputWarning(problem, diagram.blocks[found[0].blocks[0]].place, mend)]


def _unknown_standby(
    diagram: BlockDiagram, units: Sequence[Unit], cycles: Sequence[Cycle]
) -> list[InputWarning]:
    found = [unit for unit, cycle in zip(units, cycles, strict=False) if math.isnan(cycle.up)]
    if not found:
        return []
    problem = (
        f"No availability is given, because that of the standby group {_names(found)} is not known"
    )
    mend = (
        f"Give at most {MAX_REPAIRED_MEMBERS} members each a constant rate and an mttr, or "
        "use `bbnrel markov`"
    )
    return [InputWarning(problem, diagram.blocks[found[0].blocks[0]].place, mend)]


def _no_mttr(diagram: BlockDiagram, names: Sequence[str]) -> InputWarning:
    return InputWarning(
        f"There is no mttr for {listing([quote(name) for name in names])}, though other blocks "
        "have one. A block that is never repaired is down for good in the long run",
        diagram.blocks[names[0]].place,
        "For a true availability, give each its mttr, or the time that it takes to replace",
    )


def _names(units: Sequence[Unit]) -> str:
    return listing([quote(unit.name) for unit in units])
