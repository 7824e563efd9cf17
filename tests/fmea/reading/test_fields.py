"""A row's other fields, the reader's options, and its errors."""

import math

import pandas as pd
import pytest

from bbnrel.errors import InputError
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.reading.progress import is_done
from tests.fmea.sheets import (
    BURR,
    HEADER,
    ratings,
    read_csv,
    said,
    sheet,
    write_xlsx,
)


def test_status_goes_before_action_taken(tmp_path):
    text = """
    Mode|S|O|D|Action|Action taken|Status
    A|7|4|3|Regrind||Done
    B|7|4|3|Regrind|Ordered|In progress
    C|7|4|3|Regrind|Reground|
    D|7|4|3|Regrind|None|
    E|7|4|3|||Closed
    """
    assert [r.done for r in read_csv(tmp_path, text).rows] == [True, False, True, False, False]


@pytest.mark.parametrize(
    ("done", "open_"),
    [
        ("Completed", "Not completed"),
        ("Implemented", "To be implemented"),
        ("100%", "80 % done"),
        ("✅", "Incomplete"),
        ("erledigt", "nicht erledigt"),
        ("Terminée", "En cours"),
        ("Cerrado", "Pendiente"),
        ("Completato", "Non completato"),
        ("Concluído", "Não concluído"),
        ("Выполнено", "Не выполнено"),
        ("已完成", "未完成"),
        ("完了", "未完了"),
        ("완료", "미완료"),
    ],
)
def test_words_for_done(done, open_):
    assert (is_done(done), is_done(open_)) == (True, False)


def test_a_deadline_is_not_done():
    assert not is_done("Complete by May")
    assert is_done("Completed by QA")


@pytest.mark.parametrize(
    "taken",
    [
        *("Not started, waiting for a quote", "planned for week 12", "Planned", "planned Q3 2025"),
        *("Waiting", "Guide not yet fitted", "Sensor has not been installed", "To be fitted"),
        *("Started", "Work not started", "Due 12/2025", "None - risk accepted"),
        *("On hold", "50%", "80% complete", "Awaiting parts", "Nutrunner being installed"),
        *("Nicht begonnen", "geplant KW 12", "wartet auf Angebot", "Sensor noch nicht eingebaut"),
        *("Pas commencé", "En attente du devis", "Prévu", "No iniciado", "Planificado"),
        *("Non iniziato", "In attesa di offerta", "Não iniciado", "Aguardando orçamento"),
        *("Не начато", "Запланировано", "未开始", "等待报价", "未着手", "4月に実施予定", "미착수"),
        *("Nog niet gestart", "Nie rozpoczęto", "Başlamadı", "Belum dimulai"),
    ],
)
def test_an_action_taken_that_says_it_is_open_is_not_done(tmp_path, taken):
    worksheet = read_csv(tmp_path, f"Mode|S|O|D|Action|Action taken\nA|7|4|3|Guide|{taken}")
    assert (worksheet.rows[0].done, said(worksheet)) == (False, "")


@pytest.mark.parametrize(
    "taken",
    [
        *("Guide fitted on 3 March", "Added to planned maintenance", "100% inspection"),
        *("Sensor fitted so that the door does not open", "New jig", "20% sample checked"),
        *("Fitted, no faults since", "Sensor wie geplant eingebaut", "已按计划完成"),
    ],
)
def test_any_other_action_taken_is_done(tmp_path, taken):
    worksheet = read_csv(tmp_path, f"Mode|S|O|D|Action|Action taken\nA|7|4|3|Guide|{taken}")
    assert (worksheet.rows[0].done, said(worksheet)) == (True, "")


@pytest.mark.parametrize("taken", ["Sensor installed, training pending", "Nutrunner ordered"])
def test_an_action_taken_that_leaves_doubt_is_open_with_a_warning(tmp_path, taken):
    worksheet = read_csv(tmp_path, f"Mode|S|O|D|Action|Action taken\nA|7|4|3|Guide|{taken}")
    assert not worksheet.rows[0].done
    assert f"(cell F2): The action taken '{taken}' may not be finished" in said(worksheet)


def test_cost_measured_rate_deviations_and_codes(tmp_path):
    text = """
    Mode|S|O|D|Cost|Measured rate|Severity SD|Failure class|Cause code
    Burr|7|4|3|€2.500|0,5 %|0,4|3 Personnel error|3B Inattention
    Pore|9|2|6|ask|7|||
    """
    worksheet = read_csv(tmp_path, text)
    burr, pore = worksheet.rows
    assert (burr.cost, burr.rate, burr.sd.severity) == (2500, 0.005, 0.4)
    assert math.isnan(burr.sd.detection)
    assert (burr.failure_class, burr.code) == ("3 Personnel error", "3B Inattention")
    assert (pore.cost, pore.rate, pore.sd, pore.code, pore.failure_class) == (None,) * 3 + ("",) * 2
    assert "(cell E3): The cost 'ask'" in said(worksheet)
    assert "(cell F3): The measured rate '7'" in said(worksheet)


def test_a_rate_takes_its_unit_from_the_header(tmp_path):
    worksheet = read_csv(tmp_path, "Mode|S|O|D|Measured rate (ppm)\nBurr|7|4|3|250")
    assert worksheet.rows[0].rate == 250e-6


def test_row_ids_are_unique(tmp_path):
    text = "ID|Mode|S|O|D\n7|A|7|4|3\n8|B|7|4|3\n8|C|7|4|3\n|D|7|4|3"
    ids = [row.id for row in read_csv(tmp_path, text).rows]
    assert ids == ["7", "8 (line 3)", "8 (line 4)", "line 5"]


def test_a_process_number_is_not_a_row_id(tmp_path):
    text = "Process no.|Mode|S|O|D\n10|A|7|4|3\n10|B|7|4|3"
    assert [row.id for row in read_csv(tmp_path, text).rows] == ["2", "3"]


def test_kept_columns(tmp_path):
    text = "Route|Step|Mode|S|O|D|Shift\nNorth|Press|Burr|7|4|3|Day\n|Weld|Pore|9|2|6|"
    worksheet = read_csv(tmp_path, text, keep=["route", "Shift", "step"])
    assert worksheet.rows[1].extra == {"route": "North", "Shift": "", "step": "Weld"}
    with pytest.raises(InputError, match=r"no column 'Station'\. The headers are: A 'Route'"):
        read_csv(tmp_path, text, keep=["Station"])


@pytest.mark.parametrize("header", [HEADER, "Step|Failure mode|Effect|Owner|Cause"])
def test_rows_that_are_not_yet_rated(tmp_path, header):
    text = f"{header}\nPress|Burr|Cut hand||Blunt die\n||||Thick stock\n|Dent|Looks"
    worksheet = read_csv(tmp_path, text, unrated=True)
    assert [(row.mode, row.rated) for row in worksheet.rows] == [
        ("Burr", False),
        ("Burr", False),
        ("Dent", False),
    ]
    assert said(worksheet) == ""


def test_a_dataframe():
    frame = pd.DataFrame({"Mode": ["Burr", None], "S": [7, None], "O": [4, 2], "D": ["3", "5"]})
    assert ratings(read_worksheet(frame)) == [(7, 4, 3), (7, 2, 5)]


def test_the_cells_of_the_book_are_left_as_they_are(tmp_path):
    worksheet = read_worksheet(write_xlsx(tmp_path / "a.xlsx", sheet(BURR, "^|^|^|^|Cold|2|Eye|5")))
    assert worksheet._book.grids[0].rows[2][:4] == [""] * 4


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Name|Price|Stock\nBolt|2|40", {}, "No FMEA is found.*A 'Name', B 'Price'"),
        ("a|b|c|d|e\n1|2|3|4|5\n4|5|6|7|8", {}, "No FMEA is found"),
        ("7|4|3\n9|2|6", {}, "No FMEA is found"),
        ("Mode|Cause|Ouch|O|D\nBurr|Die|7|4|3", {}, "for severity.*C 'Ouch'.*columns={'severity'"),
        (
            "Mode|Severity|Occurrence\nBurr|Nasty|Low",
            {},
            "'Severity' is in words that are not known: 'Nasty'",
        ),
        (HEADER, {}, "No row is rated.*blank template"),
        (sheet("Press|Burr|Cut hand||Blunt die"), {}, r"cell D2\): No row is rated"),
        (sheet("Press|Burr|Cut hand|7|Blunt die|4"), {}, "columns={'detection': 'none'}"),
        (sheet(BURR), {"columns": {"severity": "Harm"}}, "no column 'Harm'. The headers are"),
        (sheet(BURR), {"columns": {"severety": "S"}}, "Did you mean 'severity'"),
        (sheet(BURR), {"scale": "5-5"}, "scale= cannot read '5-5'"),
    ],
)
def test_bad_input(tmp_path, text, options, words):
    with pytest.raises(InputError, match=words):
        read_csv(tmp_path, text, **options)


@pytest.mark.parametrize(
    "taken",
    [
        *("Parked", "Looking into it", "Hasn't been done", "Didn't happen", "Won't fix", "?"),
        *("Should be fitted in May", "Almost finished", "Supplier contacted, no reply yet"),
        *("Drawing updated but not released", "Wird geprüft", "Será instalado", "正在评估"),
    ],
)
def test_an_open_action_in_everyday_words_is_not_done(tmp_path, taken):
    worksheet = read_csv(tmp_path, f"Mode|S|O|D|Action|Action taken\nA|7|4|3|Guide|{taken}")
    assert not worksheet.rows[0].done


def test_a_status_that_falls_short_of_done_is_open():
    short = ("Nearly done", "Never done", "Isn't done", "Done?", "To complete", "Casi terminado")
    assert not any(map(is_done, short))
    assert all(map(is_done, ("100.0%", "Completed by the target date", "Done as expected")))


def test_an_action_taken_in_unknown_words_is_named_in_the_report(tmp_path, run):
    path = tmp_path / "fmea.csv"
    path.write_text("Mode,S,O,D,Action taken\nA,7,4,3,Guide fitted\nB,7,4,3,Mothballed\n")
    outcome = run("analyze", path, "--model", "occurrence", "--strict")
    shown = " ".join(outcome.out.split())
    assert outcome.status == 0
    assert "(cell E3): An action taken does not say whether it is finished" in shown
