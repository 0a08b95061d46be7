import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from scamshield import __version__, analyze
from scamshield.cli import app
from tests.readers.scanning import GENUINE, SCAM, run, scan

SHARED = Path(__file__).parents[2].parent / "shared" / "data" / "text"
HOSTILE = "\x1b[2J\x1b]8;;http://a.example\x07 \x9b1m \u202e\u2066 \0 [red]x[/bold] :smile:"


def test_version():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"scamshield {__version__}\n"


def test_a_scam_is_exit_0_with_the_whole_analysis():
    result = run("--text", SCAM, "--sender", "+919000012345", "--format", "jsonl")
    expected = analyze(SCAM, sender="+919000012345").to_dict()
    assert expected["scam_detected"]
    assert result.rows == [
        {"id": 1, **expected, "sender": "+919000012345", "file": None, "location": None}
    ]
    assert result.status == 0


def test_a_row_keeps_its_own_sender():
    result = scan("-", "from,text\nAD-DEMOBK,hi\n,ok\n", "--sender", "JX-OTHERS")
    assert result.senders == ["AD-DEMOBK", "JX-OTHERS"]


def test_a_person_sees_the_evidence_and_a_summary():
    result = run(stdin=f"{SCAM}\n{GENUINE}\n".encode() + b"\xff\n")
    lines = result.stdout.splitlines()
    strongest = max(analyze(SCAM).signals, key=lambda signal: signal.weight)
    assert lines[0].startswith("SCAM")
    assert lines[1] == f"  | {SCAM}"
    assert f"  + {strongest.description}" in result.stdout
    assert "  > url: http://sbi-kyc.example/login" in lines
    assert lines[-2].startswith("ok")
    assert lines[-2].endswith(f"line 2 | {GENUINE}")
    assert lines[-1].startswith("Scanned 2 messages: 1 scam (")
    assert lines[-1].endswith("; 1 row could not be read.")
    assert "\x1b" not in result.stdout


def test_long_messages_and_lists_are_cut_for_a_person():
    result = run("--text", " ".join(f"Pay to mule{n}@ybl today." for n in range(100)))
    assert "and 88 more" in result.stdout
    assert "mule99" not in result.stdout


def test_files_are_read_in_order_past_one_that_fails(tmp_path):
    (tmp_path / "a.txt").write_text(SCAM)
    names = [str(tmp_path / "a.txt"), "is this a scam", str(tmp_path), "-"]
    result = run(*names, "--format", "jsonl", stdin=GENUINE)
    assert (result.texts, result.field("file"), result.status) == ([SCAM, GENUINE], names[::3], 2)
    assert (
        "is this a scam: No such file or directory; to scan a message, use --text" in result.stderr
    )
    assert "it is a folder" in result.stderr


def test_nothing_read_gives_no_summary():
    assert run("missing.csv").stdout == ""


@pytest.mark.parametrize(
    ("arguments", "cause"), [(("--text", " "), "--text: "), (("--text", "hi", "a.txt"), "not both")]
)
def test_usage_errors(arguments, cause):
    result = run(*arguments)
    assert (result.status, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_bad_row_keeps_its_own_id():
    result = scan("-", '{"id": "x", "text": ""}\n')
    assert (result.field("id"), result.status) == (["x"], 1)
    assert set(result.rows[0]) == {"id", "error", "file", "location"}


@pytest.mark.parametrize("output", ["text", "jsonl"])
def test_a_strangers_text_stays_text(output):
    rows = [
        {"id": HOSTILE + "\ud83d", "sender": HOSTILE, "text": f"{HOSTILE}\ud83d {SCAM}\nok   0%"},
        {"text": HOSTILE},
        {HOSTILE: 1},
    ]
    result = run("--format", output, stdin="".join(json.dumps(row) + "\n" for row in rows))
    assert not set(result.stdout + result.stderr) & set("\x1b\x07\x9b\u202e\u2066\0\ud83d")
    if output == "jsonl":
        assert result.rows[0]["id"] == HOSTILE + "\ufffd"
    else:
        assert "[red]x[/bold] :smile:" in result.stdout
        assert "\nok   0%\n" not in result.stdout


@pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real messages in ../shared/data/text are absent"
)
def test_a_sample_of_every_real_file():
    paths = sorted(SHARED.glob("*.jsonl"))
    assert paths
    for path in paths:
        lines = path.read_bytes().splitlines(keepends=True)
        sample = lines[:: len(lines) // 15]
        result = scan(path.name, b"".join(sample))
        assert (result.status, result.stderr) == (0, ""), path.name
        rows = [json.loads(line) for line in sample]
        assert result.field("id") == [row.get("id", n) for n, row in enumerate(rows, 1)]
        for row, text, found in zip(rows, result.texts, result.rows, strict=True):
            assert text == row["text"] if "text" in row else text
            for span in found["entities"] + found["signals"]:
                assert (
                    span["start"] == span["end"]
                    or text[span["start"] : span["end"]] == span["text"]
                )
