"""Who answers, in which language, and with what."""

import re

from scamshield import ScamType
from scamshield._data import read_toml
from scamshield.honeypot import Reply
from tests.api.support import BANK, HINDI, HINGLISH, LOTTERY, POLICE, sql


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
