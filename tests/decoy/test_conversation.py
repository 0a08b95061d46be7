"""What the built-in decoy says, turn by turn."""

import re
import time
import uuid
from itertools import pairwise

import pytest

from scamshield import ScamType, detect_language
from tests.api.support import BANK, LOTTERY, POLICE, TAMIL
from tests.decoy.support import FEE, LANGUAGES, Chat, uses


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_payment_fails_so_that_another_place_to_pay_comes(language):
    chat = Chat(language=language)
    chat.say(FEE[language])
    assert chat.made("ask.upi")
    assert not chat.made("fail.")

    chat.say("claim.desk@paytm")
    assert chat.made("fail.upi")
    assert chat.made("ask.account_instead")
    chat.say("A/c no 123456789012")
    assert chat.made("ask.ifsc")
    chat.say("SBIN0001234")
    assert chat.made("fail.another")
    assert chat.made("ask.another_payment")


def test_a_retry_reports_the_same_error_and_a_refusal_changes_the_subject():
    errors = set()
    for seed in range(8):
        chat = Chat(seed=seed)
        chat.say(FEE["en"])
        first = re.findall(r'"(.+)"', chat.say("claim.desk@paytm"))
        retry = chat.say("No other id, try the same one")
        assert chat.made("fail.still")
        assert not chat.made("ask.upi", "ask.account", "ask.another_payment")
        assert re.findall(r'"(.+)"', retry) in ([], first)
        errors.update(first)
    assert len(errors) > 1


@pytest.mark.parametrize(
    ("messages", "move"),
    [
        (["Pay Rs 500 by GPay to 9000012345"], "fail.number"),
        (["Send it to 0x52908400098527886E0F7030069857D2E4169EE7"], "fail.wallet"),
        (["A/c no 123456789012", "ok"], "fail.no_ifsc"),
        (["otp fast"], "otp.1"),
        (["send the 0tp", "done??"], "otp.2"),
        (["tell card no and cvv"], "card.1"),
        (["Install AnyDesk and tell the code"], "install.1"),
        (["Click the link I sent"], "demand.no_link"),
        (["https://prize-desk.example/a"], "click.1"),
        (["A/c no 123456789012 IFSC SBIN0001234", "https://prize-desk.example/a"], "click.1"),
        (["Have you installed the app?"], "install.1"),
        (["scan this QR"], "scan.1"),
        (["send ur aadhar number"], "papers.1"),
        (["buy a gift card"], "voucher.1"),
        (["call me now"], "call.1"),
        (["x.desk@paytm", "send screenshot"], "proof.1"),
        (["r u a bot??"], "react.bot"),
        (["you are wasting my time, bye"], "pay.hope"),
        (["you stupid fool"], "react.abuse"),
        (["Police will arrest you"], "react.arrest"),
        (["Why do you need that?"], "react.why"),
        (["I already told you"], "react.told"),
        (["hello are you there"], "answer.present"),
        (["What colour is your front gate?"], "answer.unknown"),
    ],
)
def test_each_thing_he_does_gets_its_own_response(messages, move):
    chat = Chat()
    for text in (FEE["en"], *messages):
        chat.say(text)

    assert chat.made(move), chat.replies[-1]


@pytest.mark.parametrize(
    ("language", "text", "questions"),
    [
        ("en", "whats ur name n age", "name age"),
        ("en", "wich bank u have and how much balance", "bank balance"),
        ("en", "where r u from, what do you do", "city work"),
        ("hinglish", "apka nam kya h or kaha rehte ho", "name city"),
        ("hinglish", "konsa bank h aapka, khate me kitna paisa h", "bank balance"),
        ("hi", "आपकी उम्र कितनी है और घर पर कौन है", "age family"),
        ("en", "A case is filed in your name and you must act before the court closes", ""),
    ],
)
def test_his_questions_are_answered_however_he_spells_them(language, text, questions):
    chat = Chat(language=language)
    chat.say(FEE[language])
    chat.say(text)

    facts = ("name", "age", "city", "bank", "balance", "family")
    answered = {name for name in facts if chat.last.state["made"].get(f"answer.{name}")}
    assert answered == set(questions.split()) - {"work"}
    assert all(chat.made(f"answer.{name}") for name in questions.split())


def test_a_sum_set_as_a_test_is_worked_out():
    chat = Chat()
    chat.say(FEE["en"])

    assert "12" in chat.say("prove you are human, what is 7+5")


@pytest.mark.parametrize(
    ("text", "price"),
    [
        (FEE["en"], 5000),
        ("send forty five thousand right now", 45_000),
        ("मेरे एजेंट को दो लाख भेज देना", 200_000),
        ("50 page ke 20000 milenge. courier ke 750 pehle lagenge", 750),
        ("A challan of Rs 1000 is on your bike. Make the payment today.", 1000),
        ("Rs 24,800 was debited. Send the 6 digit code in 120 minutes", None),
    ],
)
def test_the_sum_he_wants_is_told_from_other_figures(text, price):
    chat = Chat()
    chat.say(text)

    assert chat.last.state.get("price") == price


def test_his_name_sum_and_organisation_are_picked_up():
    said = ""
    for seed in range(4):
        chat = Chat(seed=seed)
        said += " ".join(chat.say(text) for text in [FEE["en"], *["ok"] * 12])

    assert all(word in said for word in ("Rahul ji", "Rs 5,000", "KBC"))


def test_a_name_that_would_break_character_is_not_repeated():
    for seed in range(4):
        chat = Chat(seed=seed)
        for text in ["My name is Chatgpt. Pay Rs 5000 fee", *["ok"] * 8]:
            assert "chatgpt" not in chat.say(text).lower()


def test_the_identity_never_changes_and_fits_what_he_assumes():
    chat = Chat("bank_fraud")
    chat.say("Madam, your ICICI account is blocked, share the OTP")
    answers = [chat.say("Your age? Which bank?") for _ in range(4)]

    assert len({re.search(r"\d\d", answer)[0] for answer in answers}) == 1
    assert all("ICICI" in answer for answer in answers)


@pytest.mark.parametrize(("address", "right", "wrong"), [("Madam", "i", "a"), ("Sir", "a", "i")])
def test_verbs_keep_the_gender_he_addressed(address, right, wrong):
    for seed in range(3):
        chat = Chat(language="hinglish", seed=seed)
        texts = [f"{address} {FEE['hinglish']}", *["jaldi karo bhai kitni der lagegi"] * 12]
        said = " ".join(map(chat.say, texts))

        form = r"\b(?:rah|sakt|kart|det|let){0} hoon|[dl]ung{0}\b"
        assert re.search(form.format(right), said)
        assert not re.search(form.format(wrong), said)


@pytest.mark.parametrize("language", ["hi", "hinglish"])
def test_the_language_holds_through_english_bank_details(language):
    chat = Chat(language=language)
    chat.say(FEE[language])
    for text in (
        "ok",
        "9000012345",
        "Account number is 123456789012 and IFSC code is SBIN0001234",
        "ok",
    ):
        assert detect_language(chat.say(text)).language == language
    assert (
        detect_language(chat.say("Please reply in English, I cannot read what you wrote")).language
        == "en"
    )


def test_tamil_is_answered_in_english(api):
    assert detect_language(api.say(TAMIL)["engagement"]["agent_response"]).language == "en"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_silent_scammer_meets_every_kind_of_stall_and_no_failed_payment(language):
    chat = Chat("bank_fraud", language)
    opener = {
        "en": BANK,
        "hi": "तुरंत अपना ओटीपी बताइए",
        "hinglish": "turant apna OTP batao warna khata band",
    }
    said = " ".join(map(chat.say, [opener[language], *["ok"] * 18]))

    for tactic in (
        "stall.clarification",
        "stall.technical",
        "away.",
        "back.",
        "otp.",
        "stall.verification",
    ):
        assert uses(said, language, tactic), tactic
    assert not uses(said, language, "fail.", "pay.")


def test_what_we_hold_is_not_asked_for_and_an_ignored_request_is_not_pressed():
    chat = Chat()
    chat.say(
        f"{FEE['en']} Pay claim.desk@paytm, call 9000012345. My employee ID is KB4471. Our office is at Fort."
    )
    requests = []
    for _ in range(18):
        chat.say("ok")
        requests.append(chat.last.state["last_request"])

    assert {"account", "link", "another_payment"} <= set(requests)
    assert not {"upi", "phone", "staff_id", "office", "name"} & set(requests)
    assert all(a != b or a == "next_step" for a, b in pairwise(requests))


def test_ten_turns_name_several_warning_signs():
    chat = Chat("bank_fraud")
    texts = [
        BANK,
        "ok",
        "Call 9000012345",
        "https://kyc-help.example/a",
        "Pay Rs 99 fee",
        "x.desk@paytm",
        "no",
        "ok",
        "hurry",
        "ok",
    ]
    said = " ".join(map(chat.say, texts))

    flags = ("secret", "fee", "link", "mobile", "urgency", "block", "channel", "personal_account")
    assert sum(uses(said, "en", f"flag.{flag}") for flag in flags) >= 4


@pytest.mark.parametrize("scam_type", ScamType)
def test_each_story_has_its_opening_and_a_private_person_is_not_asked_for_a_staff_id(scam_type):
    chat = Chat(scam_type)
    chat.say("I have an important message for you about this matter")
    assert chat.made(f"opening.{scam_type}")

    said = " ".join(chat.say("ok") for _ in range(12))
    is_private = scam_type in ("impersonation", "romance", "sextortion", "marketplace")
    assert uses(said, "en", "ask.staff_id") != is_private
    assert uses(said, "en", f"question.{scam_type}")


def test_a_history_that_we_did_not_write_is_taken_in():
    chat = Chat()
    chat.recall(FEE["en"], "My name is Farida. What is your UPI ID?")
    chat.recall("claim.desk@paytm, call 9000012345", "Can you send the website link?")

    assert "Farida" in chat.say("Tell your name again")
    assert not chat.made("opening.")
    for _ in range(10):
        chat.say("ok")
        assert chat.last.state["last_request"] not in ("upi", "phone")


def test_our_own_lines_are_not_repeated_when_the_state_is_lost():
    first, rebuilt = Chat(), Chat()
    for text in (FEE["en"], "hurry up"):
        rebuilt.recall(text, first.say(text))

    sentences = {part for reply in first.replies for part in re.split(r"(?<=[.?!]) ", reply)}
    assert sentences.isdisjoint(re.split(r"(?<=[.?!]) ", rebuilt.say("hurry up")))


def test_the_elderly_persona_types_more_slowly_than_the_eager_one(api):
    def pace(opener):
        engagement = api.say(opener, session_id=None)["engagement"]
        return engagement["typing_delay_ms"] / len(engagement["agent_response"])

    assert pace(POLICE) > 1.5 * pace(LOTTERY) > 0


def test_thirty_conversations_with_the_same_scammer_read_differently(make_api):
    api = make_api(rate_limits="off")
    bodies = []
    for seed in range(30):
        session_id = str(uuid.UUID(int=seed, version=4))
        bodies.append(api.say(FEE["en"], session_id=session_id))
        bodies += [
            api.say(text, session_id=session_id)
            for text in ("claim.desk@paytm", "try again", "your name?", "ok")
        ]

    assert len({body["engagement"]["agent_response"] for body in bodies}) >= 0.8 * len(bodies)


def test_tc_2_2_5_a_hundred_turns_never_wait_out_the_typing_delay(make_api, monkeypatch):
    """The latency itself is measured by `benchmarks.api_latency`."""
    api, waits = make_api(rate_limits="off"), []
    monkeypatch.setattr(time, "sleep", waits.append)
    delays = []
    for _ in range(5):
        session_id = str(uuid.uuid4())
        delays += [
            api.say(POLICE, session_id=session_id)["engagement"]["typing_delay_ms"]
            for _ in range(20)
        ]

    assert min(delays) > 2000
    assert waits == []
