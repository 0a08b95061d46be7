"""Calls that wait share a batch, and the load says when they wait too long."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from scamshield.audio.asr.batching import Batcher
from scamshield.audio.asr.load import Meter
from scamshield.audio.asr.types import RecognitionError


def test_waiting_requests_of_one_kind_share_a_batch_and_raise_the_load():
    batches, now = [], [0.0]
    started, release = threading.Event(), threading.Event()

    def run(items):
        batches.append(sorted(items))
        started.set()
        release.wait()
        return [item.upper() for item in items]

    batcher = Batcher(run, slots=1, clock=lambda: now[0])
    with ThreadPoolExecutor(5) as pool:
        answers = [pool.submit(batcher.submit, "a0", "a")]
        started.wait()
        answers += [pool.submit(batcher.submit, item, item[0]) for item in ("a1", "b1", "a2", "a3")]
        while len(batcher._waiting) < 4:
            time.sleep(0.001)
        before = batcher.load()
        now[0] = 2.0
        after = batcher.load()
        release.set()

    assert [answer.result() for answer in answers] == ["A0", "A1", "B1", "A2", "A3"]
    assert sorted(batches) == [["a0"], ["a1", "a2", "a3"], ["b1"]]
    assert before == 0 and after > 1


def test_many_threads_each_get_their_own_answer():
    batcher = Batcher(lambda items: [-item for item in items], slots=2)

    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(lambda item: batcher.submit(item, item % 3), range(500)))

    assert answers == [-item for item in range(500)]


def test_a_fault_fails_its_batch_and_frees_the_slot():
    batcher = Batcher(lambda items: [1 / item for item in items], slots=1)

    with pytest.raises(RecognitionError, match="ZeroDivisionError"):
        batcher.submit(0, None)
    assert batcher.submit(2, None) == 0.5


def test_the_meter_rises_to_the_busy_share_and_falls_when_idle():
    now = [0.0]
    meter = Meter(slots=2, clock=lambda: now[0])

    with meter.working():
        now[0] += 60
    busy = meter.read()
    now[0] += 60

    assert (busy, meter.read()) == pytest.approx((0.5, 0), abs=0.01)
