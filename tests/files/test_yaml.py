import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import InputError
from bbnrel.files.reading import Source
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import dump_yaml, read_yaml
from bbnrel.scenario.schema import ScenarioFile


class Part(Schema):
    name: str
    rate: float


class Model(FileSchema):
    parts: list[Part]


def read(text, encoding="utf-8"):
    return read_yaml(Source("m.yaml", text.encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_schema_says_what_is_a_number(encoding):
    text = (
        "parts:\r\n- {name: no, rate: 1e-4}\r\n- {name: 1E1, rate: 2}\r\n- {name: Größe, rate: 0}"
    )
    parts = validate(Model, read(text, encoding)).parts
    assert [(part.name, part.rate) for part in parts] == [("no", 1e-4), ("1E1", 2), ("Größe", 0)]


TREES = st.recursive(
    st.text(), lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=10
)


@given(st.dictionaries(st.text(min_size=1), TREES, min_size=1))
def test_what_is_written_reads_back(data):
    assert read_yaml(Source("m.yaml", dump_yaml(data))).data == data


def test_json_is_read_too():
    data = {"parts": [{"name": "pump \U0001f527", "rate": 1e-7}]}
    assert validate(Model, read(json.dumps(data, indent="\t"))).model_dump() == data | {
        "version": 1
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("parts:\n- {name: a, rte: 1}", "line 2: Unknown key 'rte'. Did you mean 'rate'"),
        ("parts:\n- {name: a, rate: 0,5}", "line 2: .*decimal point"),
        ("parts:\n- name: a\n  rate: 0,5", "line 3: .*decimal point"),
        ("parts:\n- {name: a, rate: .nan}", "line 2: 'rate' cannot be"),
        ("parts:\n- {name: a}", "line 2: 'rate' is missing"),
        ("parts: []\nparts: []", "line 2: 'parts' is given twice"),
        ("version: 2\nparts: []", "upgrade bbnrel"),
        ("parts: [", "not valid YAML"),
        ("# pasted\nname:\xa0saw\nparts: []", "Line 2 has a no-break space"),
        ("parts: !!python/name:len", "tag"),
        ("parts: []\n---\nparts: []", "second document"),
        ("", "empty"),
        ("[" * 300 + "]" * 300, "256 levels"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=message):
        validate(Model, read(text))


def test_aliases_count_as_what_they_stand_for():
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="2,000,000 values"):
        read("\n".join(["a0: &a0 x", *lines]))


def test_a_damaged_file_gives_a_result_or_our_error(examples):
    clean, draw, refused = (examples / "scenarios.yaml").read_bytes(), random.Random(1), 0
    for _ in range(400):
        data = bytearray(clean)
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(data))
            data[at : at + draw.randint(0, 3)] = draw.choices(b"[]{}:,-&*!#'\"\n\t 09e\0\xff", k=1)
        try:
            validate(ScenarioFile, read_yaml(Source("m.yaml", bytes(data))))
        except InputError:
            refused += 1
    assert 0 < refused < 400


def test_a_guessed_encoding_names_no_option_that_model_files_lack(tmp_path):
    (tmp_path / "a.yaml").write_bytes("name: Kühlmittel läuft über".encode("cp1252"))
    (warning,) = read_yaml(tmp_path / "a.yaml").warnings
    assert warning.mend == "If that is wrong, save the file again as UTF-8"
