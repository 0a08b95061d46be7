"""`mock_scammer_callback` and the addresses that it may reach.

Whatever could be dialled here is loopback. Other addresses meet only `is_public`, which has no
way to connect.
"""

import random
import socket
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import IPv4Address, IPv6Address, ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from scamshield.outbox.addresses import is_public, resolve
from tests.api.support import BANK, HARMLESS, SESSION_ID, sql
from tests.outbox.support import Receiver, eventually


class FakeResolver:
    def __init__(self, *addresses):
        self.addresses, self.asked = addresses, []

    async def __call__(self, host):
        self.asked.append(host)
        return self.addresses


def errors(data_dir):
    query = "SELECT last_error, due_at IS NULL FROM outbox WHERE last_error IS NOT NULL"
    return eventually(lambda: sql(data_dir, query))


def named(receiver, name="hook.example", scheme="http"):
    return f"{scheme}://{name}:{receiver.server_port}/hook"


@pytest.mark.parametrize("allowed", ["127.0.0.1", "other.example, 127.0.0.0/8"])
def test_the_decoy_s_replies_are_posted_to_an_allowed_address(make_api, receiver, allowed):
    api = make_api(callback_allow_hosts=allowed)

    bodies = [api.say(text, mock_scammer_callback=receiver.url) for text in (HARMLESS, BANK, "ok")]

    assert [body.get("callback") for body in bodies] == [None, "queued", "queued"]
    assert [post.body for post in receiver.accepted(2)] == [
        {
            "session_id": SESSION_ID,
            "turn_count": turn,
            "agent_response": body["engagement"]["agent_response"],
            "ended_reason": None,
            "timestamp": "2026-03-01T09:30:00.000Z",
        }
        for turn, body in enumerate(bodies[1:], 2)
    ]


@pytest.mark.parametrize(
    "host",
    ["127.0.0.1", "127.1", "2130706433", "0x7f.0.0.1", "[::1]", "[::ffff:127.0.0.1]", "hook.example@127.0.0.1"],
)  # fmt: skip
def test_a_loopback_address_is_refused_however_it_is_spelled(make_api, receiver, data_dir, host):
    api = make_api(callback_allow_hosts="hook.example,127.0.0.2")

    body = api.say(BANK, mock_scammer_callback=named(receiver, host))

    assert body["callback"] == "refused"
    assert sql(data_dir, "SELECT * FROM outbox") == []
    assert receiver.connections == 0


@pytest.mark.parametrize("name", ["localhost", "hook.example.other.example", "sub.hook.example"])
def test_a_name_that_leads_inside_is_refused_before_connecting(make_api, receiver, data_dir, name):
    resolver = FakeResolver("127.0.0.1", "::ffff:127.0.0.1", "::1")
    api = make_api(
        resolver=resolver, callback_allow_hosts="hook.example", callback_url=receiver.url
    )

    api.say(BANK, mock_scammer_callback=named(receiver, name))

    assert errors(data_dir) == [("address not allowed", 1)]
    assert receiver.connections == 0


def test_the_connection_goes_to_the_address_that_was_checked(make_api, receiver):
    resolver = FakeResolver("127.0.0.2", "127.0.0.1")
    api = make_api(resolver=resolver, callback_allow_hosts="Hook.Example")

    api.say(BANK, mock_scammer_callback=named(receiver))

    assert receiver.accepted(1)[0].headers["host"] == f"hook.example:{receiver.server_port}"
    assert resolver.asked == ["hook.example"]


def test_a_name_is_checked_again_on_each_attempt(make_api, receiver, clock, data_dir):
    resolver = FakeResolver("127.0.0.2", "127.0.0.1")
    api = make_api(resolver=resolver, callback_allow_hosts="127.0.0.2")
    api.say(BANK, mock_scammer_callback=named(receiver))
    assert errors(data_dir) == [("ConnectError", 0)]

    resolver.addresses = ["127.0.0.1"]
    clock.advance(minutes=1)

    eventually(lambda: errors(data_dir) == [("address not allowed", 1)])
    assert receiver.connections == 0


def test_the_system_s_answer_is_what_is_checked(make_api, receiver, data_dir, monkeypatch):
    answer = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", ("127.0.0.1", 0))]
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: answer)

    make_api(resolver=resolve).say(BANK, mock_scammer_callback=named(receiver))

    assert errors(data_dir) == [("address not allowed", 1)]
    assert receiver.connections == 0


def test_a_name_that_does_not_resolve_is_tried_again(api, receiver, data_dir):
    api.say(BANK, mock_scammer_callback=named(receiver))

    assert errors(data_dir) == [("gaierror", 0)]


def test_no_redirect_is_followed_and_no_proxy_used(make_api, receiver, data_dir, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.2:{receiver.server_port}")
    monkeypatch.setenv("no_proxy", "")
    receiver.status, receiver.extra_headers = 307, {"Location": receiver.url + "/elsewhere"}

    make_api(callback_allow_hosts="127.0.0.1").say(BANK, mock_scammer_callback=receiver.url)

    assert errors(data_dir) == [("HTTP 307", 1)]
    assert [post.path for post in receiver.posts] == ["/hook"]


@pytest.fixture
def tls_receiver(tmp_path, monkeypatch):
    """A receiver with a trusted certificate for hook.example."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string("CN=hook.example"), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("hook.example")]), False)
        .sign(key, hashes.SHA256())
    )
    pem, path = serialization.Encoding.PEM, tmp_path / "hook.pem"
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(certificate.public_bytes(pem) + private)
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    server = Receiver(context)
    yield server
    server.stop()


def test_a_certificate_must_match_the_name(make_api, tls_receiver, data_dir):
    api = make_api(resolver=FakeResolver("127.0.0.1"), callback_allow_hosts="127.0.0.1")

    api.say(BANK, mock_scammer_callback=named(tls_receiver, "hook.example", "https"))
    tls_receiver.accepted(1)
    api.say(BANK, mock_scammer_callback=named(tls_receiver, "other.example", "https"))

    assert errors(data_dir) == [("ConnectError", 0)]
    assert len(tls_receiver.posts) == 1


@pytest.mark.parametrize(
    "address",
    ["0.0.0.0", "10.1.2.3", "100.64.0.1", "169.254.0.1", "172.31.0.1", "192.168.1.1", "192.0.0.100",
     "198.18.0.1", "203.0.113.5", "224.0.1.1", "255.255.255.255", "::", "fe80::1", "fec0::1", "fd00::1",
     "ff0e::1", "2001:db8::1", "2001::1"],
)  # fmt: skip
def test_special_addresses_are_not_public(address):
    assert not is_public(ip_address(address))


def test_wrapping_an_address_in_ipv6_never_makes_it_public():
    chance = random.Random(0)
    addresses = [IPv4Address(chance.getrandbits(32)) for _ in range(500)]

    assert 400 < sum(map(is_public, addresses)) < 480
    assert is_public(IPv6Address(0x2400 << 112 | 1))
    for address in addresses:
        assert is_public(IPv6Address(f"64:ff9b::{address}")) == is_public(address)
        assert not is_public(IPv6Address(f"::ffff:{address}"))
        assert not is_public(IPv6Address(f"::{address}"))
        assert not is_public(IPv6Address(0x2002 << 112 | int(address) << 80))
