"""`POST /api/voice-detection`: the fields, statuses and error bodies of the contract."""

import base64
import json
import textwrap

import numpy as np
import pytest

from tests.api.support import ADMIN_KEY, ENGAGE
from tests.voice.sounds import tone, wav
from tests.voice.support import VOICE, body, check, refusal, robot

pytestmark = pytest.mark.usefixtures("scripted")

BEEP = wav(tone(0.5)) + b"\0"
BEEP_TEXT = base64.b64encode(BEEP).decode()
JSON = {"content-type": "application/json"}


@pytest.mark.parametrize("language", ["Tamil", "English", "Hindi", "Malayalam", "Telugu"])
def test_each_language_is_returned_in_the_contracts_spelling(api, language):
    for spelling in (language, f" {language.upper()}"):
        assert check(api, BEEP, language=spelling)["language"] == language


def test_scenario_3_too_little_base64_is_a_validation_error(api):
    response = api.post(VOICE, json=body(b"", audioBase64="A" * 99))

    assert refusal(response) == (422, "audioBase64: Too small: it needs at least 100 characters.")
    assert response.json()["details"][0]["loc"] == ["body", "audioBase64"]
    assert "AAAA" not in response.text
    assert api.post(VOICE, json=body(b"", audioBase64="A" * 100)).status_code == 400


def test_the_largest_base64_is_read_and_one_more_character_is_refused(api):
    largest = base64.b64encode(wav(np.zeros(5_242_857)) + b"\0").decode()

    assert check(api, b"", audioBase64=largest)["audio_seconds"] == 120
    status, message = refusal(api.post(VOICE, json=body(b"", audioBase64=largest + "AA")))
    assert (status, "limit is 13981013" in message) == (422, True)


def test_only_the_voice_route_takes_a_large_body(api):
    too_large = api.post(VOICE, content=b" " * (17 << 20), headers=JSON)

    assert refusal(too_large) == (422, "The body is larger than 16777216 bytes.")
    assert api.post(ENGAGE, content=b" " * (2 << 20), headers=JSON).status_code == 413


@pytest.mark.parametrize(
    ("headers", "message"),
    [
        ({}, "Missing API key. Include 'x-api-key' header."),
        ({"x-api-key": "guess"}, "Invalid API key"),
        ({"authorization": "Bearer guess"}, "Invalid API key"),
    ],
)
def test_scenario_11_a_key_is_needed_even_when_the_honeypot_is_open(make_api, headers, message):
    api = make_api(honeypot_auth="open")
    del api.headers["x-api-key"]

    response = api.post(VOICE, content=b"not even JSON", headers=headers)

    assert (response.status_code, response.json()) == (401, {"status": "error", "message": message})


def test_a_bearer_admin_key_is_accepted(api):
    del api.headers["x-api-key"]
    api.headers["authorization"] = f"Bearer {ADMIN_KEY}"

    assert check(api, BEEP)["status"] == "success"


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"language": "French"}, 400, "Unsupported language 'French'. Use one of: Tamil, English"),
        ({"audioFormat": "wma"}, 400, "Unsupported audio format 'wma'. Use one of: mp3, wav"),
        ({"audioBase64": "AAAA!" * 40}, 400, "not base64: character 5 is '!'"),
        ({"audioBase64": "A" * 101}, 400, "base64 was cut short"),
        ({"audioBase64": "é" * 200}, 422, "only ASCII"),
        ({"audioBase64": " " * 200}, 422, "Too small"),
        ({"audioBase64": None}, 422, "audioBase64: Input should be a valid string"),
        ({"language": 5}, 422, "language: Input should be a valid string"),
        ({"language": "\ud800"}, 422, "language: "),
    ],
)
def test_a_bad_field_is_named(api, fields, status, cause):
    got, message = refusal(api.post(VOICE, content=json.dumps(body(BEEP) | fields), headers=JSON))

    assert got == status
    assert cause in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"{}", "audioBase64: Field required. language: Field required."),
        (b'{"language": ', "not valid JSON"),
        (b"[]", "must be a JSON object"),
        (b'{"a": [' + b"[]," * 5000 + b"[]]}", "more than 1000 values"),
    ],
    ids=["empty", "cut", "list", "many values"],
)
def test_a_bad_body_is_a_validation_error(api, content, cause):
    status, message = refusal(api.post(VOICE, content=content, headers=JSON))

    assert status == 422
    assert cause in message


@pytest.mark.parametrize(
    "text",
    [
        "data:audio/wav;base64," + BEEP_TEXT,
        "data:audio/webm; codecs=opus,vp8;base64," + BEEP_TEXT,
        "\r\n".join(textwrap.wrap(BEEP_TEXT, 76)) + "\n",
        BEEP_TEXT.rstrip("="),
        base64.urlsafe_b64encode(BEEP).decode(),
    ],
    ids=["data URL", "data URL with codecs", "line breaks", "no padding", "URL-safe"],
)
def test_base64_is_read_however_it_is_written(api, text):
    assert check(api, b"", audioBase64=text) == check(api, BEEP)


@pytest.mark.parametrize("label", ["MP3", ".wav", "audio/webm;codecs=opus", "audio/x-m4a", None])
def test_a_format_is_read_however_it_is_written(api, label):
    assert check(api, BEEP, label)["audio_seconds"] == 0.5


@pytest.mark.parametrize("name", ["audio_base64", "audio_base64_format"])
def test_snake_case_names_are_accepted(api, name):
    fields = {"language": "Hindi", name: BEEP_TEXT}

    assert api.post(VOICE, json=fields | {"audio_format": "wav"}).status_code == 200
    assert api.post(VOICE, json=fields | {"audio_format": "wma"}).status_code == 400


def test_the_rate_limit_is_1000_a_minute(api, make_api):
    assert api.post(VOICE, json=body(BEEP)).headers["x-ratelimit-limit"] == "1000"
    assert "x-ratelimit-limit" not in make_api(rate_limits="off").post(VOICE, json={}).headers


def test_a_request_past_the_rate_limit_gets_429(make_api, monkeypatch):
    monkeypatch.setattr("scamshield.api.voice.LIMITS", "2/minute")
    api = make_api()

    responses = [api.post(VOICE, json=body(BEEP)) for _ in range(3)]

    assert [each.status_code for each in responses] == [200, 200, 429]
    assert "2 requests per minute" in refusal(responses[2])[1]
    assert int(responses[2].headers["retry-after"]) >= 1


def test_a_fault_in_the_server_is_a_500_that_names_only_the_request(api, monkeypatch):
    monkeypatch.setattr("scamshield.voice.verdict.place", lambda _: {}["inner detail"])

    response = api.post(VOICE, json=body(wav(robot())))

    status, message = refusal(response)
    assert status == 500
    assert response.headers["x-request-id"] in message
    assert "inner detail" not in message


def test_a_wrong_method_gets_the_contracts_error_body(api):
    response = api.get(VOICE)

    assert (refusal(response)[0], response.headers["allow"]) == (405, "POST")


def test_the_openapi_document_matches_the_wire(api):
    document = api.get("/openapi.json").json()
    schemas = document["components"]["schemas"]

    assert set(schemas["VoiceResponse"]["properties"]) == set(check(api, BEEP))
    assert set(schemas["VoiceRequest"]["properties"]) == set(body(BEEP))
    assert {"400", "401", "422", "429", "500"} <= set(document["paths"][VOICE]["post"]["responses"])
    assert "security" not in document["paths"]["/health"]["get"]
