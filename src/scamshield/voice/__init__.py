"""Tell a synthetic voice from a human one."""

from scamshield.voice.forensics import ForensicMetrics, Measurement
from scamshield.voice.loading import ModelStatus, VoiceModel
from scamshield.voice.verdict import Classification, Doubt, VoiceVerdict, check_voice

__all__ = [
    "Classification",
    "Doubt",
    "ForensicMetrics",
    "Measurement",
    "ModelStatus",
    "VoiceModel",
    "VoiceVerdict",
    "check_voice",
]
