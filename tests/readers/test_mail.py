from email import policy
from email.message import EmailMessage

import pytest

from tests.readers.scanning import HINDI, SCAM, scan

# Python 3.11 drops a space when it folds an encoded header.
UNFOLDED = policy.default.clone(max_line_length=400)
HEAD = "From: a@b.example\nSubject: Hello\n"


def mail(subject=HINDI):
    message = EmailMessage(UNFOLDED)
    message["From"] = "बैंक <desk@bank-help.example>"
    message["Subject"] = subject
    message["Message-ID"] = "<m1@bank-help.example>"
    message.set_content(SCAM, cte="base64")
    return message


@pytest.mark.parametrize("name", ["a.eml", "a.txt", "-"])
def test_subject_body_and_attachment_names(name):
    message = mail()
    message.add_attachment(b"\0", "application", "octet-stream", filename="केवाईसी.apk")
    message.add_attachment("not the body", filename="notes.txt")
    result = scan(name, message.as_bytes())
    assert result.texts == [f"{HINDI}\n\n{SCAM}\n\nAttachment: केवाईसी.apk\n\nAttachment: notes.txt"]
    assert result.field("id") == ["m1@bank-help.example"]
    assert result.field("sender") == ["बैंक <desk@bank-help.example>"]
    assert result.senders == [None]


@pytest.mark.parametrize(
    ("html", "text"),
    [
        (
            '<a href="http://x.example/?a=1&amp;b">sbi.co.in</a>',
            "sbi.co.in (http://x.example/?a=1&b)",
        ),
        ('<a href="http://x.example">http://x.example</a>', "http://x.example"),
        ('<a href="http://x.example" href="#"><img alt="Pay">', "Pay (http://x.example)"),
        ('<a href="tel:9000012345">Call</a>', "Call (9000012345)"),
        ("<style>p{}</style><p>O<b>T</b>P&nbsp;\n now</p><script>x</script>Bye", "OTP now\nBye"),
        ("<![if x]>one<![bad[ ]]><br><td>a</td><td>b</td> AT&T", "one\na b AT&T"),
        ("seen" + "<a " * 50_000, "seen"),
    ],
    ids=range(7),
)
def test_html_is_read_in_place_of_its_plain_twin(html, text):
    message = mail("Hi")
    message.add_alternative(html, subtype="html")
    assert scan("a.eml", message.as_bytes()).texts == [f"Hi\n\n{text}"]


def test_a_forwarded_mail_is_read_too():
    outer = EmailMessage(UNFOLDED)
    outer["Subject"] = "Is this real?"
    outer.add_attachment(mail())
    assert scan("a.eml", outer.as_bytes()).texts == [f"Is this real?\n\n{HINDI}\n\n{SCAM}"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_mail_saved_by_an_editor(encoding, ending):
    content = f"From: a@b.example\nSubject: {HINDI}\n\n{HINDI}\nbye\n".replace("\n", ending)
    assert scan("-", content.encode(encoding)).texts == [f"{HINDI}\n\n{HINDI}\nbye"]


def test_character_sets():
    declared = f"{HEAD}Content-Type: text/plain; charset=iso-8859-1\n\n€5".encode("cp1252")
    assert scan("a.eml", declared).texts == ["Hello\n\n€5"]
    unknown = declared.replace(b"iso-8859-1", b"x-none")
    assert "--encoding" in scan("a.eml", unknown).stderr
    assert scan("a.eml", unknown, "--encoding", "cp1252").texts == ["Hello\n\n€5"]


def test_broken_headers_do_not_hide_the_body():
    content = "From: <<@\nSubject: =?utf-8?b?A?=\nContent-Type: multipart/mixed; boundary=x\n\nPay"
    assert scan("a.eml", content).texts == ["=?utf-8?b?A?=\n\nPay"]


def test_a_mailbox_gives_each_mail():
    one = f"From a@b.example Mon Mar  2 10:00:00 2026\n{HEAD}\nFrom me, with love\n\n"
    result = scan("-", one * 2)
    assert result.texts == ["Hello\n\nFrom me, with love"] * 2
    assert result.field("location") == ["line 1", "line 7"]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("\n" * 700_000, "600,000 lines"),
        ("\n" + "x" * 5_100_000, "over 5 MB"),
        ("Content-Type: text/plain" + ";" * 20_000 + "\n\nhi", "a header is longer"),
        ("Content-Type: message/rfc822\n\n" * 2000, "nested too deeply"),
    ],
    ids=range(4),
)
def test_an_oversized_mail_is_refused(rest, cause):
    result = scan("a.eml", HEAD + rest)
    assert result.status == 1
    assert cause in result.stderr


def test_a_folded_subject_in_two_character_sets():
    content = "From: a@b.example\nSubject: Re: =?utf-8?b?4oK5?=\n =?iso-8859-1?q?5_caf=E9?= now\n\n"
    assert scan("a.eml", content).texts == ["Re: ₹5 café now"]
