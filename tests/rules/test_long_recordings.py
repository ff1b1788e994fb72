"""What a long recording needs: memory that follows its size, and shorter ways that give the plain results."""

import json

import numpy as np
import pytest
from scipy import signal

from eegsync.phase.zero_phase import both_ways
from eegsync.recordings.recording import Mark, Recording
from eegsync.store.signals import write_arrays
from eegsync.store.sizes import CHANNELS_IN_WORK, megabytes_for_longest, megabytes_of_largest_file
from scale import check_requests


def test_a_batchs_memory_follows_its_longest_recording_and_not_their_sum(tmp_path):
    recordings = [
        (Recording("a", "rest", str(length), ["Cz", "Pz"], 128, length), [("signal", np.zeros((2, length)))])
        for length in (2**16, 2**18, 2**17)
    ]
    write_arrays(tmp_path / "batch.parquet", ["Cz", "Pz"], {"signal": "µV"}, recordings)
    assert megabytes_for_longest(str(tmp_path / "batch.parquet"), 3) == 3 * 2 + CHANNELS_IN_WORK


def test_a_receipt_gives_the_size_of_a_recording_with_its_companions(tmp_path):
    for name, megabytes in {"a.vhdr": 1, "a.eeg": 2, "b.edf": 2}.items():
        (tmp_path / name).write_bytes(bytes(megabytes * 2**20))
    receipts = [
        {"file": str(tmp_path / names[0]), "checksums": {str(tmp_path / name): "" for name in names}, "exclude": ""}
        for names in (["a.vhdr", "a.eeg"], ["b.edf"], ["gone.edf"])
    ]
    (tmp_path / "receipts.json").write_text(json.dumps(receipts))
    assert megabytes_of_largest_file(str(tmp_path / "receipts.json")) == 3


def test_the_benchmark_stops_at_a_job_that_passes_its_request(tmp_path):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs/a.log").write_text("done: 1.00 s of CPU after 0.01 s to start, 2821 MB at most")
    printed = "localrule a:\n    log: logs/a.log\n    jobid: 1\n    resources: tmpdir=/tmp, mem_mb={}, runtime=1\n"
    check_requests(tmp_path, printed.format(3000))
    with pytest.raises(SystemExit, match="a took 2958 MB, and its rule asked for 2000"):
        check_requests(tmp_path, printed.format(2000))


def test_a_signal_is_filtered_alone_exactly_as_beside_others():
    together = np.random.default_rng(0).standard_normal((8, 500)).astype(np.float32)
    alone, sos = together[:2].copy(), signal.butter(4, (0.1, 0.3), "bandpass", output="sos")
    for signals in (together, alone):
        both_ways(signals, sos, signal.sosfilt_zi(sos), 50)
    assert np.array_equal(alone, together[:2])


def test_a_window_is_clear_just_if_it_touches_no_mark():
    rng, starts = np.random.default_rng(0), np.arange(-5, 1005)
    spans = zip(rng.integers(0, 1000, 30).tolist(), rng.choice([0, 1, 40], 30).tolist(), strict=True)
    marks = [Mark(start, start + length, "pop") for start, length in spans]
    expected = [
        0 <= start <= 993 and all(start >= mark.stop or start + 7 <= mark.start for mark in marks) for start in starts
    ]
    assert Recording("a", "rest", "a", [], 100, 1000, marks).clear(starts, 7).tolist() == expected
