"""The public surface, a line to each promise. `python -m tests.surface` records the new ones."""

import contextlib
import inspect
import io
import json
import re
import shlex
import tempfile
from importlib import import_module
from pathlib import Path

import pandas as pd
import typer

import bbnrel
from bbnrel import bbn, convert, fmea, fta, life, maintenance, markov, ratings, rbd, scenario
from bbnrel.cli.main import COMMANDS, REPORTING, application, main

ROOT = Path(__file__).parent.parent
PROMISED = ROOT / "tests" / "stored" / "surface.txt"
# With each command's own example, these bring out every JSON key.
RUNS = (
    "analyze hose.csv --model loss --safety-first --budget 5000",
    "diagnose hose.csv --seen braking --not-seen ferrule",
    "plan uncoded.csv",
    "plan filling.yaml --actions filling-actions.csv --budget 12000 --downtime-cost 400",
    "analyze fmea.xlsx --budget 5000 --stability --draws 20 --by 'Work Station' --max-rpn 180 "
    "--model occurrence --volume 60000 --failure-cost 400 --explain",
    "network coolant.yaml --given scrap=present --do pump_a=absent --explain --cpt scrap",
    "network coolant.yaml --learn shifts.csv --likelihood chatter=0.8:0.2 --sensitivity scrap "
    "--information tool --joint tool --cases shifts.csv --node tool",
    "fta press.yaml --cut-sets 2 --importance --curve 3 --samples 20",
    "rbd dairy.yaml",
    "maintain tasks.csv --start 2027-02-01 --crew Fitters=24 --crew Electricians=8",
    "life downtime.csv --by asset",
    "check review-spring.csv --today 2027-03-01 --rules rules.yaml",
    "life repairs.csv --repairable --time 100",
    "mtbf --hours 10000 --failures 7 --downtime 30",
    "forecast bearings.csv --horizon 1000",
    "spares spares.csv --fill-rate 0.9",
)
# The keys under these are names from the user's file.
BY_NAME = {"marginals", "marginals.*", "given", "do", "explanation.states", "importance"}
BY_NAME |= {"likelihood", "likelihood.*", "information", "joint[].states", "sensitivity[].parents"}
BY_NAME |= {"learning.numbers[].parents", "cases[].marginals", "cases[].marginals.*"}


def documented():
    """Each package on the API page, its names, and the members that the page gives for each."""
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for package, section in re.findall(r"^## `(\S+)`\n(.*?)(?=^## |\Z)", page, re.M | re.S):
        names = {}
        for first, rest in re.findall(r"^\| (`.*?) \|(.*)$", section, re.M):
            members = re.findall(r"`\.(\w+)", rest)
            names |= dict.fromkeys(re.findall(r"`(\w+)(\(?)", first), members)
        yield import_module(package), names


def arguments(name, function):
    given = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, p in enumerate(given):
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            yield f"{name}({'*' if p.kind == p.VAR_POSITIONAL else '**'})"
        elif not p.name.startswith("_") and p.name not in ("place", "warnings", "sources"):
            if p.kind != p.KEYWORD_ONLY:
                yield f"{name}({p.name} at {place})"
            yield f"{name}({p.name}{'' if p.default is p.empty else '='})"


def python_names():
    for package, names in documented():
        for (name, called), members in names.items():
            path, found = f"{package.__name__}.{name}", getattr(package, name)
            yield path
            if called or inspect.isfunction(found):
                yield from arguments(path, found)
            for member in members:
                if hasattr(found, member) or member in inspect.signature(found).parameters:
                    yield f"{path}.{member}"
                    if callable(method := getattr(found, member, None)):
                        yield from arguments(f"{path}.{member}", method)
                else:
                    raise AttributeError(f"The API page gives {path}.{member}, which is not there")


def flags():
    for name, command in typer.main.get_command(application(list(COMMANDS))).commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                if flag.startswith("-"):
                    yield f"flag {name} {flag}"
                    choices = getattr(parameter.type, "choices", ())
                    yield from (f"flag {name} {flag} {choice}" for choice in choices)


def keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if path in BY_NAME else key}".lstrip(".")
            yield inner
            yield from keys(item, inner)


def output(words):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        assert main([*words, "--json"]) in (0, 1), words
    return json.loads(out.getvalue())


def json_keys():
    examples = [import_module(f"bbnrel.cli.{name}").EXAMPLE.split(" ", 1)[1] for name in REPORTING]
    for line in (*examples, *RUNS):
        # Pages and pictures add time, and no keys.
        words = shlex.split(re.sub(r" -o \S+\.(html|png)", "", line))
        yield from (f"json {words[0]} {key}" for key in keys(output(words)))


def results():
    study = bbnrel.analyze("fmea.xlsx")
    yield from (study, study.what_if(["Poka-Yoke"]), study.stability(draws=20), study.diagnose())
    yield scenario.run_scenarios("scenarios.yaml")
    yield fmea.classify("uncoded.csv")
    yield bbnrel.check("review-spring.csv")
    yield bbnrel.compare("review-spring.csv", "review-autumn.csv")
    yield bbn.query("coolant.yaml", {"scrap": "present"}, explain=True)
    coolant = bbn.read_network("coolant.yaml")
    yield from (coolant.learn("shifts.csv"), coolant.sensitivity("scrap"))
    yield coolant.information("tool")
    yield fta.analyze("press.yaml", cut_sets=2, importance=True, curve=3, samples=20)
    yield rbd.analyze("pumps.yaml")
    yield markov.analyze("compressor.yaml", times=[24])
    yield life.analyze_life("bearings.csv", times=[100])
    yield life.analyze_life("repairs.csv", repairable=True)
    yield maintenance.analyze_log("downtime.csv")
    yield maintenance.plan_maintenance("wear-parts.csv")
    yield maintenance.forecast_failures("downtime.csv", horizon=2190)
    yield maintenance.forecast_failures("bearings.csv", horizon=1000)
    yield maintenance.plan_spares("spares.csv", budget=8000)
    yield from (ratings.concordance("scores.csv"), ratings.panel(["rankings.csv"]))
    yield from (ratings.rate("assembly.csv", tables="evidence.yaml"), ratings.kitting("parts.csv"))
    yield convert.update_occurrence("fmea.xlsx", "counts.csv")


def parts(value):
    """A table's columns, or the fields of a record that has no public class."""
    if isinstance(value, pd.DataFrame):
        return value.columns
    fields = getattr(value, "_fields", ()) or getattr(value, "__dataclass_fields__", ())
    return [field for field in fields if not field.startswith("_")]


def result_parts():
    members = {name: given for _, names in documented() for (name, _), given in names.items()}
    for result in results():
        kind = type(result).__name__
        for member in members[kind]:
            if type(value := getattr(result, member)).__name__ not in members:
                yield from (f"part {kind}.{member} {part}" for part in parts(value))


def surface():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        output(["example", "."])
        return {*python_names(), *flags(), *json_keys(), *result_parts()}


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    PROMISED.write_text("\n".join(sorted(promised() | surface())) + "\n", encoding="utf-8")
