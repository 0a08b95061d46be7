"""The Call Shield contract's requests: the key, the language and audio as base64."""

import asyncio
import binascii
import re
from typing import Annotated, Any, TypeVar, get_args

from fastapi import Request
from pydantic import AfterValidator, AliasChoices, BaseModel, Field, ValidationError

from scamshield.api.auth import require_key
from scamshield.api.body import read_json
from scamshield.api.call_errors import CallError, FieldFault
from scamshield.api.errors import ApiError
from scamshield.audio import AudioError, Samples, decode
from scamshield.calls.state import CallLanguage

FORMATS = ("mp3", "wav", "flac", "ogg", "m4a", "mp4", "webm", "opus", "amr", "mulaw", "alaw")
MIN_BASE64_CHARS = 100
MAX_BASE64_CHARS = 13_981_013
# Room for line breaks, and for the JSON writers that escape every "/" or "+".
MAX_BODY_BYTES = 16 << 20
MAX_BODY_VALUES = 1_000
UPLOAD_SECONDS = 120

_FORMAT_ALIASES = {"mpeg": "mp3", "wave": "wav", "oga": "ogg", "3gpp": "amr", "ulaw": "mulaw"}
_DATA_URL = re.compile(r"\s{0,8}data:[^\n]{0,200}?;base64,", re.IGNORECASE)
_WITHOUT_SPACE = str.maketrans("", "", " \t\r\n")
_FROM_URL_SAFE = str.maketrans("-_", "+/")
_NOT_BASE64 = re.compile(r"[^A-Za-z0-9+/]")

_Model = TypeVar("_Model", bound=BaseModel)


async def require_call_key(request: Request) -> None:
    """Admit a known key. The messages are the contract's own."""
    try:
        await require_key(request)
    except ApiError as error:
        sent_one = request.headers.get("x-api-key") or request.headers.get("authorization")
        message = "Invalid API key" if sent_one else "Missing API key. Include 'x-api-key' header."
        raise CallError(401, message, headers=error.headers) from None


def _bare_base64(text: str) -> str:
    # Checked first: `translate` is quick only on ASCII.
    if not text.isascii():
        raise ValueError("Base64 should have only ASCII characters")
    prefix = _DATA_URL.match(text)
    bare = text[prefix.end() if prefix else 0 :].translate(_WITHOUT_SPACE)
    if len(bare) < MIN_BASE64_CHARS:
        raise ValueError(f"Too small: it needs at least {MIN_BASE64_CHARS} characters")
    if len(bare) > MAX_BASE64_CHARS:
        raise ValueError(f"Too large: the limit is {MAX_BASE64_CHARS} characters (10 MB of audio)")
    return bare


AudioBase64 = Annotated[str, AfterValidator(_bare_base64)]


class AudioFields(BaseModel):
    """A recording inside a JSON body."""

    audio_format: str | None = Field(
        None,
        validation_alias=AliasChoices("audioFormat", "audio_format"),
        max_length=100,
        description=f"One of {', '.join(FORMATS)}. A file's content outranks this label.",
    )
    audio_base64: AudioBase64 = Field(
        validation_alias=AliasChoices("audioBase64", "audio_base64", "audio_base64_format"),
        description="The file, up to 10 MB. A `data:` prefix and line breaks are allowed.",
        json_schema_extra={"minLength": MIN_BASE64_CHARS, "maxLength": MAX_BASE64_CHARS},
        repr=False,
    )

    def label(self) -> str | None:
        """Return the format, which may be written as a media type. Raises a 400 if unsupported."""
        if self.audio_format is None:
            return None
        name = self.audio_format.partition(";")[0].strip().lower()
        name = name.removeprefix("audio/").removeprefix("video/").removeprefix("x-").lstrip(".")
        if (name := _FORMAT_ALIASES.get(name, name)) not in FORMATS:
            raise _unsupported("audio format", self.audio_format, FORMATS)
        return name

    def recording(self) -> bytes:
        """Return the file's bytes. Raises `AudioError`."""
        digits = self.audio_base64.translate(_FROM_URL_SAFE).rstrip("=")
        if stray := _NOT_BASE64.search(digits):
            raise AudioError(f"it is not base64: character {stray.end()} is {stray[0]!r}")
        if len(digits) % 4 == 1:
            raise AudioError("its base64 was cut short")
        return binascii.a2b_base64(digits + "==")

    def samples(self) -> Samples:
        """Decode the recording, which is too slow for the event loop. Raises `AudioError`."""
        return decode(self.recording(), label=self.label())


class VoiceRequest(AudioFields):
    """A recording to judge."""

    language: str = Field(
        max_length=100,
        description="Returned with the answer; it does not change the verdict.",
        json_schema_extra={"enum": list(get_args(CallLanguage))},
    )


def call_language(name: str) -> CallLanguage:
    """Return a language in the contract's spelling. Raises a 400 if it is not supported."""
    languages: tuple[CallLanguage, ...] = get_args(CallLanguage)
    for language in languages:
        if language.lower() == name.strip().lower():
            return language
    raise _unsupported("language", name, languages)


def upload_bytes(request: Request) -> int:
    """Return the most that `read_upload` may hold of this request."""
    declared = request.headers.get("content-length", "")
    is_exact = declared.isdecimal() and "transfer-encoding" not in request.headers
    return min(int(declared), MAX_BODY_BYTES) if is_exact else MAX_BODY_BYTES


async def read_upload(request: Request, model: type[_Model]) -> _Model:
    """Read a body that may hold a recording."""
    try:
        # A client that stalls would otherwise keep its place in the queue for ever.
        async with asyncio.timeout(UPLOAD_SECONDS):
            document = await read_json(request, MAX_BODY_BYTES, max_values=MAX_BODY_VALUES)
    except TimeoutError:
        raise CallError(408, f"The body did not arrive within {UPLOAD_SECONDS} seconds.") from None
    return validate(model, document)


def validate(model: type[_Model], document: dict[str, Any]) -> _Model:
    """Return a body as a `model`. Raises a 422 that names each bad field."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = [
            FieldFault(
                loc=["body", *map(str, fault["loc"])],
                msg=fault["msg"].removeprefix("Value error, "),
                type=fault["type"],
            )
            for fault in error.errors(include_url=False, include_input=False)
        ]
    raise CallError(422, " ".join(f"{fault.loc[-1]}: {fault.msg}." for fault in faults), faults)


def _unsupported(what: str, value: str, choices: tuple[str, ...]) -> CallError:
    return CallError(400, f"Unsupported {what} {value!r}. Use one of: {', '.join(choices)}.")
