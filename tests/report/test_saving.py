"""`bbnrel.report` as a script uses it, on the result of every command."""

import inspect
import pkgutil
import shutil
from importlib import import_module

import openpyxl
import pytest

import bbnrel
from bbnrel import (
    bbn,
    convert,
    fmea,
    fta,
    life,
    maintenance,
    markov,
    ratings,
    rbd,
    report,
    scenario,
)
from bbnrel.report.saving import VIEWS
from bbnrel.report.study import page as study_page
from bbnrel.report.writers import html as page

# Each result's example file, and how a script gets it.
RESULTS = {
    "Advice": ("hose.csv", bbnrel.plan),
    "Study": ("fmea.csv", bbnrel.analyze),
    "Audit": ("review-spring.csv", bbnrel.check),
    "Review": ("review-autumn.csv", lambda path: bbnrel.compare("review-spring.csv", path)),
    "ChainDiagnosis": (
        "hose.csv",
        lambda path: bbnrel.analyze(path).diagnose(seen="Loss of braking"),
    ),
    "Register": ("actions.csv", bbnrel.read_register),
    "Classification": ("uncoded.csv", fmea.classify),
    "Concordance": ("scores.csv", ratings.concordance),
    "Diagnosis": ("fmea.csv", lambda path: bbnrel.analyze(path).diagnose()),
    "TreeAnalysis": ("press.yaml", fta.analyze),
    "Kitting": ("parts.csv", ratings.kitting),
    "Life": ("bearings.csv", life.analyze_life),
    "MaintenancePlan": ("wear-parts.csv", maintenance.plan_maintenance),
    "Forecast": ("downtime.csv", lambda path: maintenance.forecast_failures(path, horizon=2190)),
    "Spares": ("spares.csv", maintenance.plan_spares),
    "MarkovResult": ("compressor.yaml", markov.analyze),
    "Mtbf": ("downtime.csv", maintenance.analyze_log),
    "Posterior": ("coolant.yaml", bbn.query),
    "CasePosteriors": (
        "shifts.csv",
        lambda path: bbn.read_network("coolant.yaml").query_cases(path),
    ),
    "Learning": ("shifts.csv", lambda path: bbn.read_network("coolant.yaml").learn(path)),
    "Information": ("coolant.yaml", lambda path: bbn.read_network(path).information("tool")),
    "Joint": ("coolant.yaml", lambda path: bbn.read_network(path).joint(["tool", "heat"])),
    "Sensitivity": ("coolant.yaml", lambda path: bbn.read_network(path).sensitivity("scrap")),
    "Panel": ("rankings.csv", ratings.panel),
    "Rated": ("assembly.csv", lambda path: ratings.rate(path, tables="evidence.yaml")),
    "DiagramResult": ("pumps.yaml", rbd.analyze),
    "Comparison": ("scenarios.yaml", scenario.run_scenarios),
    "OccurrenceUpdate": ("fmea.csv", lambda path: convert.update_occurrence(path, "counts.csv")),
}


@pytest.fixture
def folder(examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("kind", sorted(VIEWS))
def test_every_result_is_saved_with_its_input_named_and_never_over_it(kind, folder, monkeypatch):
    # The figures have tests of their own, and would take a minute here.
    for module in (study_page, page):
        monkeypatch.setattr(module, "pictures", lambda figures: [])
    name, run = RESULTS[kind]
    result = run(name)
    report.save(result, "out.html")
    assert f"<dt>{name}</dt><dd>SHA-256" in (folder / "out.html").read_text("utf-8")
    with pytest.raises(bbnrel.InputError):
        report.save(result, name)


def test_the_workbook_of_a_study_has_its_sheets_and_charts(folder):
    report.save(bbnrel.analyze("fmea.csv", budget=5000, draws=50), "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    wanted = {"Summary", "Actions", "Plan", "Plans", "Causes", "Rows", "Stability", "Warnings"}
    assert wanted <= set(book.sheetnames)
    best = dict(zip(*list(book["Actions"].values)[:2], strict=True))
    assert (best["Action"], best["After"]) == ("Poka-Yoke", pytest.approx(0.1215718, abs=1e-7))
    assert len(book["Summary"]._charts) >= 3


def test_what_is_no_whole_result_is_refused(tmp_path):
    with pytest.raises(TypeError, match="A dict has no report"):
        report.save({}, tmp_path / "out.html")


def test_every_plot_is_public_and_takes_an_optional_axes():
    found = pkgutil.walk_packages(report.__path__, "bbnrel.report.")
    modules = [module.name for module in found if "plots" in module.name.split(".")]
    names = {name for module in modules for name in vars(import_module(module))}
    plots = {name for name in names if name.startswith("plot_")}
    assert plots == set(report.__all__) - {"save"}
    for name in plots:
        plot = getattr(report, name)
        assert inspect.signature(plot).parameters["ax"].default is None and plot.__doc__


def test_swapped_arguments_are_named(examples):
    with pytest.raises(TypeError, match=r"as in save\(result, path\), not str"):
        bbnrel.report.save("plan.html", bbnrel.plan(examples / "hose.csv"))
