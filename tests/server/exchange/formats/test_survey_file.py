import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.exchange.errors import FileError
from server.exchange.formats.bounded_json import MAX_DEPTH, JsonError, parse_json
from server.exchange.formats.survey_file import read_survey, read_survey_file
from tests.support.cases import load_case

JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(-1e9, 1e9) | st.text('[]{}"\\ añ😀'),
    lambda inner: st.lists(inner) | st.dictionaries(st.text('[{"\\k'), inner),
    max_leaves=12,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_survey_reads_the_same_in_any_encoding(encoding):
    survey = load_case("three-storey-masonry") | {"notes": "Ñuble, Concepción: pabellón de niños"}
    assert read_survey(json.dumps(survey, ensure_ascii=False, indent=2).encode(encoding)) == survey


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b" " * 20_000_001, "limit of 5 MB"),
        (b'{"a": [' + b"[]," * 1_000_000 + b"[]]}", "objects and lists"),
        (b"[1]", "not a survey"),
        (b'{"a": 1,\n "b": }', "line 2, column 7"),
        (b'{"height_m": 3, "height_m": 30}', "“height_m” appears twice"),
        (b'{"a": NaN}', "NaN is not a number"),
        (b'{"a": 1e999}', "1e999 is not a number"),
        (b'{"a": ' + b"9" * 5000 + b"}", "is not a number"),
        (b'{"a": "\\ud800"}', "not valid Unicode"),
        (b'{"a":' * 100_000, "nested deeper"),
        ('{"a": "ñ",\n"b": "ñ'.encode()[:-1], "Line 2 is damaged or mixes encodings"),
        (b"\xff\xd8\xff\xe0\x00\x10JFIF\x00" * 4, "not a text file"),
        (b'{"notes": "' + b"x" * 5_000_000 + b'"}', "limit of 5 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(data, reason):
    with pytest.raises(FileError, match=reason):
        read_survey(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"absent\.json cannot be opened"):
        read_survey_file(tmp_path / "absent.json")


def test_the_limits_on_depth_and_size_are_exact():
    assert parse_json("[" * MAX_DEPTH + "]" * MAX_DEPTH)
    assert parse_json(b"[10]", max_bytes=4) == [10]
    for data, code in (("[" * (MAX_DEPTH + 1) + "]" * (MAX_DEPTH + 1), "too_deep"), (" " * 101, "too_large")):
        with pytest.raises(JsonError) as refusal:
            parse_json(data, max_bytes=100)
        assert refusal.value.code == code


@settings(derandomize=True, deadline=None)
@given(JSON_VALUES, st.booleans())
def test_brackets_and_escapes_inside_strings_are_only_text(value, escaped):
    value = [value, "[" * 40]
    assert parse_json(json.dumps(value, ensure_ascii=escaped).encode()) == value
