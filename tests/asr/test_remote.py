"""The transcription API, against a stand-in on loopback."""

import email
import io
import json
import threading
import wave
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from scamshield.audio.asr import Options, load_recogniser
from scamshield.audio.asr.recogniser import chosen_profiles
from scamshield.audio.asr.remote import RemoteEngine
from scamshield.audio.asr.types import RecognitionError, Request, Transcript
from scamshield.text import Language
from tests.asr.support import hear, say, settled, silence

KEY = "key-for-the-stand-in"
CLIP = Request(silence(1), Language.HINDI, context="पहले", timed=True)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        head = f"Content-Type: {self.headers['Content-Type']}\r\n\r\n".encode()
        parts = email.message_from_bytes(
            head + self.rfile.read(int(self.headers["Content-Length"]))
        )
        form = {
            part.get_param("name", header="content-disposition"): part.get_payload(decode=True)
            for part in parts.get_payload()
        }
        self.server.seen.append(form | {"path": self.path, "key": self.headers["Authorization"]})
        answers = self.server.answers
        status, body, *headers = answers.pop(0) if len(answers) > 1 else answers[0]
        if status:
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen, server.answers, server.now = [], [(200, {"text": "अपना OTP अभी बताइए"})], 0
        server.options = Options(base_url=f"http://127.0.0.1:{server.server_port}/v1", api_key=KEY)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def remote(provider):
    return RemoteEngine(
        provider.options.base_url, KEY, chosen_profiles(provider.options), lambda: provider.now
    )


def test_speech_is_posted_as_a_wav_with_the_calls_language(provider, engine):
    recogniser = load_recogniser(provider.options)

    heard = hear(recogniser.stream(Language.HINDI), say(range(5)))

    (sent,) = provider.seen
    assert (recogniser.engine, recogniser.sends_audio_away) == ("openai-compatible", True)
    assert (sent["path"], sent["key"]) == ("/v1/audio/transcriptions", f"Bearer {KEY}")
    assert (sent["model"], sent["language"]) == (b"whisper-large-v3", b"hi")
    with wave.open(io.BytesIO(sent["file"])) as file:
        assert file.getparams()[:4] == (1, 2, 16000, len(say(range(5))))
    assert settled(heard) == ["अपना", "OTP", "अभी", "बताइए"]
    assert all(part.readable for part in heard)


def test_hindi_that_comes_back_in_urdu_script_is_passed_on_as_unreadable(provider, engine):
    provider.answers = [(200, {"text": "اپنا او ٹی پی ابھی بتائیں"})]

    last = hear(load_recogniser(provider.options).stream(Language.HINDI), say(range(5)))[-1]

    assert (last.text, last.readable) == ("اپنا او ٹی پی ابھی بتائیں", False)


def test_word_times_and_confidence_are_read(provider, remote):
    provider.answers = [
        (
            200,
            {
                "text": " Pay now.",
                "words": [{"start": 0}, {"start": 0.5}],
                "segments": [{"avg_logprob": 0}],
            },
        )
    ]

    assert remote.transcribe(CLIP) == Transcript(("Pay", "now."), (0, 8000), 1.0)
    assert provider.seen[0]["prompt"].decode() == "पहले"
    assert "timestamp_granularities[]" in provider.seen[0]


def test_words_made_up_from_noise_are_dropped(provider, remote):
    provider.answers = [
        (200, {"text": "Thank you.", "segments": [{"avg_logprob": -1.5, "no_speech_prob": 0.9}]})
    ]

    assert remote.transcribe(CLIP).words == ()


def test_translation_has_its_own_route(provider, remote):
    remote.transcribe(Request(silence(1), Language.TAMIL, translate=True))

    assert provider.seen[0]["path"] == "/v1/audio/translations"
    assert "language" not in provider.seen[0]


def test_a_model_that_gives_only_text_is_asked_for_more_just_once(provider, remote):
    provider.answers.insert(0, (400, {}))

    assert remote.transcribe(CLIP).words == remote.transcribe(CLIP).words != ()
    assert [sent["response_format"] for sent in provider.seen] == [
        b"verbose_json",
        b"json",
        b"json",
    ]


def test_a_server_error_is_retried(provider, remote):
    provider.answers.insert(0, (503, {}))

    assert remote.transcribe(CLIP).words


@pytest.mark.parametrize(
    ("retry_after", "seconds"), [("20", 20), ("soon", 5), ("nan", 5), ("1e9", 300)]
)
def test_a_rate_limit_is_kept_to_and_reads_as_full_load(provider, remote, retry_after, seconds):
    provider.answers.insert(0, (429, {}, ("Retry-After", retry_after)))
    for provider.now in (0, seconds - 1):
        with pytest.raises(RecognitionError, match="429"):
            remote.transcribe(CLIP)
    assert (len(provider.seen), remote.load()) == (1, 1)

    provider.now = seconds + 1
    assert remote.transcribe(CLIP).words and remote.load() < 0.1


@pytest.mark.parametrize(
    "answer",
    [
        (401, {"error": KEY}),
        (307, {}, ("Location", "/elsewhere")),
        (200, {"words": KEY}),
        (200, {"text": "x" * 300_000}),
        (None, {}),
    ],
    ids=["refused", "redirected", "malformed", "endless", "hung up"],
)
def test_a_bad_answer_is_unreadable_speech_and_logs_no_key(provider, engine, answer, caplog):
    provider.answers = [answer]
    caplog.set_level("DEBUG", logger="scamshield")

    last = hear(load_recogniser(provider.options).stream(Language.ENGLISH), say(range(5)))[-1]

    assert (last.text, last.readable, last.failed, len(provider.seen)) == ("", False, True, 1)
    logged = repr([vars(record) for record in caplog.records]) + repr(provider.options)
    assert "transcription API" in logged and KEY not in logged
