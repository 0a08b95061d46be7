"""Real pipes, terminals and locales."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from unittest import mock

import pytest

import scamshield
from scamshield.cli import app
from tests.readers.scanning import GENUINE, HINDI, SCAM, zipped

pty = pytest.importorskip("pty", reason="needs POSIX terminals and pipes")
PIPE = subprocess.PIPE


def start(*arguments, env=None, **streams):
    source = str(Path(scamshield.__file__).parents[1])
    settings = os.environ | {"PYTHONPATH": source} | (env or {})
    command = [sys.executable, "-m", "scamshield", "scan", *arguments]
    return subprocess.Popen(command, env=settings, **streams)


def on_terminal(*arguments, stdout=None):
    """Run in this process on a terminal, and return what it showed."""
    screen, device = pty.openpty()
    shown = b""
    with (
        os.fdopen(device, "w", encoding="utf-8") as terminal,
        mock.patch.multiple(sys, stdin=terminal, stdout=stdout or terminal, stderr=terminal),
        mock.patch.dict(os.environ, TERM="xterm", NO_COLOR=""),
        pytest.raises(SystemExit),
    ):
        app(["scan", *arguments])
    with suppress(OSError):  # Linux ends a terminal with EIO.
        while chunk := os.read(screen, 65_536):
            shown += chunk
    os.close(screen)
    return shown.decode()


def test_each_piped_row_is_answered_before_the_next_in_any_locale():
    env = {"PYTHONIOENCODING": "ascii"}
    with start("--format", "jsonl", stdin=PIPE, stdout=PIPE, env=env) as process:
        for row_id in (HINDI, "b"):
            process.stdin.write(json.dumps({"id": row_id, "text": SCAM}).encode() + b"\n")
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["id"] == row_id
    assert process.returncode == 0


def test_a_zip_can_be_piped():
    with start("--format", "jsonl", stdin=PIPE, stdout=PIPE) as process:
        output, _ = process.communicate(zipped({"_chat.txt": f"1/2/25, 9:41 - Ravi: {SCAM}"}))
    assert json.loads(output)["sender"] == "Ravi"


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "a.txt").write_text(f"{SCAM}\n" * 2000)
    with start(str(tmp_path / "a.txt"), stdout=PIPE, stderr=PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with (
        Path("/dev/full").open("w") as full,
        start("--text", "hi", stdout=full, stderr=PIPE) as process,
    ):
        assert (
            process.stderr.read() == b"error: cannot write the results: No space left on device\n"
        )
    assert process.returncode == 2


def test_a_terminal_gets_highlights_and_no_links():
    shown = on_terminal("--text", f"{SCAM} or bit.ly/3kyc")
    assert "\x1b[36m\x1b[4mhttp[:]//sbi-kyc[.]example/login" in shown
    assert not any(link in shown for link in ("://", "kyc.example", "bit.ly"))


def test_progress_goes_to_a_terminal_and_not_into_the_results(tmp_path):
    (tmp_path / "a.txt").write_text(f"{GENUINE}\n" * 450)
    with (tmp_path / "out").open("w") as out:
        shown = on_terminal(str(tmp_path / "a.txt"), "--format", "jsonl", stdout=out)
    assert "400 rows (100%)" in shown
    assert shown.endswith("\r\x1b[K")
    rows = (tmp_path / "out").read_text().splitlines()
    assert [json.loads(row)["id"] for row in rows] == list(range(1, 451))


def test_no_input_on_a_terminal_explains_instead_of_waiting():
    assert "give a file" in on_terminal()
