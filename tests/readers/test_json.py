import json

import pytest

from tests.readers.scanning import GENUINE, HINDI, SCAM, TEXTS, scan

ROWS = [
    {"id": 0, "text": SCAM, "label": "scam", "kind": "sms", "source": "JX-DEMOBK-S", "tags": ["a"]},
    {"id": "b", "message": GENUINE, "sender": "+919000012345", "text": None},
    {"Body": HINDI, "sender": "scammer"},
]


def lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


@pytest.mark.parametrize("name", ["sms.json", "sms.jsonl", "sms.txt", "-"])
@pytest.mark.parametrize(
    "content",
    [
        lines(ROWS),
        json.dumps(ROWS),
        json.dumps(ROWS, indent=2),
        json.dumps({"message": "ok", "tags": [], "data": ROWS, "count": 3}) + "\n",
        json.dumps({"users": [{"name": "A"}], "result": {"inbox": ROWS}}, indent=1),
        "\n".join(json.dumps(row, indent=2) for row in ROWS),
    ],
    ids=["lines", "array", "indented", "wrapped", "nested", "jq"],
)
def test_every_shape_gives_the_same_rows(name, content):
    result = scan(name, content)
    assert (result.texts, result.status) == (TEXTS, 0)
    assert result.field("id") == [0, "b", 3]
    assert [call.kwargs for call in result.calls] == [
        {"sender": sender} for sender in (None, "+919000012345", None)
    ]


@pytest.mark.parametrize("document", [TEXTS, {"messages": TEXTS}])
def test_a_list_of_strings(document):
    assert scan("-", json.dumps(document)).texts == TEXTS


@pytest.mark.parametrize("indent", [None, 2])
def test_a_message_inside_an_object(indent):
    row = {"sessionId": "s", "message": {"sender": "AD-DEMOBK", "text": SCAM}}
    result = scan("-", json.dumps(row, indent=indent))
    assert (result.texts, result.senders, result.field("id")) == ([SCAM], ["AD-DEMOBK"], ["s"])


def test_another_field_is_asked_for():
    content = lines([{"n": 1, "words": SCAM}, {"n": 2, "words": HINDI}])
    assert "--column. Fields: 'n', 'words'" in scan("-", content).stderr
    assert scan("-", content, "--column", "words").texts == [SCAM, HINDI]


BAD_ROWS = [
    ('{"text": oops}', "not valid JSON"),
    ('{"text": "  "}', ""),
    ('{"text": 12}', "holds a number"),
    ('{"text": null}', "holds null"),
    ('{"other": 1}', "--column"),
    ("null", "expected an object"),
    ('{"text": "caf\udce9"}', "--encoding"),
    ('{"text": ' + "[" * 5000 + "]" * 5000 + "}", "nested too deeply"),
    ('{"text": ' + "1" * 5000 + "}", "too many digits"),
    ('{"text": "' + "x" * 1_100_000 + '"}', "longer than"),
    ('{"text": "' + 'x\\"]' * 900_000 + '"}', "longer than"),
    ('{"turns": [{"sender": "user", "text": "hi"}]}', "no turn from the other party"),
    ('{"turns": [7]}', "turn 1"),
]


@pytest.mark.parametrize("as_array", [False, True])
@pytest.mark.parametrize(("row", "error"), BAD_ROWS, ids=range(len(BAD_ROWS)))
def test_a_bad_row_keeps_its_place(row, error, as_array):
    rows = ['{"text": "first"}', row, '{"text": "third"}']
    content = "[" + ",\n".join(rows) + "]" if as_array else "\n".join(rows)
    result = scan("-", content.encode("utf-8", "surrogateescape"))
    assert (result.field("id"), result.status) == ([1, 2, 3], 1)
    assert [bool(error) for error in result.field("error")] == [False, True, False]
    assert error in result.rows[1]["error"]
    assert "standard input, line 2" in result.stderr


@pytest.mark.parametrize("first", ['{"text": "cut sho', "oops", "[1, 2]"])
def test_json_lines_with_a_broken_first_row(first):
    result = scan("-", f"{first}\n{lines(ROWS)}")
    assert result.texts == TEXTS
    assert result.rows[0]["location"] == "line 1"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('[{"text": "a"},\n', "a value or ']'"),
        ('[{"text": "a"}\n"b"]', "',' or ']'"),
        ('{"data": ["a"],\n7}', "a field name"),
        ('{"data": ["a"],\n"b" 1}', "':'"),
        ('{"data": ["a"]\n"b": 1}', "',' or '}'"),
        ('["a"]\nxyz', "a list or an object"),
    ],
)
def test_a_broken_document_keeps_the_rows_before_the_break(content, expected):
    result = scan("sms.json", content)
    assert (result.texts, result.status) == (["a"], 2)
    assert f"line 2: not valid JSON (expected {expected}" in result.stderr


def test_a_document_larger_than_the_window():
    rows = [{"id": n, "text": "hello", "padding": "é" * 9_000} for n in range(80)]
    result = scan("sms.json", json.dumps({"data": rows}, indent=1))
    assert result.field("id") == list(range(80))
    assert result.rows[-1]["location"] == f"line {3 + 79 * 5}, item 80"


@pytest.mark.parametrize("own_id", ["NaN", "true", "null", '""', "[1]"])
def test_an_unusable_id_gives_way_to_the_position(own_id):
    assert scan("-", f'{{"id": {own_id}, "text": "hi"}}\n').field("id") == [1]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    ("them", "us"),
    [("scammer", "other"), ("agent", "customer"), ("scammer", "agent"), ("Ravi", "me")],
)
def test_a_conversation_is_one_result_over_the_other_party(them, us, indent):
    said = [(us, "Who is it?"), (them, "Hello sir"), (us, "My PIN is 1234"), (them, SCAM)]
    row = {"id": "c", "turns": [{"sender": sender, "text": text} for sender, text in said]}
    result = scan("-", json.dumps(row, indent=indent))
    assert (result.texts, result.senders) == ([f"Hello sir\n{SCAM}"], [None])
    assert result.field("id") == ["c"]
