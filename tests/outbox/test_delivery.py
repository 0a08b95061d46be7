"""Callbacks leave with their turn, in order, and outlast failures and restarts."""

import base64
import hmac
import json
from datetime import datetime, timedelta

import pytest

from scamshield.outbox import dispatcher
from scamshield.settings import SetupError, load_settings
from tests.api.support import ADMIN_KEY, BANK, HARMLESS, error_of, free_port, sql
from tests.outbox.support import eventually
from tests.sentinel.support import ANALYZE, METRICS, Platform, analyze


def counts(posts):
    return [post.body["totalMessagesExchanged"] for post in posts]


def failure(data_dir):
    """Wait for an attempt to fail; return its reason and when the next is due."""
    query = "SELECT last_error, due_at FROM outbox WHERE last_error IS NOT NULL"
    return eventually(lambda: sql(data_dir, query))[0]


def drained(data_dir):
    return eventually(lambda: not sql(data_dir, "SELECT id FROM outbox"))


def test_each_scam_turn_posts_the_cumulative_result_once(make_api, receiver, data_dir):
    platform = Platform(make_api(callback_url=receiver.url))
    platform.say(HARMLESS)
    bodies = [platform.say(f"{BANK} Pay one.desk@ybl"), platform.say("Call +91-9000012345")]
    platform.resend()
    drained(data_dir)

    for body in bodies:
        del body["reply"]
    assert [post.body for post in receiver.posts] == bodies
    assert set(bodies[1]) >= {"sessionId", "scamDetected", "riskLevel", "agentNotes", "scamType"}
    assert bodies[1]["extractedIntelligence"]["upiIds"] == ["one.desk@ybl"]
    assert receiver.posts[0].headers["content-type"] == "application/json"
    assert "webhook-signature" not in receiver.posts[0].headers


def test_nothing_is_queued_without_a_url(api, data_dir):
    analyze(api, message=BANK)

    assert sql(data_dir, "SELECT * FROM sqlite_sequence WHERE name = 'outbox'") == []


def test_a_callback_is_signed_and_carries_the_url_s_login(make_api, receiver, clock):
    url = receiver.url.replace("//", "//me:p%40ss@") + "?token=7"
    analyze(make_api(callback_url=url, callback_secret="shared"), message=BANK)

    (post,) = receiver.accepted(1)

    headers = post.headers
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + post.content
    digest = base64.b64encode(hmac.digest(b"shared", signed, "sha256")).decode()
    assert headers["webhook-signature"] == f"v1,{digest}"
    assert int(headers["webhook-timestamp"]) == clock.now.timestamp()
    assert base64.b64decode(headers["authorization"].removeprefix("Basic ")) == b"me:p@ss"
    assert post.path == "/hook?token=7"


def test_a_stalled_receiver_holds_up_no_request_and_no_other_conversation(make_api, receiver):
    api = make_api(callback_url=receiver.url)
    receiver.gate.clear()

    for name in "aab":
        analyze(api, sessionId=name, message=BANK)

    assert sorted(post.body["sessionId"] for post in receiver.accepted(2)) == ["a", "b"]
    receiver.gate.set()
    assert counts(receiver.accepted(3)) == [2, 2, 4]


def test_retries_back_off_and_keep_the_order(make_api, receiver, clock, data_dir):
    platform = Platform(make_api(callback_url=receiver.url))
    receiver.status = 503
    for text in (BANK, "ok", "hurry"):
        platform.say(text)

    for attempt, longest in enumerate((1, 2, 4, 8), 1):
        limit = (clock.now + timedelta(seconds=longest)).strftime("%F %T.%f")
        query = f"SELECT due_at FROM outbox WHERE attempts = {attempt} AND due_at <= '{limit}'"
        ((due_at,),) = eventually(lambda query=query: sql(data_dir, query))
        assert datetime.fromisoformat(due_at + "Z") >= clock.now + timedelta(seconds=longest / 2)
        receiver.status = 200 if attempt == 4 else 503
        clock.now += timedelta(seconds=longest)

    drained(data_dir)
    assert counts(receiver.posts) == [2, 2, 2, 2, 2, 4, 6]
    assert len({post.headers["webhook-id"] for post in receiver.posts}) == 3


@pytest.mark.parametrize(
    ("retry_after", "due"),
    [("120", "09:32:00"), ("Sun, 01 Mar 2026 09:40:00 GMT", "09:40:00"), ("9" * 400, "10:30:00")],
    ids=["seconds", "date", "endless"],
)
def test_retry_after_is_honoured_within_an_hour(make_api, receiver, data_dir, retry_after, due):
    receiver.status, receiver.extra_headers = 429, {"Retry-After": retry_after}

    analyze(make_api(callback_url=receiver.url), message=BANK)

    assert failure(data_dir) == ("HTTP 429", f"2026-03-01 {due}.000000")


def test_a_rejected_callback_is_kept_and_the_next_goes_on(make_api, receiver, data_dir):
    api = make_api(callback_url=receiver.url)
    receiver.status = 400
    analyze(api, sessionId="a", message=BANK)
    assert failure(data_dir) == ("HTTP 400", None)
    metrics = api.get(METRICS, headers={"x-api-key": ADMIN_KEY}).json()
    assert (metrics["callbacks_pending"], metrics["callbacks_failed"]) == (0, 1)
    receiver.status = 200

    analyze(api, sessionId="a", message="ok")

    assert counts(receiver.accepted(1)) == [4]
    sql(data_dir, "UPDATE outbox SET due_at = created_at WHERE due_at IS NULL")
    assert counts(receiver.accepted(2)) == [4, 2]


def test_a_receiver_that_is_down_is_given_up_after_a_day(make_api, clock, data_dir):
    url = f"http://127.0.0.1:{free_port()}/secret-path"
    analyze(make_api(callback_url=url), message=f"{BANK} Call 9000012345")
    assert failure(data_dir)[0] == "ConnectError"
    files = b"".join(path.read_bytes() for path in data_dir.iterdir())
    assert not any(text in files for text in (b"9000012345", b"secret-path", b"127.0.0.1"))

    clock.advance(minutes=24 * 60 + 1)

    assert eventually(lambda: sql(data_dir, "SELECT attempts FROM outbox WHERE due_at IS NULL")) == [(2,)]  # fmt: skip
    sql(data_dir, "DELETE FROM conversations")
    assert sql(data_dir, "SELECT * FROM outbox") == []


def test_a_receiver_that_never_answers_is_timed_out(make_api, receiver, data_dir, monkeypatch):
    monkeypatch.setattr(dispatcher, "ATTEMPT_SECONDS", 0.05)
    receiver.gate.clear()

    analyze(make_api(callback_url=receiver.url), message=BANK)

    reason, due_at = failure(data_dir)
    assert reason == "timed out"
    assert due_at is not None


def test_a_damaged_row_does_not_stop_the_queue(make_api, receiver, clock, data_dir):
    api = make_api(callback_url=receiver.url)
    receiver.status = 503
    analyze(api, sessionId="a", message=BANK)
    failure(data_dir)
    sql(data_dir, "UPDATE outbox SET content = x'00'")
    receiver.status = 200
    clock.advance(minutes=1)

    analyze(api, sessionId="a", message="ok")

    assert counts(receiver.accepted(1)) == [4]
    assert failure(data_dir) == ("cannot be decrypted", None)


def test_a_turn_and_its_callback_are_one_transaction(make_api, receiver, data_dir):
    api = make_api(callback_url=receiver.url)
    fail = "BEGIN SELECT RAISE(ABORT, 'disk full'); END"
    sql(data_dir, f"CREATE TRIGGER fail BEFORE INSERT ON outbox {fail}")

    response = api.post(ANALYZE, json={"message": BANK})

    assert error_of(response) == (503, "SERVICE_UNAVAILABLE")
    assert sql(data_dir, "SELECT * FROM messages") == []


def test_sending_resumes_when_the_database_does(make_api, receiver, data_dir, caplog):
    api = make_api(callback_url=receiver.url)
    sql(data_dir, "CREATE TRIGGER fail BEFORE DELETE ON outbox BEGIN SELECT RAISE(ABORT, 'x'); END")
    for _ in range(2):
        analyze(api, sessionId="a", message=BANK)
    eventually(lambda: "outbox unavailable" in caplog.text)

    sql(data_dir, "DROP TRIGGER fail")

    drained(data_dir)
    assert counts(receiver.posts) == [2, 4]


def test_three_workers_send_each_row_once_and_in_order(make_api, receiver, data_dir):
    apis = [make_api(callback_url=receiver.url) for _ in range(3)]

    for turn in range(10):
        for index, name in enumerate("abcd"):
            analyze(apis[(turn + index) % 3], sessionId=name, message=BANK)

    drained(data_dir)
    for name in "abcd":
        posts = [post for post in receiver.posts if post.body["sessionId"] == name]
        assert counts(posts) == list(range(2, 21, 2))


def test_a_row_whose_worker_stopped_is_taken_over(make_api, receiver, clock, monkeypatch):
    monkeypatch.setattr(dispatcher, "_STOP_SECONDS", 0)
    receiver.gate.clear()
    first = make_api(callback_url=receiver.url)
    analyze(first, message=BANK)
    receiver.accepted(1)
    first.__exit__()
    receiver.gate.set()

    make_api()
    clock.advance(minutes=1)

    one, two = receiver.accepted(2)
    assert (one.headers["webhook-id"], one.body) == (two.headers["webhook-id"], two.body)


def test_callbacks_queued_before_a_kill_arrive_after_the_restart(start_server, receiver, data_dir):
    receiver.status, receiver.extra_headers = 503, {"Retry-After": "2"}
    first = start_server(CALLBACK_URL=receiver.url, LOG_LEVEL="debug")
    platform = Platform(first.http, "+919000067890")
    for text in (BANK, "Call 9000012345", "ok"):
        platform.say(text)
    failure(data_dir)
    first.process.kill()
    first.process.wait()
    receiver.status = 200

    second = start_server(CALLBACK_URL=receiver.url)

    posts = receiver.accepted(3)
    assert counts(posts) == [2, 4, 6]
    assert posts[-1].body["extractedIntelligence"]["phoneNumbers"] == ["9000012345"]
    assert "HTTP 503" in [json.loads(line).get("reason") for line in first.log.splitlines()]
    assert not any(text in first.log + second.log for text in ("90000123", "90000678", "/hook"))


@pytest.mark.parametrize(
    ("name", "value"),
    [("CALLBACK_URL", "ftp://hunter2.example"), ("CALLBACK_ALLOW_HOSTS", "http://hunter2.example")],
)
def test_a_bad_setting_is_named_and_not_quoted(monkeypatch, name, value):
    monkeypatch.setenv(f"SCAMSHIELD_{name}", value)

    with pytest.raises(SetupError, match=name) as caught:
        load_settings()

    assert "hunter2" not in str(caught.value)
