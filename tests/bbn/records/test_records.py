import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel import InputError
from bbnrel.bbn import Network, Node, NoisyMax

PUMP = Network(
    [
        Node("seal", 0.5, name="Worn seal"),
        Node("tool", {"broken": 0.25, "worn": 0.25, "sharp": 0.5}),
        Node("motor", {"working": 0.5, "failed": 0.5}),
        Node("runs", {"yes": 0.5, "no": 0.5}),
        Node("gear", {"1": 0.5, "2": 0.25, "0": 0.25}),
        Node("burr", NoisyMax({}, [0.25, 0.25, 0.5]), states=["escaped", "caught", "absent"]),
    ]
)


def read(node, cell):
    chances = PUMP.query_cases(pd.DataFrame({"part": ["A"], node: [cell]})).marginals[node][0]
    return [state for state, chance in zip(PUMP[node].states, chances, strict=True) if chance]


def learn(tmp_path, text, **options):
    (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
    return PUMP.learn(tmp_path / "cases.csv", prior_weight=0, **options)


def seal(learning):
    return learning.network["seal"].rule.rows[0][0]


@pytest.mark.parametrize(
    ("node", "cells", "states"),
    [
        (
            "seal",
            [1, "1", 1.0, True, "Yes", "ja", "x", "NOK", "n.i.O.", "not ok", "PRESENT"],
            ["present"],
        ),
        ("seal", [0, "0,0", False, "no", "Nein", "OK", "i.O.", "合格", "pass", "none"], ["absent"]),
        ("seal", [None, " ", "?", "-", "N/A", "NA", "#N/A", "unknown"], ["present", "absent"]),
        ("tool", ["worn|broken", "Broken, worn"], ["broken", "worn"]),
        ("motor", ["NOK", 1, "Failed"], ["failed"]),
        ("motor", ["OK", 0], ["working"]),
        ("gear", [1, "1.0"], ["1"]),
        ("burr", [1, "NOK"], ["escaped", "caught"]),
        ("burr", [0, "OK"], ["absent"]),
    ],
)
def test_cells_as_people_write_them(node, cells, states):
    assert [read(node, cell) for cell in cells] == [states] * len(cells)


@pytest.mark.parametrize(
    ("node", "cell"), [("tool", 1), ("seal", 2), ("seal", -1), ("seal", "ok?")]
)
def test_a_cell_that_leaves_doubt_is_refused(node, cell):
    with pytest.raises(InputError, match="has no state"):
        read(node, cell)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.booleans(), st.integers(1, 900)), min_size=1, max_size=6),
    st.sampled_from([("0", "1"), ("no", "YES"), ("OK", "NOK"), ("absent", "Present")]),
    st.sampled_from(",;\t"),
    st.sampled_from(["seal", "WORN SEAL", "Worn seal (1 = yes)"]),
    st.sampled_from(["", "Line 4, March\n\n"]),
)
def test_any_spelling_gives_the_share(tmp_path_factory, cases, words, separator, header, title):
    lines = [("Part", header, "Count")]
    lines += [(f"P{at}", words[worn], str(count)) for at, (worn, count) in enumerate(cases)]
    found = learn(tmp_path_factory.mktemp("cases"), title + "\n".join(map(separator.join, lines)))
    share = sum(count for worn, count in cases if worn) / sum(count for _, count in cases)
    assert seal(found) == pytest.approx(share)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "seal,tool\n1,worn\n0,wron\n",
            r"line 3 \(cell B3\).*no state 'wron'.*Did you mean 'worn'",
        ),
        ("a,b\n1,0\n", "No column is a node"),
        ("seal,Worn seal\n1,0\n", "Several columns could hold 'seal'"),
        ("seal,count\n1,-2\n", r"cell B2.*cannot stand for -2"),
        ("seal,count\n1,0\n", "Every count is 0"),
        ("part,seal\nA,\n", "hold no finding"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        learn(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("part,seal\nA,x\nB,\n", "fill the blanks with 0"),
        ("tool,Worn seel\nworn,1\n", "'Worn seel' is no node"),
        ("seal,Parts inspected\n1,4\n", "'Parts inspected' is not read"),
        ("seal,count\n1,4\n0,\n", "no count is taken as one case"),
        ("seal,count\n1,4\nTotal,4\n", "line 3: A line of totals"),
        ("runs\nOK\nNOK\n", "'OK' is read as runs=no"),
    ],
)
def test_what_may_be_misread_gets_one_warning(tmp_path, text, message):
    [warning] = learn(tmp_path, text).warnings
    assert message in str(warning)


def test_columns_can_be_named(tmp_path):
    found = learn(tmp_path, "Leak,Parts\n1,1\n0,3\n", columns={"Worn seal": "Leak", "count": "B"})
    assert seal(found) == 0.25


def test_a_name_that_two_nodes_share_is_not_guessed():
    network = Network([Node("a", 0.5, name="Dirt"), Node("b", 0.5, name="Dirt")])
    with pytest.raises(InputError, match="Several nodes are called 'Dirt': 'a', 'b'"):
        network.learn(pd.DataFrame({"Dirt": [1]}))


def test_the_sheet_with_the_nodes_is_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    sheet = book.create_sheet("Records")
    for line in (["Inspection"], ["Worn seal", "Tool"], [True, "worn"], [False, None], [0, None]):
        sheet.append(line)
    book.save(tmp_path / "cases.xlsx")
    assert seal(PUMP.learn(tmp_path / "cases.xlsx", prior_weight=0)) == pytest.approx(1 / 3)


@pytest.mark.parametrize("units", ["-,,", "no.,-,pcs", ",,-"])
def test_a_line_of_units_is_no_case(tmp_path, units):
    found = learn(tmp_path, f"shift,seal,count\n{units}\n1,1,3\n2,0,7\n")
    assert found.cases == 10
    assert "line 2: A line of units is left out" in str(found.warnings[0])


def test_a_first_case_with_no_finding_is_a_case(tmp_path):
    found = learn(tmp_path, "pump,seal\nEast,\nWest,1\nNorth,0\n")
    assert found.cases == 3 and not found.warnings
