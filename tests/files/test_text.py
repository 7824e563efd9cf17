import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import InputError
from bbnrel.files.reading import Source
from bbnrel.files.text import decode

LEGACY = {
    "Gravité;Défaillance à l’usine;Coût €": ["cp1252", "mac_roman"],
    "Maßnahme;Prüfung;Größe": ["cp1252", "cp850", "mac_roman"],
    "Ocorrência,Detecção,Ação": ["cp1252", "cp850"],
    "Gravità,Probabilità": ["cp1252"],
    "Oven,20 °C ± 2": ["cp1252"],
    "Przyczyna błędu;Wykrywalność": ["cp1250"],
    "Значимость;Причина отказа;ПЧР": ["cp1251", "koi8_r", "cp866"],
    "Αιτία αστοχίας": ["cp1253"],
    "严重度,频度,探测度,失效原因": ["gbk"],
    "嚴重度,發生度,失效原因": ["big5"],
    "故障モード,影響度,発生度,検出度": ["cp932", "euc_jp"],
    "심각도,발생도,검출도": ["cp949"],
}


def read(data, **options):
    return decode(Source("a.csv", data), **options)


@pytest.mark.parametrize(("text", "name"), [(t, n) for t, names in LEGACY.items() for n in names])
def test_a_code_page_is_guessed_with_a_warning(text, name):
    found, (warning,) = read(f"id\n{text}".encode(name))
    assert found == f"id\n{text}"
    assert (warning.place.line, "give encoding=" in warning.mend) == (2, True)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("name", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_needs_no_guess(name, mark):
    text = "Mode,Gravité,严重度\n7,4,3"
    assert read((mark + unicodedata.normalize("NFD", text)).encode(name)) == (text, [])


def test_a_given_encoding_is_used_unless_the_file_has_a_mark():
    assert read("Ì".encode("cp1252"), encoding="cp1251") == ("М", [])
    assert read("é".encode("utf-16"), encoding="cp1251") == ("é", [])


def test_stray_bytes_in_utf8():
    text, (warning,) = read("Gravité à côté\n".encode() + "Tôle".encode("cp1252"))
    assert (text, warning.place.line) == ("Gravité à côté\nTôle", 2)


@pytest.mark.parametrize(
    ("data", "encoding", "words"),
    [
        (b"a\n\xe9", "utf-8", "line 2: The text is not valid utf-8"),
        (b"a", "klingon", "no encoding 'klingon'"),
        (b"a", "hex", "no encoding 'hex'"),
        (b"one long line of text\nand \0 another long one", None, "line 2: This is not a text"),
    ],
)
def test_refusals(data, encoding, words):
    with pytest.raises(InputError, match=words):
        read(data, encoding=encoding)


@given(st.binary(max_size=60))
def test_any_bytes_give_clean_text_or_our_error(data):
    try:
        text, _ = read(data)
    except InputError as error:
        assert error.mend
    else:
        assert b"\0" not in text.encode("utf-8")
