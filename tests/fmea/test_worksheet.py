import pickle
from dataclasses import replace

import pytest

from bbnrel.errors import InputError, Place
from bbnrel.fmea import read_worksheet
from tests.fmea.sheets import BURR, PORE, read_csv, sheet, write_csv


def test_a_worksheet_shows_itself_briefly_and_pickles(tmp_path):
    worksheet = read_csv(tmp_path, sheet(BURR.replace("Burr", "<b>Burr"), PORE))
    assert repr(worksheet).endswith("fmea.csv': 2 rows on the scale 1-10>")
    assert "&lt;b&gt;Burr" in worksheet._repr_html_()
    assert ">108<" in worksheet._repr_html_()
    assert pickle.loads(pickle.dumps(worksheet)) == worksheet


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_saved_worksheet_reads_back_the_same(tmp_path, name):
    text = """
    Nr|Fehlerart|Ursache|B|A|E|Maßnahme|Kosten|Status|A neu|Measured rate|Linie
    7|Grat|Stumpf|4|4|3|=Schleifen|1,125.50|erledigt|2|0.5%|L1
    9|"|Lose|4|2,5|1|Klemmen|2.5|offen||12 ppm|L2
    """
    first = read_csv(tmp_path, text, scale="1-5", keep=["Linie"])
    first.save(tmp_path / name)
    again = read_worksheet(tmp_path / name, keep=["Linie"])
    assert again.scale == (1, 5)
    assert [row.done for row in again.rows] == [True, False]
    for one, other in zip(first.rows, again.rows, strict=True):
        assert replace(one, place=Place()) == replace(other, place=Place())


def test_saving_refuses_the_source_and_an_unknown_kind(tmp_path):
    path = write_csv(tmp_path / "fmea.csv", sheet(BURR))
    before = path.read_bytes()
    with pytest.raises(InputError):
        read_worksheet(path).save(path)
    assert path.read_bytes() == before
    with pytest.raises(InputError, match="xlsx"):
        read_worksheet(path).save(tmp_path / "fmea.pdf")


def test_saving_keeps_the_scales_the_kinds_of_control_and_the_owner(tmp_path):
    text = """
    System|Component|Mode|Severity (1-4)|Class|Current prevention|O (1-10)|Action|Owner and date
    Engine|Pump|Leak|4|CC|Torque check|7|New seal|Tooling 15.03.2027
    """
    first = read_csv(tmp_path, text)
    first.save(tmp_path / "out.xlsx")
    again = read_worksheet(tmp_path / "out.xlsx")
    assert again.scales == first.scales
    for name in ("location", "special", "controls", "prevention", "owner", "due"):
        assert getattr(again.rows[0], name) == getattr(first.rows[0], name) != ""
