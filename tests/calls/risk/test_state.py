"""Properties that hold for any call."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from scamshield.calls.risk import Observation, RiskState, assess
from scamshield.calls.risk.lexicon import LANGUAGES, labelled_phrases
from scamshield.calls.risk.policy import POLICY, cue_names, level_of

PHRASES = [
    phrase.replace("*", "") for code in LANGUAGES for _, phrase in labelled_phrases(code)[::7]
]
WORDS = st.lists(
    st.sampled_from(PHRASES)
    | st.sampled_from(["tell me the otp", "blocked", "now", "."])
    | st.text(max_size=8),
    max_size=6,
).map(" ".join)
OBSERVATIONS = st.builds(
    Observation,
    language=st.sampled_from(LANGUAGES),
    text=WORDS,
    tentative=WORDS,
    english=WORDS,
    readable=st.booleans(),
    p_synthetic=st.none() | st.floats(0.8, 1) | st.floats(),
    elapsed_seconds=st.floats(0, 4000),
)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.lists(OBSERVATIONS, min_size=1, max_size=6))
def test_any_call_keeps_the_rules(observations):
    state = RiskState()
    for observation in observations:
        saved = json.dumps(state.to_dict(), allow_nan=False)
        following, result = assess(state, observation)
        assert json.dumps(state.to_dict()) == saved
        assert assess(RiskState.from_dict(json.loads(saved)), observation) == (following, result)
        parts = result.signal_contributions
        assert round(sum(part.weighted_score for part in parts)) == result.risk_score
        assert round(sum(part.weight for part in parts), 6) == 1
        assert all(0 <= value <= 100 for value in (result.cpi, *(part.raw_score for part in parts)))
        assert result.risk_level == level_of(result.risk_score)
        if result.alert or result.risk_score >= 60:
            assert result.words_score >= 35
        if result.words_score >= 60:
            assert result.risk_score >= 60
        if not observation.readable:
            assert result.call_label != "SAFE"
        state = following


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.text("123456789", min_size=4, max_size=16), st.integers(1, 5))
def test_no_digit_of_a_secret_is_returned_or_kept(secret, size):
    state, _ = assess(RiskState(), Observation(text="the card number is"))
    for at in range(0, len(secret), size):
        state, result = assess(state, Observation(text=secret[at : at + size]))
        kept = f"{result.transcript} {state.memory.recent} {state.memory.phrases}"
        assert not any(map(str.isdigit, kept))


def test_the_state_does_not_grow_with_the_call():
    state, sizes = RiskState(), []
    for number in range(200):
        text = f"your account is blocked tell me the otp {'z' * (number % 5) * 40}"
        state, _ = assess(state, Observation(text=text, english=text, elapsed_seconds=2.0 * number))
        sizes.append(len(json.dumps(state.to_dict())))
    assert max(sizes[100:]) <= 1.05 * max(sizes[:100])


def test_every_cue_that_the_policy_names_exists():
    known = {label for code in LANGUAGES for label, _ in labelled_phrases(code)}
    known |= {rule["name"] for rule in POLICY["requests"]} | {"safety_advice", "denial"}
    known |= cue_names("@from_analysis") | set(POLICY["intents"])
    lists = [
        entry
        for rule in POLICY["intents"].values()
        for entry in (*rule["needs"], rule.get("unless", ""))
    ]
    lists += [rule[part] for rule in POLICY["requests"] for part in ("verb", "thing")]
    lists += [
        entry["cues"]
        for entry in (*POLICY["keywords"].values(), *POLICY["pressure"]["kinds"].values())
    ]
    assert cue_names(",".join(lists)) - known == set()
