"""Who answers, in which language, and with what."""

import re

import pytest

from scamshield import ScamType, detect_language, extract
from scamshield._data import read_toml
from scamshield.honeypot import Reply
from tests.api.support import BANK, HINDI, HINGLISH, LOTTERY, POLICE, sql


def lines(language):
    return read_toml("scamshield.honeypot", f"lines_{language}.toml")


def test_tc_2_1_1_a_lottery_meets_the_eager_victim(api):
    assert api.say(LOTTERY)["engagement"]["persona"] == "eager"


def test_tc_2_1_2_a_police_threat_meets_the_elderly_one(api):
    assert api.say(POLICE)["engagement"]["persona"] == "elderly"


def test_tc_2_1_3_bank_fraud_meets_the_confused_one(api):
    assert api.say(BANK)["engagement"]["persona"] == "confused"


def test_each_scam_type_has_exactly_one_persona():
    personas = read_toml("scamshield.honeypot.decoy", "personas.toml")

    assert sorted(name for names in personas.values() for name in names) == sorted(ScamType)


def test_tc_2_1_4_hindi_is_answered_in_hindi(api):
    body = api.say(HINDI)

    assert body["language_detected"] == "hi"
    assert re.fullmatch(r"[\u0900-\u097f\W]+", body["engagement"]["agent_response"])


def test_tc_2_1_5_the_persona_holds_when_the_story_changes(api):
    story = [LOTTERY, POLICE, BANK] * 4

    assert {api.say(text)["engagement"]["persona"] for text in story} == {"eager"}


def test_the_language_holds_through_a_bare_answer_and_follows_a_real_change(api):
    texts = [HINDI, "ok", "9000012345", HINGLISH, "ok", LOTTERY]

    languages = [api.say(text)["language_detected"] for text in texts]

    assert languages == ["hi", "hi", "hi", "hinglish", "hinglish", "en"]


@pytest.mark.parametrize(
    ("opener", "language"), [(POLICE, "en"), (HINDI, "hi"), (HINGLISH, "hinglish")]
)
def test_twenty_replies_are_distinct_use_every_tactic_and_give_nothing_away(api, opener, language):
    replies = [api.say(text)["engagement"]["agent_response"] for text in [opener, *["ok"] * 19]]

    assert len(set(replies)) == 20
    assert detect_language(" ".join(replies)).language == language
    assert not any(extract(reply) for reply in replies)
    tactics = lines(language)["stall"].values()
    assert [any(line in " ".join(replies) for line in each) for each in tactics] == [True] * 5


def test_every_language_has_the_same_groups_of_lines():
    def shape(language):
        return {
            (section, group): len(each)
            for section, groups in lines(language).items()
            for group, each in groups.items()
        }

    assert shape("en") == shape("hi") == shape("hinglish")


def test_the_decoy_asks_for_what_is_missing_and_not_for_what_it_holds(api):
    texts = [f"{LOTTERY} Pay to claim.desk@paytm or account 1234567890123", *["ok"] * 18]
    said = " ".join(api.say(text)["engagement"]["agent_response"] for text in texts)

    asked = {kind for kind, each in lines("en")["ask"].items() if any(ask in said for ask in each)}

    assert asked == {"next_step", "ifsc_code", "phone_number", "url", "another_account"}


class CountingDecoy:
    """Gives out identifiers of its own, and writes to the database while it thinks."""

    name = "counting"

    def __init__(self, data_dir):
        self.data_dir = data_dir

    def reply(self, conversation):
        sql(self.data_dir, "UPDATE encryption SET id = 1")
        count = conversation.decoy_state.get("count", 0) + 1
        return Reply(f"Reply {count}: mine are me@ybl and 9000067890", self.name, {"count": count})


def test_another_decoy_keeps_its_state_holds_no_lock_and_is_never_harvested(make_api, data_dir):
    make_api(decoy=CountingDecoy(data_dir)).say(LOTTERY)

    body = make_api(decoy=CountingDecoy(data_dir)).say("ok")

    assert body["engagement"]["agent_response"].startswith("Reply 2:")
    assert body["metadata"]["engagement_model"] == "counting"
    assert body["entities"] == []
