import pandas as pd
import pytest

from bbnrel.fmea import read_worksheet
from bbnrel.tables.table import Field, read_table
from bbnrel.tables.unused import warn_of_unused


def problems(columns, kinds):
    table = read_table(pd.DataFrame({"Asset": ["P1"], **columns}), {"asset": Field()})
    return [warning.problem for warning in warn_of_unused(table, "Name it", kinds)]


@pytest.mark.parametrize("header", ["Quantity", "Qty installed", "Stückzahl", "安装数量"])
def test_a_header_that_suggests_a_change_is_named(header):
    found = problems({header: [12], "Country": ["SE"]}, ["quantity"])
    assert found == [f"The column '{header}' is not read"]


def test_several_are_named_once_and_an_empty_one_never():
    found = problems({"Qty": [2], "Duty": [""], "Owner": ["Shift A"]}, None)
    assert found == ["These columns are not read: 'Qty', 'Owner'"]


def test_a_worksheet_names_a_second_cost_and_an_efficiency():
    sheet = pd.DataFrame(
        [["Burr", 7, 4, 3, "Regrind", 900, 50, "80%", "Good", 4000]],
        columns=[
            *("Mode", "S", "O", "D", "Action", "Cost", "Running cost", "Efficiency"),
            *("Effectiveness check", "Cost of failure"),
        ],
    )
    (warning,) = read_worksheet(sheet).warnings
    assert warning.problem == "These columns are not read: 'Running cost', 'Efficiency'"
    assert not read_worksheet(sheet, keep=["Running cost", "Efficiency"]).warnings


@pytest.mark.parametrize(
    ("currencies", "named"), [(["EUR", "USD"], 1), (["k€", "k€"], 1), (["EUR", "EUR"], 0)]
)
def test_a_worksheet_names_a_column_of_currencies_that_changes_its_costs(currencies, named):
    ratings = {"Mode": ["Burr", "Pore"], "S": [7, 9], "O": [4, 2], "D": [3, 6]}
    actions = {"Action": ["Regrind", "Dry"], "Cost": [90, 45], "Currency": currencies}
    found = [
        warning.problem for warning in read_worksheet(pd.DataFrame(ratings | actions)).warnings
    ]
    assert found == ["The column 'Currency' is not read"] * named
