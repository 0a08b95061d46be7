import gzip
import random

import pytest

from tests.readers.scanning import GENUINE, HINDI, SCAM, TEXTS, scan


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("bom", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_mark(encoding, bom, ending):
    result = scan("sms.txt", (bom + ending.join(TEXTS)).encode(encoding))
    assert (result.texts, result.status) == (TEXTS, 0)


@pytest.mark.parametrize("options", [(), ("--encoding", "utf-16")])
def test_hindi_alone_in_utf16_without_a_mark(options):
    assert scan("-", HINDI.encode("utf-16-be"), *options).texts == [HINDI]


def test_a_code_page_is_never_guessed():
    data = f"You won £500\n{GENUINE}\n".encode("cp1252")
    result = scan("sms.txt", data)
    assert (result.texts, result.status) == ([GENUINE], 1)
    assert "sms.txt, line 1: the text is not valid UTF-8" in result.stderr
    assert "--encoding" in result.stderr
    assert scan("sms.txt", data, "--encoding", "cp1252").texts == ["You won £500", GENUINE]


def test_a_mark_outranks_the_option():
    assert scan("-", HINDI.encode("utf-16"), "--encoding", "cp1252").texts == [HINDI]


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "idna"])
def test_an_unusable_encoding_is_a_usage_error(name):
    result = scan("-", GENUINE, "--encoding", name)
    assert result.status == 2
    assert "not a text encoding" in result.stderr


@pytest.mark.parametrize(
    ("split", "texts", "locations"),
    [
        ("line", ["a", "b", "c"], ["line 2", "line 3", "line 6"]),
        ("paragraph", ["a\nb", "c"], ["line 2", "line 6"]),
        ("file", ["a\nb\n \n\nc"], ["line 2"]),
    ],
)
def test_splitting(split, texts, locations):
    result = scan("sms.txt", "\na\nb\n \n\nc\n", "--split", split)
    assert (result.texts, result.field("location")) == (texts, locations)


@pytest.mark.parametrize("chars", [100_001, 3_000_000])
def test_an_oversized_line_fails_alone(chars):
    result = scan("sms.txt", f"{SCAM}\n{'x' * chars}\n{GENUINE}\n")
    assert [bool(error) for error in result.field("error")] == [False, True, False]
    assert result.field("location") == ["line 1", "line 2", "line 3"]


def test_an_oversized_paragraph_fails_alone():
    result = scan("sms.txt", f"{GENUINE}\n" * 30_000 + f"\n{SCAM}", "--split", "paragraph")
    assert result.texts == [SCAM]
    assert "longer than 1,000,000" in result.stderr


@pytest.mark.parametrize(
    "lines",
    [
        ["[SBI] Your OTP is 1234", "{name}, hello"],
        ["Hi, how are you", "Fine, thanks", "Good, bye"],
        ["Hi, message", "see you soon", "on my way"],
        ["Note: call me", "Also: buy milk"],
        ["one\0two", "three"],
    ],
)
def test_prose_is_not_taken_for_another_format(lines):
    assert scan("-", "\n".join(lines)).texts == lines


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as XLSX"),
        (gzip.compress(b"hello", mtime=0), "gzip"),
        (b'<?xml version="1.0"?>\n<smses/>', "XML or HTML"),
        (random.Random(0).randbytes(4000), "not text"),
        (bytes(4000), "not text"),
    ],
    ids=["pdf", "xls", "gzip", "xml", "random", "zeros"],
)
def test_other_kinds_of_file_are_named_and_refused(data, cause):
    result = scan("sms.csv", data)
    assert (result.status, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a.json", "a.jsonl", "a.eml", "-"])
@pytest.mark.parametrize("content", ["", "\ufeff\n \n"])
def test_an_empty_file_says_so(name, content):
    result = scan(name, content)
    assert (result.status, result.stdout) == (0, "")
    assert "no messages found" in result.stderr
