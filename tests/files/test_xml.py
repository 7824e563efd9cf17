import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel import InputError
from bbnrel.files import xml
from bbnrel.files.reading import Source


def read(content):
    return xml.read_xml(
        Source("a.xml", content if isinstance(content, bytes) else content.encode())
    )


def test_elements_keep_their_lines_below_blank_ones():
    root = read('\n\n<?xml version="1.0"?>\n<!DOCTYPE a>\n<a>\n<b k="v"> x &amp; y </b></a>').root
    (child,) = root.children
    assert (child.line, child.attributes, child.text) == (6, {"k": "v"}, "x & y")


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        ("utf-8", "utf-8-sig"),
        ("utf-8", "utf-16"),
        ("utf-16", "utf-8"),
        ("utf-16", "utf-16-be"),
        ("utf-32", "utf-32"),
        ("windows-1251", "cp1251"),
        ("shift_jis", "shift_jis"),
    ],
)
def test_encodings(declared, saved):
    document = read(f'<?xml version="1.0" encoding="{declared}"?><a>насос</a>'.encode(saved))
    assert (document.root.text, document.warnings) == ("насос", ())


def test_an_undeclared_code_page_is_read_with_a_warning():
    document = read("<a>Die Tür öffnet für Prüfer nicht</a>".encode("cp1252"))
    assert "Tür" in document.root.text
    assert len(document.warnings) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (" \n", "empty"),
        ("<a>\n<b>\n</a>", "line 3: This is not valid XML.*<b>, opened on line 2"),
        ('<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', "entity 'x' is not read"),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a/>', "'a.dtd' is not followed"),
        ('<!DOCTYPE a [<!ATTLIST a k CDATA "v">]><a/>', "default for 'k'"),
        ('<?xml version="1.0" encoding="none"?><a/>', "encoding 'none' is not known"),
        ("<a>" * 201 + "</a>" * 201, "limit of 200 levels"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize("limit", ["MAX_ELEMENTS", "MAX_XML_BYTES"])
def test_the_limits_of_size(monkeypatch, limit):
    monkeypatch.setattr(xml, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read("<a><b/><b/></a>")


@given(st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]) | st.sampled_from('<&"\n\t')))
def test_escaped_text_reads_back(text):
    assert read(f'<a k="{xml.escape(text)}"/>').root.attributes["k"] == text


def test_control_characters_become_spaces_and_line_breaks_stay():
    assert xml.escape("a\x1b[31mb\x9bc\x7fd\ne") == "a [31mb c d&#10;e"
