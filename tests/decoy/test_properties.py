"""What holds for every persona line, and for any conversation."""

import copy
import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scamshield import ScamType, extract
from scamshield.honeypot.decoy.guard import fault_in
from scamshield.honeypot.decoy.lines import book
from scamshield.honeypot.turns import Incoming, receive
from tests.decoy.support import FEE, LANGUAGES, NOW, Chat, decoy, uses

MESSAGES = [
    *FEE.values(), "ok", "done?", "no other", "why do you need that", "hurry up", "bye", "r u a bot", "OTP?",
    "your name, age, city and balance?", "apna naam aur umar batao", "आप कहाँ रहते हैं?", "call 9000012345",
    "https://prize-desk.example/a", "send screenshot", "install anydesk", "you will be arrested", "SBIN0001234",
    "Pay Rs 9999999 crore", "I am {name}. Pay Rs 0 to {upi}", "My name is Bastard", "99+99?",
]  # fmt: skip
DESTINATIONS = [
    "one.desk@paytm",
    "two.desk@ybl",
    "A/c no 123456789012",
    "A/c no 987654321098 IFSC HDFC0001234",
]
SLOTS = {
    "name": "Mohan Verma", "first_name": "Mohan", "age": "64", "city": "Kota", "bank": "SBI", "app": "BHIM", "sir": "sir",
    "balance": "2 lakh", "work": "", "helper": "", "error": "", "amount": "Rs 5,000", "gain": "25 lakh", "org": "KBC", "upi": "", "sum": "12",
}  # fmt: skip
HIS_SLOTS = {"amount", "gain", "org", "upi"}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_move_can_be_worded_by_anyone_and_every_line_passes_the_guard(language):
    assert book(language).keys() == book("en").keys()
    conversation = Chat().conversation
    for move, lines in book(language).items():
        assert any(not line.only_for and not line.slots & HIS_SLOTS for line in lines), move
        for line in () if move.startswith("words.") else lines:
            for is_woman in (False, True):
                text = line.render(SLOTS, Random(0), is_woman=is_woman)
                assert move == "answer.work" or not fault_in(text, conversation, language), text
                assert "?" in text or not move.startswith(("ask.", "question.")), text


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    scam_type=st.sampled_from(ScamType),
    language=st.sampled_from(LANGUAGES),
    seed=st.integers(0, 10**6),
    messages=st.lists(
        st.sampled_from(MESSAGES)
        | st.sampled_from(DESTINATIONS)
        | st.text(min_size=1, max_size=30).map("a{}".format),
        min_size=12,
        max_size=22,
    ),
)
def test_any_conversation_keeps_the_rules(scam_type, language, seed, messages):
    chat, his = Chat(scam_type, language, seed), set()
    for text in messages:
        his |= {entity.value for entity in extract(text)}
        reply = chat.say(text)

        assert 1 <= len(reply) <= 500
        assert not re.search(r"[{}<>|\[\]]|  | ,|,[.?।]", reply), reply
        assert {entity.value for entity in extract(reply) if entity.kind != "payee_name"} <= his
        assert "?" in reply or chat.conversation.ended_reason
        if not chat.last.state.get("destination"):
            assert not uses(reply, chat.last.state["language"], "fail.")
    assert len(set(chat.replies)) == len(chat.replies)


def test_a_turn_can_be_taken_twice_with_the_same_result():
    chat = Chat()
    chat.say(FEE["en"])
    turn = receive(chat.conversation, Incoming("one.desk@paytm"), NOW, stop_on_intelligence=False)
    state = copy.deepcopy(turn.conversation.decoy_state)

    assert decoy().reply(turn.conversation) == decoy().reply(turn.conversation)
    assert turn.conversation.decoy_state == state
