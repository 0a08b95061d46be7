"""`scripts/start` drops the keys only where no other machine can connect."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

START = Path(__file__).parents[2] / "scripts/start"


@pytest.mark.parametrize(
    ("arguments", "chosen", "auth"),
    [
        ([], "", "open"),
        (["--port", "9000", "--host", "localhost"], "", "open"),
        (["--host", "shield.example"], "", ""),
        (["--host=shield.example"], "", ""),
        ([], "key", "key"),
    ],
)
def test_the_honeypot_is_opened_only_on_loopback(tmp_path, arguments, chosen, auth):
    scripts = tmp_path / "scripts"
    scripts.mkdir()
    shutil.copy(START, scripts)
    # Nothing is installed or served: the command only reports how it was called.
    (scripts / "_env").write_text('install_project() { PATH="$PWD/scripts:$PATH"; }')
    (scripts / "scamshield").write_text('#!/bin/sh\necho "auth=$SCAMSHIELD_HONEYPOT_AUTH" "$@"')
    (scripts / "scamshield").chmod(0o755)

    output = subprocess.check_output(
        [scripts / "start", *arguments],
        env=os.environ | {"SCAMSHIELD_HONEYPOT_AUTH": chosen},
        text=True,
    )

    assert output.splitlines()[-1].split() == [f"auth={auth}", "serve", *arguments]
    assert ("HONEYPOT_AUTH=open" in output) == (auth == "open")
