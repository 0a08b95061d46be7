"""`scamshield serve` and `scamshield keys`."""

import json
import logging
import socket
import stat
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from scamshield.cli import app
from scamshield.logs import logging_config
from tests.api.support import ENGAGE, HEALTH, KEY, LOTTERY, SESSION, SESSION_ID, free_port, sql

TURN = {"message": f"{LOTTERY} Call 9000012345", "session_id": SESSION_ID, "sender": "9000067890"}


def run(*arguments, **variables):
    env = {f"SCAMSHIELD_{name}": value for name, value in variables.items()}
    return CliRunner().invoke(app, arguments, env=env)


def refusal(*arguments, **variables):
    result = run("serve", f"--port={free_port()}", *arguments, **variables)
    assert result.exit_code == 2, result.output
    return result.stderr


def test_a_first_start_makes_private_keys_and_says_how_to_see_them(start_server, data_dir):
    server = start_server(API_KEYS="", REDIS_URL="redis://127.0.0.1:1")
    key = run("keys", "api").stdout.strip()

    assert server.http.post(ENGAGE, json=TURN).status_code == 401
    assert server.http.post(ENGAGE, json=TURN, headers={"x-api-key": key}).status_code == 200
    assert "scamshield keys" in server.notices
    assert key not in server.notices + server.log
    assert {"api.key", "admin.key", "secret.key"} < {path.name for path in data_dir.iterdir()}
    assert {stat.S_IMODE(path.stat().st_mode) for path in data_dir.iterdir()} == {0o600}
    assert "SCAMSHIELD_REDIS_URL is set, but" in server.notices
    assert server.http.get(HEALTH).json()["dependencies"]["redis"] == "offline"


def test_an_answered_turn_survives_a_kill_and_the_log_quotes_nothing(start_server):
    first = start_server(LOG_LEVEL="DEBUG")
    first.http.get(SESSION + "9000012345?q=9000012345")
    response = first.http.post(ENGAGE, json=TURN)
    first.http.get(HEALTH)
    first.process.kill()
    first.process.wait()

    stored = start_server().http.get(SESSION + SESSION_ID).json()

    assert stored["conversation_history"] == response.json()["conversation_history"]
    lines = [json.loads(line) for line in first.log.splitlines()]
    (line,) = (each for each in lines if each.get("request_id") == response.headers["x-request-id"])
    assert (line["method"], line["route"], line["status"]) == ("POST", "engage", 200)
    assert not any(secret in first.log for secret in ("9000012345", "9000067890", "lottery", KEY))


def test_a_huge_body_is_refused_unread_and_a_forwarded_address_is_ignored(start_server):
    server = start_server()
    with socket.create_connection(("127.0.0.1", server.port), timeout=10) as connection:
        connection.sendall(
            f"POST {ENGAGE} HTTP/1.1\r\nHost: localhost\r\nx-api-key: {KEY}\r\n"
            "Content-Type: application/json\r\nContent-Length: 9999999999\r\n\r\n".encode()
        )
        assert connection.recv(100).startswith(b"HTTP/1.1 413")

    response = server.http.get(SESSION + "x", headers={"x-forwarded-for": "127.0.0.9"})

    assert response.headers["x-ratelimit-remaining"] == "98"


def test_two_workers_take_racing_turns_from_fifty_clients(start_server):
    http = start_server("--workers=2", RATE_LIMITS="off").http

    with ThreadPoolExecutor(50) as pool:
        responses = list(pool.map(lambda _: http.post(ENGAGE, json=TURN), range(50)))

    assert {response.status_code for response in responses} == {200}
    lengths = sorted(len(response.json()["conversation_history"]) for response in responses)
    assert lengths == list(range(2, 101, 2))


def test_an_exception_is_logged_by_its_place_and_not_its_words():
    formatter = logging_config("info")["formatters"]["json"]["()"]()
    try:
        int(TURN["message"])
    except ValueError:
        record = logging.makeLogRecord(
            {"msg": "failed", "levelname": "ERROR", "exc_info": sys.exc_info()}
        )

    line = formatter.format(record)

    assert json.loads(line)["exception"] == "ValueError"
    assert "test_serve.py" in json.loads(line)["stack"][0]
    assert "lottery" not in line


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"SECRET_KEY": "hunter2"}, "SCAMSHIELD_SECRET_KEY is not valid: it needs at least 32"),
        ({"API_KEYS": " , "}, "SCAMSHIELD_API_KEYS is not valid: it names no key"),
        ({"ADMIN_KEYS": "hunter2é"}, "printable ASCII"),
        ({"HONEYPOT_AUTH": "none"}, "'key' or 'open'"),
        ({"DATABASE_URL": "hunter2"}, "not a database URL"),
        ({"DATABASE_URL": "sqlite://"}, "must be sqlite:///FILE"),
        ({"DATABASE_URL": "mysql://u:hunter2@127.0.0.1/db"}, "must be sqlite:///FILE"),
        ({"DATABASE_URL": "postgresql://u:hunter2@127.0.0.1/db"}, "needs SCAMSHIELD_SECRET_KEY"),
    ],
)
def test_a_bad_setting_stops_the_start_and_is_not_quoted(variables, cause):
    message = refusal(**variables)

    assert cause in message
    assert "hunter2" not in message


def test_postgresql_without_its_driver_stops_the_start(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)

    message = refusal(DATABASE_URL="postgres://127.0.0.1/db", SECRET_KEY="s" * 32)

    assert "driver is not installed" in message


def test_a_model_that_cannot_be_loaded_stops_the_start(start_server, tmp_path):
    with pytest.raises(AssertionError, match="error: Cannot load the detection model"):
        start_server(DETECTION_MODEL=str(tmp_path / "missing.npz"))


def test_several_workers_are_refused_while_rate_limits_are_on():
    assert "SCAMSHIELD_RATE_LIMITS=off" in refusal("--workers=2")


def test_a_port_in_use_stops_the_start():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in refusal(f"--port={taken.getsockname()[1]}")


def test_another_secret_key_stops_the_start_and_harms_nothing(make_api):
    make_api(secret_key="a" * 32).say(LOTTERY)

    assert "another secret key" in refusal(SECRET_KEY="b" * 32)
    assert make_api(secret_key="a" * 32).stored()["turn_count"] == 1


def test_a_newer_schema_stops_the_start(api, data_dir):
    sql(data_dir, "UPDATE alembic_version SET version_num = '9999'")

    assert "newer ScamShield" in refusal()


@pytest.mark.parametrize(
    ("name", "cause"), [("scamshield.db", "not a database"), ("api.key", "api.key is damaged")]
)
def test_a_damaged_file_stops_the_start(data_dir, name, cause):
    data_dir.mkdir()
    (data_dir / name).write_text("not what it should be")

    assert cause in refusal()


@pytest.mark.parametrize("variables", [{}, {"API_KEYS": "a", "ADMIN_KEYS": "b"}])
def test_a_data_folder_that_cannot_be_made_stops_the_start(data_dir, variables):
    data_dir.write_text("a file in the way")

    assert "Check SCAMSHIELD_DATA_DIR" in refusal(**variables)


def test_keys_shows_the_same_generated_keys_each_time_and_never_a_configured_one():
    api_key, admin_key = (run("keys", kind).stdout.strip() for kind in ("api", "admin"))

    assert api_key != admin_key
    assert run("keys").stdout.split() == ["api", api_key, "admin", admin_key]
    assert "api   set in SCAMSHIELD_API_KEYS\n" in run("keys", API_KEYS=KEY).stdout
    assert run("keys", "api", API_KEYS=KEY).exit_code == 2
