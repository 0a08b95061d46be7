"""Train the model that tells Hinglish from English."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from scamshield.text import normalise
from scamshield.text.language import LatinModel, letter_triples, prose_words
from training.detection.examples import Example

# Their Hinglish is often tagged as English.
_UNRELIABLE_ENGLISH = ("hint3", "india_sms")
_TRIPLE_VALUE = 0.3
_FEWEST_USES = 2
_HINDI_RATIO = 5
# "Me", "to" and "do" are Hindi words too, but must never add up to Hinglish by themselves.
_COMMON_IN_ENGLISH = 60
_SHARED_WORD_CEILING = 0.3
# An unknown word is often an Indian name or place, and English is the commoner language.
_UNKNOWN_WORD_TRUST = 0.5
_LEAN_TO_ENGLISH = -0.7


def fit_language(examples: Sequence[Example]) -> LatinModel:
    """Fit on words and their letter triples, then fold the triples into each known word."""
    usable = [
        example
        for example in examples
        if example.train_ok
        and example.language in ("en", "hinglish")
        and not (example.language == "en" and example.source in _UNRELIABLE_ENGLISH)
    ]
    messages = [
        sorted({word for word in prose_words(normalise(example.text).folded) if word.isascii()})
        for example in usable
    ]
    uses = Counter(word for words in messages for word in words)
    known = {word for word, count in uses.items() if count >= _FEWEST_USES}
    labels = [example.language == "hinglish" for example in usable]
    for mixture, is_hinglish in list(_mixtures(messages, labels)):
        messages.append(mixture)
        labels.append(is_hinglish)
    vectoriser = DictVectorizer()
    matrix = vectoriser.fit_transform(_features(words, known) for words in messages)
    learner = LogisticRegression(C=2, class_weight="balanced", max_iter=500)
    learner.fit(matrix, labels)
    weights = dict(zip(vectoriser.feature_names_, learner.coef_[0].tolist(), strict=True))
    triples = {
        name[1:]: weight * _TRIPLE_VALUE for name, weight in weights.items() if name[0] == "#"
    }
    words = {
        word: weights[word] + sum(triples[triple] for triple in letter_triples(word))
        for word in sorted(known)
    }
    english = Counter(
        word for example, found in zip(usable, messages, strict=False) if example.language == "en"
        for word in found
    )  # fmt: skip
    for word, count in english.items():
        if count >= _COMMON_IN_ENGLISH:
            words[word] = min(words[word], _SHARED_WORD_CEILING)
    guesses = {name: round(weight * _UNKNOWN_WORD_TRUST, 2) for name, weight in triples.items()}
    return LatinModel(
        bias=round(float(learner.intercept_[0]) + _LEAN_TO_ENGLISH, 2),
        words={word: round(weight, 2) for word, weight in words.items()},
        triples={name: weight for name, weight in guesses.items() if weight},
    )


def _mixtures(messages: list[list[str]], labels: list[bool]) -> Iterator[tuple[list[str], bool]]:
    """Teach that two Hindi words make a short English sentence Hinglish, and brevity does not."""
    chance = random.Random(0)
    english = [words for words, label in zip(messages, labels, strict=True) if words and not label]
    hinglish = [words for words, label in zip(messages, labels, strict=True) if label]
    in_english = Counter(word for words in english for word in words)
    in_hinglish = Counter(word for words in hinglish for word in words)
    for words in hinglish:
        hindi = [word for word in words if in_hinglish[word] > _HINDI_RATIO * in_english[word] + 2]
        other = chance.choice(english)
        other = chance.sample(other, min(len(other), chance.randint(2, 10)))
        if len(hindi) >= 2:
            yield other + chance.sample(hindi, 2), True
        yield other, False


def _features(words: list[str], known: set[str]) -> dict[str, float]:
    features = dict.fromkeys(known.intersection(words), 1.0)
    for word in words:
        for triple in letter_triples(word):
            features["#" + triple] = features.get("#" + triple, 0.0) + _TRIPLE_VALUE
    return features
