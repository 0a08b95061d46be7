"""Seeded properties of the library that hold for any text."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from scamshield import THRESHOLD, analyze, extract
from scamshield.entities import mask_sensitive
from scamshield.text import normalise

seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)

FRAGMENTS = [
    "http://", "hxxp", "www.", ".com", ".in", "[.]", " dot ", " at ", "@", "ybl", "upi://pay?pa=", "&pn=", "wa.me/",
    "+91", "98550", "12376", "0", "SBIN", "account ", "call ", "order #", "name: ", " ke naam se", "double ",
    "nine ", "twenty ", "plus ", "do ", "Rs.", "OTP ", "share ", "never ", " ", "-", ".", "(", ")", "/", "\n",
    "\u200b", "о", "İ", "ß", "ﷺ", "९", "क़", "।", "\ud800", "\0", "XX", "xn--",
]  # fmt: skip
messages = st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=3), max_size=25).map("".join)
mobiles = st.integers(6_000_000_000, 9_999_999_999).map(str)
DIGIT_ZEROS = "0０०০੦૦୦௦౦೦൦"


@seeded
@given(messages.filter(str.strip))
def test_every_span_points_at_its_text(text):
    result = analyze(text)
    for item in (*result.signals, *result.entities):
        assert item.start < item.end
        assert text[item.start : item.end] == item.text
    assert result.scam_detected == (result.confidence >= THRESHOLD) == bool(result.scam_type)
    json.dumps(result.to_dict(), allow_nan=False)


@seeded
@given(messages)
def test_normalising_twice_changes_nothing(text):
    once = normalise(text)
    assert len(once.folded) == len(once.text)
    assert normalise(once.text).text == once.text


@seeded
@given(messages)
def test_masking_keeps_every_offset(text):
    masked = mask_sensitive(text)
    assert all(new in (old, "X") for old, new in zip(text, masked, strict=True))


@seeded
@given(
    mobiles,
    st.sampled_from(DIGIT_ZEROS),
    st.sampled_from([(10,), (5, 5), (3, 3, 4), (4, 3, 3), (4, 6), (2,) * 5, (1,) * 10]),
    st.sampled_from([" ", "-", "\u200b", "\u00a0"]),
    st.sampled_from(["", "+91", "+91 ", "0"]),
)
def test_any_mobile_survives_any_script_and_grouping(mobile, zero, sizes, separator, prefix):
    digits = iter(chr(ord(zero) + int(digit)) for digit in mobile)
    written = separator.join("".join(next(digits) for _ in range(size)) for size in sizes)
    assert [entity.value for entity in extract(f"Call {prefix}{written} now")] == ["+91" + mobile]


@seeded
@given(st.text("0123456789", min_size=9, max_size=18), st.sampled_from([3, 4, 5, 18]))
def test_any_labelled_account_is_read_whole(digits, size):
    written = " ".join(digits[start : start + size] for start in range(0, len(digits), size))
    found = [(entity.kind, entity.value) for entity in extract(f"Account no: {written}.")]
    assert found == [("bank_account", digits)]
