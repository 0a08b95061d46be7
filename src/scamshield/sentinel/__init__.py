"""The honeypot for a platform that keeps its own history and expects an answer to everything."""

from scamshield.sentinel.exchanges import RESULT_KIND, Answer, Sentinel
from scamshield.sentinel.history import Exchange, Said
from scamshield.sentinel.result import Result

__all__ = ["RESULT_KIND", "Answer", "Exchange", "Result", "Said", "Sentinel"]
