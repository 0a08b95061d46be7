"""Peak memory of `scamshield scan` for each streaming format, on a small and a large file.

Run as `python -m benchmarks.scan_memory` on Linux or macOS. It fails unless memory is flat and
under the limit.
"""

import argparse
import csv
import json
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.sax.saxutils import escape

LIMIT_MB = 400
# Bounded caches are still filling at the smaller size. Keeping the rows would cost far more.
MAX_GROWTH_MB = 20

_TEMPLATES = (
    "Dear {word}, your KYC expires today. Update at http://{word}.example/{n} or call 9{n:09}",
    "Rs {n} debited from A/c XX4321 to {word}@okaxis. UPI Ref 6{n:011}. Not you? Call 18000001234",
    "Bhai {word} kal milte hain, room {n} mein aa jana",
    "बधाई हो {word}! आपने {n} रुपये जीते हैं। शुल्क {word}@ybl पर भेजें",
)


def messages(rows: int) -> Iterator[str]:
    """Yield distinct messages with new words, hosts and numbers, so that no cache hides growth."""
    chance = random.Random(0)
    for n in range(rows):
        word = "".join(chance.choices("abcdefghijklmnopqrstuvwxyz", k=9))
        yield _TEMPLATES[n % len(_TEMPLATES)].format(n=n, word=word)


def _write_lines(path: Path, lines: Iterator[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)


def _text(path: Path, rows: int) -> None:
    _write_lines(path, messages(rows))


def _csv(path: Path, rows: int) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "text"), *enumerate(messages(rows))])


def _jsonl(path: Path, rows: int) -> None:
    _write_lines(path, (json.dumps({"text": text}) for text in messages(rows)))


def _json(path: Path, rows: int) -> None:
    document = {"messages": [{"text": text} for text in messages(rows)]}
    path.write_text(json.dumps(document), encoding="utf-8")


def _chat_lines(rows: int) -> Iterator[str]:
    return (f"31/12/2025, 21:41 - +91 90000 12345: {text}" for text in messages(rows))


def _whatsapp(path: Path, rows: int) -> None:
    _write_lines(path, _chat_lines(rows))


def _whatsapp_zip(path: Path, rows: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_chat.txt", "\n".join(_chat_lines(rows)))


def _xlsx(path: Path, rows: int) -> None:
    """Write the parts that are read, with a table of shared strings as Excel does."""
    strings = "".join(f"<si><t>{escape(text)}</t></si>" for text in ("text", *messages(rows)))
    cells = "".join(f'<row><c t="s"><v>{n}</v></c></row>' for n in range(rows + 1))
    parts = {
        "xl/workbook.xml": '<workbook xmlns:r="r"><sheet name="SMS" r:id="a"/></workbook>',
        "xl/_rels/workbook.xml.rels": (
            '<Relationships><Relationship Id="a" Type="/worksheet" Target="sheet.xml"/>'
            '<Relationship Id="b" Type="/sharedStrings" Target="strings.xml"/></Relationships>'
        ),
        "xl/strings.xml": f"<sst>{strings}</sst>",
        "xl/sheet.xml": f"<worksheet><sheetData>{cells}</sheetData></worksheet>",
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "sms.txt": _text,
    "sms.csv": _csv,
    "sms.xlsx": _xlsx,
    "sms.json": _json,
    "sms.jsonl": _jsonl,
    "whatsapp.txt": _whatsapp,
    "whatsapp.zip": _whatsapp_zip,
}


def measure(name: str, rows: int) -> tuple[float, float]:
    """Return the peak megabytes and the seconds of the real command on a file of `rows` rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        # A child's peak starts from its parent's size, so this process has to stay small.
        writer = multiprocessing.Process(target=WRITERS[name], args=(path, rows))
        writer.start()
        writer.join()
        command = [sys.executable, "-m", "scamshield", "scan", "--format", "jsonl", str(path)]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            results = sum(1 for _ in process.stdout or ())
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    if status or results != rows:
        raise SystemExit(f"{name}: {results:,} results for {rows:,} rows, wait status {status}")
    unit_bytes = 1 if sys.platform == "darwin" else 1024
    return usage.ru_maxrss * unit_bytes / 1e6, seconds


def main() -> None:
    """Print a table of the measurements, and exit with 1 if a format fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rows", type=int, nargs=2, default=(10_000, 100_000), metavar=("SMALL", "LARGE")
    )
    parser.add_argument("--only", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    arguments = parser.parse_args()
    small, large = arguments.rows
    print(f"| File | MB at {small:,} rows | MB at {large:,} rows | Rows a second | Verdict |")
    print("|---|---|---|---|---|")
    failed = False
    for name in arguments.only:
        small_mb, _ = measure(name, small)
        large_mb, seconds = measure(name, large)
        passed = large_mb < LIMIT_MB and large_mb - small_mb <= MAX_GROWTH_MB
        failed |= not passed
        verdict = "flat" if passed else "FAILED"
        figures = f"{small_mb:.0f} | {large_mb:.0f} | {large / seconds:,.0f}"
        print(f"| {name} | {figures} | {verdict} |", flush=True)
    raise SystemExit(failed)


if __name__ == "__main__":
    main()
