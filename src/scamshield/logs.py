"""Logs as one JSON object a line, on standard error."""

import traceback
from pathlib import Path
from typing import Any

import structlog
from structlog.typing import EventDict, WrappedLogger


def logging_config(level: str) -> dict[str, Any]:
    """Return a `logging.config.dictConfig` document for ScamShield and its server."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": _formatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        # Other libraries stay at WARNING: their debug output can quote what they were given.
        "loggers": {name: {"level": level.upper()} for name in ("scamshield", "uvicorn.error")},
    }


def _formatter() -> structlog.stdlib.ProcessorFormatter:
    return structlog.stdlib.ProcessorFormatter(
        processors=[
            structlog.stdlib.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.stdlib.ExtraAdder(),
            structlog.stdlib.ProcessorFormatter.remove_processors_meta,
            _tidy,
            structlog.processors.JSONRenderer(),
        ]
    )


def _tidy(_logger: WrappedLogger, _method: str, event: EventDict) -> EventDict:
    event.pop("color_message", None)
    if exc_info := event.pop("exc_info", None):
        # An exception's own message can quote a scammer's text, so only its place is logged.
        kind, _, trace = exc_info
        event["exception"] = kind.__name__
        event["stack"] = [
            f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} {frame.name}"
            for frame in traceback.extract_tb(trace)
        ]
    return event
