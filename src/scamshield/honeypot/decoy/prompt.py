"""Puts a plan to an LLM, with everything the scammer wrote fenced as JSON data."""

import json
import re

from scamshield._data import read_toml
from scamshield.honeypot.decoy.identity import Identity
from scamshield.honeypot.decoy.lines import gendered
from scamshield.honeypot.decoy.planning import Plan
from scamshield.storage import Conversation, Speaker

_PROMPT = read_toml("scamshield.honeypot.decoy", "prompt.toml")
RULES: str = _PROMPT["rules"]
_TURNS = 5
_MESSAGE_CHARS = 500
# Some local models put their reasoning in the reply itself.
_THINKING = re.compile(r"\A\s*<think>.*?</think>", re.DOTALL)


def messages(
    conversation: Conversation, identity: Identity, plan: Plan, draft: str, language: str
) -> list[dict[str, str]]:
    """Return the chat messages that ask for one reply."""
    steps = (_PROMPT["steps"].get(m.split(".")[0], _PROMPT["steps"]["demand"]) for m in plan.moves)
    person = _PROMPT["person"].format(
        **{k: gendered(v, is_woman=identity.is_woman) for k, v in identity.facts.items()},
        gender="woman" if identity.is_woman else "man",
        age=identity.age,
        manner=identity.manner,
        language=_PROMPT["languages"][language],
        steps="; ".join(dict.fromkeys(steps)).format(request=plan.request.replace("_", " ")),
    )
    chat = [
        {"them" if message.speaker is Speaker.SCAMMER else "you": message.text[:_MESSAGE_CHARS]}
        for message in conversation.messages[1 - 2 * _TURNS :]
    ]
    data = json.dumps({"chat": chat, "draft": draft}, ensure_ascii=False)
    # A server may read `<|...|>` as its model's own role markers, even inside a string.
    data = data.replace("<", "\\u003c")
    return [{"role": "system", "content": RULES + person}, {"role": "user", "content": data}]


def tidy(content: str) -> str:
    """Return a model's answer as one line of plain text."""
    text = _THINKING.sub("", content).encode(errors="replace").decode()
    return " ".join(text.replace("’", "'").split()).strip('"“”')
