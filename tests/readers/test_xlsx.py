import io
import zipfile

import openpyxl
import pytest

from tests.readers.scanning import GENUINE, HINDI, SCAM, scan, zipped


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def raw_workbook(rows, strings="", prolog=""):
    """The parts that are read, for what openpyxl does not write."""
    return zipped(
        {
            "xl/workbook.xml": '<workbook xmlns:r="r"><sheet name="S" r:id="a"/></workbook>',
            "xl/_rels/workbook.xml.rels": '<R><Relationship Id="a" Type="/worksheet" Target="s.xml"/><Relationship Id="b" Type="/sharedStrings" Target="/xl/t.xml"/></R>',
            "xl/t.xml": f"<sst>{strings}</sst>",
            "xl/s.xml": f"{prolog}<worksheet><row>{inline('text')}</row>{rows}</worksheet>",
        }
    )


def inline(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


INBOX = [
    ["Fraud desk report"],
    [],
    [None, "ID", "From", "Message"],
    [None, 7.0, 919000012345, SCAM],
    [],
    [None, 8, None, "two\nlines"],
]


@pytest.mark.parametrize("name", ["sms.xlsx", "sms.csv", "-"])
def test_title_gaps_and_numbers(name):
    result = scan(name, workbook(Inbox=INBOX))
    assert (result.texts, result.senders) == ([SCAM, "two\nlines"], ["919000012345", None])
    assert result.field("id") == ["7", "8"]
    assert result.field("location") == ["sheet 'Inbox', row 4", "sheet 'Inbox', row 6"]


def test_every_sheet_with_messages_is_read():
    result = scan("a.xlsx", workbook(Cover=[[GENUINE]], A=INBOX, Empty=[], B=[["text"], [HINDI]]))
    assert (result.texts, result.status) == ([SCAM, "two\nlines", HINDI], 0)
    assert "sheet 'Cover' was left out" in result.stderr


def test_sheets_without_a_header():
    result = scan("a.xlsx", workbook(Totals=[[1, 2], [3, 4]], A=[[1, SCAM], [2, HINDI]]))
    assert (result.texts, result.status) == ([SCAM, HINDI], 0)
    assert "left out sheet 'Totals'" in result.stderr


def test_no_message_column_asks_for_one():
    data = workbook(A=[["Complaint", "Reply"], [SCAM, GENUINE]])
    assert "1 'Complaint', 2 'Reply'" in scan("a.xlsx", data).stderr
    assert scan("a.xlsx", data, "--column", "Reply").texts == [GENUINE]


def test_rich_text_formulas_and_escapes():
    strings = "<si><r><t>Pay </t></r><r><t>now_x000D_\nsir</t></r><rPh><t>no</t></rPh></si>"
    cells = [
        '<c t="s"><v>0</v></c>',
        '<c t="str"><f>A1</f><v>sum</v></c>',
        '<c t="e"><v>#N/A</v></c>',
        "<c><v>9.19E+11</v></c>",
    ]
    result = scan("a.xlsx", raw_workbook("".join(f"<row>{c}</row>" for c in cells), strings))
    assert result.texts == ["Pay now\nsir", "sum", "919000000000"]


def test_an_oversized_cell_fails_alone():
    rows = f'<row><c t="s"><v>0</v></c></row><row>{inline("after")}</row>'
    result = scan("a.xlsx", raw_workbook(rows, f"<si><t>{'x' * 1_100_000}</t></si>"))
    assert (result.texts, result.status) == (["after"], 1)
    assert "row 2: the row is longer" in result.stderr


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: raw_workbook(" " * 17_000_000), "zip bomb"),
        (lambda: zipped({"_chat.txt": "a" * 17_000_000}), "zip bomb"),
        (lambda: raw_workbook("", prolog='<!DOCTYPE a [<!ENTITY b "c">]>'), "document type"),
        (lambda: raw_workbook("<a>" * 200), "nested too deeply"),
        (lambda: raw_workbook(f'<a b="{"x" * 1_500_000}"/>'), "never ends"),
        (lambda: raw_workbook("<row>"), "damaged"),
        (lambda: raw_workbook('<row><c t="s"><v>5</v></c></row>'), "missing string"),
        (lambda: workbook(A=INBOX)[:-300], "damaged"),
        (lambda: zipped({"xl/workbook.xml": ""}), "is missing"),
        (lambda: zipped({"content.xml": ""}), "neither an XLSX"),
        (lambda: zipped({"_chat.txt": "a"}, zipfile.ZIP_BZIP2), "compression method"),
    ],
)
def test_bombs_and_damage_are_refused(make, cause):
    result = scan("a.xlsx", make())
    assert result.status == 2
    assert cause in result.stderr


def test_a_zip_with_a_password():
    data = bytearray(zipped({"_chat.txt": "a"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    assert "has a password" in scan("a.zip", bytes(data)).stderr
