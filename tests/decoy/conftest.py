"""An LLM on loopback, and an application that uses it."""

import pytest

from scamshield.honeypot.decoy import llm_gate
from tests.decoy.support import LlmServer


@pytest.fixture
def llm():
    server = LlmServer()
    yield server
    server.stop()


@pytest.fixture
def llm_api(make_api, llm):
    """Start an application whose LLM gives these answers. Keyword arguments are settings."""

    def make(*answers, **settings):
        llm.answers = list(answers)
        usual = {"llm_model": "test-model", "llm_deadline_seconds": 30, "llm_tokens_per_minute": 0}
        return make_api(**{"llm_base_url": llm.url, "rate_limits": "off"} | usual | settings)

    return make


@pytest.fixture
def pass_seconds(monkeypatch):
    """Stop the LLM client's clock, and return a function that moves it on."""
    time = [1000.0]
    monkeypatch.setattr(llm_gate, "now", lambda: time[0])

    def move(seconds):
        time[0] += seconds

    return move
