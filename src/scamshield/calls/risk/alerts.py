"""Decide when to warn. An alert needs news: a higher level, a new demand or a burst of pressure."""

from typing import NamedTuple

from scamshield.calls.risk.policy import HIGH, POLICY, level_of
from scamshield.calls.risk.types import AlertType, RiskLevel

_ALERTS = POLICY["alerts"]
_AT_HIGH = "level:high"


class Moment(NamedTuple):
    """What an alert is decided on. `demanding` says that this very chunk held a demand."""

    seconds: float
    risk_score: int
    words_score: int
    cpi: float
    escalated: bool
    pressing: bool
    demands: tuple[str, ...]
    demanding: bool


def decide(warned_at: dict[str, float], now: Moment) -> tuple[AlertType | None, dict[str, float]]:
    """Return the alert to raise, if any, and the updated record of warnings."""
    alert = _choose(warned_at, now)
    if alert is None:
        return None, warned_at
    covered = [alert.value, *([_AT_HIGH, *now.demands] if now.risk_score >= HIGH else [])]
    return alert, warned_at | dict.fromkeys(covered, now.seconds)


def _choose(warned_at: dict[str, float], now: Moment) -> AlertType | None:
    if now.words_score < _ALERTS["words_from"] and now.risk_score < HIGH:
        return None
    critical = level_of(now.risk_score) is RiskLevel.CRITICAL
    if critical and AlertType.FRAUD_RISK_CRITICAL not in warned_at:
        return AlertType.FRAUD_RISK_CRITICAL
    rested = now.seconds - max(warned_at.values(), default=0.0) >= _ALERTS["reminder_seconds"]
    spike = now.pressing and now.cpi >= POLICY["pressure"]["spike_from"]
    if spike and AlertType.EARLY_PRESSURE_WARNING not in warned_at:
        return AlertType.EARLY_PRESSURE_WARNING
    if now.risk_score < HIGH:
        return None
    if _AT_HIGH not in warned_at:
        return AlertType.RISK_ESCALATION if now.escalated else AlertType.FRAUD_RISK_HIGH
    if any(demand not in warned_at for demand in now.demands) or (now.demanding and rested):
        return AlertType.FRAUD_RISK_CRITICAL if critical else AlertType.FRAUD_RISK_HIGH
    return None
