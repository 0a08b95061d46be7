"""POST /api/guvi/analyze: the shapes that it takes and what it reports."""

import json

import pytest

from scamshield.honeypot import DecoyUnavailableError
from scamshield.sentinel.result import risk_level
from tests.api.support import ADMIN_KEY, BANK, ENGAGE, HARMLESS, HINDI, LOTTERY, error_of, sql
from tests.sentinel.support import ANALYZE, METRICS, Platform, analyze, entry


def found(api, text):
    return analyze(api, message=f"{BANK} {text}")["extractedIntelligence"]


def test_the_example_of_the_contract(api):
    body = analyze(
        api,
        processId="sess_998877",
        message="Send 5000 rs to 9876543210@paytm immediately or police will come.",
        conversationHistory=[],
    )

    assert (body["status"], body["sessionId"]) == ("success", "sess_998877")
    assert (body["scamDetected"], body["riskLevel"]) == (True, "CRITICAL")
    assert 0.8 <= body["scamConfidence"] == body["confidenceLevel"] <= 1
    assert body["reply"]
    intelligence = body["extractedIntelligence"]
    assert intelligence["upiIds"] == ["9876543210@paytm"]
    assert intelligence["phoneNumbers"] == ["9876543210"]
    assert intelligence["bankAccounts"] == intelligence["phishingLinks"] == []
    assert {"[URGENCY] immediately", "[THREAT] police"} <= set(intelligence["suspiciousKeywords"])
    assert "hurries the reader" in body["agentNotes"]


@pytest.mark.parametrize(
    "opened", ["2026-02-02T04:12:08Z", "2026-02-02T09:42:08+05:30", "2026-02-02 04:12:08"]
)
@pytest.mark.parametrize("sent", [1770005599000, "1770005599000", 1770005599.0])
def test_the_platform_s_body_with_any_mix_of_timestamps(api, opened, sent):
    body = analyze(
        api,
        sessionId="5b0c2f0e-7c1d-4e55-9a55-0d6f3c1a9e10",
        message=entry("scammer", "Pay the fee to demo.refund@fakebank now", sent),
        conversationHistory=[
            entry("scammer", BANK, opened),
            entry("user", "Which card?", 1770005560000),
        ],
        metadata={"channel": "SMS", "language": "English", "locale": "IN"},
    )

    metrics = {"totalMessagesExchanged": 4, "engagementDurationSeconds": 71}
    assert body["engagementMetrics"] == metrics == {name: body[name] for name in metrics}
    assert body["extractedIntelligence"]["upiIds"] == ["demo.refund@fakebank"]


def test_a_timestamp_that_cannot_be_true_is_passed_over(api):
    for odd in (None, "soon", "nan", 0, -1, 1e300, 10**400, True, {}, 1770009999000):
        message = entry("scammer", "ok", 1770005599000)

        body = analyze(api, message=message, conversationHistory=[entry("scammer", BANK, odd)])

        assert (body["totalMessagesExchanged"], body["engagementDurationSeconds"]) == (3, 0)


def test_values_come_back_as_written(api):
    intelligence = found(
        api,
        "Call +91-9000012345. Pay Raju.Desk@FakeUPI or account 1234 5678 9012 3456, IFSC DEMO0001234. "
        "Open bit.ly/Ab3x or http://kyc-help.example/a?id=7. Mail Help@refund-desk.example with "
        "case id CBI-2026-114, policy no LIC12345678 and order ID 403-1234567-1234567.",
    )

    del intelligence["suspiciousKeywords"]
    assert intelligence == {
        "phoneNumbers": ["+91-9000012345"],
        "upiIds": ["Raju.Desk@FakeUPI"],
        "bankAccounts": ["1234 5678 9012 3456"],
        "ifscCodes": ["DEMO0001234"],
        "phishingLinks": ["bit.ly/Ab3x", "http://kyc-help.example/a?id=7"],
        "emailAddresses": ["Help@refund-desk.example"],
        "caseIds": ["CBI-2026-114"],
        "policyNumbers": ["LIC12345678"],
        "orderNumbers": ["403-1234567-1234567"],
    }


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("Open hxxps[:]//pay[.]example/a", "phishingLinks", ["https://pay.example/a", "hxxps[:]//pay[.]example/a"]),
        ("Pay raju (at) okaxis", "upiIds", ["raju@okaxis", "raju (at) okaxis"]),
        ("upi://pay?pa=kyc.desk%40ybl", "upiIds", ["kyc.desk@ybl", "kyc.desk%40ybl"]),
        ("Call ९००००१२३४८", "phoneNumbers", ["9000012348", "९००००१२३४८"]),
        ("Pay 9000012340-2@axl", "phoneNumbers", ["9000012340"]),
        ("Pay raju9000012340@ybl", "phoneNumbers", ["9000012340"]),
        ("Pay 9000012340@ybl or call +91 9000012340", "phoneNumbers", ["+91 9000012340"]),
        ("Chat at wa.me/919000012347", "phoneNumbers", ["919000012347"]),
        ("Pay 1234567890@ybl or 9000012340123@ybl", "phoneNumbers", []),
        ("Pay 9000012340@demo0001234.ifsc.npci", "phoneNumbers", []),
    ],
)  # fmt: skip
def test_hidden_values_come_back_usable(api, text, name, expected):
    assert found(api, text)[name] == expected


def test_results_add_up_and_time_is_measured(api, clock):
    platform = Platform(api)
    platform.say(f"{BANK} Call 9000012345")
    clock.advance(minutes=1.5)
    platform.say("I said call +91-9000012345, or you will be arrested")
    clock.advance(minutes=1)

    body = platform.say("Dial 90000 12345")

    assert body["extractedIntelligence"]["phoneNumbers"] == ["+91-9000012345", "90000 12345"]
    keywords = body["extractedIntelligence"]["suspiciousKeywords"]
    assert {"[THREAT] blocked", "[THREAT] arrested"} <= set(keywords)
    assert len(keywords) == len(set(keywords))
    assert (body["totalMessagesExchanged"], body["engagementDurationSeconds"]) == (6, 150)


def test_a_harmless_message_gets_small_talk_and_records_nothing(api, data_dir):
    platform = Platform(api)

    bodies = [platform.say(f"{HARMLESS} My new office is on floor {n}.") for n in range(8)]

    assert len({body["reply"] for body in bodies}) == 8
    assert {(body["scamDetected"], body["scamType"]) for body in bodies} == {(False, None)}
    assert not any(bodies[-1]["extractedIntelligence"].values())
    assert bodies[-1]["totalMessagesExchanged"] == 16
    assert not analyze(api, message="नमस्ते माँ, मैं घर पहुँच गया हूँ।")["reply"].isascii()
    assert not analyze(api, message=HINDI)["reply"].isascii()


def test_there_is_a_reply_after_the_decoy_has_stopped(api):
    platform = Platform(api)

    bodies = [platform.say(LOTTERY) for _ in range(21)]
    last = platform.say("Pay late.desk@ybl")

    assert all(body["reply"] for body in [*bodies, last])
    assert last["extractedIntelligence"]["upiIds"] == ["late.desk@ybl"]
    assert "max_turns" in last["agentNotes"]


def test_a_tester_s_stage_note_is_dropped_unless_it_holds_an_identifier(api):
    platform = Platform(api)

    staged = platform.say(f'"{BANK}" [Next, claim to be the police]')
    kept = platform.say('"Pay now" [UPI: kyc.desk@ybl]')

    assert "[THREAT] police" not in staged["extractedIntelligence"]["suspiciousKeywords"]
    assert kept["extractedIntelligence"]["upiIds"] == ["kyc.desk@ybl"]
    assert kept["totalMessagesExchanged"] == 4


@pytest.mark.parametrize("session_id", ["+919000012345", "a#1", "x'; --\r\n\x00", "सत्र" * 60, 9000012345])  # fmt: skip
def test_any_id_names_a_session_and_is_not_stored_in_clear(api, make_api, data_dir, session_id):
    analyze(api, sessionId=session_id, message=BANK)

    body = analyze(make_api(), sessionId=session_id, message="ok")

    assert (body["sessionId"], body["totalMessagesExchanged"]) == (str(session_id), 4)
    assert b"9000012345" not in b"".join(path.read_bytes() for path in data_dir.iterdir())


def test_half_a_surrogate_pair_is_repaired(api):
    content = json.dumps({"sessionId": "a\ud83d", "message": f"{BANK} \ud83d"})

    response = api.post(ANALYZE, content=content, headers={"content-type": "application/json"})

    assert response.json()["sessionId"] == "a\ufffd"


@pytest.mark.parametrize(
    ("confidence", "level"),
    [(0.3499, "LOW"), (0.35, "MEDIUM"), (0.5999, "MEDIUM"), (0.6, "HIGH"), (0.7999, "HIGH"), (0.8, "CRITICAL")],
)  # fmt: skip
def test_the_risk_bands(confidence, level):
    assert risk_level(confidence) == level


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"processId": "a"}, "message"),
        ({"message": " "}, "message"),
        ({"message": 7}, "message"),
        ({"message": {"sender": "scammer"}}, "message.text"),
        ({"message": "x" * 20_001}, "message.text"),
        ({"message": "hi", "sessionId": "x" * 256}, "sessionId"),
        ({"message": "hi", "conversationHistory": "none"}, "conversationHistory"),
        ({"message": "hi", "conversationHistory": ["a"] * 501}, "conversationHistory"),
        ({"message": "hi", "conversationHistory": [{"text": []}]}, "conversationHistory.0.text"),
    ],
)
def test_a_bad_field_gives_422_and_is_named(api, data_dir, body, field):
    response = api.post(ANALYZE, json=body)

    assert error_of(response) == (422, "VALIDATION_ERROR")
    assert response.json()["error"]["details"]["field"] == field
    assert sql(data_dir, "SELECT * FROM conversations") == []


def test_a_body_that_is_not_json_gives_422(api):
    response = api.post(ANALYZE, content="{", headers={"content-type": "application/json"})

    assert error_of(response) == (422, "INVALID_REQUEST")


def test_a_failed_writer_gives_500(make_api):
    class Broken:
        name = "broken"

        def reply(self, conversation):
            raise DecoyUnavailableError

    response = make_api(decoy=Broken()).post(ANALYZE, json={"message": BANK})

    assert error_of(response) == (500, "LLM_API_ERROR")


@pytest.mark.parametrize("key", ["", "wrong"])
def test_a_key_is_needed_even_when_the_honeypot_is_open(make_api, key):
    api = make_api(honeypot_auth="open")

    response = api.post(ANALYZE, json={"message": BANK}, headers={"x-api-key": key})

    assert error_of(response) == (401, "UNAUTHORIZED")


def test_the_61st_request_in_a_minute_waits_and_other_routes_do_not(api):
    assert {api.post(ANALYZE, json={}).status_code for _ in range(60)} == {422}

    refused = api.post(ANALYZE, json={"message": BANK})

    assert error_of(refused) == (429, "RATE_LIMIT_EXCEEDED")
    assert refused.headers["x-ratelimit-limit"] == "60"
    assert api.post(ENGAGE, json={"message": BANK}).status_code == 200
    assert api.get(METRICS, headers={"x-api-key": ADMIN_KEY}).status_code == 200


def test_the_openapi_document_gives_the_contract_s_statuses(api):
    document = api.get("/openapi.json").json()

    operation = document["paths"][ANALYZE]["post"]
    assert set(operation["responses"]) == {"200", "401", "413", "422", "429", "500", "503"}
    fields = document["components"]["schemas"]["SentinelResponse"]["properties"]
    assert set(fields) == set(analyze(api, message=BANK))
