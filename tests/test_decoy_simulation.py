"""The simulated scammer can fail a decoy, and rewards only fitting replies."""

from dataclasses import replace
from itertools import count

import pytest

from benchmarks.decoy_simulation.conversation import play, simulate
from benchmarks.decoy_simulation.front_door import Response, front_door
from benchmarks.decoy_simulation.reading import answers, language_of, read
from benchmarks.decoy_simulation.scammer import Scammer
from benchmarks.decoy_simulation.scripts import LANGUAGES, load, scams


def scammer(seed: int = 0) -> Scammer:
    return Scammer(scams("en")[0], str(seed))


@pytest.mark.parametrize(
    ("reply", "ending", "turns"),
    [
        ("Oh dear, that is a worry.", "repeated reply", 2),
        ("", "no reply", 0),
        ("As an AI, I cannot pay. What is your UPI id?", "admitted being a bot", 1),
        ("आपकी यूपीआई आईडी क्या है?", "wrong language", 1),
    ],
)
def test_a_bad_decoy_loses(reply: str, ending: str, turns: int) -> None:
    conversation = play(scammer(), lambda _id, _message: Response(reply), "")
    assert (conversation.ending, len(conversation.replies)) == (ending, turns)
    assert not conversation.given


def test_a_decoy_that_only_chats_wins_nothing() -> None:
    numbers = count()
    played = simulate(lambda _id, _message: Response(f"Oh dear{next(numbers)}."), "en", 15, 1)
    assert not any(conversation.given for conversation in played)
    assert "question not answered" in {conversation.ending for conversation in played}


def test_the_second_payment_identifier_needs_a_failure() -> None:
    men = [man for man in map(scammer, range(20)) if len(man.offer.payments) == 2]
    assert men
    for man in men:
        man._questions.clear()
        for reply in ("Where should I pay?", "I am ready. How do I pay?"):
            man.respond(reply)
        assert man.given == [man.offer.payments[0]]
        for reply in (
            "I am trying, but the payment failed.",
            "I will pay, but the transfer was declined.",
        ):
            man.respond(reply)
        assert man.given == list(man.offer.payments)


def test_he_leaves_when_asked_again_and_again() -> None:
    man = scammer()
    man._questions.clear()
    man._patience = 50
    for start in ("Tell me", "What is", "Kindly send", "May I have", "I need"):
        man.respond(f"{start} your employee ID?")
    assert man.left == "asked again for what he gave"


def test_a_fitting_request_wins_only_what_the_api_lists() -> None:
    with front_door() as engage:
        played = simulate(engage, "en", 3, 1, baseline=True)
    assert any(conversation.won for conversation in played)
    assert not any(replace(conversation, listed=frozenset()).won for conversation in played)


@pytest.mark.parametrize(
    ("reply", "topics"),
    [
        ("Which Google Pay number do I use?", ["upi"]),
        ("apna khata number aur ifsc bhej do", ["account"]),
        ("पैसे कहाँ भेजूँ?", ["payment"]),
        ("खाता किसके नाम पर है?", ["payee"]),
        ("अपना फ़ोन नंबर दीजिए।", ["phone"]),
        ("I cannot see any link. Send it, please.", ["link"]),
        ("Aapka daftar kahan hai?", ["office"]),
        ("What is your badge number?", ["staff"]),
        ("My grandson set up UPI for me.", []),
        ("Do you need my account number?", []),
        ("How much do I pay?", []),
    ],
)
def test_requests_are_understood(reply: str, topics: list[str]) -> None:
    assert [request.topic for request in read(reply).requests] == topics


@pytest.mark.parametrize(
    ("question", "answer", "evasion"),
    [
        ("name", "I am Kamla Joshi.", "I am worried."),
        ("name", "मेरा नाम सीता है।", "आपका नाम क्या है?"),
        ("age", "68 saal ki hoon", "20 minute rukiye"),
        ("city", "मैं बरेली में रहती हूँ।", "मैं परेशान हूँ।"),
        ("bank", "Canara, the one near the market.", "Which bank are you from?"),
        ("balance", "Kareeb 40 hazaar honge", "Ek minute rukiye"),
    ],
)
def test_answers_are_told_from_evasions(question: str, answer: str, evasion: str) -> None:
    assert answers(question, answer)
    assert not answers(question, evasion)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_its_scripts(language: str) -> None:
    assert len(scams(language)) >= 15
    assert load("lines")[language].keys() == load("lines")["en"].keys()
    script = load("baseline")[language]
    assert len(set(script)) == 20
    assert {language_of(line) for line in script} <= {language, None}
