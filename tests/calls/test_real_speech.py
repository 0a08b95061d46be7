"""The whole pipeline with Whisper and the voice detector."""

import json
import re

import pytest

from scamshield.audio import decode
from tests.calls.support import LiveCall, cut
from tests.voice.sounds import fan, phone_line
from tests.voice.support import CORPUS, run_tool

pytestmark = pytest.mark.usefixtures("real_models")


def words(text):
    return re.findall(r"[a-z]+", text.lower())


def test_case_9_silence_and_a_fan_give_no_words_risk_or_voice(open_call):
    call = open_call()

    for sound in (fan(3) * 0, fan(3)):
        update = call.play(sound)

        heard = update["language_analysis"]
        assert (heard["asr_engine"], heard["transcript"], heard["keyword_hits"]) == (
            "faster-whisper",
            "",
            [],
        )
        assert (update["risk_score"], update["voice_confidence"]) == (0, 0)
        assert update["voice_classification"] == "UNCERTAIN"


def test_a_spoken_fraud_raises_an_alert(api):
    script = "I am calling from your bank. Your account will be blocked today. Tell me your password and your card number immediately."
    speech = decode(run_tool("espeak-ng", "-v", "en-us", "-s", "150", "--stdout", script))
    call = LiveCall(api, over_socket=True)

    updates = [call.play(chunk) for chunk in cut(speech)]
    call.close()

    assert any(update["alert"]["triggered"] for update in updates)
    summary = call.end()
    assert summary["max_risk_score"] >= 60
    assert summary["final_voice_classification"] == "AI_GENERATED"


def test_a_person_on_a_phone_line_is_transcribed_and_raises_nothing(api):
    if not (CORPUS / "manifest.jsonl").is_file():
        pytest.skip("needs the labelled recordings in ../shared/data/audio")
    rows = map(json.loads, (CORPUS / "manifest.jsonl").read_text("utf-8").splitlines())
    clips = [r for r in rows if (r["voice"], r["lang"]) == ("human", "en") and r["transcript"]]
    clip = min((r for r in clips if 5 <= r["seconds"] <= 8), key=lambda row: row["file"])
    speech = decode((CORPUS / clip["file"]).read_bytes())
    call = LiveCall(api)

    updates = [call.play(phone_line(chunk)) for chunk in [*cut(speech), fan(2) * 0]]

    heard = words(" ".join(each["language_analysis"]["settled_transcript"] for each in updates))
    said = words(clip["transcript"])
    assert sum(word in heard for word in said) >= 0.6 * len(said)
    summary = call.end()
    assert summary["alerts_triggered"] == 0
    assert summary["final_voice_classification"] != "AI_GENERATED"
