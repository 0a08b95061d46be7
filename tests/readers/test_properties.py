"""What is written is read back, and no damage to a file raises anything but `ReadError`."""

import csv
import io
import json
from contextlib import suppress
from email.message import EmailMessage

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from scamshield.readers import Message, ReadError, ReadOptions, read_messages
from tests.readers.scanning import TEXTS
from tests.readers.test_mail import mail
from tests.readers.test_whatsapp import IPHONE
from tests.readers.test_xlsx import INBOX, workbook

quick = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
PIECES = [*'ab ,;|\t"\\{}[]<>&:=\n', "é", "खाता", "😀", "text", "12"]
message = st.lists(st.sampled_from(PIECES), max_size=20).map(lambda p: f"m{''.join(p)}.")
messages = st.lists(message, min_size=1, max_size=6)
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"])


def read(data, name="-"):
    items = read_messages(io.BytesIO(data), name, ReadOptions())
    return [item.text if isinstance(item, Message) else item for item in items]


@quick
@given(
    messages,
    encodings,
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n"]),
    st.permutations(range(3)),
)
def test_csv_round_trip(texts, encoding, delimiter, ending, order):
    rows = [("id", "text", "label"), *((n, text, "scam") for n, text in enumerate(texts))]
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, lineterminator=ending)
    writer.writerows([row[index] for index in order] for row in rows)
    assert read(buffer.getvalue().encode(encoding)) == texts


@quick
@given(messages, encodings, st.booleans(), st.sampled_from([None, 0, 2]), st.integers(0, 2))
def test_json_round_trip(texts, encoding, escaped, indent, shape):
    rows = [{"text": text} for text in texts]
    documents = [rows, [rows], [{"data": rows}]][shape]
    content = "\n".join(json.dumps(d, ensure_ascii=escaped, indent=indent) for d in documents)
    assert read(content.encode(encoding)) == texts


@quick
@given(messages)
def test_xlsx_round_trip(texts):
    assert read(workbook(A=[["id", "text"], *enumerate(texts)])) == texts


@quick
@given(messages, encodings)
def test_whatsapp_round_trip(texts, encoding):
    content = "".join(f"1/2/25, 9:41 pm - Ravi: {text}\n" for text in texts)
    assert read(content.encode(encoding)) == texts


@quick
@given(message, st.sampled_from(["8bit", "base64", "quoted-printable"]))
def test_mail_round_trip(text, transfer):
    written = EmailMessage()
    written["Subject"] = "खाता"
    written.set_content(text, cte=transfer)
    assert read(written.as_bytes()) == [f"खाता\n\n{text}"]


SAMPLES = [
    ("a.csv", 'sep=;\nid;text\n1;"a\nb"\n2;खाता\n'.encode()),
    ("a.csv", "\n".join(f"ham,{text}" for text in TEXTS).encode("utf-16")),
    ("a.json", json.dumps({"a": {"data": [{"text": "x"}, {"turns": [{"text": "y"}]}]}}).encode()),
    ("a.jsonl", b'{"id": 1, "text": "a"}\n{"message": {"text": "b"}}\n'),
    ("a.eml", mail().as_bytes()),
    ("a.txt", IPHONE.encode()),
    ("a.xlsx", workbook(A=INBOX)),
]
junk = st.binary(max_size=4) | st.sampled_from([piece.encode() for piece in PIECES])


@settings(quick, max_examples=300)
@given(
    st.integers(0, len(SAMPLES) - 1),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), junk), max_size=5),
)
def test_damage_is_reported_and_never_a_crash(sample, edits):
    name, data = SAMPLES[sample]
    for place, length, new in edits:
        at = int(place * len(data))
        data = data[:at] + new + data[at + length :]
    with suppress(ReadError):
        read(data, name)
