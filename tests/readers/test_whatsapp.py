import pytest

from tests.readers.scanning import GENUINE, HINDI, SCAM, scan, zipped

NOTICE = "Messages and calls are end-to-end encrypted. No one outside of this chat, not even WhatsApp, can read or listen to them."
IPHONE = (
    f"[31/12/25, 9:41:05\u202fPM] Ravi: \u200e{NOTICE}\r\n"
    f"[31/12/25, 9:41:06\u202fPM] \u202a+91\xa090000\xa012345\u202c: \u200e{SCAM}\r\n"
    "\u200e[31/12/25, 9:42:00\u202fPM] Ravi: \u200eimage omitted\r\n"
    f"[31/12/25, 9:43:00\u202fPM] ~\u202fRavi: {GENUINE} \u200e<This message was edited>\r\n"
)


@pytest.mark.parametrize(
    "stamp",
    [
        "31/12/2025, 21:41 - ",
        "12/31/25, 9:41\u202fPM - ",
        "31.12.25, 21:41 - ",
        "31/12/25 9:41 p. m. - ",
        "2025-12-31, 21.41 - ",
        "३१/१२/२५, ९:४१ अपराह्न - ",
        "31/12/25, பிற்பகல் 9:41 - ",
        "[31.12.25, 21:41:05] ",
        "[9:41 pm, 31/12/2025] ",
    ],
)
def test_every_locale(stamp):
    said = [
        NOTICE,
        f"+91 90000 12345: {SCAM}\n\nNote: hurry",
        "Ravi: <Media omitted>",
        "Ravi left",
        f"Ravi: {HINDI}",
    ]
    result = scan("-", "".join(f"{stamp}{line}\n" for line in said))
    assert result.texts == [f"{SCAM}\n\nNote: hurry", HINDI]
    assert result.senders == ["+919000012345", None]
    assert result.field("sender") == ["+91 90000 12345", "Ravi"]
    assert result.field("location") == ["line 2", "line 7"]


@pytest.mark.parametrize(
    "data",
    [
        IPHONE,
        zipped({"_chat.txt": IPHONE, "shared.txt": "no", "0001-PHOTO.jpg": b"\xff\xd8"}),
        zipped({"WhatsApp Chat with Ravi.txt": IPHONE, "__MACOSX/._WhatsApp Chat.txt": ""}),
    ],
    ids=["text", "iphone zip", "android zip"],
)
def test_an_export_as_text_or_zip(data):
    result = scan("export", data)
    assert (result.texts, result.senders) == ([SCAM, GENUINE], ["+919000012345", None])


def test_text_above_the_first_stamp_is_not_lost():
    assert scan("-", f"{HINDI}\n{IPHONE}").texts == [HINDI, SCAM, GENUINE]


def test_a_bad_message_fails_alone():
    result = scan("-", b"1/2/25, 9:41 - A: caf\xe9\n1/2/25, 9:42 - B: ok\n")
    assert (result.texts, result.status) == (["ok"], 1)


def test_no_break_spaces_from_a_web_page():
    assert scan("-", "1/2/25, 9:41 - Ravi: hello".replace(" ", "\xa0")).texts == ["hello"]
