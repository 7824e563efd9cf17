import random
from pathlib import Path

import pytest

from bbnrel.errors import InputError
from bbnrel.fmea import load_classifier
from bbnrel.fmea.classifying.classifier_file import LONGEST_CODE, SHIPPED
from bbnrel.fmea.classifying.suggest import Suggester

STORED = Path(__file__).parents[2] / "stored" / "v1" / "classifier.yaml"


def letters(classifier):
    return {g.code: "".join(cause.code[1] for cause in g.causes) for g in classifier.classes}


def test_machinery_is_the_whole_of_figure_3_3():
    machinery = load_classifier()
    assert letters(machinery) == {
        "1": "ABCDEFJ", "2": "ABCD", "3": "ABCD", "4": "ABCD",
        "5": "ABCDE", "6": "ABCDEF", "7": "ABC"
    }  # fmt: skip
    subs = [sub.code for cause in machinery.causes for sub in cause.sub_causes]
    assert subs == [f"1D{n}" for n in range(1, 5)] + [f"1E{n}" for n in range(1, 8)]


def test_every_machinery_cause_has_typical_actions():
    machinery = load_classifier()
    assert all(cause.actions for cause in machinery.causes)
    assert "Poka-Yoke" in machinery.find("3B").actions[0]


def test_the_other_shipped_classifiers():
    doe, ishikawa = load_classifier("DOE"), load_classifier("6M")
    assert len(doe.classes) == 7
    assert doe.find("7B").name == "Power failure or transient"
    assert [group.name for group in ishikawa.classes] == [
        "Manpower", "Machine", "Material", "Method", "Measurement", "Environment"
    ]  # fmt: skip
    assert ishikawa.find_class("Mother Nature").name == "Environment"


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_file_passes_the_checks_for_users_files_and_reads_its_own_labels(name, examples):
    classifier = load_classifier(examples.parent / "classifiers" / f"{name}.yaml")
    assert classifier == load_classifier(name)
    for label in classifier.cause_labels:
        assert label.startswith(classifier.find(label).code)
    for label, group in zip(classifier.class_labels, classifier.classes, strict=True):
        assert classifier.find_class(label) is group


@pytest.mark.parametrize(
    "typed",
    [
        *("3B", "3b", "3B.", " 3 b ", "3-B", "(3B)", "３Ｂ", "3В", "3B - Inattention"),
        *("Inattention to detail", "INATTENTION TO DETAILS", "Inattention to detail (3B)"),
    ],
)
def test_codes_are_read_as_people_type_them(typed):
    assert load_classifier().find(typed).code == "3B"


@pytest.mark.parametrize("typed", ["1D1", "1d3.", "Fuse burn", "1D4 Looseness"])
def test_a_sub_cause_counts_as_its_cause(typed):
    assert load_classifier().find(typed).code == "1D"


@pytest.mark.parametrize("typed", ["3Z", "3", "", "3B, 1A", "3B Contamination", "3 bolts missing"])
def test_an_unknown_or_double_code_is_no_cause(typed):
    assert load_classifier().find(typed) is None


def test_a_stored_file_with_every_key():
    foundry = load_classifier(STORED)
    assert (foundry.name, len(foundry.classes), len(foundry.causes)) == ("foundry", 8, 35)
    assert foundry.find("1D5").actions[0] == "Reline the ladle weekly"
    assert foundry.find("low pouring temperature").code == "8B"
    assert foundry.find_class("furnace").code == "8"
    suggest = Suggester(foundry).suggest
    assert suggest("Two cold shuts")[:2] == suggest("Pouring is slow")[:2] == ("8", "8B")
    assert suggest("Cupola")[:2] == suggest("Explosion")[:2] == ("8", "")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("classes: {}", 1, "has no class"),
        ("name: x", None, "'classes' is missing"),
        ("classes:\n  1:\n    nmae: A", 3, "Did you mean 'name'"),
        ("classes:\n  1:\n    causes: {1A: B}", 2, "has no name"),
        ("classes:\n  1: A\n  2: {name: B, causes: {'1.': C}}", 3, "already used"),
        ("classes:\n  U: A", 2, "kept for uncoded rows"),
        ("classes:\n  '--': A", 2, "cannot be a code"),
        (f"classes:\n  {'9' * (LONGEST_CODE + 1)}: A", 2, "cannot be a code"),
        ("extends: machinary\nclasses: {}", 1, "Did you mean 'machinery'"),
        ("classes:\n  1:\n    name: A\n    topics: [waer]", 4, "Did you mean 'wear'"),
        ("classes:\n  1:\n    name: A\n    words: a + b + c", 4, "more than one +"),
        ("classes:\n  1:\n    name: A\n    words: " + "a|b " * 9, 4, "more than 500 spellings"),
        ("classes: [A, B]", 1, "keys and values"),
    ],
)
def test_a_broken_file_is_an_error_with_its_line(tmp_path, text, line, message):
    path = tmp_path / "own.yaml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        load_classifier(path)
    assert message in str(caught.value)
    assert caught.value.place.line == line


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'machinery'"):
        load_classifier("machinary")


def test_a_mutated_file_gives_a_classifier_or_our_own_error(tmp_path):
    draw, lines = random.Random(1), STORED.read_text(encoding="utf-8").splitlines()
    outcomes = set()
    for _ in range(200):
        mutated, at = list(lines), draw.randrange(len(lines))
        value = draw.choice(["", "[]", "{}", "1", "[[a]]", "{a: b}", "'|'", "'+'", "''", "[~]"])
        mutated[at] = draw.choice([f"{lines[at].partition(':')[0]}: {value}", "", lines[at][2:]])
        (tmp_path / "m.yaml").write_text("\n".join(mutated), encoding="utf-8")
        try:
            outcomes.add(bool(load_classifier(tmp_path / "m.yaml").classes))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", [*SHIPPED, "classifier.yaml"])
def test_a_saved_classifier_loads_as_it_was(name, examples, tmp_path, monkeypatch):
    monkeypatch.chdir(examples)
    classifier = load_classifier(name)
    classifier.save(tmp_path / "saved.yaml")
    assert load_classifier(tmp_path / "saved.yaml") == classifier


def test_a_classifier_shows_itself_and_a_wrong_type_names_the_right_one():
    classifier = load_classifier("6m")
    assert repr(classifier).startswith("Classifier('6m', 6 classes, ")
    assert "Measurement" in classifier._repr_html_()
    with pytest.raises(TypeError, match="a name, a path or a Classifier"):
        load_classifier(6)
