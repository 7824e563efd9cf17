import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel
from tests.study.reference import MODELS, Plant, plants


@settings(max_examples=80)
@given(plants(), MODELS, st.data())
def test_the_closed_form_agrees_with_the_engine(plant, model, data):
    study = plant.study(model=model)
    nodes = [f"cause_{code}" for code in study.causes["code"]]
    nodes += [f"class_{code}" for code in study.classes["code"]]
    states = st.sampled_from(["absent", "present"])
    seen = data.draw(st.dictionaries(st.sampled_from(nodes), states, max_size=5))
    try:
        expected = study.network.query({**seen, "process_failure": "present"})
    except bbnrel.InputError:
        with pytest.raises(bbnrel.InputError, match="cannot occur"):
            study.diagnose(seen)
        return
    found = study.diagnose(seen)
    for layer, table in (("cause", found.causes), ("class", found.classes)):
        for code, posterior in zip(table["code"], table["posterior"], strict=True):
            assert posterior == approx(expected[f"{layer}_{code}"]["present"], rel=1e-7, abs=1e-12)


def test_the_next_check_tells_most_by_enumeration():
    rows = [("1D", 9, 9, 9), ("3B", 5, 8, 6), ("2A", 4, 9, 9), ("3A", 2, 2, 2)]
    shares = [s * o * d / 1301 for _, s, o, d in rows]
    worlds = {}
    for states in product([0, 1], repeat=4):
        pairs = list(zip(shares, states, strict=True))
        prior = math.prod(share if on else 1 - share for share, on in pairs)
        worlds[states] = prior * (1 - math.prod(1 - share * on for share, on in pairs))

    def doubt_left(cause):
        halves = ([p for w, p in worlds.items() if w[cause] == on and p] for on in (0, 1))
        return -sum(p * math.log2(p / sum(half)) for half in halves for p in half)

    found = Plant(rows, {}).study().diagnose()
    assert found.next_check == rows[min(range(4), key=doubt_left)][0]
    assert found.next_check != found.causes["code"][0]


def test_nothing_is_left_to_check():
    study = Plant([("1D", 5, 5, 5), ("3B", 5, 5, 5)], {}).study()
    found = study.diagnose({"3b": "Absent"})
    assert (list(found.causes["posterior"]), found.next_check) == ([approx(1), 0], None)


@pytest.mark.parametrize(
    ("seen", "message"),
    [
        ({"1D": "absent", "3B": "absent"}, r"cannot occur \(1D=absent, 3B=absent\)"),
        ({"3": "present", "3B": "absent"}, "fail the class 3"),
        ({"3B": "maybe"}, "present or absent"),
        ({"1D1": "absent"}, "only a part of the cause 1D"),
        ({"4C": "absent"}, "Its causes are 1D, 3B"),
        ({"3B": "absent", "Inattention to detail": "present"}, "both"),
    ],
)
def test_bad_evidence(seen, message):
    with pytest.raises(bbnrel.InputError, match=message):
        Plant([("1D", 5, 5, 5), ("3B", 5, 5, 5)], {}).study().diagnose(seen)
