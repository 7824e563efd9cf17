"""The expected codes here are model-labelled, and guard behaviour; they measure nothing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.fmea import load_classifier
from bbnrel.fmea.classifying.classifier_file import SHIPPED, read_shipped, shipped_folder
from bbnrel.fmea.classifying.suggest import SAME_TEXT, Suggester
from bbnrel.fmea.classifying.terms import LONGEST_TEXT, stem


@pytest.fixture(scope="module")
def suggest():
    return Suggester(load_classifier()).suggest


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Spindle bearing worn", "1D"),
        ("Race condition in the scheduler", "1C"),
        ("Clogged nozzle", "1F"),
        ("No work instruction for changeover", "2B"),
        ("Lack of preventive maintenance", "2A"),
        ("Welding sequence not followed", "3C"),
        ("Part installed incorrectly", "3B"),
        ("Wall too thin", "4C"),
        ("Operator not trained", "5A"),
        ("Not enough staff on night shift", "6D"),
        ("Defective bearings from supplier", "7C"),
        ("Paint viscosity too high", "2A"),
        ("Wrong reel loaded", "3B"),
        ("Compressed air drops", "1D"),
        ("Werkzeugverschleiß", "1D"),
        ("Fehlende Schulung der Mitarbeiter", "5A"),
        ("Erreur de l’opérateur", "3B"),
        ("Falta de mantenimiento", "2A"),
        ("Errore di progettazione", "4A"),
        ("Atraso do fornecedor", "7B"),
        ("Несоблюдение технологии", "3C"),
        ("结构设计不合理导致开裂", "4A"),
        ("作業者の不注意", "3B"),
        ("베어링 마모", "1D"),
    ],
)
def test_plain_cases_in_ten_languages(suggest, text, code):
    assert suggest(text)[:2] == (code[0], code)


@pytest.mark.parametrize(
    ("one", "other", "codes"),
    [
        ("Metal fatigue", "Operator fatigue", "13"),
        ("Glove wear", "Not wearing gloves", "13"),
        ("Insufficient training data", "Insufficient training", "15"),
        ("Cracked tire", "Tired", "13"),
        ("Corrosion due to the design", "Design is spoilt due to corrosion", "41"),
    ],
)
def test_the_words_around_a_word_decide(suggest, one, other, codes):
    assert suggest(one).class_code + suggest(other).class_code == codes


@pytest.mark.parametrize("text", ["", "Unknown", "Wrong colour", "Pump", "Corrosion or operator"])
def test_it_abstains_on_no_evidence_or_a_tie(suggest, text):
    assert suggest(text) is None


def test_the_reasons_are_the_texts_own_words(suggest):
    assert suggest("Wrench OUT of calibration").words == ("out of calibration",)
    assert suggest("The procedure here is unclear").words == ("procedure + unclear",)


def test_only_the_start_of_a_long_text_counts(suggest):
    assert suggest("x " * (LONGEST_TEXT // 2 - 2) + "worn")
    assert suggest("x " * (LONGEST_TEXT // 2) + "worn") is None


def test_a_given_class_narrows_the_cause(suggest):
    assert suggest("Corrosion or operator", within="3")[:2] == ("3", "3B")
    assert suggest("Corrosion", within="5") is None


@pytest.mark.parametrize(("name", "code"), [("doe", "7B"), ("6m", "6D"), ("machinery", "1D")])
def test_each_classifier_places_a_topic_its_own_way(name, code):
    assert Suggester(load_classifier(name), plain=True).suggest("Power cut").cause_code == code


def test_coded_rows_teach_new_words_and_overrule_general_ones():
    taught = [
        ("Kanban card astray", "6", "6B"),
        ("Kanban loop overlong", "6", "6B"),
        ("Worn belts", "2", "2A"),
        ("Worn guides", "2", "2A"),
        ("Night shift", "3", "3B"),
        ("Night delivery", "7", "7B"),
    ]
    suggest = Suggester(load_classifier(), taught, plain=True).suggest
    assert suggest("Kanban astray again") == ("6", "6B", ("kanban", "astray"))
    assert suggest("Jaws worn").cause_code == "2A"
    assert suggest("NIGHT SHIFT.") == ("3", "3B", (SAME_TEXT,))
    assert suggest("At night") is None
    assert suggest("Loop") is None


def test_numbers_tell_texts_apart():
    suggest = Suggester(load_classifier(), [("Alarm E42", "1", "1C")], plain=True).suggest
    assert suggest("alarm e42").cause_code == "1C"
    assert suggest("Alarm E17") is None


@given(text=st.text() | st.text("worn operator due to +|,.（）磨损导致的'’́"))
def test_any_text_gives_an_abstention_or_a_class_with_reasons(suggest, text):
    found = suggest(text)
    assert found is None or (found.class_code in "1234567" and all(found.words) and found.words)


def test_the_vocabulary_is_consistent():
    files = {path.stem: read_shipped(path).data for path in shipped_folder().glob("vocabulary/*")}
    used = {
        topic
        for classifier in map(load_classifier, SHIPPED)
        for entry in (*classifier.classes, *classifier.causes)
        for topic in entry.topics
    }
    assert used == {*files["en-equipment"]["topics"], *files["en-organisation"]["topics"]}
    heads = {}
    for data in files.values():
        assert set(data.get("topics", ())) <= used
        # A word in two groups would silently lose one of its meanings.
        for group in map(str.split, data.get("synonyms", ())):
            for word in group:
                assert heads.setdefault(stem(word), group[0]) == group[0], word
