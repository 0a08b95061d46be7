"""The message lexicons, with the phrases that only speech needs."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product

from scamshield._data import read_toml, split_list
from scamshield.calls.risk.policy import PACKAGE, POLICY
from scamshield.text.phrases import PhraseMatcher

LANGUAGES = ("en", "hi", "ta", "te", "ml")
_CHOICE = re.compile(r"\(([^()]*)\)")


@cache
def labelled_phrases(language: str) -> tuple[tuple[str, str], ...]:
    """Return each label and phrase of one language."""
    shared = read_toml("scamshield.detection", f"lexicon/{language}.toml")
    own = read_toml(PACKAGE, f"lexicon/{language}.toml")
    replaced = POLICY["replaced_labels"].get(language, ())
    tables = ({label: shared[label] for label in shared if label not in replaced}, own)
    return tuple(
        (label, phrase)
        for table in tables
        for label, entries in table.items()
        for entry in split_list(entries)
        for phrase in _expanded(entry)
    )


@cache
def matcher() -> PhraseMatcher:
    """Return one matcher for all languages, since callers mix them."""
    return PhraseMatcher(pair for language in LANGUAGES for pair in labelled_phrases(language))


def _expanded(entry: str) -> Iterator[str]:
    """Spell out "read (it|that) (out|)" as its four phrases."""
    choices = [part.split("|") for part in _CHOICE.split(entry)]
    return (" ".join("".join(parts).split()) for parts in product(*choices))
