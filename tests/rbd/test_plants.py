"""A repaired plant is judged by its availability; and the diagram's place in the library."""

import dataclasses
import math
import pickle

import pandas as pd
import pytest

from bbnrel import InputError, InputWarning, convert, fta, life, rbd
from bbnrel.rbd import Block, BlockDiagram, Series
from bbnrel.report import plot_system_reliability

PLANT = """blocks:
  boiler: {mttf: 8000, mttr: 36}
  pump_a: {mttf: 2000, mttr: 48}
  pump_b: {mttf: 2000, mttr: 48}
  filler1: {mttf: 300, mttr: 6}
  filler2: {mttf: 200, mttr: 6}
groups:
  pumps: {standby: [pump_a, pump_b], switch: 0.95}
system:
  series: [boiler, pumps, {parallel: [filler1, filler2]}]
"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT, encoding="utf-8")
    return tmp_path / "plant.yaml"


def test_a_plants_page_shows_no_mission_that_nobody_asked_for(run, plant):
    assert run("rbd", plant, "-o", plant.with_suffix(".html")).status == 0
    assert "All are up" in plant.with_suffix(".html").read_text(encoding="utf-8")
    result = rbd.analyze(plant)
    up = result.blocks.set_index("name")["availability"]
    assert result.long_run_paths.likeliest[0][1] == pytest.approx(up.drop("filler2").prod())
    assert plot_system_reliability(result).get_xlim()[1] == pytest.approx(4 * result.mttf)
    assert plot_system_reliability(rbd.analyze(plant, time=8760)).get_xlim()[1] > 8760


def test_a_plant_is_shown_by_its_availability(run, plant):
    out = run("rbd", plant).out
    assert "bottleneck is 'boiler'" in out
    assert "without repair)" in out
    assert "e-2" not in out
    assert "Unreliability" not in out
    result = rbd.analyze(plant)
    assert result.long_run_cuts.likeliest[0] == (("boiler",), pytest.approx(36 / 8036))
    assert result.long_run_cuts.likeliest[2][1] == pytest.approx(6 / 306 * 6 / 206)
    assert list(result.blocks.query("single_point")["name"]) == ["boiler"]


def test_a_plant_that_may_last_a_year_is_ranked_by_downtime_unless_a_mission_is_given():
    blocks = {"often": Block(mttf=20_000, mttr=1), "long": Block(mttf=90_000, mttr=900)}
    diagram = BlockDiagram(blocks, Series(list(blocks)))
    assert rbd.analyze(diagram).blocks["name"][0] == "long"
    assert rbd.analyze(diagram, time=100).blocks["name"][0] == "often"


@pytest.mark.parametrize("name", ["boiler", "filler1", "pump_b"])
def test_a_missing_mttr_is_named(plant, name):
    diagram = rbd.read_diagram(plant)
    blocks = {**diagram.blocks, name: dataclasses.replace(diagram.blocks[name], mttr=None)}
    with pytest.warns(InputWarning) as caught:
        rbd.analyze(dataclasses.replace(diagram, blocks=blocks))
    assert any(f"no mttr for '{name}'" in str(one.message) for one in caught)


def test_the_tree_keeps_repair_or_warns(run, plant, tmp_path):
    tree = tmp_path / "tree.xml"
    found = run("rbd", plant, "-o", tree, "--json").json
    solved = fta.analyze(tree, importance=True)
    assert solved.probability == pytest.approx(found["unavailability"], rel=1e-9)
    assert solved.importance.index[0] == "boiler"
    assert "leaves out repair" in run("rbd", plant, "--time", 10, "-o", tree).err


def test_a_result_is_frozen_pickles_and_shows_itself(plant):
    result = rbd.analyze(plant)
    again = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(again.curve(time=100), result.curve([100]))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.mttf = 1
    for shown in (result, result.diagram):
        assert len(repr(shown)) < 100
        assert "boiler" in shown._repr_html_()


def test_a_diagram_saves_itself_but_not_over_its_file(plant, tmp_path):
    diagram = rbd.read_diagram(plant)
    diagram.save(tmp_path / "copy.yaml")
    assert rbd.read_diagram(tmp_path / "copy.yaml") == diagram
    with pytest.raises(InputError, match="never overwritten"):
        diagram.save(plant)


def test_a_fitted_weibull_is_a_law(examples):
    fit = life.analyze_life(examples / "bearings.csv").weibull
    assert Block(fit) == Block(weibull=fit) == Block(weibull=(fit.shape, fit.scale))
    result = rbd.analyze(BlockDiagram({"a": Block(fit)}, "a"), times=[fit.scale])
    assert result.reliability == pytest.approx(math.exp(-1))


def test_a_parts_list_is_a_diagram(tmp_path):
    parts = pd.DataFrame({"Name": ["a", "b"], "MTTF": [1000, 4000]})
    parts.to_csv(tmp_path / "parts.csv", index=False)
    for source in (parts, tmp_path / "parts.csv"):
        assert rbd.analyze(source).mttf == pytest.approx(800)


def test_atleast_is_at_least(tmp_path):
    blocks = "blocks: {a: &b {reliability: 0.9}, b: *b, c: *b}\n"
    (tmp_path / "d.yaml").write_text(blocks + "system: {atleast: 2, of: [a, b, c]}")
    assert rbd.analyze(tmp_path / "d.yaml").reliability == pytest.approx(0.972)


def test_a_wrong_type_is_told_the_right_one(plant):
    with pytest.raises(TypeError, match="a BlockDiagram"):
        rbd.analyze(convert.diagram_to_tree(plant))
    with pytest.raises(TypeError, match="a FaultTree"):
        fta.analyze(rbd.read_diagram(plant))
    with pytest.raises(TypeError, match="a Block,"):
        rbd.analyze(BlockDiagram({"a": 0.9}, "a"))
    with pytest.raises(TypeError, match="fitted Weibull"):
        Block(weibull=2)
