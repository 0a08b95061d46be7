"""The HTTP API."""

from scamshield.api.app import create_app

__all__ = ["create_app"]
