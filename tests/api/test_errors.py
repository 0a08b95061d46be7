"""Each way a request can fail, and its code."""

import json

import pytest

from scamshield.honeypot import DecoyUnavailableError
from tests.api.support import ENGAGE, HARMLESS, LOTTERY, SESSION, SESSION_ID, error_of

JSON = {"content-type": "application/json"}


@pytest.mark.parametrize("message", ["", " \n\t", None, 5, ["text"]])
def test_tc_4_1_3_an_empty_or_mistyped_message_is_refused(api, message):
    response = api.post(ENGAGE, json={"message": message})

    assert error_of(response) == (400, "VALIDATION_ERROR")
    assert response.json()["error"]["details"]["field"] == "message"


def test_tc_4_1_4_the_length_limit_counts_characters(api):
    api.say("क" * 5000)
    response = api.post(ENGAGE, json={"message": "क" * 5001})

    assert error_of(response) == (400, "MESSAGE_TOO_LONG")
    assert response.json()["error"]["details"] == {"max_length": 5000, "actual_length": 5001}


@pytest.mark.parametrize(
    "session_id",
    ["abc", "", 7, SESSION_ID + "\n", SESSION_ID.replace("-", ""), SESSION_ID.replace("-4", "-1")],
)
def test_tc_4_1_5_a_malformed_session_id_is_refused(api, session_id):
    response = api.post(ENGAGE, json={"message": LOTTERY, "session_id": session_id})

    assert error_of(response) == (400, "INVALID_SESSION_ID")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"language": "fr"}, "INVALID_LANGUAGE"),
        ({"language": 1}, "INVALID_LANGUAGE"),
        ({"mock_scammer_callback": "ftp://callback.example/x"}, "VALIDATION_ERROR"),
        ({"mock_scammer_callback": "not a url"}, "VALIDATION_ERROR"),
        ({"sender": "9" * 256}, "VALIDATION_ERROR"),
    ],
)
def test_a_bad_field_is_named(api, fields, code):
    response = api.post(ENGAGE, json={"message": LOTTERY} | fields)

    assert error_of(response) == (400, code)
    assert [response.json()["error"]["details"]["field"]] == list(fields)


def test_nulls_unknown_fields_and_a_good_callback_are_accepted(api):
    fields = {"language": None, "sender": None, "extra": 1}
    body = api.say(HARMLESS, mock_scammer_callback="http://127.0.0.1/callback", **fields)

    assert body["status"] == "success"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not valid JSON"),
        (b'{"message": ', "line 1, column 13"),
        (b'["message"]', "JSON object"),
        (b'{"message": "\xff"}', "UTF-8"),
        (b'{"message": "hi", "x": NaN}', "NaN"),
        (b'{"message": "hi", "x": ' + b"9" * 5000 + b"}", "number"),
        (b'{"message": "hi", "x": ' + b"[" * 32 + b"]" * 32 + b"}", "nested"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_body_is_refused_with_its_cause(api, content, cause):
    response = api.post(ENGAGE, content=content, headers=JSON)

    assert error_of(response) == (400, "INVALID_REQUEST")
    assert cause in response.json()["error"]["message"]


def test_a_body_must_say_that_it_is_json(api):
    content = json.dumps({"message": LOTTERY})
    response = api.post(ENGAGE, content=content, headers={"content-type": "text/plain"})

    assert error_of(response) == (400, "INVALID_REQUEST")


@pytest.mark.parametrize("declared", [True, False])
def test_a_body_over_the_limit_is_refused_whether_or_not_it_gives_its_length(api, declared):
    content = json.dumps({"message": "a" * 2**20}).encode()
    response = api.post(ENGAGE, content=content if declared else iter([content]), headers=JSON)

    assert error_of(response) == (413, "PAYLOAD_TOO_LARGE")


def test_unknown_routes_and_methods_use_the_same_error_body(api):
    assert error_of(api.get("/api/v1/nothing")) == (404, "NOT_FOUND")
    assert error_of(api.get(ENGAGE)) == (405, "METHOD_NOT_ALLOWED")
    assert api.get(ENGAGE).headers["allow"] == "POST"


class BrokenDecoy:
    name = "broken"

    def __init__(self, error):
        self.error = error

    def reply(self, conversation):
        raise self.error


def test_a_fault_gives_500_with_a_request_id_and_stores_nothing(make_api):
    api = make_api(decoy=BrokenDecoy(RuntimeError("private words")))
    response = api.post(ENGAGE, json={"message": LOTTERY, "session_id": SESSION_ID})

    assert error_of(response) == (500, "INTERNAL_ERROR")
    assert response.json()["error"]["details"]["request_id"] == response.headers["x-request-id"]
    assert "private words" not in response.text
    assert api.get(SESSION + SESSION_ID).status_code == 404


def test_a_failed_writer_gives_502(make_api):
    api = make_api(decoy=BrokenDecoy(DecoyUnavailableError()))
    response = api.post(ENGAGE, json={"message": LOTTERY})

    assert error_of(response) == (502, "LLM_API_ERROR")
    assert response.json()["error"]["details"]["retry_recommended"] is True
