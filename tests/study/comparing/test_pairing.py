from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel.errors import Place
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.study.comparing.pairing import Pair, pair_rows
from tests.study.comparing.revised import revision, rightly_paired

TEXTS = {
    "step": "10 Fit the LH door",
    "mode": "Hinge bolt is loose",
    "effect": "Door sags",
    "cause": "Torque has increased",
}


def row(name="1", ratings=(5, 4, 3), **texts):
    return Row(name, Place(), Ratings(*ratings), **TEXTS | texts)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"mode": " hinge bolt is LOOSE."}, "same"),
        ({"controls": "New gauge", "action": "Other"}, "same"),
        ({"mode": "Hinge blot is lose"}, "sure"),
        ({"mode": "Loose hinge bolt"}, "sure"),
        ({"step": "20 Fit the LH door"}, "sure"),
        ({"mode": TEXTS["effect"], "effect": TEXTS["mode"]}, "sure"),
        ({"step": "10 Fit the RH door"}, "unsure"),
        ({"cause": "Torque has decreased"}, "unsure"),
        ({"mode": "Hinge bolt is not loose"}, "unsure"),
        ({"effect": "Customer complains of wind noise"}, "unsure"),
        ({"cause": "Thread is dirty"}, "apart"),
        ({"mode": "Paint is scratched"}, "apart"),
        ({"step": "Pack", "effect": "Rattles in transit"}, "apart"),
    ],
)
def test_what_counts_as_the_same_failure(texts, expected):
    pairs = {
        "same": [Pair(0, 0, False, True)],
        "sure": [Pair(0, 0, True, True)],
        "unsure": [Pair(0, 0, True, False)],
        "apart": [],
    }
    assert pair_rows([row()], [row("7", (2, 2, 2), **texts)]) == pairs[expected]


def test_words_that_the_worksheet_tells_apart_are_no_slips():
    others = [row(step="Weld", mode="Spot burn"), row(step="Trim", mode="Burr on the edge")]
    pairs = pair_rows([row(mode="Deep burn"), *others], [row(mode="Deep burr"), *others])
    assert pairs[0] == Pair(0, 0, True, False)


def test_words_that_trade_places_may_say_the_opposite():
    (pair,) = pair_rows(
        [row(mode="Oil leaks into air line")], [row(mode="Air leaks into oil line")]
    )
    assert not pair.sure


def test_a_like_row_of_another_station_is_never_a_sure_pair():
    new = [row(step="20 Fit the LH door"), row(step="10 Fit the LH door", mode="Paint runs")]
    assert not any(pair.sure for pair in pair_rows([row()], new))


def test_twins_are_told_apart_by_their_controls_and_ratings_but_not_their_ids():
    old = [row("1", controls="Gauge"), row("2", controls="Audit"), row("3", (9, 9, 9))]
    new = [row("1", (9, 9, 9)), row("2", (5, 1, 3), controls="Gauge"), row("3", controls="Audit")]
    assert pair_rows(old, new) == [Pair(0, 1), Pair(1, 2), Pair(2, 0)]


def test_twins_that_nothing_tells_apart_are_unsure():
    pairs = pair_rows([row("1"), row("2", (6, 6, 6))], [row("1", (1, 1, 1)), row("2", (2, 2, 2))])
    assert pairs == [Pair(0, 0, False, False), Pair(1, 1, False, False)]


def test_many_twins_that_are_retyped_alike_keep_their_ratings():
    old = [row(str(n), (1 + n % 10, 1 + n // 10 % 10, 1 + n // 100)) for n in range(700)]
    new = [replace(each, mode="Hinge bolt loose") for each in reversed(old)]
    assert pair_rows(old, new) == [Pair(n, 699 - n, True, True) for n in range(700)]


def test_a_column_that_one_revision_lacks_is_ignored():
    assert pair_rows([row()], [row(effect="")]) == [Pair(0, 0)]


def test_copies_for_many_lines_are_paired_after_retyping(examples):
    rows = read_worksheet(examples / "fmea.csv").rows
    rows = [replace(r, structure=(), step=f"{r.step} of line {n}") for n in range(60) for r in rows]
    later, origins = revision(rows, seed=1, share=0.5)
    assert len(rightly_paired(rows, origins, pair_rows(rows, later))) >= 0.99 * len(rows)


WORDS = st.lists(st.sampled_from(["seal", "seals", "leak", "2", "漏", ""]), max_size=3).map(
    " ".join
)
ROWS = st.lists(st.builds(row, step=WORDS, mode=WORDS, effect=WORDS, cause=WORDS), max_size=8)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(ROWS, ROWS)
def test_pairs_are_one_to_one_and_a_worksheet_pairs_with_itself(old, new):
    pairs = pair_rows(old, new)
    assert len({pair.old for pair in pairs}) == len({pair.new for pair in pairs}) == len(pairs)
    assert [pair.reworded for pair in pair_rows(old, old[::-1])] == [False] * len(old)


@pytest.mark.parametrize(
    "name", ["heavy-equipment.csv", "trim-assembly-pfmea.xlsx", "battery-dfmea.csv", "care-app.md"]
)
def test_other_peoples_worksheets_with_every_text_retyped(corpus, name):
    rows = read_worksheet(corpus / "fmea" / name).rows
    later, origins = revision(rows, seed=2, share=1)
    pairs = pair_rows(rows, later)
    right = rightly_paired(rows, origins, pairs)
    assert len(right) >= 0.99 * len(rows)
    assert not any(pair.sure for pair in set(pairs) - set(right))
