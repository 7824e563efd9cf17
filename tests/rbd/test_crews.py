"""Shared repair crews and capacities."""

import json
import math
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel import InputError, InputWarning, convert, rbd
from bbnrel.markov.elimination import stationary
from bbnrel.rbd import AtLeast, Block, BlockDiagram, Graph, Parallel, Series, Standby
from bbnrel.rbd.outline import outline
from bbnrel.rbd.plant import losses as limits
from bbnrel.rbd.plant.losses import Plant, losses
from bbnrel.report import plot_bottlenecks
from tests.rbd.plant_oracles import simulated, solved

STORED = Path(__file__).parent.parent / "stored" / "v1.1" / "diagram-crews.yaml"
SLOW = Block(mttf=40, mttr=20)
BRIDGE = Graph([("in", "x"), ("in", "y"), ("x", "y"), ("x", "z"), ("y", "out"), ("z", "out")])


def bottling(crews=None, capacity=None):
    blocks = {
        "boiler": Block(mttf=8000, mttr=36),
        "pump": Block(mttf=2000, mttr=12),
        "filler_1": Block(mttf=300, mttr=6, capacity=capacity),
        "packer_1": Block(mttf=500, mttr=8, capacity=capacity),
        "filler_2": Block(mttf=200, mttr=6, capacity=capacity),
        "packer_2": Block(mttf=500, mttr=8, capacity=capacity),
    }
    lines = Parallel([Series(["filler_1", "packer_1"]), Series(["filler_2", "packer_2"])])
    return BlockDiagram(blocks, Series(["boiler", "pump", lines]), crews=crews)


def alike(count, crews, need=None):
    blocks = {f"b{number}": Block(mttf=400, mttr=5) for number in range(count)}
    return BlockDiagram(blocks, AtLeast(need or count - 1, list(blocks)), crews=crews)


def machine_repair(count, crews, load):
    """The chance of each number of failed machines: the classic closed form."""
    weights = np.cumprod([1, *((count - n) * load / min(n + 1, crews) for n in range(count))])
    return weights / weights.sum()


def quietly(diagram, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return rbd.analyze(diagram, **options)


@pytest.mark.parametrize(
    ("crews", "unavailability"), [(1, 0.013788036974), (2, 0.011978074923), (6, 0.01195775697)]
)
def test_the_bottling_plant_with_crews(crews, unavailability):
    assert rbd.analyze(bottling(crews)).unavailability == pytest.approx(unavailability, rel=1e-9)
    assert losses(bottling(crews)).unavailability == pytest.approx(unavailability, rel=1e-9)


@pytest.mark.parametrize(("crews", "output"), [(None, 0.950265230785), (1, 0.947861434106)])
def test_half_size_lines_move_the_bottleneck(crews, output):
    result = rbd.analyze(bottling(crews, 0.5))
    assert result.mean_output == pytest.approx(output, rel=1e-11)
    assert result.hours_lost == pytest.approx(8760 * (1 - output))
    assert result.blocks["name"][0] == "filler_2"
    assert rbd.analyze(bottling(crews)).blocks["name"][0] == "pump"


@st.composite
def plants(draw):
    """a to d stand once and may have capacities; x, y and z may repeat, and stand in a graph."""
    blocks = {}
    for name in draw(st.permutations("abcdxyz")):
        capacity = draw(st.sampled_from([None, 0.2, 1 / 3, 0.7])) if name < "x" else None
        if name in "dz" and draw(st.booleans()):
            blocks[name] = Block(0.8, capacity=capacity)
        else:
            mttf, mttr = draw(st.integers(5, 200)), draw(st.integers(1, 30))
            blocks[name] = Block(mttf=mttf, mttr=mttr, capacity=capacity)
    extra = draw(st.lists(st.sampled_from([*"xyz", BRIDGE]), max_size=2))
    members = list(draw(st.permutations([*blocks, *extra])))
    while len(members) > 1:
        size = draw(st.integers(2, min(4, len(members))))
        some, members = members[:size], members[size:]
        vote = AtLeast(draw(st.integers(1, size)), some)
        members.append(draw(st.sampled_from([Series(some), Parallel(some), vote])))
    return BlockDiagram(blocks, members[0], crews=draw(st.sampled_from([1, 1, 2, 3, 7])))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(plants(), st.sampled_from("abcdxyz"))
def test_any_plant_agrees_with_dense_matrices(diagram, name):
    result = quietly(diagram)
    down, lost, frequency, first = solved(diagram)
    found = result.unavailability, 1 - result.mean_output, result.failure_frequency
    assert found == pytest.approx((down, lost, frequency), rel=1e-8, abs=1e-11)
    assert result.mttf_with_repair == pytest.approx(first, rel=1e-7)
    assert losses(diagram) == pytest.approx((down, lost, 0), rel=1e-8, abs=1e-11)
    perfect = Block(1.0, capacity=diagram.blocks[name].capacity)
    rest = solved_with(diagram, name, perfect)
    row = result.blocks.set_index("name").loc[name]
    assert row.downtime_criticality * down == pytest.approx(down - rest[0], abs=1e-10)
    assert row.hours_lost == pytest.approx(8760 * (lost - rest[1]), abs=1e-6)


def solved_with(diagram, name, block):
    return solved(replace(diagram, blocks={**diagram.blocks, name: block}), first_failure=False)


@pytest.mark.parametrize("crews", [1, 2])
def test_crews_agree_with_a_simulation(crews):
    blocks = {
        "belt": Block(mttf=300, mttr=6, quantity=3),
        "main": Block(mttf=60, mttr=12),
        "big": Block(mttf=50, mttr=9, capacity=0.7),
        "spare": Block(mttf=40, mttr=7, capacity=0.6),
        "small": Block(mttf=30, mttr=4, capacity=0.4),
    }
    system = Series(["belt", "pumps", Parallel(["big", "small"])])
    diagram = BlockDiagram(blocks, system, {"pumps": Standby(["main", "spare"], 0.9)}, crews=crews)
    result = rbd.analyze(diagram)
    runs = np.array([simulated(diagram, 20_000, seed) for seed in range(16)])
    errors = runs.std(axis=0, ddof=1) / 4
    exact = np.array([result.unavailability, 1 - result.mean_output])
    assert (abs(runs.mean(axis=0) - exact) < 4 * errors).all()
    assert (errors < 0.025 * exact).all()
    stops = np.array([simulated(diagram, None, seed) for seed in range(2500)])
    assert abs(stops.mean() - result.mttf_with_repair) < 4 * stops.std() / 50


def test_enough_crews_give_the_independent_result():
    """By the chain too, with every kind of block."""
    blocks = {
        "valve": Block(0.99),
        "fan": Block(weibull=(2, 900), mttr=9, duty=0.5, quantity=2),
        "fuse": Block(mttf=700, mttr=0),
        "a": Block(mttf=90, mttr=8),
        "b": Block(mttf=70, mttr=5, capacity=0.5),
        "c": Block(mttf=170, mttr=15),
    }
    system = Series(["valve", Parallel(["fan", "fuse"]), Standby(["a", Series(["b", "c"])], 0.9)])
    free = rbd.analyze(BlockDiagram(blocks, system))
    # An idle block, last in the file, makes the crews too few without delaying any other.
    blocks |= {"idle": Block(mttf=10, mttr=1), "bypass": Block(1.0)}
    chained = quietly(BlockDiagram(blocks, Series([system, Parallel(["idle", "bypass"])]), crews=4))
    assert chained.plant.repairs_wait
    for figure in ("unavailability", "failure_frequency", "mean_output", "mttf_with_repair"):
        assert getattr(chained, figure) == pytest.approx(getattr(free, figure), rel=1e-10)
    assert chained.plant.at_mean == ("fan", "standby(a, b + c)")


@pytest.mark.parametrize("crews", [1, 3])
def test_fourteen_blocks_are_exact(crews):
    found = losses(alike(14, crews, need=4))
    assert found.error_bound == 0
    exact = machine_repair(14, crews, 5 / 400)[11:].sum()
    assert found.unavailability == pytest.approx(exact, rel=1e-10, abs=0)


def test_a_larger_plant_is_within_its_bound():
    result = rbd.analyze(alike(22, 2))
    exact = machine_repair(22, 2, 5 / 400)[2:].sum()
    assert 0 < exact - result.unavailability < result.error_bound < 0.01 * exact


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_for_unlike_blocks(seed, monkeypatch):
    random = np.random.default_rng(seed)
    times = 10 ** random.uniform([2, 0], [3.5, 1.5], (8, 2))
    blocks = {f"b{n}": Block(mttf=f, mttr=r, capacity=0.2) for n, (f, r) in enumerate(times)}
    diagram = BlockDiagram(blocks, AtLeast(3 + seed % 5, list(blocks)), crews=1 + seed % 3)
    exact = solved(diagram)[:2]
    monkeypatch.setattr(limits, "USUAL_STATES", 100)
    monkeypatch.setattr(limits, "MAX_STATES", 100)
    *found, bound = losses(diagram)
    assert 0 < abs(np.subtract(found, exact)).max() <= bound


@pytest.mark.parametrize("powers", [(2.5, 4, 0, 1.5), (0, 7, -2, 4), (-1, 1, 1, 3), (6, 12, -1, 1)])
def test_sweeps_keep_the_digits_of_every_state(powers, monkeypatch):
    monkeypatch.delattr("bbnrel.markov.sweeps.stationary")
    times = 10 ** np.random.default_rng(1).uniform(powers[::2], powers[1::2], (8, 2))
    blocks = {f"b{n}": Block(mttf=mttf, mttr=mttr) for n, (mttf, mttr) in enumerate(times)}
    diagram = BlockDiagram(blocks, Series([Standby(["b0", "b1"]), *list(blocks)[2:]]))
    chain = Plant(diagram, outline(diagram), 1, None).chain
    assert chain.chances == pytest.approx(stationary(chain.rates), rel=1e-8, abs=0)


def test_a_cut_set_is_likelier_when_its_blocks_wait_for_each_other():
    result = rbd.analyze(alike(2, 1))
    assert result.long_run_cuts.likeliest[0][1] == pytest.approx(machine_repair(2, 1, 1 / 80)[2])
    assert result.mttf_with_repair == pytest.approx((3 / 400 + 1 / 5) / (2 / 400**2))


def test_a_weibull_spare_is_taken_at_its_mean():
    blocks = {"a": Block(mttf=90, mttr=8), "b": Block(weibull=(0.5, 35), mttr=5, capacity=0.5)}
    worn = rbd.analyze(BlockDiagram(blocks, Standby(["a", "b"])))
    blocks["b"] = Block(mttf=70, mttr=5, capacity=0.5)
    constant = rbd.analyze(BlockDiagram(blocks, Standby(["a", "b"])))
    assert worn.mean_output == pytest.approx(constant.mean_output)
    assert (worn.plant.at_mean, constant.plant.at_mean) == (("standby(a, b)",), ())


def test_a_standby_group_with_an_unrepaired_member_leaves_the_losses_unknown():
    blocks = {"a": SLOW, "b": Block(mttf=70), "c": SLOW, "d": SLOW, "bypass": Block(1.0)}
    diagram = BlockDiagram(blocks, Parallel([Standby(["a", "b"]), "c", "d", "bypass"]), crews=1)
    result = quietly(diagram)
    assert np.isnan([*losses(diagram)[:2], result.availability, result.mean_output]).all()
    assert "No availability is given" in str(result.warnings[0])


def test_a_gain_from_more_crews_that_is_within_the_error_is_given_as_a_bound(run, tmp_path):
    blocks = {f"b{number}": Block(mttf=10_000, mttr=5) for number in range(100)}
    BlockDiagram(blocks, Series(list(blocks)), crews=2).save(tmp_path / "line.yaml")
    said = " ".join(run("rbd", tmp_path / "line.yaml", "--strict").out.split())
    assert "with 2 repair crews; more would save at most" in said
    assert "States with more than 2 failures at once are left out." in said


def test_without_repair_the_output_is_that_at_the_end_of_the_mission():
    blocks = {"main": Block(rate=0.01), "spare": Block(rate=0.01, capacity=0.4)}
    diagram = BlockDiagram(blocks, Standby(["main", "spare"], 0.9))
    expected = math.exp(-1) * (1 + 0.9 * 0.4)
    result = rbd.analyze(diagram, time=100)
    assert result.mean_output == pytest.approx(expected)
    assert math.isnan(result.hours_lost)
    assert losses(diagram, time=100).lost_output == pytest.approx(1 - expected)


def test_the_command_gives_the_figures_and_says_what_is_assumed(run, tmp_path):
    data = json.loads(run("rbd", STORED, "--json", "--strict").out)
    assert data["mean_output"] == pytest.approx(0.947861434106, rel=1e-11)
    assert data["blocks"][0]["hours_lost"] == pytest.approx(
        data["blocks"][0]["output_criticality"] * data["hours_lost"]
    )
    said = " ".join(run("rbd", STORED).out.split())
    assert "By lost output, the bottleneck is 'filler_2'." in said
    assert "456.7 hours with 1 repair crew, 435.9 with 2, and 435.7 if no repair waits" in said
    worn = tmp_path / "worn.yaml"
    worn.write_text(
        STORED.read_text("utf-8").replace("mttf: 8000", "weibull: {shape: 2, scale: 9000}"), "utf-8"
    )
    said = " ".join(run("rbd", worn).out.split())
    assert "taken at its mean in 'boiler'" in said


def test_a_plant_is_saved_pickled_and_plotted_whole(tmp_path):
    diagram = rbd.read_diagram(STORED)
    assert diagram == replace(bottling(1, 0.5), name=diagram.name)
    diagram.save(tmp_path / "again.yaml")
    assert rbd.read_diagram(tmp_path / "again.yaml") == diagram
    result = pickle.loads(pickle.dumps(rbd.analyze(diagram)))
    assert "mean_output=0.947861" in repr(result)
    assert "filler_2" in result._repr_html_()
    bars = [bar.get_width() for bar in plot_bottlenecks(result).patches]
    assert bars == pytest.approx(list(result.blocks["output_criticality"]))


def test_a_fault_tree_says_that_it_loses_crews_and_capacities(run, tmp_path):
    said = " ".join(run("rbd", STORED, "-o", tmp_path / "tree.xml").err.split())
    assert "leaves out the crews" in said
    assert "leaves out the capacities" in said
    assert len(convert.diagram_to_tree(STORED, repair=True).warnings) == 2


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("crews: 1", "crews: 0", 2, "greater than or equal to 1"),
        ("crews: 1", "crews: 1.5", 2, "'crews' cannot be '1.5'"),
        ("crews: 1", "crew: 1", 2, "'crews'"),
        ("6, capacity: 0.5", "6, capacity: 50", 6, "write half as 0.5"),
        ("6, capacity: 0.5", "6, capacity: 0", 6, "above 0"),
        ("[boiler, pump,", "[boiler, pump, filler_1,", 6, "would count twice"),
        (
            "{series: [filler_1, packer_1]}",
            "{edges: [[in, filler_1], [filler_1, out]]}",
            6,
            "graph",
        ),
    ],
)
def test_bad_input_is_refused_at_its_line(run, tmp_path, old, new, line, words):
    path = tmp_path / "bad.yaml"
    path.write_text(STORED.read_text("utf-8").replace(old, new, 1), "utf-8")
    outcome = run("rbd", path)
    said = " ".join(outcome.err.split())
    assert outcome.status == 2
    assert f"line {line}" in said
    assert words in said


def test_limits_and_doubts(monkeypatch):
    with pytest.raises(InputError, match="too large to solve with shared crews"):
        rbd.analyze(alike(2000, 1))
    with pytest.raises(InputError, match="'crews' cannot be 0"):
        rbd.analyze(bottling(0))
    with pytest.raises(TypeError, match="whole number"):
        rbd.analyze(bottling("two"))
    with pytest.warns(InputWarning, match="no block has an mttr"):
        rbd.analyze(BlockDiagram({"a": Block(rate=1e-5)}, "a", crews=1))
    monkeypatch.setattr(limits, "USUAL_STATES", 100)
    monkeypatch.setattr(limits, "MAX_STATES", 100)
    with pytest.warns(InputWarning, match="more than 2 failures at once"):
        rbd.analyze(alike(12, 1))
    with pytest.raises(InputError, match="too large"):
        rbd.analyze(replace(alike(12, 1), blocks=dict.fromkeys(alike(12, 1).blocks, SLOW)))
