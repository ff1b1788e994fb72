"""Two formats share the extension .cnt: ANT's, and Neuroscan's, which does not say how wide a sample is."""

import struct
from pathlib import Path

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.readers.opened import Opened, joints

SETUP_BYTES, CHANNEL_BYTES = 900, 75
CHANNELS_AT, SAMPLES_AT, EVENTS_AT = 370, 864, 886
EVENT_BYTES = {1: 8, 2: 19, 3: 19}
"""By the kind of the table. The third kind counts in samples, and the others in bytes."""
BREAKS = (0xB, 0xE)
"""The high half of an event's fourth byte for a DC reset, and for a pause."""
LOOKED_AT_SAMPLES = 4096


def _width(path: Path, start: int, stop: int, n_channels: int) -> int:
    """From the samples themselves: if they have four bytes, every second word is a high one, and hardly changes."""
    frame = 4 * n_channels
    frames = (stop - start) // frame
    first = max(frames - LOOKED_AT_SAMPLES, 0) // 2
    words = np.fromfile(path, "<i2", min(frames, LOOKED_AT_SAMPLES) * frame // 2, offset=start + first * frame)
    low, high = np.abs(np.diff(words.reshape(-1, n_channels, 2), axis=0).astype(float)).mean(axis=(0, 1))
    return 4 if 4 * high < low else 2


def _breaks(path: Path, start: int, stop: int, frame: int) -> list[int]:
    """In samples. MNE shows them as ordinary events."""
    with path.open("rb") as file:
        file.seek(stop)
        kind, size, _ = struct.unpack("<Bii", file.read(9))
        table = file.read(size)
    events = (struct.unpack_from("<3xBi", table, at) for at in range(0, len(table), EVENT_BYTES[kind]))
    return [at if kind == 3 else (at - start) // frame for flags, at in events if flags >> 4 in BREAKS]


def _neuroscan(path: Path, setup: bytes) -> Opened:
    (n_channels,), (count,), (stop,) = (
        struct.unpack_from(form, setup, at) for form, at in (("<H", CHANNELS_AT), ("<i", SAMPLES_AT), ("<i", EVENTS_AT))
    )
    start = SETUP_BYTES + CHANNEL_BYTES * n_channels
    if not n_channels or not start + 8 * n_channels <= stop <= path.stat().st_size - 9:
        raise UnusableRecording("it is cut short, or no Neuroscan or ANT file: its table of events is not there.")
    width = _width(path, start, stop, n_channels)
    # The header's count is often 0 or arbitrary. Where it is a little short, what follows is padding.
    counted = 0.9 <= count * width * n_channels / (stop - start) <= 1
    # With the "old" header, MNE takes a label's fifth letter for the sign of a bad channel.
    raw = mne.io.read_raw_cnt(path, data_format=f"int{8 * width}", recompute_n_samples=not counted, header="new")
    return Opened(raw, joints(at / raw.info["sfreq"] for at in _breaks(path, start, stop, width * n_channels)))


def _ant(path: Path) -> Opened:
    raw = mne.io.read_raw_ant(path)
    from antio import parser, read_cnt

    return Opened(raw, references=dict(enumerate(parser.read_info(read_cnt(path))[2])))


def open_cnt(path: Path) -> Opened:
    with path.open("rb") as file:
        setup = file.read(SETUP_BYTES).ljust(SETUP_BYTES, b"\0")
    return _ant(path) if setup.startswith((b"RIFF", b"RF64")) else _neuroscan(path, setup)
