"""`bbnrel plan` and `bbnrel scenario` on system models, as a user runs them."""

import json
import re

import openpyxl
import pytest

import bbnrel
from bbnrel import bbn, fta, markov, rbd
from bbnrel.scenario import run_scenarios

HEADER = "Action,Cost,Target,Efficiency,Set,Copies,Group,Hours,Status\n"
ON_PLANT = "plan", "filling.yaml", "--actions"


def data(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def test_the_answer_is_in_hours_and_money(run, demo):
    found = run(*ON_PLANT, "filling-actions.csv", "--budget", 12000, "--downtime-cost", 400)
    text = " ".join(found.out.split())
    assert "downtime from 105 to 48.4 hours a year" in text
    assert "saves 22,600 a year, and pays back in 6 months" in text
    assert "A year is 8,760 operating hours" in text


@pytest.mark.parametrize("target", ["50h", "50 hours a year", "0.0057", "0.57%"])
def test_a_target_in_any_unit(run, demo, target):
    plan = data(run(*ON_PLANT, "filling-actions.csv", "--target", target, "--json"))["plan"]
    assert (plan["cost"], plan["gap"]) == (11000, 0)


def test_a_target_out_of_reach_is_answered_in_hours(run, demo):
    found = run(*ON_PLANT, "filling-actions.csv", "--target", "1h")
    assert "(1 and 5.753 hours a year)" in " ".join(found.err.split())


def test_trials_become_a_register_that_is_priced_and_planned_on(run, demo):
    assert run("plan", "filling.yaml", "-o", "todo.xlsx", "--strict").status == 0
    book = openpyxl.load_workbook("todo.xlsx")
    sheet = book.worksheets[0]
    headers = [cell.value for cell in sheet[1]]
    assert sheet.title == "Actions"
    assert {"Action", "Rows", "Cost", "Efficiency", "Owner", "Due", "Status"} <= set(headers)
    lines = [line for line in sheet.iter_rows(min_row=2) if line[0].value]
    assert len(lines) == 18
    for line in lines:
        line[headers.index("Cost")].value = {"Double pump": 7000}.get(line[0].value, 9000)
        line[headers.index("Owner")].value = "Maintenance"
    book.save("todo.xlsx")
    arguments = "--budget", 8000, "--strict", "--json"
    first = data(run(*ON_PLANT, "todo.xlsx", *arguments, "-o", "again.xlsx"))
    assert first["plan"]["actions"] == ["Double pump"]
    assert first["plan"]["after"] == pytest.approx(0.006064860886)
    assert data(run(*ON_PLANT, "again.xlsx", *arguments))["plan"] == first["plan"]
    assert run("plan", "filling.yaml", "-o", "todo.xlsx").status == 2


@pytest.mark.parametrize(
    ("model", "output", "solve"),
    [
        ("press.yaml", "better.yaml", lambda path: fta.analyze(path).probability),
        ("press.xml", "better.xml", lambda path: fta.analyze(path).probability),
        ("dairy.yaml", "better.yaml", lambda path: 1 - rbd.analyze(path).mean_output),
        ("compressor.yaml", "better.yaml", lambda path: markov.analyze(path).unavailability),
        (
            "coolant.yaml --top scrap",
            "better.xdsl",
            lambda path: bbn.query(path)["scrap"]["present"],
        ),
    ],
)
def test_the_improved_model_and_its_drawing(run, demo, model, output, solve):
    asked = "--max-actions", 2, "--json", "-o", output, "-o", "model.svg"
    plan = data(run("plan", *model.split(), *asked))["plan"]
    assert solve(output) == pytest.approx(plan["after"], rel=1e-9)
    assert "#1d7a5f" in (demo / "model.svg").read_text("utf-8")


def test_the_kind_is_told_by_content(run, demo):
    for name, objective in (("press.xml", "top probability"), ("filling.yaml", "unavailability")):
        (demo / "model.txt").write_text((demo / name).read_text("utf-8"), "utf-16")
        assert data(run("plan", "model.txt", "--json"))["objective"] == objective
    assert data(run("plan", "cabinet.csv", "--json"))["kind"] == "block diagram"


def test_a_catalogue_as_a_german_spreadsheet_saves_it(run, demo):
    text = (
        "Angebote 2027\n\nMaßnahme;Kosten;Ziel;Wirksamkeit;Werte\n"
        'Dichtung;2.500,00;PUMP;25 %;"MTTR = 4,5; mttf=1500"\nSumme;2.500,00;;;\n'
    )
    (demo / "a.csv").write_text(text, "cp1252")
    (action,) = data(run(*ON_PLANT, "a.csv", "--json"))["actions"]
    assert action["cost"] == 2500
    assert action["after"] == pytest.approx(1 - (1 - 0.01195775697) * 2012 / 2004.5)


def test_done_and_rejected_actions_and_a_further_limit(run, demo):
    lines = (
        "Second pump,7000,pump,,,2,,9,Done\nSecond boiler,1,boiler,,,2,,1,Rejected\n"
        'Spares,10,boiler,,mttr=12,,,8,\nHeads,10,"packer_1, packer_2",,mttr=4,,,3,\n'
    )
    (demo / "a.csv").write_text(HEADER + lines)
    found = data(run(*ON_PLANT, "a.csv", "--limit", "hours=5", "--json"))
    assert found["before"] == pytest.approx(0.006064860886)
    assert [action["name"] for action in found["actions"]] == ["Spares", "Heads"]
    assert found["plan"]["after"] == pytest.approx(0.005519468170)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A,1,pmup,50%", r"cell C2.*no block or group 'pmup'\. Did you mean 'pump'"),
        ("A,1,pump,,mtr=4", r"cell E2.*no key 'mtr' to set\. Did you mean 'mttr'"),
        ("A,1,pump,,mttr=-4", r"cell E2.*mttr of 'pump' cannot be -4"),
        ("A,1,pump,,mttr=2 days", r"cell E2.*'mttr=2 days' cannot be set"),
        ("A,1,pump,,mttr=1; mttr=2", r"cell E2.*set twice"),
        ("A,1,pump,,4", r"cell E2.*number with no key"),
        ("A,1,pump,,rate=1; mttf=2", r"cell E2.*both 'rate' and 'mttf'"),
        ("A,1,pump,,reliability=95", r"cell E2.*cannot be 95"),
        ("A,1,pump,,capacity=0.5", r"cell E2.*the diagram has none"),
        ("A,1,pump,150%", r"cell D2.*efficiency cannot be '150%'"),
        ("A,1,pump,,,1.5", r"cell F2.*cannot be 1.5 copies"),
        ("A,1,pump,,,0", r"cell F2.*cannot be 0 copies"),
        ("A,-1,pump,50%", r"cell B2.*cost cannot be -1"),
        ("A,1,,50%", r"cell C2.*has no target"),
        (",1,pump,50%", r"cell A2.*has no name"),
        ("A,1,crews,,,2", r"cell C2.*crews: 1"),
        ("A,1,pump,50%\nA,2,boiler,50%", r"cell B3.*another cost"),
        ("A,1,pump,50%,,,,long", r"cell H2.*'long'"),
        ("A,1,pump,50%,,,,1\nA,1,boiler,50%,,,,2", r"differ under 'Hours'"),
    ],
)
def test_a_faulty_line_is_refused_with_its_place(run, demo, line, message):
    (demo / "a.csv").write_text(f"{HEADER}{line}\n")
    found = run(*ON_PLANT, "a.csv", "--limit", "Hours=5")
    assert found.status == 2
    assert re.search(message, " ".join(found.err.split()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("filling.yaml --actions filling-actions.csv --limit Weight=1", "no column of amounts"),
        ("filling.yaml --actions filling-actions.csv --target 40", "as in 40h"),
        ("filling.yaml --top x", "--top does not apply to a block diagram"),
        ("filling.yaml --volume 5", "--volume does not apply"),
        ("filling.yaml -o better.yaml", "needs a plan"),
        ("hose.csv --downtime-cost 5", "--downtime-cost does not apply to a worksheet"),
        ("trip.yaml --downtime-cost 5", "the objective is PFDavg"),
        ("coolant.yaml", "which event is to be made rarer"),
        ("scenarios.yaml", "for `bbnrel scenario`"),
    ],
)
def test_a_request_that_does_not_fit_the_model(run, demo, arguments, message):
    found = run("plan", *arguments.split())
    assert found.status == 2
    assert message in " ".join(found.err.split())


@pytest.mark.parametrize("workers", [1, 2])
def test_scenarios_on_a_diagram(demo, workers):
    found = run_scenarios("filling-scenarios.yaml", workers=workers)
    figures = dict(zip(found.scenarios["name"], found.figures, strict=True))
    assert found.baseline == pytest.approx(0.01195775697)
    assert figures["second pump"] == pytest.approx(0.006064860886)
    assert figures["pump repair (pump mttr 6)"] == pytest.approx(0.009002496021)
    assert figures["pump repair (pump mttr 24)"] == pytest.approx(1 - 0.98804224303 * 2012 / 2024)
    assert figures["spending (budget 20000)"] == pytest.approx(0.002540495034)


@pytest.mark.parametrize("key", ["model", "worksheet"])
def test_scenarios_on_every_kind_of_object(key):
    tree = fta.FaultTree({"top": fta.Gate("or", ["a"])}, {"a": 0.2})
    models = {
        "a": [
            tree,
            bbn.Network([bbn.Node("a", 0.2)]),
            rbd.BlockDiagram({"a": rbd.Block(0.8)}, "a"),
        ],
        "k_of_n": [markov.k_of_n(1, 1, mttf=8, mttr=2)],
    }
    for target, alike in models.items():
        cases = [{"name": "more", "sweep": {"set": {"target": target, "copies": [1, 2, 3]}}}]
        for model in alike:
            found = run_scenarios({key: model, "scenarios": cases})
            assert found.figures == pytest.approx([0.2, 0.04, 0.008])


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("set: {target: pmup, mttr: 1}", "line 3.*Did you mean 'pump'"),
        ("set: {target: pump, mtr: 1}", "line 3.*Did you mean 'mttr'"),
        ("set: {target: pump, efficiency: 50}", "line 3.*cannot be 50"),
        ("set: {target: pump}", "line 3.*give the target a value"),
        ("revision: x.yaml", "line 3.*only a worksheet"),
    ],
)
def test_a_faulty_scenario(demo, case, message):
    (demo / "s.yaml").write_text(f"model: filling.yaml\nscenarios:\n- {{name: a, {case}}}\n")
    with pytest.raises(bbnrel.InputError, match=message):
        run_scenarios("s.yaml")


def test_files_stored_with_a_release_open(examples):
    stored = examples.parent / "tests" / "stored" / "v1.1"
    found = run_scenarios(stored / "system-scenarios.yaml")
    assert found.figures == pytest.approx([0.006064860886, 0.005519468170, 0.009002496021])
