"""`bbnrel rbd` on files: good ones, stored ones, faulty ones and mutated ones."""

import math
import random
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.rbd import Block, BlockDiagram, Parallel, Series, analyze, read_diagram, read_parts
from bbnrel.rbd.writing import to_yaml
from tests.rbd.grids import grid

STORED = Path(__file__).parent.parent / "stored" / "v1"
BLOCKS = """blocks:
  valve: {reliability: 0.99}
  pump_a: {rate: 1e-4, mttr: 8}
  pump_b: {weibull: {shape: 1.5, scale: 9000}, duty: 0.5}
"""
SYSTEM = BLOCKS + "system:\n  series: [valve, {parallel: [pump_a, pump_b]}]\n"
EDGES = (
    BLOCKS + "edges: [[in, valve], [valve, pump_a], [valve, pump_b], [pump_a, out], [pump_b, out]]"
)


@pytest.fixture
def write(tmp_path):
    def write(text, name="diagram.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("text", [SYSTEM, EDGES])
def test_json_has_the_promised_keys(run, write, text):
    found = run("rbd", write(text), "--time", 1000, "--json").json
    both_fail = (1 - math.exp(-0.1)) * (1 - math.exp(-((500 / 9000) ** 1.5)))
    assert found["reliability"] == pytest.approx(0.99 * (1 - both_fail), rel=1e-12)
    assert found["availability"] == pytest.approx(0.99 * 10_000 / 10_008, rel=1e-12)
    assert 0.99 * 18_000 * math.gamma(5 / 3) < found["mttf"] < 26_250
    assert [cut["blocks"] for cut in found["cut_sets"]] == [["valve"], ["pump_a", "pump_b"]]
    assert found["warnings"] == []


def test_what_is_not_defined_is_null(run, examples):
    found = run("rbd", examples / "bridge.yaml", "--json").json
    assert (found["mttf"], found["availability"], found["time"]) == (None, None, None)
    assert found["reliability"] == pytest.approx(0.966935)


def test_a_plant_that_is_often_repaired_is_ranked_by_downtime(run, write):
    text = "blocks: {often: {mttf: 100, mttr: 1}, long: {mttf: 900, mttr: 100}}\nsystem: series"
    out = run("rbd", write(text)).out
    assert "is up 89.1% of the time" in out
    assert "By downtime, the bottleneck is 'long'" in out
    assert "The bottleneck is 'often'" in run("rbd", write(text), "--time", 8).out


def test_a_markov_model_is_sent_to_its_own_command(run, examples):
    assert "bbnrel markov" in run("rbd", examples / "compressor.yaml").err


def test_measured_blocks_give_the_product_of_their_availabilities(run, examples, tmp_path):
    measured = run("mtbf", examples / "downtime.csv", "-o", tmp_path / "blocks.yaml", "--json")
    expected = math.prod(asset["availability"] for asset in measured.json["assets"])
    assert analyze(tmp_path / "blocks.yaml").availability == pytest.approx(expected)


def test_more_nines_than_a_double_holds(write):
    text = "blocks: {a: {reliability: 0.999999999999999999}}\nsystem: a"
    assert analyze(write(text)).unreliability == 1e-18


def test_the_stored_file_still_opens_and_can_be_written(write):
    result = analyze(STORED / "diagram.yaml")
    vote = 1 - (1 - math.exp(-1)) ** 2 * 0.5 * 0.25
    either = 1 - 0.01 * (1 - math.exp(-0.25))
    expected = 0.5887963912095 * 0.999**2 * math.exp(-0.02) * either * vote
    assert (result.reliability, result.warnings) == (pytest.approx(expected, rel=1e-12), ())
    assert read_diagram(write(to_yaml(result.diagram).decode())) == result.diagram


def test_blocks_from_another_diagram_need_not_all_be_used(write):
    write(SYSTEM, "measured.yaml")
    result = analyze(write("blocks_from: measured.yaml\nsystem: valve"))
    assert (result.reliability, result.warnings) == (0.99, ())


@pytest.mark.parametrize(
    ("other", "own", "message"),
    [
        (SYSTEM, "blocks: {valve: {rate: 1}}", "'valve' is also defined in .*other.yaml, line 2"),
        ("blocks_from: diagram.yaml", "", "yet another file"),
        (SYSTEM + "time_unit: days", "", "is in 'days'"),
        (SYSTEM.replace("0.99", "2"), "", "other.yaml, line 2: The reliability"),
    ],
)
def test_faults_between_files(write, other, own, message):
    write(other, "other.yaml")
    with pytest.raises(InputError, match=message):
        analyze(write(f"blocks_from: other.yaml\nsystem: valve\n{own}"))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (SYSTEM.replace("0.99", "1.2"), 2, "reliability of 'valve' cannot be 1.2"),
        (SYSTEM.replace("0.99", "0,99"), 2, "decimal point"),
        (SYSTEM.replace("0.99", "0.99, rate: 1"), 2, "both 'reliability' and 'rate'"),
        (SYSTEM.replace("0.99", "0.99, mttr: 1"), 2, "'mttr' has no effect"),
        (SYSTEM.replace("reliability: 0.99", "label: x"), 2, "does not say how it fails"),
        (SYSTEM.replace("1e-4", "-1e-4"), 3, "rate of 'pump_a' cannot be"),
        (SYSTEM.replace("mttr", "mtr"), 3, "Did you mean 'mttr'"),
        (SYSTEM.replace("mttr: 8", "quantity: 0"), 3, "quantity of 'pump_a' cannot be 0"),
        (SYSTEM.replace("0.5", "50"), 4, "write 95% as 0.95"),
        (SYSTEM.replace("1.5", "101"), 4, "from 0.1 to 100"),
        (SYSTEM.replace("  pump_a:", "  valve:"), 3, "'valve' is given twice"),
        (BLOCKS + "system:\n  series:\n    - valve\n    - pump_c", 8, "no block or group 'pump_c'"),
        (BLOCKS + "system: {at_least: 3, of: [valve, pump_a]}", 5, "At least 3 of 2"),
        (BLOCKS + "system: {at_least: 0, of: [valve]}", 5, "from 1 to 1"),
        (BLOCKS + "system: {at_least: 1.5, of: [valve]}", 5, "whole number"),
        (BLOCKS + "system: {at_least: 1}", 5, "'of' is missing"),
        (BLOCKS + "system: {paralel: [valve]}", 5, "Did you mean 'parallel'"),
        (BLOCKS + "system: {series: []}", 5, "empty"),
        (BLOCKS + "system: {series: valve}", 5, "should be a list"),
        (BLOCKS + "system: [valve, pump_a]", 5, "does not say how blocks are joined"),
        (BLOCKS + "system: {series: [valve], parallel: [pump_a]}", 5, "Nest one"),
        (BLOCKS, None, "system: series"),
        ("system: a", None, "no blocks"),
        (EDGES + "\nsystem: valve", 6, "both 'system' and 'edges'"),
        (BLOCKS + "edges: [[in, valve], [pump_a, out]]", 5, "No path leads from 'in' to 'out'"),
        (BLOCKS + "edges: []", 5, "No path"),
        (BLOCKS + "edges: [[in, out]]", 5, "no block"),
        (BLOCKS + "edges:\n- [in, valve]\n- [valve, outt]", 7, "'outt'"),
        (BLOCKS + "edges: [[in, valve, out]]", 5, r"not \[from, to\]"),
        (BLOCKS + "links: [[in, out]]", 5, r"not \[end, block, end\]"),
        (EDGES.replace("  valve:", "  in:"), 5, "an end of the graph"),
        (BLOCKS + "groups:\n  g: {series: [h]}\n  h: {parallel: [g]}\nsystem: g", 7, "itself"),
        (BLOCKS + "groups:\n  valve: {series: [pump_a]}\nsystem: valve", 6, "block and a group"),
        (BLOCKS + "system: {standby: [pump_a, pump_b], switch: 95}", 5, "'switch' cannot be 95"),
        (BLOCKS + "system: {standby: [pump_a, pump_a]}", 5, "both wait and run"),
        (BLOCKS + "system: {series: [pump_a, {standby: [pump_a, valve]}]}", 5, "wait and run"),
        (BLOCKS + "system: {series: [{standby: [pump_a, valve]}, pump_a]}", 5, "wait and run"),
        (BLOCKS + "system: {standby: [valve, {parallel: [pump_a]}]}", 5, "a series of blocks"),
        (BLOCKS + f"system: {{standby: [{'valve,' * 13}]}}", 5, "limited to 12"),
        (BLOCKS.replace("1.5", "21") + "system: {standby: [pump_a, pump_b]}", 5, "limited to 20"),
        (SYSTEM + "blocks_from: none.yaml", 7, "no file 'none.yaml'"),
        (SYSTEM + "time: -1", 7, "'time' cannot be"),
        (SYSTEM + "time_unit: days", None, "no mission time"),
    ],
)
def test_each_mistake_is_named_with_its_line(write, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        analyze(path := write(text))
    assert (caught.value.place.file, caught.value.place.line) == (str(path), line)


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ("system: {series: [valve, pump_a]}", "line 4: The system does not use 'pump_b'"),
        ("system: {parallel: [valve, pump_a, pump_b, pump_b]}", "the same block, not a copy"),
        ("links: [[in, valve, x], [x, pump_a, out], [y, pump_b, out]]", "becomes of 'pump_b'"),
    ],
)
def test_what_is_doubtful_earns_a_warning(write, system, message):
    (warning,) = analyze(write(BLOCKS + system)).warnings
    assert message in str(warning)


@pytest.mark.parametrize("flags", ["--time -1", "--paths 100001", "--model occurrence", "--top g"])
def test_a_flag_that_cannot_apply_is_refused(run, write, flags):
    outcome = run("rbd", write(SYSTEM), *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search("cannot be|no meaning", outcome.err)


def test_mutated_files_give_a_result_or_our_own_error(write, tmp_path):
    shutil.copy(STORED / "diagram-parts.csv", tmp_path)
    draws, solved = random.Random(7), 0
    odd = [
        "0",
        "1",
        "2",
        "1e30",
        "1e-30",
        "inf",
        "[]",
        "{}",
        "",
        "in",
        "out",
        "fan",
        "ring",
        "main",
    ]
    for _ in range(150):
        name = draws.choice(["diagram.yaml", "diagram.yaml", "diagram-parts.csv"])
        words = re.split(r"([\w.-]+)", (STORED / name).read_text("utf-8"))
        words[draws.randrange(1, len(words), 2)] = draws.choice(odd)
        shutil.copy(STORED / "diagram.yaml", tmp_path)
        write("".join(words), name)
        try:
            result = analyze(tmp_path / "diagram.yaml")
        except InputError:
            continue
        finally:
            shutil.copy(STORED / name, tmp_path)
        solved += 1
        assert result.reliability + result.unreliability == pytest.approx(1)
        assert result.mttf >= 0
    assert solved > 15


def test_a_parts_list_gives_a_prediction(run, examples):
    found = run("rbd", examples / "cabinet.csv", "--json").json
    rate = (4.2 + 2.5 + 6 * 1.8 * 0.4 + 12 * 0.6 + 2 * 9 * 0.6) * 1e-6
    assert (found["failure_rate"], found["mttf"]) == pytest.approx((rate, 1 / rate), rel=1e-11)
    assert found["warnings"] == []


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Failure rate", 2e-6),
        ("FIT", 2000),
        ("FIT (λ)", 2000),
        ("Failure rate / FIT", 2000),
        ("Failure rate（FPMH）", 2),
        ("Failure rate (λ)", 2e-6),
        ("λ [1/h]", 2e-6),
        ("Failure rate (per 10⁶ h)", 2),
        ("Failure rate, FPMH", 2),
        ("Failure rate per million hours", 2),
        ("MTBF (days)", 5e5 / 24),
    ],
)
def test_a_header_may_name_its_unit(header, value):
    parts = read_parts(pd.DataFrame({"Part": ["a"], header: [value], "Duty %": [50]}))
    assert analyze(parts).failure_rate == pytest.approx(1e-6, rel=1e-12)


def test_a_column_named_by_flag_keeps_its_unit():
    table = pd.DataFrame({"Part": ["a"], "Predicted per million hours": [2]})
    parts = read_parts(table, columns={"rate": "Predicted per million hours"})
    assert parts.blocks["a"].rate == pytest.approx(2e-6)


@pytest.mark.parametrize("cells", [("99", "50"), ("99%", "50%"), ("99%", "50")])
def test_per_cent_counts_once(write, cells):
    parts = read_parts(write("Part,Reliability (%)\na,{}\nb,{}".format(*cells), "parts.csv"))
    assert (analyze(parts).reliability, parts.warnings) == (pytest.approx(0.495), ())


def test_a_workbook_holds_formatted_per_cent_as_fractions(tmp_path):
    path = tmp_path / "parts.xlsx"
    pd.DataFrame({"Part": ["a", "b"], "Reliability (%)": [0.99, 0.5]}).to_excel(path, index=False)
    parts = read_parts(path)
    assert analyze(parts).reliability == pytest.approx(0.495)
    assert "cell B2: Under 'Reliability (%)', 0.99 and the like are read as 99%" in str(
        parts.warnings[0]
    )


def test_a_high_rate_with_no_unit_and_a_part_that_is_not_fitted_warn(write):
    parts = read_parts(write("Part,Qty,Failure rate\na,2,12.5\nb,0,", "parts.csv"))
    assert parts.blocks == {"a": Block(rate=12.5, quantity=2)}
    assert [warning.place[2:] for warning in parts.warnings] == [(2, 2), (3, 1)]


def test_a_deep_diagram_is_written_as_groups(write):
    system, expected = "b0", 0.9
    for level in range(1, 1200):
        system = (Series if level % 2 else Parallel)([f"b{level}", system])
        expected = 0.9 * expected if level % 2 else 1 - 0.1 * (1 - expected)
    diagram = BlockDiagram({f"b{level}": Block(0.9) for level in range(1200)}, system)
    again = read_diagram(write(to_yaml(diagram).decode()))
    assert analyze(again, cut_sets=0, paths=0).reliability == pytest.approx(expected, rel=1e-12)


def test_a_reliability_that_is_all_but_certain_is_one(write):
    blocks = "".join(f"  b{number}: {{rate: 1e-4}}\n" for number in range(60))
    names = ", ".join(f"b{number}" for number in range(60))
    result = analyze(write(f"blocks:\n{blocks}system: {{at_least: 30.0, of: [{names}]}}"), time=100)
    assert 0 < result.unreliability < 1e-40
    assert result.reliability == result.curve([100]).reliability[0] == 1


@pytest.mark.parametrize("law", ["reliability: 1", "unreliability: 0", "rate: 0"])
def test_a_node_that_cannot_fail_is_a_junction(write, law):
    blocks = f"blocks: {{a: {{reliability: 0.9}}, tee: {{{law}}}}}\n"
    result = analyze(write(blocks + "edges: [[in, a], [a, tee], [tee, out]]"))
    assert (result.reliability, result.blocks.name.tolist()) == (0.9, ["a"])


def test_totals_and_unread_columns_earn_warnings(write):
    parts = read_parts(write("Part;Rate (/h);How many\na;0,5;2\nTotal;1;\n", "parts.csv"))
    assert parts.blocks == {"a": Block(rate=0.5)}
    assert [warning.problem[:16] for warning in parts.warnings] == [
        "A line of totals",
        "The column 'How ",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Part,Rate (per km)\na,1", "line 1.*unit in the header"),
        ("Part,Rate (1e-3/h)\na,1", "line 1.*unit in the header"),
        ("Part,Rate\na,1\na,2", "line 3.*listed twice"),
        ("Part,Rate\n,1", "line 2.*no name"),
        ("Part,Rate\na,\nb,1", "line 2.*does not say how it fails"),
        ("Part,Rate,MTTF\na,1,2", "line 2.*both 'rate' and 'mttf'"),
        ("Part,Shape\na,1", "line 2.*a shape and a scale"),
        ("Part,Rate,Qty\na,1,1.5", "line 2.*whole number"),
        ("Part,Colour\na,red", "No column says how the parts fail"),
    ],
)
def test_each_mistake_in_a_parts_list(run, write, text, message):
    outcome = run("rbd", write(text, "parts.csv"))
    assert outcome.status == 2
    assert re.search(message, outcome.err)


@pytest.mark.parametrize("name", ["pumps.yaml", "bridge.yaml", "cabinet.csv", "fmea.csv"])
def test_the_summary_fits_a_screen(run, examples, name):
    lines = run("rbd", examples / name).out.splitlines()
    assert "reliability" in lines[0] and "bottleneck" in lines[1]
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80


def test_the_page_keeps_names_as_text(run, write, tmp_path):
    path = write(SYSTEM.replace("valve", "'<b>$x^$'"))
    assert run("rbd", path, "-o", tmp_path / "out.html").status == 0
    page = (tmp_path / "out.html").read_text("utf-8")
    assert "&lt;b&gt;$x^$" in page
    assert "<b>$" not in page


def wide():
    blocks = {str(index): Block(0.5) for index in range(100)}
    return BlockDiagram(blocks, Series(["0", Parallel(list(blocks)[1:])]))


@pytest.mark.parametrize(
    ("make", "texts"),
    [
        (lambda: read_diagram(STORED / "diagram.yaml"), {"main", "spare", "0.95", "graph of 2"}),
        (lambda: grid(2, 2, "links"), {"in", "out", "h0_0", "v0_1"}),
        (wide, {"88 more"}),
    ],
)
def test_the_drawing_shows_blocks_and_folds_the_rest(make, texts):
    from bbnrel.report.rbd.view import report
    from bbnrel.report.writers.pictures import draw

    drawn = draw(report(analyze(make())).figures[0]).axes[0]
    assert texts <= {text.get_text() for text in drawn.texts}
