"""`bbnrel markov` on files: good ones, stored ones, faulty ones and mutated ones."""

import math
import random
import re
from pathlib import Path

import pytest

from bbnrel.errors import InputError
from bbnrel.markov import MarkovModel, ProofTest, analyze, k_of_n, proof_tested

STORED = Path(__file__).parent.parent / "stored" / "v1"
UNIT = """up: [ok]
down: [failed]
transitions:
  - {from: ok, to: failed, rate: 1e-3}
  - {from: failed, to: ok, rate: 0.1}
"""


@pytest.fixture
def write(tmp_path):
    def write(text):
        path = tmp_path / "model.yaml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_json_has_the_promised_keys(run, write):
    found = run("markov", write(UNIT), "--time", 100, "--time", 10, "--json").json
    assert (found["availability"], found["mttf"]) == pytest.approx((0.990099009901, 1000))
    assert found["unavailability"] == pytest.approx(1 / 101)
    assert [moment["time"] for moment in found["at"]] == [100, 10]
    first = found["at"][0]
    assert (first["availability"], first["reliability"], first["mean_availability"]) == (
        pytest.approx((0.9900994166293, math.exp(-0.1), 0.9910792656803), rel=1e-12)
    )
    assert found["states"][0]["at"] == pytest.approx([0.9900994166293, 0.9937051384116])
    assert found["warnings"] == []


def test_an_infinite_mttf_is_null(run, write):
    found = run("markov", write(UNIT.replace("1e-3", "0")), "--json").json
    assert (found["mttf"], found["availability"], found["at"]) == (None, 1, [])
    assert "Nothing leads from the start to 'failed'" in found["warnings"][0]


def test_an_empty_key_is_an_empty_list(write):
    assert analyze(write("up: [ok]\ndown:\ntransitions:\n")).availability == 1


def test_each_command_points_to_the_other(run, examples):
    assert "Run `bbnrel rbd`" in run("markov", examples / "pumps.yaml").err
    assert "Run `bbnrel markov`" in run("rbd", examples / "trip.yaml").err


def test_states_keep_their_spelling(write):
    text = UNIT.replace("ok", "no").replace("failed", "1e1")
    assert list(analyze(write(text)).states.name) == ["no", "1e1"]


def test_a_repeated_transition_adds_up_with_a_warning(write):
    result = analyze(write(UNIT + "  - {from: ok, to: failed, rate: 1e-3}\n"))
    assert result.mttf == pytest.approx(500)
    assert result.warnings[0].place.line == 6


def test_stored_files_still_open():
    result = analyze(STORED / "markov.yaml", times=100)
    assert (result.mttf, result.at.availability[0]) == pytest.approx((750, 0.75 * math.exp(-0.1)))
    assert result.model.time_unit == "days"
    assert analyze(STORED / "markov-k-of-n.yaml").mttf == pytest.approx(51_500)
    assert analyze(STORED / "markov-standby.yaml").mttf == pytest.approx(51_500)
    assert analyze(STORED / "markov-proof-tested.yaml").pfd_avg == pytest.approx(1 / 101)


@pytest.mark.parametrize("name", ["markov.yaml", "markov-standby.yaml", "markov-proof-tested.yaml"])
def test_a_written_model_gives_the_same_figures(run, tmp_path, name):
    first = run("markov", STORED / name, "--time", 250, "-o", tmp_path / "out.yaml", "--json").json
    second = run("markov", tmp_path / "out.yaml", "--time", 250, "--json").json
    assert {**second, "warnings": []} == first


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (UNIT.replace("to: failed", "to: faild"), 4, "'faild' is listed neither.*mean 'failed'"),
        (UNIT.replace("[failed]", "[failed, ok]"), 2, "'ok' is up and down"),
        (UNIT.replace("[ok]", "[ok, ok]"), 1, "listed twice"),
        (UNIT.replace("[ok]", "[]"), 1, "No state is up"),
        (UNIT.replace("0.1", "-0.1"), 5, "cannot be -0.1"),
        (UNIT.replace("0.1", "1e40"), 5, "cannot be 1e\\+40"),
        (UNIT.replace("0.1", "nan"), 5, "'rate' cannot be 'nan'"),
        (UNIT.replace("0.1", "0,1"), 5, "decimal point"),
        (UNIT.replace(", rate: 0.1", ""), 5, "either a 'rate' or a 'mean_time'"),
        (UNIT.replace("0.1", "0.1, mean_time: 3"), 5, "either a 'rate' or a 'mean_time'"),
        (UNIT.replace("rate: 0.1", "mean_time: 0"), 5, "'mean_time' cannot be '0'"),
        (UNIT.replace("to: ok", "to: failed"), 5, "to itself"),
        (UNIT.replace("rate: 0.1", "rat: 0.1"), 5, "Did you mean 'rate'"),
        (UNIT.replace("down: [failed]\n", ""), None, "'down' is missing"),
        (UNIT + "start: new", 6, "'new' is listed neither"),
        (UNIT + "start: {ok: 0.5, failed: 0.4}", 6, "add up to 0.9"),
        (UNIT + "start: {ok: 1.5, failed: -0.5}", 6, "from 0 to 1"),
        (UNIT + "proof_test: {interval: 0, restores: {failed: ok}}", 6, "interval cannot be 0"),
        (UNIT + "proof_test: {interval: 9, restores: {hidden: ok}}", 6, "'hidden' is listed"),
        (UNIT + "k_of_n: {n: 2, rate: 1}", 1, "builds the whole model"),
        ("k_of_n:\n  n: 2\n  k: 3\n  rate: 1", 3, "only 2 units"),
        ("k_of_n: {n: 2, rate: 1, beta: 10}", 1, "'beta' cannot be 10"),
        ("k_of_n: {n: 2, rate: 1, crews: 1}", 1, "Add 'mttr'"),
        ("k_of_n: {n: 50001, rate: 1}", 1, "from 1 to 50000"),
        ("standby: {n: 2, rate: 1, switch: 95}", 1, "'switch' cannot be 95"),
        ("proof_tested: {n: 41, rate: 1, interval: 1}", 1, "from 1 to 40"),
        ("proof_tested: {n: 2, rate: 1, interval: 1, detected_rate: 1}", 1, "Add 'mttr'"),
    ],
)
def test_each_mistake_is_named_with_its_line(write, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        analyze(path := write(text))
    assert (caught.value.place.file, caught.value.place.line) == (str(path), line)


@pytest.mark.parametrize("flags", ["--time -1", "--time nan", "--time 5 --mean-from 6"])
def test_a_bad_time_is_refused(run, write, flags):
    outcome = run("markov", write(UNIT), *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert "time" in outcome.err


def test_the_limits_on_states():
    with pytest.raises(InputError, match="200,000 states"):
        analyze(MarkovModel(list(map(str, range(200_001))), [], []))
    with pytest.raises(InputError, match="1,000 states"):
        analyze(MarkovModel(list(map(str, range(1001))), [], [], proof_test=ProofTest(1, {})))


def test_mutated_files_give_a_result_or_our_own_error(write):
    draws, solved = random.Random(8), 0
    sources = [path.read_text("utf-8") for path in sorted(STORED.glob("markov*.yaml"))]
    odd = ["0", "1", "3", "-1", "1e30", "1e-30", "1e-320", "inf", "[]", "{}", "", "ok", "hidden"]
    for _ in range(150):
        words = re.split(r"([\w.-]+)", draws.choice(sources))
        words[draws.randrange(1, len(words), 2)] = draws.choice(odd)
        try:
            result = analyze(write("".join(words)), times=[250])
        except InputError:
            continue
        solved += 1
        assert result.availability + result.unavailability == pytest.approx(1)
        assert result.mttf >= 0
        assert 0 <= result.at.reliability[0] <= result.at.availability[0] + 1e-12
    assert solved > 15


@pytest.mark.parametrize("name", ["compressor.yaml", "trip.yaml"])
def test_the_summary_fits_a_screen(run, examples, name):
    lines = run("markov", examples / name, "--time", 8760).out.splitlines()
    assert re.search(r"up 99\.48% of the time|PFDavg is 0\.001222.*SIL 2", lines[0])
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80


def test_the_page_keeps_names_as_text(run, write, tmp_path):
    path = write(UNIT.replace("failed", "'<b>$x^$'"))
    assert run("markov", path, "-o", tmp_path / "out.html").status == 0
    page = (tmp_path / "out.html").read_text("utf-8")
    assert "&lt;b&gt;$x^$" in page
    assert "<b>$" not in page


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (k_of_n(20, 30, 1e-3, mttr=5), "Of 31 states"),
        (proof_tested(1, 2, 1e-5, 100), "test"),
        (MarkovModel(["alone"], [], []), "alone"),
    ],
)
def test_every_figure_draws(model, words):
    from bbnrel.report.markov.view import report
    from bbnrel.report.writers.pictures import draw

    diagram, *curves = (draw(figure).axes[0] for figure in report(analyze(model)).figures)
    assert any(words in " ".join(text.get_text().split()) for text in diagram.texts)
    assert all(ax.lines and ax.get_xlim()[1] > 0 for ax in curves)
