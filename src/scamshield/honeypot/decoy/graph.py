"""One turn as a LangGraph graph: understand, plan, write, guard."""

import logging
import os
from collections.abc import Callable, Sequence
from contextvars import Context, copy_context
from dataclasses import dataclass, field
from random import Random
from typing import Any

from langgraph.channels import EphemeralValue
from langgraph.pregel import NodeBuilder, Pregel
from langsmith import tracing_context

from scamshield.honeypot.decoy import guard, prompt
from scamshield.honeypot.decoy.identity import Identity, identity_for
from scamshield.honeypot.decoy.lines import book
from scamshield.honeypot.decoy.llm import Llm
from scamshield.honeypot.decoy.memory import Understanding, understand
from scamshield.honeypot.decoy.planning import Plan, plan
from scamshield.honeypot.decoy.seam import DecoyUnavailableError, Reply
from scamshield.honeypot.decoy.writer import compose
from scamshield.storage import Conversation

logger = logging.getLogger(__name__)

BUILT_IN = "built-in"
_REWRITES = 4
# With either of these set and tracing off, LangChain refuses to run at all.
_OLD_TRACING_VARIABLES = ("LANGCHAIN_TRACING", "LANGCHAIN_HANDLER")


@dataclass(slots=True)
class _Turn:
    """What passes along the graph. Each node fills in its part."""

    conversation: Conversation
    chance: Random
    understanding: Understanding = field(init=False)
    identity: Identity = field(init=False)
    plan: Plan = field(init=False)
    text: str = ""
    generated: str | None = None
    writer: str = BUILT_IN

    def compose(self, *, echo: bool) -> str:
        return compose(
            self.conversation, self.understanding, self.identity, self.plan, self.chance, echo=echo
        )


class GraphDecoy:
    """The decoy. With an `llm`, that words the replies and the built-in writer stands by."""

    def __init__(self, llm: Llm | None) -> None:
        self.name = llm.model if llm else BUILT_IN
        self._llm = llm
        self._untraced = _untraced_context()
        self._graph = _chain(
            understand=self._understand, plan=self._plan, write=self._write, guard=self._guard
        )
        for language in ("en", "hi", "hinglish"):
            book(language)

    def reply(self, conversation: Conversation) -> Reply:
        """Answer the last message. The same conversation always gets the same built-in reply."""
        return self.reply_all([conversation])[0]

    def reply_all(self, conversations: Sequence[Conversation]) -> list[Reply]:
        """Answer many conversations in one run of the graph, which costs more than a turn does."""
        turns = [
            _Turn(each, Random(f"{each.session_id}:{len(each.messages)}")) for each in conversations
        ]
        if turns:
            self._untraced.copy().run(self._graph.invoke, turns)
        return [self._finish(turn) for turn in turns]

    def _finish(self, turn: _Turn) -> Reply:
        tried = any(move.startswith("fail.") for move in turn.plan.moves)
        delay_ms = turn.identity.typing_delay_ms(turn.text, turn.chance, tried_something=tried)
        return Reply(turn.text, turn.writer, turn.understanding.memory.to_state(), delay_ms)

    def _understand(self, turn: _Turn) -> None:
        turn.understanding = understand(turn.conversation)
        turn.identity = identity_for(turn.conversation, turn.understanding.memory)

    def _plan(self, turn: _Turn) -> None:
        turn.plan = plan(turn.conversation, turn.understanding, turn.chance)

    def _write(self, turn: _Turn) -> None:
        turn.text = turn.compose(echo=True)
        # A parting line is not worth a call, and what ended a session for safety is not sent on.
        if self._llm is None or turn.conversation.ended_reason:
            return
        language = turn.understanding.memory.language
        messages = prompt.messages(turn.conversation, turn.identity, turn.plan, turn.text, language)
        try:
            turn.generated = prompt.tidy(self._llm.complete(messages))
        except DecoyUnavailableError:
            if not self._llm.has_fallback:
                raise

    def _guard(self, turn: _Turn) -> None:
        conversation, language = turn.conversation, turn.understanding.memory.language
        if turn.generated is not None:
            fault = guard.fault_in_generated(turn.generated, conversation, language, prompt.RULES)
            if fault is None:
                turn.text, turn.writer = turn.generated, self.name
                return
            logger.info("draft dropped", extra={"fault": fault.value})
        # Our own lines can fail only through words taken from him, or by coming round again.
        for _ in range(_REWRITES):
            if guard.fault_in(turn.text, conversation, language) is None:
                return
            turn.text = turn.compose(echo=False)
        if guard.fault_in(turn.text, conversation, language) not in (None, guard.Fault.REPEAT):
            turn.plan = Plan(("ask.next_step",))
            turn.text = turn.compose(echo=False)


def _chain(**steps: Callable[[_Turn], None]) -> Pregel[Any, Any, Any, Any]:
    """Join the steps in order, with no checkpointer: our database holds the state.

    `StateGraph` compiles to this same runtime, but adds an entry node and wraps each step in a
    sequence with callbacks. A step that is its node's only write avoids both.
    """

    def node(step: Callable[[_Turn], None], source: str, target: str) -> NodeBuilder:
        def run(turns: list[_Turn]) -> list[_Turn]:
            for turn in turns:
                step(turn)
            return turns

        return NodeBuilder().subscribe_only(source).write_to(**{target: run})

    channels = [*(f"to_{name}" for name in steps), "done"]
    return Pregel(
        nodes={
            name: node(step, channels[at], channels[at + 1])
            for at, (name, step) in enumerate(steps.items())
        },
        channels={name: EphemeralValue(list) for name in channels},
        input_channels=channels[0],
        output_channels=channels[-1],
        checkpointer=False,
        name="decoy",
    )


def _untraced_context() -> Context:
    """Return a context with tracing off, and none of the caller's own tracers or callbacks."""
    for name in _OLD_TRACING_VARIABLES:
        os.environ.pop(name, None)

    def capture() -> Context:
        with tracing_context(enabled=False):
            return copy_context()

    return Context().run(capture)
