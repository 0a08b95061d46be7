"""The sentences of a verdict. Each states something that was measured or that happened."""

from typing import TYPE_CHECKING

from scamshield.voice.forensics import Measurement

if TYPE_CHECKING:
    from scamshield.voice.detector import VoiceScore

CAUTION = (
    "Do not share OTP, PIN, passwords, or payment credentials. "
    "Verify caller identity through official support channels."
)
MODEL_LOADING = (
    "The voice model is still downloading or loading, so this fallback answer says nothing "
    "about the voice. Try again shortly."
)
MODEL_FAILED = (
    "The voice model could not be loaded or run, so this fallback answer says nothing about "
    "the voice."
)


def no_speech(audio_seconds: float, sound: str) -> str:
    """Say what was heard in place of speech."""
    return f"No speech was found in {audio_seconds:.1f} s of audio, which sounds like {sound}."


def too_little(speech_seconds: float, needed_seconds: float) -> str:
    """Say that the speech is too short to judge."""
    # Rounded down, so that it never reads as enough.
    found = int(speech_seconds * 10) / 10
    return f"Only {found} s of speech was found, and a verdict needs {needed_seconds:g} s."


def scored(score: "VoiceScore", speech_seconds: float, band: tuple[float, float]) -> str:
    """Give the detector's score, which alone decides the verdict."""
    low, high = band
    if score.p_synthetic >= high:
        meaning = f"from {high:.0%} up, a voice is called AI-generated"
    elif score.p_synthetic <= low:
        meaning = f"up to {low:.0%}, a voice is called human"
    else:
        meaning = f"between {low:.0%} and {high:.0%} is too close to call"
    sentence = (
        f"The trained detector puts the chance of a synthetic voice at "
        f"{_percent(score.p_synthetic)}, from {speech_seconds:.1f} s of speech; {meaning}."
    )
    windows = score.window_scores
    if len(windows) > 1 and min(windows) <= low and max(windows) >= high:
        sentence += (
            f" The {len(windows)} parts that it scored disagree, "
            f"from {_percent(min(windows))} to {_percent(max(windows))}."
        )
    return sentence


def forced(*, was_scored: bool) -> str:
    """Say that a label was given only because one is required."""
    label = "the likelier one" if was_scored else "a default and no finding"
    return f"ScamShield is set to always give a label, so this is {label}."


def only_the_start(seconds: float) -> str:
    """Say that decoding stopped at its limit."""
    return f"Only the first {seconds:.0f} s of the recording were read."


def measured(measurements: tuple[Measurement, ...]) -> str:
    """Name the measurements that are rare among people."""
    if not measurements:
        return "Pitch, spectrum and timing were not measured."
    unusual = [
        f"{each.name.replace('_', ' ')} is {'low' if each.value < low else 'high'} "
        f"({each.value} {each.unit}, against {low} to {high})"
        for each in measurements
        for low, high in [each.human_range]
        if not low <= each.value <= high
    ]
    lead = "The acoustic measurements play no part in the verdict"
    if not unusual:
        return f"{lead}; each is within the usual human range."
    return f"{lead}. Outside the usual human range: {'; '.join(unusual)}."


def _percent(probability: float) -> str:
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else f"{probability:.0%}"
