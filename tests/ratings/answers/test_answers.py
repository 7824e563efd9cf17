"""Every layout of one small set of answers must read alike."""

import random

import pandas as pd
import pytest
import xlsxwriter

from bbnrel.errors import InputError
from bbnrel.ratings import concordance, panel
from bbnrel.ratings.answers import reader as answers
from bbnrel.ratings.answers.reader import read_answers

ONE = {("A", ""): {"Leak": 7, "Crack": 3}, ("B", ""): {"Leak": 8, "Crack": 2.5}}
TWO = {
    ("A", "severity"): {"Leak": 7, "Crack": 3},
    ("B", "severity"): {"Leak": 8, "Crack": 2},
    ("A", "detection"): {"Leak": 1, "Crack": 4},
    ("B", "detection"): {"Leak": 5, "Crack": 6},
}


def read(*sources, **options):
    found, warnings = read_answers(sources, **options)
    return {(each.rater, each.factor): each.given for each in found}, list(map(str, warnings))


@pytest.mark.parametrize(
    "text",
    [
        "item,A,B\nLeak,7,8\nCrack,3,2.5",
        ",A,B\nLeak,7,8\nCrack,3,2.5",
        "Trouble,A,B\nLeak,7,8\nCrack,3,2.5",
        "Weld shop\n\nFehlerart;A;B\nLeak;7;8\n;;\nCrack;3;2,5",
        "A,B,Failure mode,Comments\n7,8,Leak,bad\n3,2.5,Crack,",
        "Criterion,A,B\nLeak,7,8\nCrack,3,2.5",
        "Position,A,B\nLeak,7,8\nCrack,3,2.5",
        "rater,item,ranking\nA,Leak,7\nB,Leak,8\nA,Crack,3\nB,Crack,2.5",
        "Rater,Leak,Crack\nA,7,3\nB,8,2.5",
        "Expert,Mode,Rating\nA,Leak,7\nB,leak,8\na,Crack,3\nB,CRACK ,2.5",
    ],
)
def test_layouts_of_one_factor(write, text):
    assert read(write(text)) == (ONE, [])


@pytest.mark.parametrize(
    "text",
    [
        "item,factor,A,B\nLeak,S,7,8\nCrack,S,3,2\nLeak,Det,1,5\nCrack,DETECTION,4,6",
        "item,Severity A,Severity B,Detection A,Detection B\nLeak,7,8,1,5\nCrack,3,2,4,6",
        "item,A_S,A_D,B_S,B_D\nLeak,7,1,8,5\nCrack,3,4,2,6",
        "item,S (A),S (B),D (A),D (B)\nLeak,7,8,1,5\nCrack,3,2,4,6",
        ",Severity,,Detection,\nitem,A,B,A,B\nLeak,7,8,1,5\nCrack,3,2,4,6",
        "item,Severity,,Detection,\n,A,B,A,B\nLeak,7,8,1,5\nCrack,3,2,4,6",
        ",A,,B,\nitem,S,D,S,D\nLeak,7,1,8,5\nCrack,3,4,2,6",
        "rater,item,S,D\nA,Leak,7,1\nB,Leak,8,5\nA,Crack,3,4\nB,Crack,2,6",
        "rater,item,Severity ranking,D score\nA,Leak,7,1\nB,Leak,8,5\nA,Crack,3,4\nB,Crack,2,6",
        "rater,factor,Leak,Crack\nA,S,7,3\nB,S,8,2\nA,D,1,4\nB,D,5,6",
    ],
)
def test_layouts_of_two_factors(write, text):
    assert read(write(text)) == (TWO, [])


def test_a_file_for_each_rater_is_named_after_the_rater(write):
    one = write("mode,S,D\nLeak,7,1\nCrack,3,4", "A.csv")
    assert read(one, write("mode,S,D\nLeak,8,5\nCrack,2,6", "B.csv")) == (TWO, [])


def test_a_sheet_for_each_factor(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "scores.xlsx") as book:
        for name, leak, crack in (("Severity", (7, 8), (3, 2)), ("Detection", (1, 5), (4, 6))):
            sheet = book.add_worksheet(name)
            for at, line in enumerate((("item", "A", "B"), ("Leak", *leak), ("Crack", *crack))):
                sheet.write_row(at, 0, line)
    assert read(tmp_path / "scores.xlsx") == (TWO, [])


def test_a_dataframe_with_the_items_as_its_index():
    assert read(pd.DataFrame({"A": [7, 3], "B": [8, 2.5]}, index=["Leak", "Crack"])) == (ONE, [])


@pytest.mark.parametrize(
    "raters",
    [
        "S,O,D,K",
        "Expert 1,Expert 2,Expert 3,Expert 4",
        "1,2,3,4",
        "Max,Ann,Di,Sev",
        "S1,S2,O1,K",
        "Office,Factory,Lab,Store",
        "Ranking A,Ranking B,Ranking C,Ranking D",
    ],
)
def test_raters_whose_names_look_like_something_else(write, raters):
    found, warnings = read(write(f"item,{raters}\nx1,1,2,3,4\nx2,2,3,4,5"))
    assert list(found) == [(name, "") for name in raters.split(",")]
    assert warnings == []


@pytest.mark.parametrize(
    ("text", "raters", "warned"),
    [
        ("A,B,C\n1,2,1\n2,1,3\n3,3,2", "A B C", False),
        ("rater1,rater2\n1,2\n2,1\n3,3", "rater1 rater2", False),
        ("Ann,Bob\n4,2\n4,1\n3,3", "Ann Bob", False),
        ("No.,A,B\n1,2,1\n2,1,3\n3,3,2", "A B", False),
        ("Specimen,A,B\n1,2,1\n2,1,3\n3,3,2", "A B", True),
        ("X,A,B\n1,2,1\n2,1,3\n3,3,2", "A B", True),
        ("Ann,Bob\n3,2\n1,1\n2,3", "Ann Bob", True),
    ],
)
def test_a_first_column_of_numbers_is_a_rater_or_the_items(write, text, raters, warned):
    found, warnings = read(write(text))
    assert [rater for rater, _ in found] == raters.split()
    assert bool(warnings) == warned


def test_totals_and_means_are_left_out_with_a_warning(write):
    text = "item,A,B,Mean,Min,Max\nLeak,7,8,7.5,7,8\nCrack,3,2.5,2.75,2.5,3\nTotal,10,10.5,,,"
    found, (columns, line) = read(write(text))
    assert found == ONE
    assert "'Mean', 'Min', 'Max'" in columns
    assert "line 4" in line


@pytest.mark.parametrize("header", ["Rank", "Score", "Plant"])
def test_other_numbers_beside_the_raters_are_left_out_aloud_unless_named(write, header):
    path = write(f"item,A,B,{header}\nLeak,7,8,1\nCrack,3,2.5,2")
    found, (warning,) = read(path)
    assert found == ONE
    assert "cell D1" in warning
    assert list(read(path, raters=["A", header])[0]) == [("A", ""), (header, "")]


def test_raters_with_the_factors_initials_can_be_named(write):
    found, _ = read(write("item,S,O\nLeak,7,8\nCrack,3,2"), raters=["S", "O"])
    assert list(found) == [("S", ""), ("O", "")]


def test_beside_rankings_a_name_is_the_raters(write):
    found, _ = read(write("Name,Factor,Ranking\nA,S,a > b\nB,S,b > a"))
    assert list(found) == [("A", "severity"), ("B", "severity")]


def test_columns_and_raters_can_be_named(write):
    path = write("who,what,how much\nA,Leak,7\nB,Leak,8\nA,Crack,3\nB,Crack,2.5\nC,Leak,1")
    columns = {"rater": "who", "item": "what", "score": "C"}
    assert read(path, columns=columns, raters=["a", "B"]) == (ONE, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,A,B\nLeak,7,8\nCrack,3,high\nDent,1,2", r"cell C3.*'high' is not a number"),
        ("item,A,B\nLeak,7,8\nleak,3,2", "cell B3.*'A' rates 'leak' twice, first at line 2"),
        ("item,A,B\nLeak,7,8\nCrack,3,1e300", "cell C3.*too large"),
        ("item,A,a\nLeak,7,8\nCrack,3,2", "cell C1.*Two columns are headed"),
        ("item,A,,C\nLeak,7,8,1\nCrack,3,2,1", "cell C1.*no header"),
        ("item,A,B\nLeak,7,8\n,3,2", "line 3.*no name"),
        ("3,3,2\n3,6,1\n3,4,4", "line 1.*holds numbers"),
        ("rater,item,score\nA,Leak,7\n,Crack,3", "cell A3.*rater is missing"),
        ("rater,score\nA,7\nB,3", "No column is found for item"),
        ("rater,item,mark\nA,Leak,7\nB,Leak,3", "columns=..score"),
        ("item,A,B\nLeak,low,high\nCrack,low,low", "No column holds scores or rankings"),
        ("rater,factor,ranking\nA,S,a > b\na,Severity,b > a", "cell C3.*answers twice.*line 2"),
    ],
)
def test_a_bad_table_is_an_error_with_its_place(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


def test_the_limit_on_answers(write, monkeypatch):
    monkeypatch.setattr(answers, "MAX_ANSWERS", 3)
    with pytest.raises(InputError, match="limit of 3 answers"):
        read(write("item,A,B\nLeak,7,8\nCrack,3,2"))


@pytest.mark.parametrize("name", ["scores.csv", "rankings.csv"])
def test_mutations_give_a_result_or_an_input_error(examples, write, name):
    lines = (examples / name).read_text(encoding="utf-8").splitlines()[1:14]
    draw, results = random.Random(9), 0
    for _ in range(70):
        table = [line.split(",") for line in lines]
        for _ in range(draw.randint(1, 3)):
            line = table[0] if draw.random() < 0.2 else draw.choice(table)
            new = draw.choice(["", "0", "-1", "1e308", "?", "rater", "rank", "S", "M > Z", "..."])
            line[draw.randrange(len(line))] = new
        path = write("\n".join(map(",".join, table)))
        for tool in (panel, lambda path: concordance(path, permutations=9)):
            try:
                results += tool(path) is not None
            except InputError:
                continue
    assert results > 10


def test_row_numbers_as_pandas_writes_them(write):
    found, _ = read(write("Row,Mode,A,B\n7.0,Leak,7,8\n12.0,Crack,3,2"))
    assert list(found["A", ""]) == ["7: Leak", "12: Crack"]


def test_shuffles_that_would_take_hours_are_refused():
    table = pd.DataFrame({"A": range(500), "B": range(500)})
    with pytest.raises(InputError, match="permutations=2000000 or fewer"):
        concordance(table, permutations=10_000_000)
