"""Play words to the risk engine."""

from typing import Any

from scamshield.calls.risk import Assessment, Observation, RiskState, assess


def play(*chunks: str | Observation, **fields: Any) -> list[Assessment]:
    """Assess a new call. A string is a chunk of settled text, and chunks come 2 s apart."""
    state, results = RiskState(), []
    for number, chunk in enumerate(chunks, 1):
        if isinstance(chunk, str):
            chunk = Observation(text=chunk, elapsed_seconds=2.0 * number, **fields)
        state, result = assess(state, chunk)
        results.append(result)
    return results


def peak(*chunks: str | Observation, **fields: Any) -> int:
    return max(result.risk_score for result in play(*chunks, **fields))


def alert_types(results: list[Assessment]) -> list[str]:
    return [result.alert.alert_type for result in results if result.alert]


def in_pieces(text: str, size: int) -> list[str]:
    words = text.split()
    return [" ".join(words[at : at + size]) for at in range(0, len(words), size)]
