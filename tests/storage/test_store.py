"""What reaches the database, seen from outside the application."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from scamshield.settings import Settings
from scamshield.storage import Store, database
from scamshield.storage.tables import metadata
from tests.api.support import ENGAGE, KEY, LOTTERY, SESSION, SESSION_ID, error_of, sql

PAYMENT = "Pay the fee to claim.desk@paytm and call 9000012345"
TURN = {"message": PAYMENT, "session_id": SESSION_ID}


def test_tc_5_1_1_a_conversation_gets_a_row(api, data_dir):
    confidence = api.say(LOTTERY)["confidence"]

    columns = "session_id, language, persona, scam_detected, confidence, turn_count"
    rows = sql(data_dir, f"SELECT {columns} FROM conversations")

    assert rows == [(SESSION_ID, "en", "eager", 1, confidence, 1)]


def test_tc_5_1_2_messages_are_stored_in_turn_order(api, data_dir):
    for _ in range(10):
        api.say(LOTTERY)

    rows = sql(data_dir, "SELECT turn_number, sender FROM messages ORDER BY id")

    assert rows == [(turn, sender) for turn in range(1, 11) for sender in ("scammer", "agent")]


def test_tc_5_1_3_each_identifier_gets_a_row_for_each_message(api, data_dir):
    for text in (LOTTERY, PAYMENT, "I said CLAIM.DESK@paytm, yes claim.desk@paytm", "ok"):
        api.say(text)

    rows = sql(
        data_dir,
        "SELECT session_id, message_position, kind, value_hash FROM extracted_intelligence AS e "
        "JOIN conversations AS c ON c.id = conversation_id ORDER BY e.id",
    )

    assert [row[:3] for row in rows] == [
        (SESSION_ID, 2, "upi_id"),
        (SESSION_ID, 2, "phone_number"),
        (SESSION_ID, 4, "upi_id"),
    ]
    assert rows[0][3] == rows[2][3] != rows[1][3]


def test_tc_5_1_5_deleting_a_conversation_deletes_what_it_held(api, data_dir):
    api.say(f"{LOTTERY} {PAYMENT}")
    count = "SELECT (SELECT count(*) FROM messages), (SELECT count(*) FROM extracted_intelligence)"
    assert sql(data_dir, count) == [(2, 2)]

    sql(data_dir, "DELETE FROM conversations")

    assert sql(data_dir, count) == [(0, 0)]
    assert api.get(SESSION + SESSION_ID).status_code == 404


def test_no_file_holds_a_message_an_identifier_or_a_key_in_clear(api, data_dir):
    api.say(LOTTERY, sender="+919000067890")
    reply = api.say(PAYMENT)["engagement"]["agent_response"]

    files = b"".join(path.read_bytes() for path in data_dir.iterdir())

    assert SESSION_ID.encode() in files
    for text in ("9000012345", "9000067890", "claim.desk", "Congratulations", reply, KEY):
        assert text.encode() not in files


def test_the_hash_of_an_identifier_depends_on_the_secret(make_api, tmp_path):
    hashes = []
    for name in "ab":
        make_api(data_dir=tmp_path / name, secret_key=name * 32).say(f"{LOTTERY} {PAYMENT}")
        hashes += sql(tmp_path / name, "SELECT value_hash FROM extracted_intelligence")

    assert len(set(hashes)) == 4


def test_text_moved_from_another_conversation_does_not_open(api, make_api, data_dir):
    api.say(LOTTERY, session_id=None)
    api.say(LOTTERY)
    sql(data_dir, "UPDATE messages SET message = (SELECT message FROM messages WHERE id = 1)")

    assert error_of(make_api().get(SESSION + SESSION_ID)) == (500, "INTERNAL_ERROR")


def test_a_failed_write_gives_503_leaves_no_part_of_the_turn_and_recovers(api, data_dir):
    before = api.say(LOTTERY)["conversation_history"]
    sql(
        data_dir,
        "CREATE TRIGGER fail BEFORE INSERT ON extracted_intelligence "
        "BEGIN SELECT RAISE(ABORT, 'disk full'); END",
    )

    response = api.post(ENGAGE, json=TURN)

    assert error_of(response) == (503, "SERVICE_UNAVAILABLE")
    assert response.headers["retry-after"] == "5"
    assert api.stored()["conversation_history"] == before
    sql(data_dir, "DROP TRIGGER fail")
    assert api.say(PAYMENT)["engagement"]["turn_count"] == 2


def test_a_locked_database_gives_503_and_can_still_be_read(make_api, data_dir, monkeypatch):
    monkeypatch.setattr(database, "TIMEOUT_SECONDS", 0.2)
    api = make_api()
    api.say(LOTTERY)

    with (
        closing(sqlite3.connect(data_dir / "scamshield.db")) as other,
        ThreadPoolExecutor() as pool,
    ):
        other.execute("BEGIN EXCLUSIVE")
        responses = pool.map(lambda _: api.post(ENGAGE, json={"message": LOTTERY}), range(4))
        assert {error_of(response) for response in responses} == {(503, "SERVICE_UNAVAILABLE")}
        assert api.stored()["turn_count"] == 1


def test_commits_are_durable():
    with closing(database.Database(Settings())) as opened, opened.writing() as connection:
        pragmas = [
            connection.exec_driver_sql(f"PRAGMA {name}").scalar()
            for name in ("journal_mode", "synchronous", "foreign_keys")
        ]

    assert pragmas == ["wal", 2, 1]


def test_a_database_from_before_the_outbox_is_upgraded(make_api, data_dir):
    make_api().say(LOTTERY)
    sql(data_dir, "DROP TABLE outbox")
    sql(data_dir, "UPDATE alembic_version SET version_num = '0001'")

    assert make_api().say(PAYMENT)["engagement"]["turn_count"] == 2
    assert sql(data_dir, "SELECT count(*) FROM outbox") == [(0,)]


def test_the_migrations_build_the_schema_that_the_code_uses(tmp_path):
    url = f"sqlite:///{tmp_path}/elsewhere.db"
    Store(Settings(database_url=url)).close()

    with sa.create_engine(url, poolclass=sa.NullPool).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
