"""Verdicts and languages on sources left out of training: `python -m benchmarks.detection`."""

import argparse
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np
from scipy import sparse
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, roc_auc_score

from scamshield import THRESHOLD, analyze
from scamshield.text import normalise
from scamshield.text.language import language_of
from training.detection.calibration import (
    Scorer,
    fit_calibration,
    held_out_scores,
    mix_weights,
    model_scores,
)
from training.detection.examples import (
    HELD_OUT,
    WRITTEN,
    Example,
    public_examples,
    written_examples,
)
from training.detection.fit import fit_model, known_buckets, text_matrix
from training.detection.language import fit_language
from training.detection.matrices import Matrices
from training.detection.network import Array
from training.detection.sources import FOLDS, weight_of
from training.detection.variants import variants

# The baseline: two of these words, or one and a link.
KEYWORDS = re.compile(
    r"\b(?:upi|otp|pin|kyc|bank|police|arrest|prize|lottery|won|winner|urgent|immediately|verify"
    r"|update|blocked|suspended|claim|click|refund|fee|congratulations|turant|inaam)\b"
    r"|यूपीआई|ओटीपी|बैंक|पुलिस|गिरफ्तार|जीत|इनाम|लॉटरी|तुरंत|ब्लॉक"
)
LINK = re.compile(r"https?://|www\.|\w\.[a-z]{2,4}/")


def keyword_verdict(text: str) -> bool:
    """Flag a message as a simple rule set would."""
    lowered = text.lower()
    return len(set(KEYWORDS.findall(lowered))) + bool(LINK.search(lowered)) >= 2


def is_unread(example: Example) -> bool:
    """Whether a row is in the half of its source whose errors are never looked at."""
    return not example.train_ok or crc32(example.text.encode()) % 2 == 1


def share(flags: Iterable[bool]) -> str:
    """Format the share of true values."""
    return f"{np.mean(list(flags)):.1%}"


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")


def report_sources(judged: list[tuple[Example, float]]) -> None:
    """Print the share flagged of each source and label."""
    groups = defaultdict(list)
    for example, confidence in judged:
        groups[example.label, example.source].append((example, confidence >= THRESHOLD))
    print_table(
        "Share flagged, with the source left out of training",
        ("Label", "Source", "Rows", "ScamShield", "Unread half", "Keywords"),
        (
            (
                *key,
                len(rows),
                share(flag for _, flag in rows),
                share(flag for example, flag in rows if is_unread(example)),
                share(keyword_verdict(example.text) for example, _ in rows),
            )
            for key, rows in sorted(groups.items())
        ),
    )


def report_written() -> None:
    """Print the shipped model's figures on the written sets that it never trained on."""
    groups = defaultdict(list)
    for example in written_examples(HELD_OUT):
        groups[example.language].append((example, analyze(example.text)))
    print_table(
        "Written sets kept out of training",
        ("Language", "Rows", "Accuracy", "Caught", "Flagged", "Keywords", "Type", "Language"),
        (
            (
                language,
                len(rows),
                share(result.scam_detected == e.is_scam for e, result in rows),
                share(result.scam_detected for e, result in rows if e.is_scam),
                share(result.scam_detected for e, result in rows if not e.is_scam),
                share(keyword_verdict(e.text) == e.is_scam for e, _ in rows),
                share(r.scam_type == e.topic for e, r in rows if e.is_scam and r.scam_detected),
                share(result.language == language for _, result in rows),
            )
            for language, rows in sorted(groups.items())
        ),
    )


def report_calibration(examples: Sequence[Example], confidences: Array) -> None:
    """Print how often each band of confidence is a scam, in the calibration's mix."""
    weights = mix_weights(examples)
    is_scam = np.array([example.is_scam for example in examples])
    rows = []
    for low, high in ((0, 0.1), (0.1, 0.3), (0.3, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1.0)):
        band = (weights > 0) & (confidences > low) & (confidences <= high)
        scams = np.average(is_scam[band], weights=weights[band])
        rows.append((f"{low}–{high}", band.sum(), f"{scams:.0%}"))
    print_table("Calibration", ("Confidence", "Rows", "Scams"), rows)


def report_languages(examples: Sequence[Example]) -> None:
    """Print how often the language is right, with the source left out of training."""
    right = defaultdict(list)
    for fold in (*FOLDS, {e.source for e in examples if not e.train_ok}):
        latin = fit_language([example for example in examples if example.source not in fold])
        for example in (example for example in examples if example.source in fold):
            guess = language_of(normalise(example.text).folded, latin)
            right[example.language, example.source].append(guess.language == example.language)
    print_table(
        "Language",
        ("Language", "Source", "Rows", "Right"),
        ((*key, len(rows), share(rows)) for key, rows in sorted(right.items()) if len(rows) >= 50),
    )


def fit_shipped(data: Matrices) -> Scorer:
    """Fit the learner that ships."""
    return partial(model_scores, fit_model(data))


def fit_rival(data: Matrices, *, n_grams: bool, signals: bool, written: bool = True) -> Scorer:
    """Fit logistic regression, or boosted trees where there are only signals."""
    data = data.select(
        [weight_of(e) > 0 and (written or e.source != WRITTEN) for e in data.examples]
    )
    buckets = known_buckets(data)

    def features(rows: Matrices) -> object:
        if not n_grams:
            return rows.signals.toarray()
        return sparse.hstack([text_matrix(rows, buckets), rows.signals * 0.12 * signals]).tocsr()

    linear = LogisticRegression(C=10, solver="liblinear", dual=True, tol=0.1, random_state=0)
    learner = linear if n_grams else HistGradientBoostingClassifier(random_state=0)
    weights = [weight_of(example) for example in data.examples]
    learner.fit(features(data), [e.is_scam for e in data.examples], sample_weight=weights)
    return lambda rows: learner.decision_function(features(rows))


RIVALS: dict[str, Callable[[Matrices], Scorer]] = {
    "Logistic regression, n-grams, public data only": partial(
        fit_rival, n_grams=True, signals=False, written=False
    ),
    "Logistic regression, n-grams": partial(fit_rival, n_grams=True, signals=False),
    "Logistic regression, n-grams and signals": partial(fit_rival, n_grams=True, signals=True),
    "Boosted trees, signals": partial(fit_rival, n_grams=False, signals=True),
}


def report_learners(data: Matrices, shipped_scores: Array) -> None:
    """Print other learners beside the shipped one, on the same folds and mix."""
    weights = mix_weights(data.examples)
    used = weights > 0
    labels = np.array([example.is_scam for example in data.examples])[used]
    scored = {name: held_out_scores(data, fit) for name, fit in RIVALS.items()}
    rows = []
    for name, scores in (scored | {"Shipped": shipped_scores}).items():
        confidences = fit_calibration(data.examples, scores).probabilities(scores[used])
        area = roc_auc_score(labels, confidences, sample_weight=weights[used])
        loss = log_loss(labels, confidences, sample_weight=weights[used])
        rows.append((name, f"{area:.3f}", f"{loss:.3f}"))
    print_table("Learners", ("Learner", "ROC area", "Log loss"), rows)


def main() -> None:
    """Retrain once for each fold, and print every table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder of the public JSONL files")
    parser.add_argument("--learners", action="store_true", help="also compare other learners")
    options = parser.parse_args()
    examples = written_examples() + public_examples(options.data)
    trainable = [example for example in examples if example.train_ok]
    data = Matrices.of([*trainable, *variants(trainable)])
    scores = held_out_scores(data, fit_shipped)
    confidences = fit_calibration(data.examples, scores).probabilities(scores)
    judged = [
        (example, confidence)
        for example, confidence in zip(data.examples, confidences, strict=True)
        if example.source != WRITTEN and not example.is_variant
    ]
    # No model ever trains on these, so the shipped one is measured itself.
    judged += [(e, analyze(e.text).confidence) for e in examples if not e.train_ok]
    report_sources(judged)
    report_written()
    report_calibration(data.examples, confidences)
    report_languages(examples)
    if options.learners:
        report_learners(data, scores)


if __name__ == "__main__":
    main()
