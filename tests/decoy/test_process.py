"""What the decoy must not do to the process around it."""

import os
import subprocess
import sys

from tests.api.support import LOTTERY

TRACED_CONTROL = """
from langchain_core.runnables import RunnableLambda
from langchain_core.tracers.langchain import wait_for_all_tracers
RunnableLambda(str).invoke(1)
wait_for_all_tracers()
"""
CHAT = """
from langchain_core.tracers.langchain import wait_for_all_tracers
from scamshield.cli import app
app(["chat"], standalone_mode=False)
wait_for_all_tracers()
"""


def run(code, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code], input=LOTTERY, env=os.environ | variables,
        capture_output=True, text=True, timeout=180, check=False,
    )  # fmt: skip
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_no_trace_leaves_whatever_the_environment_says(llm):
    variables = {
        f"{prefix}_{name}": value
        for prefix in ("LANGSMITH", "LANGCHAIN")
        for name, value in {
            "TRACING": "true",
            "TRACING_V2": "true",
            "ENDPOINT": llm.url,
            "API_KEY": "made-up",
        }.items()
    }

    assert "eager> " in run(CHAT, **variables)
    assert llm.other_paths == []
    run(TRACED_CONTROL, **variables)
    assert llm.other_paths, "The same variables must make other LangChain code send a trace."


def test_the_library_and_the_commands_load_without_langgraph():
    code = "import sys, scamshield.cli, scamshield.honeypot; print([m for m in sys.modules if m.startswith('lang')])"

    assert run(code).strip() == "[]"
