import csv
import io

import pytest

from tests.readers.scanning import GENUINE, HINDI, SCAM, TEXTS, scan

TWO_LINES = 'Pay "now",\nor else; we call'


def table(rows, delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


ROWS = [
    ["Message ID", "Label", "Sender", "SMS Text"],
    ["a1", "scam", "+919000012345", SCAM],
    ["a2", "legit", "", TWO_LINES],
    ["a3", "scam", "JX-DEMOBK-S", HINDI],
]


@pytest.mark.parametrize("name", ["sms.csv", "sms.txt", "sms.xlsx", "sms.json", "-"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_columns_are_found_whatever_the_delimiter_or_name(name, delimiter):
    result = scan(name, table(ROWS, delimiter))
    assert result.texts == [SCAM, TWO_LINES, HINDI]
    assert result.senders == ["+919000012345", None, "JX-DEMOBK-S"]
    assert result.field("id") == ["a1", "a2", "a3"]
    assert result.field("location") == ["line 2", "line 3", "line 5"]
    assert (result.status, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "above",
    ["sep=;\n", "Messages\n", "Fraud desk, March;;;\n;;;\n\n", "Report\nExported;2026-03-01\n"],
)
def test_what_is_above_the_header_is_left_out(above):
    result = scan("sms.csv", (above + table(ROWS, ";")).encode("utf-16"))
    assert (result.texts, result.status) == ([SCAM, TWO_LINES, HINDI], 0)


def test_empty_rows_and_repeated_headers_are_left_out():
    result = scan("sms.csv", table(ROWS[:2]) + ",,,\n\n\ufeff" + table([ROWS[0], ROWS[3]]))
    assert (result.texts, result.status) == ([SCAM, HINDI], 0)


@pytest.mark.parametrize(
    "rows",
    [
        [["ham", text] for text in TEXTS],
        [["v1", "v2", "", ""], *(["ham", text, "", ""] for text in TEXTS)],
        [[text, "sms", "en"] for text in TEXTS],
        [["Inbox export"], *([n, "2026-03-01 10:00", text] for n, text in enumerate(TEXTS))],
    ],
    ids=["no header", "odd header", "a column of 'sms'", "title and no header"],
)
def test_the_only_prose_column_is_read_with_a_note(rows):
    result = scan("sms.csv", table(rows))
    assert result.texts == TEXTS
    assert "note:" in result.stderr


@pytest.mark.parametrize("header", ["", "text\n", "संदेश\n"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_one_column(header, quote):
    texts = [*TEXTS, "ok", "call me", "one, two, three"]
    assert scan("sms.csv", header + "".join(f"{quote}{t}{quote}\n" for t in texts)).texts == texts


def test_a_name_that_contains_message_is_enough():
    result = scan("a.csv", table([["Message type", "Customer message"], ["a", "hi"], ["b", "ok"]]))
    assert (result.texts, result.stderr) == (["hi", "ok"], "")


def test_two_prose_columns_ask_for_a_choice():
    content = table([["Complaint", "Our reply"], [SCAM, GENUINE], [HINDI, SCAM]])
    result = scan("sms.csv", content)
    assert (result.status, result.texts) == (2, [])
    assert "--column. Columns: 1 'Complaint', 2 'Our reply'" in result.stderr
    assert scan("sms.csv", content, "--column", "our reply").texts == [GENUINE, SCAM]
    assert scan("-", content, "--column", "1").texts == [SCAM, HINDI]


@pytest.mark.parametrize("column", ["nope", "0", "9"])
def test_a_missing_column_lists_those_there_are(column):
    result = scan("sms.csv", table(ROWS), "--column", column)
    assert result.status == 2
    assert f"no column '{column}'" in result.stderr
    assert "4 'SMS Text'" in result.stderr


def test_annotations_are_never_the_message_or_sender():
    rows = [
        ["source", "kind", "v"],
        ["one of our own desks", "x", SCAM],
        ["from the web form", "y", HINDI],
    ]
    result = scan("sms.csv", table(rows))
    assert (result.texts, result.senders) == ([SCAM, HINDI], [None, None])


@pytest.mark.parametrize(
    ("row", "error"),
    [
        ('2,"never closed,x', "never closed"),
        ("2,,x", "empty"),
        ("2", "1 cells where 3"),
        ("2,one, two,x", "quote a cell"),
        ("2," + "x" * 200_000 + ",x", "cell is longer"),
        ("2," + "x" * 2_000_000 + ",x", "row is longer"),
        ('2,"' + "x" * 2_000_000 + '",x', "row is longer"),
        ('2,"' + "a long cell\n" * 20_000 + '",x', "cell is longer"),
        ("2,x" + "," * 20_000, "more than 16,384 cells"),
    ],
    ids=range(9),
)
def test_a_bad_row_fails_alone(row, error):
    result = scan("sms.csv", f'id,text,label\n1,first,x\n{row}\n3,third,x\n4,"fourth, last",x\n')
    assert (result.texts, result.status) == (["first", "third", "fourth, last"], 1)
    assert error in result.rows[1]["error"]
    assert "sms.csv, line 3: " in result.stderr


def test_an_open_quote_does_not_swallow_a_long_file():
    result = scan("sms.csv", 'id,text\n1,"open\n' + f"2,{'word ' * 1000}\n" * 40)
    assert [bool(error) for error in result.field("error")] == [True] + [False] * 40


def test_quotes_in_unquoted_tab_separated_text_are_text():
    texts = ['"Hello" he said to me', '"An open quote goes here', GENUINE]
    assert scan("-", "".join(f"ham\t{text}\n" for text in texts)).texts == texts


def test_unquoted_commas_stay_in_a_last_column():
    assert scan("sms.csv", f"id,text\n1,{SCAM}\n2,ok\n").texts == [SCAM, "ok"]


def test_spaces_around_delimiters():
    content = 'id, text, label\n1, "one, two", x\n2, "a\nb" , x\n'
    assert [text.strip() for text in scan("sms.csv", content).texts] == ["one, two", "a\nb"]


def test_the_format_can_be_forced():
    assert scan("a.csv", "id,text\n1,hi", "--input-format", "text").texts == ["id,text", "1,hi"]


def test_a_sender_saved_as_a_float():
    assert scan("a.csv", "from,text\n919000012345.0,hi\n").senders == ["919000012345"]
