import random

import pytest

from bbnrel.errors import InputError, Place
from bbnrel.ratings.panels.ranking import Mark, members, parse_ranking

PLACE = Place("answers.csv", line=4)
M, Z, REST = Mark.MOST, Mark.ZERO, Mark.REST


@pytest.mark.parametrize(
    "text",
    [
        "M > f5 > f1 = f2 > f3 | f4 > Z",
        "m>f5>f1==f2>f3||f4>z",
        "f_M ≻ f5 ≻ (f1 ∼ f2) ≻ {f3 ∥ f4} ≻ f_Z",
        "M -> f5 --> ((f1 = f2)) -> [f3 | f4] -> Z",
        "Z < f3 | f4 < f1 ~ f2 < f5 < M",
        ' M > "f5" > ("f1" = “f2”) >\n f3 | f4 > Z ',
    ],
)
def test_spellings_of_one_ranking(text):
    assert parse_ranking(text, PLACE) == (
        ((M,),),
        (("f5",),),
        (("f1", "f2"),),
        (("f3",), ("f4",)),
        ((Z,),),
    )


def test_groups_within_groups_as_the_papers_print_them():
    assert parse_ranking("{fM || (f1 ~ f2)} > …", PLACE) == (((M,), ("f1", "f2")), ((REST,),))


@pytest.mark.parametrize("text", ["x > y > z", "m > n > o", "l > m > n"])
def test_modes_may_be_lettered(text):
    assert list(members(parse_ranking(text, PLACE))) == text.split(" > ")


def test_names_keep_their_brackets_and_quoted_signs():
    ranking = parse_ranking('(Leak (seal) = Gap) > "Bore > 5"" wide" > "M" > 3" pipe (old)', PLACE)
    assert list(members(ranking)) == ["Leak (seal)", "Gap", 'Bore > 5" wide', "M", '3" pipe (old)']


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "A mode is missing"),
        ("f1 >", "A mode is missing"),
        ("f1 >= f2", "A mode is missing before '= f2'"),
        ("f1 > > f2", "A mode is missing"),
        ('"f1" "f2"', "A sign is missing"),
        ("f1 > f2 < f3", "both > and <"),
        ("f1 > M > Z", "Nothing can rank above the anchor M"),
        ("M > Z > f1", "Nothing can rank below the anchor Z"),
        ("M = f1 = Z", "M must rank above Z"),
        ("M > ... > f1 > ...", "'...' stands twice"),
        ("{f1, f2} > f3", "does not say how these modes compare"),
        ("f1 > f2 = ...", "cannot be tied"),
    ],
)
def test_a_bad_ranking_is_an_error_with_its_place(text, problem):
    with pytest.raises(InputError) as caught:
        parse_ranking(text, PLACE)
    assert problem in caught.value.problem
    assert caught.value.place == PLACE


def test_mutations_give_a_ranking_or_an_input_error():
    draw, parsed = random.Random(4), 0
    for _ in range(3000):
        text = list('M > {f5 | "a > b"} > (f1 = f2) > ... > f3 > Z')
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(text))
            text[at : at + draw.randint(0, 2)] = draw.choice('<>=|~"(){}. MZf\n“”')
        try:
            ranking = parse_ranking("".join(text), PLACE)
        except InputError:
            continue
        parsed += 1
        assert all(members(ranking))
    assert parsed > 300
