"""One key for a word in any script, and a search that forgives spelling by ear."""

import pytest

from scamshield.text.phonetic import SoundMatcher, phonetic_key, script_of


@pytest.mark.parametrize(
    "word", ["पुलिस", "পুলিস", "ਪੁਲਿਸ", "પુલિસ", "ପୁଲିସ", "புலிஸ்", "పులిస్", "ಪುಲಿಸ್", "പുലിസ്", "Pulees"]
)
def test_every_script_gives_the_same_key(word):
    assert phonetic_key(word) == "pulis"


@pytest.mark.parametrize("heard", ["گرفتار", "giraftaar", "கிரப்தார்", "गिरफ़्तारी", "गिरफ तार"])
def test_a_stem_is_found_through_another_script_or_spelling(heard):
    matcher = SoundMatcher([("arrest", "गिरफ्तार*")])
    found = matcher.find(["aap", *heard.split(), "honge"])
    assert (1, 1 + len(heard.split())) in {(match.first, match.after) for match in found}


@pytest.mark.parametrize("heard", ["pani", "apna", "spin", "pink", "pi n", "bun", "", "123"])
def test_a_short_word_has_little_tolerance(heard):
    matcher = SoundMatcher([("pin", "पिन")])
    assert matcher.find(["پن"])
    assert matcher.find(heard.split()) == []


def test_a_script_is_named_by_the_first_letter():
    assert [script_of(word) for word in ("(otp)", "ಮೀ", "اب", "42")] == [
        "LATIN",
        "KANNADA",
        "ARABIC",
        "",
    ]
