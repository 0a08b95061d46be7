"""POST /api/v1/honeypot/batch."""

import json

import pytest

from tests.api.support import BATCH, HARMLESS, HINDI, LOTTERY, error_of, sql


def test_each_message_is_judged_in_order_and_nothing_is_stored(api, data_dir):
    rows = [
        {"id": "a", "message": f"{LOTTERY} Pay claim.desk@paytm"},
        {"id": "b", "message": HARMLESS, "language": "en"},
        {"id": "c", "message": HINDI, "language": "auto"},
    ]
    body = api.post(BATCH, json={"messages": rows}).json()

    assert (body["status"], body["processed"], body["failed"]) == ("success", 3, 0)
    assert [
        (each["id"], each["status"], each["scam_detected"], each["language_detected"])
        for each in body["results"]
    ] == [("a", "success", True, "en"), ("b", "success", False, "en"), ("c", "success", True, "hi")]
    assert body["results"][0]["entities"][0]["value"] == "claim.desk@paytm"
    assert sql(data_dir, "SELECT * FROM conversations") == []


def test_a_bad_row_fails_alone(api):
    rows = [
        {"id": "blank", "message": " "},
        {"id": "long", "message": "a" * 5001},
        {"id": "language", "message": LOTTERY, "language": "fr"},
        {"id": 4, "message": LOTTERY},
        {"message": LOTTERY},
        "just text",
        {"id": "good\ud83d", "message": LOTTERY},
    ]
    headers = {"content-type": "application/json"}
    body = api.post(BATCH, content=json.dumps({"messages": rows}), headers=headers).json()

    assert (body["processed"], body["failed"]) == (1, 6)
    assert [(each["id"], each.get("error", {}).get("code")) for each in body["results"]] == [
        ("blank", "VALIDATION_ERROR"),
        ("long", "MESSAGE_TOO_LONG"),
        ("language", "INVALID_LANGUAGE"),
        ("4", "VALIDATION_ERROR"),
        ("", "VALIDATION_ERROR"),
        ("", "VALIDATION_ERROR"),
        ("good\ufffd", None),
    ]


@pytest.mark.parametrize("messages", [[], None, "text", [{"id": "a", "message": "hi"}] * 101])
def test_a_batch_holds_one_to_a_hundred_rows(api, messages):
    assert error_of(api.post(BATCH, json={"messages": messages})) == (400, "VALIDATION_ERROR")


def test_the_largest_valid_batch_fits_the_size_limit(api):
    rows = [{"id": str(n), "message": "🙏" * 5000} for n in range(100)]
    headers = {"content-type": "application/json"}
    response = api.post(BATCH, content=json.dumps({"messages": rows}), headers=headers)

    assert response.json()["processed"] == 100
