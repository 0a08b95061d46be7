"""Keys, ownership and rate limits."""

import time

import pytest

from tests.api.support import (
    ADMIN_KEY,
    BANK,
    ENGAGE,
    HEALTH,
    KEY,
    LOTTERY,
    OTHER_KEY,
    SESSION,
    SESSION_ID,
    Api,
    error_of,
)

CHEAP = SESSION + "none"


def test_every_documented_route_but_health_needs_a_key(api):
    del api.headers["x-api-key"]
    paths = api.get("/openapi.json").json()["paths"]

    statuses = {
        path: api.request(method, path).status_code for path in paths for method in paths[path]
    }

    assert {path for path, status in statuses.items() if status != 401} <= {HEALTH, "/health"}
    assert (statuses[HEALTH], statuses[ENGAGE]) == (200, 401)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"authorization": f"Bearer {KEY}"}, 200),
        ({"authorization": f"bearer {ADMIN_KEY}"}, 200),
        ({"authorization": "Bearer a-gateway-token", "x-api-key": KEY}, 200),
        ({"authorization": f"Basic {KEY}"}, 401),
        ({"authorization": "Bearer"}, 401),
        ({"x-api-key": KEY[:-1]}, 401),
        ({"x-api-key": f"{KEY},{OTHER_KEY}"}, 401),
        ({"x-api-key": "चाबी".encode()}, 401),
    ],
)
def test_a_key_is_taken_from_either_header(api, headers, status):
    del api.headers["x-api-key"]

    assert api.post(ENGAGE, json={"message": LOTTERY}, headers=headers).status_code == status


def test_the_key_is_checked_before_the_body(api):
    response = api.post(ENGAGE, content=b"{", headers={"x-api-key": "wrong"})

    assert error_of(response) == (401, "UNAUTHORIZED")
    assert response.headers["www-authenticate"] == "Bearer"


def test_a_conversation_belongs_to_its_key(api):
    api.say(LOTTERY)
    api.headers["x-api-key"] = OTHER_KEY

    assert error_of(api.get(SESSION + SESSION_ID)) == (404, "SESSION_NOT_FOUND")
    assert api.say(BANK)["conversation_history"][0]["message"] == BANK
    api.headers["x-api-key"] = KEY
    assert [each["message"] for each in api.stored()["conversation_history"][::2]] == [LOTTERY]


def test_an_admin_key_reads_any_session(api):
    api.say(LOTTERY)
    api.headers["x-api-key"] = ADMIN_KEY

    assert api.stored()["turn_count"] == 1


def test_open_routes_need_no_key_and_still_hide_keyed_conversations(make_api):
    api = make_api(honeypot_auth="open")
    api.say(LOTTERY)
    del api.headers["x-api-key"]

    assert api.get(SESSION + SESSION_ID).status_code == 404
    assert api.say(BANK)["engagement"]["turn_count"] == 1


@pytest.fixture
def now(monkeypatch):
    """The limiter's time, as a list of one number that a test can move."""
    now = [float(int(time.time()))]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


def test_the_101st_request_in_a_minute_waits(api, now):
    first = api.post(ENGAGE, json={"message": LOTTERY})
    assert first.headers["x-ratelimit-limit"] == "100"
    assert first.headers["x-ratelimit-remaining"] == "99"
    assert int(first.headers["x-ratelimit-reset"]) == now[0] + 60
    now[0] += 15
    remaining = [int(api.get(CHEAP).headers["x-ratelimit-remaining"]) for _ in range(99)]
    assert remaining == list(range(98, -1, -1))

    refused = api.post(ENGAGE, json={"message": LOTTERY})

    assert error_of(refused) == (429, "RATE_LIMIT_EXCEEDED")
    assert (refused.headers["retry-after"], refused.headers["x-ratelimit-remaining"]) == ("45", "0")
    details = refused.json()["error"]["details"]
    assert details == {"retry_after_seconds": 45, "limit": 100, "window_seconds": 60}
    assert api.get(HEALTH).status_code == 200
    neighbour = Api(api.app, client=("127.0.0.2", 1), headers=api.headers)
    assert neighbour.get(CHEAP).status_code == 404
    now[0] += 45.1
    assert api.get(CHEAP).status_code == 404


def test_the_1001st_request_in_an_hour_waits_and_wrong_keys_count(api, now):
    for _ in range(10):
        assert {api.get(CHEAP, headers={"x-api-key": "x"}).status_code for _ in range(100)} == {401}
        now[0] += 61

    refused = api.get(CHEAP)

    assert refused.headers["x-ratelimit-limit"] == "1000"
    details = refused.json()["error"]["details"]
    assert details == {"retry_after_seconds": 2990, "limit": 1000, "window_seconds": 3600}


def test_rate_limits_can_be_turned_off(make_api):
    api = make_api(rate_limits="off")

    assert {api.get(CHEAP).status_code for _ in range(101)} == {404}
    assert "x-ratelimit-limit" not in api.get(CHEAP).headers
