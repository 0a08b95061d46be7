"""`analyze` against scikit-learn, and by length: `python -m benchmarks.analyze_speed`."""

import argparse
import random
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline, make_union

from scamshield import MAX_TEXT_CHARS, analyze
from training.detection.examples import Example, public_examples, written_examples

ROUNDS = 9
MESSAGES_A_ROUND = 100
SMS_SOURCES = ("imc25_india", "india_bank_sms", "india_sms", "smishx", "finlight_bank_sms")
REPEATED = (
    "a", "1", "1 ", "1-", "a.", "a@", "a.com ", "http://", "(", "nine ", "share otp never ",
    "9855012376,", "+44 7911 123456 ", "account ", "name: a@ybl ", "a at ", "[.]", "a\u200b", "क",
)  # fmt: skip


def cpu_seconds(work: Callable[[str], object], texts: Sequence[str]) -> float:
    """Return the CPU time that one text takes, on average."""
    started = time.process_time()
    for text in texts:
        work(text)
    return (time.process_time() - started) / len(texts)


def pipelines(examples: Sequence[Example]) -> dict[str, Pipeline]:
    """Fit the usual scikit-learn pipelines."""
    vectorisers = {
        "words 1-2": TfidfVectorizer(ngram_range=(1, 2)),
        "words 1-2 and letters 3-5": make_union(
            TfidfVectorizer(ngram_range=(1, 2), min_df=2),
            TfidfVectorizer(analyzer="char_wb", ngram_range=(3, 5), min_df=2),
        ),
    }
    texts, labels = [e.text for e in examples], [e.is_scam for e in examples]
    return {
        name: make_pipeline(vectoriser, LogisticRegression(solver="liblinear")).fit(texts, labels)
        for name, vectoriser in vectorisers.items()
    }


def _verdict(pipeline: Pipeline, text: str) -> object:
    return pipeline.predict_proba([text])


def compare(texts: list[str], rivals: dict[str, Pipeline]) -> None:
    """Time both in turn on messages that neither has met, and print the median ratio."""
    for name, pipeline in rivals.items():
        pairs = []
        for _ in range(ROUNDS):
            batch = [texts.pop() for _ in range(MESSAGES_A_ROUND)]
            theirs = cpu_seconds(partial(_verdict, pipeline), batch)
            pairs.append((cpu_seconds(analyze, batch), theirs))
        ours, theirs = (median(times) * 1e6 for times in zip(*pairs, strict=True))
        ratio = median(one / other for one, other in pairs)
        print(f"analyze {ours:.0f} µs, scikit-learn ({name}) {theirs:.0f} µs: ratio {ratio:.2f}")


def scale(prose: str) -> None:
    """Print how the time grows when a message is ten times as long."""
    for unit in (prose, *REPEATED):
        text = (unit * (MAX_TEXT_CHARS // len(unit) + 1))[:MAX_TEXT_CHARS]
        short, long = (
            min(cpu_seconds(analyze, [text[:length]]) for _ in range(3))
            for length in (MAX_TEXT_CHARS // 10, MAX_TEXT_CHARS)
        )
        print(f"{unit[:18]!r:24} {long * 1000:5.0f} ms, {long / short:4.1f} times a tenth of it")


def main() -> None:
    """Run both measurements."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="time the real SMS in this folder")
    folder = parser.parse_args().data
    written = written_examples()
    if folder:
        texts = [e.text for e in public_examples(folder) if e.source in SMS_SOURCES]
    else:
        texts = [example.text for example in written if example.style == "sms"]
    texts = [text for text in texts if len(text) >= 40]
    random.Random(0).shuffle(texts)
    analyze("Load the model and the suffix list: www.example.com")
    print(f"SMS of {median(map(len, texts)):.0f} characters at the median")
    prose = " ".join(texts)
    compare(texts, pipelines(written))
    scale(prose)


if __name__ == "__main__":
    main()
