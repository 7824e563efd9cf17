import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel import rbd
from bbnrel.convert import update_occurrence
from bbnrel.errors import InputError
from bbnrel.fmea import read_worksheet
from bbnrel.maintenance import plan_maintenance
from bbnrel.ratings import kitting, rate
from bbnrel.tables.table import Field, read_table
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.numbers import readings
from bbnrel.tables.values.units import header_share


def column(header, *cells):
    return read_table(pd.DataFrame({"Name": "x", header: list(cells)})).amounts(1)


HEADERS = {
    1: """Cost | Cost (€) | Cost 2024 | Cost in Kč | Cost (KRW) | T&M cost ($) | Price (€/m)
        Price (€/t) | Cost per 1000 units | Cost (€/1000 pcs) | Cost of line B | Custo (R$)
        Cost (kr) | Option B cost | 成本(元) | Cost incl. 19% VAT | Стоимость, руб.
        Cost at full RPM | Cost if it won't start""",
    1e3: """Cost (k€) | Cost [K$] | Cost ($k) | Cost in thousands | Kosten (TEUR) | Kosten T€
        Kosten in Tsd. EUR | cost_keur | Cost / kEUR | Cost ($000) | Cost (£'000s) | Cost (k)
        Cost (x1000) | Kosten (in 1.000 €) | Cost (10³ €) | Coût (milliers d'euros) | Kostnad (tkr)
        Coste (miles de €) | Custo (R$ mil) | Стоимость, тыс. руб. | Koszt (tys. zł) | 費用（千円）
        비용(천원) | Maliyet (bin TL) | Cost per unit (k€) | Costo (migliaia di euro)
        Cost (USD 000)""",
    1e4: "費用(万円) | 成本万元 | 成本（万美元） | 비용(만원)",
    1e5: "Cost (₹ lakh)",
    1e6: """Cost (M€) | Cost ($m) | Kosten (Mio. €) | Cost, millions | Cost (MSEK) | 費用(百万円)
        Biaya (juta Rp) | Cost (US$ MM) | Cost (USDm) | Coste (millones de euros)""",
}


@pytest.mark.parametrize("factor", HEADERS)
def test_a_header_multiplies_its_column(factor):
    headers = [text.strip() for text in HEADERS[factor].replace("\n", "|").split("|")]
    found = {header: column(header, "45").money()[0] for header in headers}
    assert found == dict.fromkeys(headers, 45 * factor)


def test_a_cell_has_its_own_multiplier():
    cells = {
        "45 k€": 45e3, "€45k": 45e3, "45K": 45e3, "45 TEUR": 45e3, "1,5 Mio. €": 1.5e6,
        "$1.2m": 1.2e6, "1.1M": 1.1e6, "3万円": 3e4, "45 тыс. руб.": 45e3, "Rs.500": 500,
        "$.50": 0.5, "CN¥ 70": 70, "12,- €": 12, "R$ 5": 5, "-€5": -5, "5 kr.": 5, "45 Kč": 45,
    }  # fmt: skip
    assert {cell: column("Cost", cell).money()[0] for cell in cells} == cells
    assert column("Cost (k€)", "2 M€", "45 k€", "1.1").money() == [2e6, 45e3, 1100]
    assert column("Cost ($000)", "$45", "$3").money() == [45e3, 3e3]
    assert column("Cost (hundreds)", "45").money() == [4500]


def test_what_is_no_amount_stays_no_number():
    for text in ("5 m", "3B", "1T", "M8", "5 kg", "2 days", "3万5000円", "5 mil", "k5", "5)", "<5"):
        assert readings(text, amount=True)[:2] == (None, None), text
    assert readings("45k").point is None


@given(st.integers(0, 10**9))
def test_thousands_are_exact(amount):
    assert readings(f"{amount // 1000}.{amount % 1000:03}0 k€").point == amount


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Cost", ["€5", "$7"], r"B3.*two currencies: '\$7' here, and '€5'"),
        ("Cost (EUR)", ["5", "7 USD"], "two currencies"),
        ("Cost", ["$5", "6 USD", "7 CAD"], "two currencies"),
        ("Cost ($ mil)", ["5"], "B1.*thousands or millions"),
        ("Cost (hundreds of thousands)", ["5"], "thousands or millions"),
        ("Cost (M)", ["5"], "thousands or millions"),
        ("Cost above 1000 €", ["5"], "thousands or millions"),
        ("Cost (k€)", ["45", "900 €"], "may or may not be multiplied"),
        ("Cost", ["5%"], "is a share"),
    ],
)
def test_what_cannot_be_honoured_is_refused(header, cells, message):
    with pytest.raises(InputError, match=message):
        column(header, *cells).money()


def test_counts():
    assert column("Volume (thousands)", "12.5").counts() == [12_500]
    assert column("生産数(千個)", "12").counts() == [12_000]
    for header in ("Volume (m)", "Volume (t)", "Volume (miles)", "产量(千克)"):
        assert column(header, "12").counts() == [12]
    for header in ("Defects (%)", "Defects per 1000", "Defects (ppm)"):
        with pytest.raises(InputError, match="rates, where counts"):
            column(header, "2").counts()


def test_a_share_in_a_header():
    shares = {
        "E (％)": 100, "Taux (pour cent)": 100, "Rate (0-100%)": 100, "RatePct": 100,
        "不良百分率": 100, "Rate (‰)": 1000, "DPPM": 1e6,
        "Rate (95% bound)": None, "Rate per centre": None,
    }  # fmt: skip
    assert {header: header_share(header) for header in shares} == shares


def worksheet(tmp_path, header, cell, title=""):
    path = tmp_path / "sheet.csv"
    text = f"{title}Cause,Severity,Occurrence,Detection,Action,{header}\nWear,5,4,3,Jig,{cell}\n"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "header",
    ["Cost (k€)", "Cost k€", "Kosten in TEUR", "Cost in thousands", "Cost ($000)", "コスト(千円)"],
)
def test_a_worksheet_s_cost(tmp_path, header):
    assert read_worksheet(worksheet(tmp_path, header, "45")).rows[0].cost == 45_000


@pytest.mark.parametrize("unit", ["(k€)", "TEUR", "in thousands"])
def test_a_unit_on_a_line_of_its_own(tmp_path, unit):
    assert read_worksheet(worksheet(tmp_path, f"Cost\n,,,,,{unit}", "45")).rows[0].cost == 45_000


def test_the_sheets_of_a_workbook_share_a_currency(tmp_path):
    row = {"Cause": ["Wear"], "Severity": 5, "Occurrence": 4, "Detection": 3, "Action": "Jig"}
    with pd.ExcelWriter(tmp_path / "plants.xlsx") as book:
        pd.DataFrame(row | {"Cost (€)": 5}).to_excel(book, sheet_name="Lyon", index=False)
        row["Cause"] = ["Dirt"]
        pd.DataFrame(row | {"Cost ($)": 7}).to_excel(book, sheet_name="Ohio", index=False)
    with pytest.raises(InputError, match="two currencies"):
        read_worksheet(tmp_path / "plants.xlsx")


def test_a_worksheet_s_rate(tmp_path):
    assert read_worksheet(worksheet(tmp_path, "Measured rate (per cent)", "1")).rows[0].rate == 0.01
    assert read_worksheet(worksheet(tmp_path, "Measured rate (‰)", "1")).rows[0].rate == 0.001


def test_a_note_above_the_table_is_not_passed_over_in_silence(tmp_path):
    found = read_worksheet(worksheet(tmp_path, "Cost", "45", "All costs in k€\n"))
    assert "'All costs in k€' is not applied" in str(found.warnings[0])
    assert not read_worksheet(worksheet(tmp_path, "Cost", "45", "Budget: 50 k€\n")).warnings


def test_maintenance_costs():
    def read(**columns):
        frame = pd.DataFrame({"asset": ["P"], "shape": 2, "scale (1000 h)": 3, **columns})
        return plan_maintenance(frame).advice[0]

    pump = read(**{"PM cost (€)": 500, "Failure cost (k€)": 10})
    assert (pump.cost_preventive, pump.cost_corrective, pump.scale) == (500, 10_000, 3000)
    with pytest.raises(InputError, match="two currencies"):
        read(**{"PM cost (€)": 500, "Failure cost ($)": 900})


def test_a_volume_in_thousands(examples):
    def updated(header, volume):
        counts = pd.DataFrame({"row": [35], "failures": 9, header: volume})
        return update_occurrence(examples / "fmea.csv", counts).top_probability

    assert updated("Volume in thousands", 10) == updated("Volume", 10_000) != updated("Volume", 10)


def test_a_column_of_currencies():
    def named(*cells):
        frame = pd.DataFrame({"Cost": 5, "Currency": cells})
        return currencies_of(read_table(frame, {"cost": Field()}), ["cost"])

    check_one_currency(named("EUR", "€"))
    with pytest.raises(InputError, match="two currencies: 'USD' here"):
        check_one_currency(named("EUR", "USD"))
    with pytest.raises(InputError, match="'kEUR' in a column of its own"):
        named("kEUR")


@pytest.mark.parametrize("header", ["MTTF in thousands", "MTTF (1000 h)"])
def test_a_parts_list_refuses_thousands(tmp_path, header):
    (tmp_path / "parts.csv").write_text(f"Part,{header}\nFan,50\n")
    with pytest.raises(InputError, match="unit in the header"):
        rbd.analyze(tmp_path / "parts.csv")


def test_kitting_costs():
    part = {"Part": ["Bolt"], "Quantity": 2, "Effect on function": "none", "Harm to people": "none"}
    costs = {"Error cost (€)": 500, "Affordable cost (k€)": 2}
    assert kitting(pd.DataFrame(part | costs)).parts.cost_ratio[0] == 0.25


def test_evidence_of_cost(tmp_path):
    tables = tmp_path / "tables.yaml"
    tables.write_text(
        "version: 1\nseverity:\n  cost: {damage: Damage, hours_down: Stop, margin_per_hour: 100}\n"
        "  up_to: {2: 100}\n  otherwise: 8\n"
    )
    path = worksheet(tmp_path, "Damage (k€),Stop (min)", "2,30")
    assert rate(path, tables=tables).ratings.value[0] == 2050
