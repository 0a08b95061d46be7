"""`scamshield chat`."""

from typer.testing import CliRunner

from scamshield.cli import app
from scamshield.honeypot import sessions
from tests.api.support import HARMLESS, HINDI, LOTTERY, POLICE


def chat(*lines):
    typed = b"\n".join(line if isinstance(line, bytes) else line.encode() for line in lines)
    result = CliRunner().invoke(app, ["chat"], input=typed, color=True)
    assert result.exit_code == 0, result.output
    return result.output


def test_a_person_sees_each_reply_and_each_new_identifier_and_nothing_is_kept(data_dir):
    payment = "Pay to claim.desk@paytm"
    output = chat(HARMLESS, "", LOTTERY, payment, payment, "/quit", "never read")

    assert output.count("not a scam so far") == 1
    assert output.count("eager> ") == 3
    assert output.count("found upi_id: claim.desk@paytm") == 1
    assert "never read" not in output
    assert not data_dir.exists()


def test_escape_codes_markup_and_broken_bytes_stay_text():
    output = chat(f"{HINDI} \x1b]0;title\x07 [bold]x[/nothing]", b"caf\xff")

    assert "\x1b]0" not in output
    assert r"\x1b]0;title\x07 [bold]x[/nothing]" in output
    assert "caf\ufffd" in output


def test_a_message_that_is_too_long_is_refused_and_the_chat_goes_on():
    output = chat("a" * 100_001, LOTTERY)

    assert "error: " in output
    assert "turn 1," in output


def test_the_chat_ends_with_the_session(monkeypatch):
    assert chat(POLICE, "I will kill you", "never read").endswith("conversation (safety).\n")
    monkeypatch.setattr(sessions, "MAX_MESSAGES", 2)
    assert "The session is full" in chat(POLICE, "ok")
