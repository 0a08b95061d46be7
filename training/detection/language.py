"""Train the model that tells Hinglish from English."""

from collections import Counter
from collections.abc import Sequence

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from scamshield.text import normalise
from scamshield.text.language import LatinModel, letter_triples, prose_words
from training.detection.examples import Example

# Their Hinglish is often tagged as English.
_UNRELIABLE_ENGLISH = ("hint3", "india_sms")
_TRIPLE_VALUE = 0.3
_FEWEST_USES = 2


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
    vectoriser = DictVectorizer()
    matrix = vectoriser.fit_transform(_features(words, known) for words in messages)
    learner = LogisticRegression(C=2, class_weight="balanced", max_iter=500)
    learner.fit(matrix, [example.language == "hinglish" for example in usable])
    weights = dict(zip(vectoriser.feature_names_, learner.coef_[0].tolist(), strict=True))
    triples = {
        name[1:]: weight * _TRIPLE_VALUE for name, weight in weights.items() if name[0] == "#"
    }
    words = {
        word: weights[word] + sum(triples[triple] for triple in letter_triples(word))
        for word in sorted(known)
    }
    return LatinModel(
        bias=round(float(learner.intercept_[0]), 2),
        words={word: round(weight, 2) for word, weight in words.items()},
        triples={
            name: round(weight, 2) for name, weight in triples.items() if abs(weight) >= 0.005
        },
    )


def _features(words: list[str], known: set[str]) -> dict[str, float]:
    features = dict.fromkeys(known.intersection(words), 1.0)
    for word in words:
        for triple in letter_triples(word):
            features["#" + triple] = features.get("#" + triple, 0.0) + _TRIPLE_VALUE
    return features
