"""Put an assessment into sentences."""

from collections.abc import Sequence

from scamshield._data import read_toml
from scamshield.calls.risk.policy import PACKAGE
from scamshield.calls.risk.types import Alert, AlertType, CallLabel, RiskLevel

_WORDS = read_toml(PACKAGE, "wording.toml")
_REASONS_GIVEN = 3


def alert(kind: AlertType, level: RiskLevel, indicators: Sequence[str], language: str) -> Alert:
    """Word an alert, with advice that fits the strongest demand."""
    topics = _WORDS["advice_for"]
    parts = [_WORDS["advice"][kind.value]]
    parts.append(_WORDS["advice"][next((topics[i] for i in indicators if i in topics), "secrets")])
    reasons = _sentences(indicators, _WORDS["reasons"])
    return Alert(
        alert_type=kind,
        severity=level.value.lower(),
        reason_summary=" ".join([_WORDS["alerts"][kind.value], *reasons]),
        recommended_action=" ".join(part["en"] for part in parts),
        recommended_action_local=" ".join(part[language] for part in parts),
    )


def summary(level: RiskLevel, label: CallLabel, cpi: float, indicators: Sequence[str]) -> str:
    """Say where the call stands and why."""
    opening = f"{level.value.capitalize()} risk classified as {label.value}. CPI at {cpi}/100."
    return " ".join([opening, *_sentences(indicators, _WORDS["reasons"] | _WORDS["reassurances"])])


def uncertainty_note(*, model_failed: bool, unread: bool) -> str | None:
    """Say what the assessment could not take into account."""
    doubts = {"model_failed": model_failed, "unread": unread}
    return " ".join(_WORDS["doubts"][name] for name, holds in doubts.items() if holds) or None


def _sentences(indicators: Sequence[str], known: dict[str, str]) -> list[str]:
    return [known[name] for name in indicators if name in known][:_REASONS_GIVEN]
