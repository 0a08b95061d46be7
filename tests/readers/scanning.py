"""Run `scamshield scan` in this process, and see what reached the real analysis."""

import io
import json
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

from typer.testing import CliRunner

from scamshield import analyze
from scamshield.cli import app

SCAM = "Dear customer, your SBI account will be blocked today. Update KYC at http://sbi-kyc.example/login and share the OTP"
GENUINE = "Reached the station, see you at home in ten minutes"
HINDI = "आपका खाता बंद हो जाएगा, तुरंत कॉल करें"
TEXTS = [SCAM, GENUINE, HINDI]


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str
    calls: list[Any]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.stdout.splitlines()]

    @property
    def texts(self) -> list[str]:
        return [call.args[0] for call in self.calls]

    @property
    def senders(self) -> list[str | None]:
        return [call.kwargs["sender"] for call in self.calls]

    def field(self, name: str) -> list[Any]:
        return [row.get(name) for row in self.rows]


def run(*arguments: str, stdin: str | bytes | None = None) -> Run:
    with mock.patch("scamshield.cli.scan_run.analyze", wraps=analyze) as spy:
        result = CliRunner().invoke(app, ["scan", *arguments], input=stdin, catch_exceptions=False)
    return Run(result.exit_code, result.stdout, result.stderr, spy.call_args_list)


def scan(name: str, content: str | bytes, *options: str) -> Run:
    """Scan `content` as a file called `name`, or as standard input if that is "-"."""
    data = content.encode() if isinstance(content, str) else content
    if name == "-":
        return run("-", "--format", "jsonl", *options, stdin=data)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(data)
        return run(str(path), "--format", "jsonl", *options)


def zipped(members: dict[str, str | bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()
