"""Peak memory of a real server that is sent 10 MB uploads, some made to expand hugely.

Run as `python -m benchmarks.voice_memory` on Linux, with `espeak-ng` installed and the model
pulled. It fails if any one upload takes the server to 1 GB.
"""

import argparse
import base64
import io
import json
import os
import re
import struct
import subprocess
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import av
import numpy as np

from benchmarks.speech_server import speech_server
from scamshield.audio import SAMPLE_RATE, Samples, decode

LIMIT_MB = 1000
# The most that the contract's 13,981,013 characters of base64 can hold.
UPLOAD_BYTES = 10_485_759


def _encode(
    samples: Samples, muxer: str, codec: str, rate: int, layout: str = "mono", **options: str
) -> bytes:
    file = io.BytesIO()
    frame = av.AudioFrame.from_ndarray(samples[None], "flt", "mono")
    frame.sample_rate = SAMPLE_RATE
    with av.open(file, "w", muxer) as output:
        stream = output.add_stream(codec, rate, options, layout=layout)
        assert isinstance(stream, av.AudioStream)
        output.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()


def _speech() -> Samples:
    command = ["espeak-ng", "--stdout", "Please read me the code that we have just sent you."]
    return decode(subprocess.run(command, capture_output=True, check=True).stdout)


def _repeat(recording: bytes, header_bytes: int = 0, size: int = UPLOAD_BYTES) -> bytes:
    frames = recording[header_bytes:]
    return (recording + frames * (size // len(frames)))[:size]


def long_wav() -> bytes:
    """Five and a half minutes of speech."""
    recording = _encode(_speech(), "wav", "pcm_s16le", SAMPLE_RATE)
    start = recording.index(b"data") + 8
    return _repeat(recording[: start - 4] + b"\xff" * 4 + recording[start:], start)


def thin_mp3() -> bytes:
    """Hours of speech at 8 kbit/s."""
    recording = _encode(_speech(), "mp3", "libmp3lame", 8000, b="8000")
    # Without the tag and the first frame, which states the length.
    return _repeat(recording[recording.index(b"\xff\xe3", recording.index(b"Info")) :])


def silent_flac(size: int = UPLOAD_BYTES, rate: int = 384_000, layout: str = "7.1") -> bytes:
    """Silence, of which a few dozen bytes hold 65,535 samples in each channel."""
    silence = np.zeros(65_535 * SAMPLE_RATE // rate, np.float32)
    recording = _encode(silence, "flac", "flac", rate, layout, frame_size="65535")
    return _repeat(recording, recording.index(b"\xff\xf8", 42), size)


def false_index(packets: int = 650_000, tracks: int = 12) -> bytes:
    """A small MP4 whose tracks each claim `packets` packets, for which FFmpeg makes tables."""
    sound = np.random.default_rng(0).uniform(-0.3, 0.3, 2 * SAMPLE_RATE).astype(np.float32)
    file = bytearray(_encode(sound, "ipod", "aac", SAMPLE_RATE))
    struct.pack_into(">II", file, file.rindex(b"stsz") + 8, 1, packets)
    struct.pack_into(">III", file, file.rindex(b"stts") + 8, 1, packets, 1024)
    struct.pack_into(">I", file, file.rindex(b"stsc") + 16, packets)
    index, track = file.rindex(b"moov") - 4, file.rindex(b"trak") - 4
    file[track:track] = file[track : track + int.from_bytes(file[track : track + 4])] * (tracks - 1)
    struct.pack_into(">I", file, index, len(file) - index)
    return bytes(file)


UPLOADS: dict[str, Callable[[], bytes]] = {
    "WAV, 5.5 minutes of speech": long_wav,
    "MP3, 2.9 hours of speech": thin_mp3,
    "FLAC, 14 hours of silence in 8 channels at 384 kHz": silent_flac,
    "MP4 that claims 80 million packets": lambda: false_index(80_000_000, 1),
    "MP4 with 12 false indexes, each just under the cap": false_index,
}


def _memory_mb(pid: int, field: str) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6


def _cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure(name: str, recording: bytes, at_once: int) -> float:
    """Send `at_once` copies to a fresh server, print a row and return the peak in megabytes."""
    body = json.dumps({"language": "English", "audioBase64": base64.b64encode(recording).decode()})
    with speech_server() as (client, pid), ThreadPoolExecutor(at_once) as pool:
        before_mb, before_seconds = _memory_mb(pid, "VmRSS"), _cpu_seconds(pid)
        sends = [
            pool.submit(client.post, "/api/voice-detection", content=body) for _ in range(at_once)
        ]
        statuses = Counter(send.result().status_code for send in sends)
        peak_mb, seconds = _memory_mb(pid, "VmHWM"), _cpu_seconds(pid) - before_seconds
    if not set(statuses) <= {200, 400, 503}:
        raise SystemExit(f"{name}: unexpected statuses {statuses}")
    figures = f"{len(recording) / 1e6:.2f} | {before_mb:.0f} | {peak_mb:.0f} | {seconds:.1f}"
    answers = ", ".join(f"{count} × {status}" for status, count in sorted(statuses.items()))
    print(f"| {name} | {answers} | {figures} |", flush=True)
    return peak_mb


def main() -> None:
    """Print a table of the measurements, and exit with 1 if one upload reaches the limit."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--at-once", type=int, default=32, help="uploads in the last two rows")
    at_once = parser.parse_args().at_once
    print("| Upload | Answers | File MB | Idle MB | Peak MB | CPU s |")
    print("|---|---|--:|--:|--:|--:|")
    peaks = [measure(name, make(), 1) for name, make in UPLOADS.items()]
    measure(f"The WAV, {at_once} at once", long_wav(), at_once)
    measure(f"The 12 false indexes, {at_once} at once", false_index(), at_once)
    raise SystemExit(max(peaks) >= LIMIT_MB)


if __name__ == "__main__":
    main()
