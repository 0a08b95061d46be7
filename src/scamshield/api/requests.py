"""The request bodies, and the error code that each kind of mistake gets."""

import re
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    HttpUrl,
    SkipValidation,
    ValidationError,
)

from scamshield.api.errors import ApiError, Code
from scamshield.honeypot import Incoming
from scamshield.text import Language

MAX_MESSAGE_CHARS = 5000
MAX_BATCH_MESSAGES = 100
MAX_ID_CHARS = 255

_HEX = "[0-9a-fA-F]"
_UUID4 = f"{_HEX}{{8}}-{_HEX}{{4}}-4{_HEX}{{3}}-[89abAB]{_HEX}{{3}}-{_HEX}{{12}}"
_SURROGATE = re.compile("[\ud800-\udfff]")

_Model = TypeVar("_Model", bound=BaseModel)


def is_session_id(text: str) -> bool:
    """Whether `text` is a version 4 UUID in its usual spelling."""
    return re.fullmatch(_UUID4, text) is not None


def row_id(row: object) -> str:
    """Return the id to report a batch row under, even when the row is malformed."""
    value = row.get("id") if isinstance(row, dict) else None
    return str(repair(str(value)))[:MAX_ID_CHARS] if isinstance(value, str | int) else ""


def repair(value: object) -> object:
    """Replace half a surrogate pair, which a gateway leaves when it cuts through an emoji."""
    return _SURROGATE.sub("\ufffd", value) if isinstance(value, str) else value


def _not_blank(text: str) -> str:
    if text.isspace():
        raise ValueError("Nothing but white space was sent")
    return text


_Repaired = BeforeValidator(repair)
_Short = Annotated[str, Field(max_length=MAX_ID_CHARS), _Repaired]
_SessionId = Annotated[
    str,
    Field(pattern=f"^{_UUID4}$", json_schema_extra={"format": "uuid"}),
    AfterValidator(str.lower),
]


class _MessageFields(BaseModel):
    message: Annotated[
        str,
        Field(min_length=1, max_length=MAX_MESSAGE_CHARS, description="The text received."),
        _Repaired,
        AfterValidator(_not_blank),
    ]
    language: Literal["auto", "en", "hi"] | None = Field(
        "auto", description="The language of the text, or `auto` to detect it."
    )
    sender: _Short | None = Field(
        None, description="The number or sender id that it came from, such as `AX-DEMOBK-S`."
    )

    def incoming(self) -> Incoming:
        """Return the message as the honeypot takes it."""
        stated = Language(self.language) if self.language and self.language != "auto" else None
        return Incoming(self.message, self.sender or None, stated)


class EngageRequest(_MessageFields):
    """One message of a conversation."""

    model_config = {
        "json_schema_extra": {
            "example": {"message": "Your KYC has expired. Pay Rs 10 to kyc.desk@ybl now."}
        }
    }

    session_id: _SessionId | None = Field(
        None, description="Continues that session, or starts it. Left out, one is made."
    )
    mock_scammer_callback: HttpUrl | None = Field(
        None, description="The decoy's reply to this message is also posted here."
    )


class BatchMessage(_MessageFields):
    """One message of a batch."""

    id: _Short = Field(description="Your own name for the message, returned with its result.")


class BatchRequest(BaseModel):
    """Messages to judge, each by itself."""

    # Rows are checked one by one later, so that a bad one fails alone.
    messages: list[SkipValidation[BatchMessage]] = Field(
        min_length=1, max_length=MAX_BATCH_MESSAGES
    )


def validate_plainly(model: type[_Model], document: dict[str, Any]) -> _Model:
    """Like `validate`, for a contract that has one code for every fault."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
    issue = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "model_type":
        issue = "Input should be a string or an object"
    raise _field_error(Code.VALIDATION_ERROR, ".".join(map(str, fault["loc"])), issue)


def validate(model: type[_Model], document: Any) -> _Model:
    """Return `document` as a `model`, or raise the `ApiError` for its first fault."""
    if not isinstance(document, dict):
        raise ApiError(Code.VALIDATION_ERROR, "Each message must be a JSON object.")
    try:
        return model.model_validate(document)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
    field = str(fault["loc"][0])
    if field == "message" and fault["type"] == "string_too_long":
        length = len(document["message"])
        raise ApiError(
            Code.MESSAGE_TOO_LONG,
            f"The message has {length} characters; the limit is {MAX_MESSAGE_CHARS}.",
            {"max_length": MAX_MESSAGE_CHARS, "actual_length": length},
        )
    code, issue = Code.VALIDATION_ERROR, fault["msg"].removeprefix("Value error, ")
    if field == "session_id":
        code, issue = Code.INVALID_SESSION_ID, "Input should be a version 4 UUID"
    elif field == "language":
        code, issue = Code.INVALID_LANGUAGE, "Input should be 'auto', 'en' or 'hi'"
    raise _field_error(code, field, issue)


def _field_error(code: Code, field: str, issue: str) -> ApiError:
    return ApiError(code, f"{field}: {issue}.", {"field": field, "issue": issue})
