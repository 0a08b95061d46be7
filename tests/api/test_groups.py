"""Turns that arrive together share a commit, and each still has its own outcome."""

import asyncio
import uuid

import httpx

from tests.api.support import BANK, ENGAGE, HARMLESS, KEY, SESSION, sql


def together(api, *turns):
    """Post pairs of session id and message in one pass of the application's event loop."""

    async def post_all():
        transport = httpx.ASGITransport(api.app)
        async with httpx.AsyncClient(transport=transport, headers={"x-api-key": KEY}) as client:
            bodies = [{"session_id": name, "message": text} for name, text in turns]
            return await asyncio.gather(
                *(client.post(f"http://localhost{ENGAGE}", json=body) for body in bodies)
            )

    return api.portal.call(post_all)


def names(count):
    return [str(uuid.uuid4()) for _ in range(count)]


def test_each_of_many_turns_gets_the_answer_that_it_would_get_alone(make_api, tmp_path):
    api, alone = make_api(), make_api(data_dir=tmp_path / "alone")
    texts = [f"{BANK} Pay desk{n}@ybl" if n % 3 else HARMLESS for n in range(40)]
    turns = list(zip(names(40), texts, strict=True))

    responses = together(api, *turns)

    for (name, text), response in zip(turns, responses, strict=True):
        expected = alone.say(text, session_id=name)
        assert response.json() | {"metadata": None} == expected | {"metadata": None}
    restarted = make_api()
    for name, _ in turns:
        assert restarted.get(SESSION + name).json() == alone.get(SESSION + name).json()


def test_a_refused_or_racing_turn_does_not_disturb_the_others(api, clock):
    expired, raced, plain = names(3)
    api.say(BANK, session_id=expired)
    clock.advance(minutes=61)

    responses = together(api, (expired, "ok"), (raced, BANK), (raced, BANK), (plain, BANK))

    assert [response.status_code for response in responses] == [410, 200, 200, 200]
    assert [each.json()["engagement"]["turn_count"] for each in responses[1:]] == [1, 2, 1]


def test_a_damaged_conversation_fails_alone(make_api, data_dir):
    damaged, plain = names(2)
    make_api().say(BANK, session_id=damaged)
    sql(data_dir, "UPDATE messages SET message = zeroblob(40)")

    responses = together(make_api(), (damaged, "ok"), (plain, BANK))

    assert [response.status_code for response in responses] == [500, 200]


def test_when_the_commit_fails_no_turn_is_answered_or_remembered(api, data_dir):
    turns = [(name, BANK) for name in names(40)]
    together(api, *turns[:2])
    fail = "BEGIN SELECT RAISE(ABORT, 'disk full'); END"
    sql(data_dir, f"CREATE TRIGGER fail BEFORE INSERT ON messages {fail}")

    assert {response.status_code for response in together(api, *turns)} == {503}

    sql(data_dir, "DROP TRIGGER fail")
    counts = [each.json()["engagement"]["turn_count"] for each in together(api, *turns[:4])]
    assert counts == [2, 2, 1, 1]
