import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import bbnrel
from bbnrel import classifiers, locales
from bbnrel.tables.headers.texts import key
from bbnrel.tables.table import read_table, table_fields

FILES = sorted(locales.FOLDER.glob("*.toml"))
TABLES = ("catalogue", "counts", "costs", "life", "parts", "kitting", "log", "spares")
WORKSHEET = pd.DataFrame(
    {"No": [1, 2], "Cause": ["Worn tool", "Loose clamp"], "S": [6, 5], "O": [6, 4], "D": [5, 3]}
)


def lists(path):
    """A file's lists by section, parsed whole and not as the loader does."""
    found = {}

    def walk(name, table):
        for kind, entry in table.items():
            if isinstance(entry, dict):
                walk(f"{name}.{kind}".lstrip("."), entry)
            else:
                text = entry if isinstance(entry, str) else "|".join(entry)
                found[name, kind] = {t.strip() for t in text.replace("\n", "|").split("|")} - {""}

    walk("", tomllib.loads(path.read_text(encoding="utf-8")))
    return found


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_term_is_loaded_and_every_list_is_one_of_english(path):
    english = lists(locales.FOLDER / "en.toml")
    for place, terms in lists(path).items():
        assert place in english
        assert {term for term in terms if term[0] != "@"} <= set(locales.terms(*place))


def test_a_reference_stands_for_a_list_in_all_languages():
    assert {"yes", "ja", "是", "x"} <= set(locales.terms("log.words", "affirmative"))


def test_a_first_rank_of_any_language_goes_before_the_second_of_english():
    dates = locales.terms("log.headers", "date")
    assert dates.index("date de debut") < dates.index("date") < dates.index("timestamp")


@pytest.mark.parametrize("table", TABLES)
def test_no_header_names_two_fields_of_a_table(table):
    owners = {}
    for name, field in table_fields(table).items():
        for header in field.names:
            assert owners.setdefault(key(header), name) == name, header


@pytest.mark.parametrize(
    "headers",
    [
        "Maßnahme|Zeile|Wirksamkeit|Kosten",
        "Empfohlene Abstellmaßnahme|Zeile|Wirksamkeit|Maßnahmenkosten",
        "Recommended actions|Row|Efficiency|Action cost",
        "Action recommandée|Ligne|Efficacité|Coût",
        "Acción|Fila|Eficacia|Coste",
        "Azione|Riga|Efficacia|Costo",
        "Ação|Linha|Eficácia|Custo",
        "Мероприятие|Строка|Эффективность|Стоимость",
        "措施|行号|有效性|成本",
        "対策|行番号|有効性|費用",
        "조치|행|효과|비용",
        "Maatregel|Rij|Effectiviteit|Kosten",
        "Działanie|Wiersz|Skuteczność|Koszt",
        "Önlem|Satır|Etkinlik|Maliyet",
        "Tindakan|Baris|Efektivitas|Biaya",
    ],
)
def test_a_catalogue_in_each_language(headers):
    catalogue = pd.DataFrame([["Guard", 1, 0.5, 900]], columns=headers.split("|"))
    study = bbnrel.analyze(WORKSHEET, actions=catalogue)
    assert study.actions["cost"].tolist() == [900]
    assert not [w for w in study.warnings if "column" in w.problem]


def catalogue_columns(*headers):
    frame = pd.DataFrame([["1"] * len(headers)], columns=headers)
    return dict(read_table(frame, table_fields("catalogue", required=["action"])).columns)


def test_a_catalogue_takes_the_revised_rating_and_never_the_current_one():
    assert catalogue_columns("Maßnahme", "Auftreten", "Auftreten neu")["occurrence"] == 2
    assert "occurrence" not in catalogue_columns("Action", "Current occurrence")
    assert "cost" not in catalogue_columns("Action", "Cost of failure")


FINNISH = """
[worksheet.headers]
severity = 'vakavuus'
occurrence = 'esiintyvyys'
detection = 'havaittavuus'
cause = 'syy'
[catalogue.headers]
action = 'toimenpide'
row = 'rivi'
efficiency = 'tehokkuus'
cost = 'kustannus'
[log.headers]
asset = 'laite'
start = 'alkoi'
duration = 'kesto'
[calendar.months]
march = 'maaliskuuta'
[calendar.units]
hour = 'tuntia'
"""
SCRIPT = """
import pathlib, pandas as pd, bbnrel, bbnrel.classifiers, bbnrel.locales
bbnrel.locales.FOLDER = pathlib.Path("locales")
bbnrel.classifiers.__path__ = ["classifiers"]
sheet = pd.DataFrame({"Syy": ["Kulunut"], "Havaittavuus": [3], "Vakavuus": [8], "Esiintyvyys": [5]})
print(tuple(bbnrel.fmea.read_worksheet(sheet).rows[0].ratings))
print(bbnrel.fmea.classify(sheet).rows.iloc[0].to_json())
actions = pd.DataFrame({"Toimenpide": ["A"], "Rivi": [2], "Tehokkuus": [0.5], "Kustannus": [70]})
print(bbnrel.analyze(sheet, actions=actions).actions["cost"].tolist())
starts = [f"{day} maaliskuuta 2024 08:00" for day in (3, 9, 20)]
log = pd.DataFrame({"Laite": "P1", "Alkoi": starts, "Kesto": "2 tuntia"})
print(bbnrel.maintenance.analyze_log(log).assets["mttr"].tolist())
"""


def test_a_language_is_added_by_its_file_and_the_classifier_s_words(tmp_path):
    shutil.copytree(locales.FOLDER, tmp_path / "locales")
    shutil.copytree(Path(classifiers.__path__[0]), tmp_path / "classifiers")
    (tmp_path / "locales" / "fi.toml").write_text(FINNISH, encoding="utf-8")
    words = tmp_path / "classifiers" / "vocabulary" / "fi.yaml"
    words.write_text("topics:\n  wear: {strong: kulunut}\n", encoding="utf-8")
    command = [sys.executable, "-c", SCRIPT]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    ratings, coded, costs, mttr = done.stdout.splitlines()
    assert (ratings, costs, mttr) == ("(8.0, 5.0, 3.0)", "[70.0]", "[2.0]")
    english = pd.DataFrame({"Cause": ["Worn"], "S": [8], "O": [5], "D": [3]})
    code = bbnrel.fmea.classify(english).rows.iloc[0]["cause_code"]
    assert code
    assert f'"cause_code":"{code}"' in coded
