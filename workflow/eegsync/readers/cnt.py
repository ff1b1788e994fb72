"""Two formats share the extension .cnt: ANT's, and Neuroscan's, which does not say how wide a sample is.

A Neuroscan file holds a setup block, a header for each channel, the samples, and a table of events. A frame is one
sample of every channel.
"""

import struct
from pathlib import Path

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.readers.opened import Opened, calibrations, joints

SETUP_BYTES = 900
CHANNEL_HEADER_BYTES = 75
N_CHANNELS_OFFSET = 370
N_SAMPLES_OFFSET = 864
EVENT_TABLE_OFFSET = 886
EVENT_TABLE_HEADER_BYTES = 9
EVENT_BYTES = {1: 8, 2: 19, 3: 19}
"""The size of an event, by the type of the table. Type 3 gives positions in samples, and the others in bytes."""
BREAK_FLAGS = (0xB, 0xE)
"""The high half of an event's fourth byte for a DC reset, and for a pause."""
INSPECTED_FRAMES = 4096


def _sample_bytes(path: Path, data_start: int, data_stop: int, n_channels: int) -> int:
    """Whether a sample has 2 or 4 bytes, judged from the middle of the file.

    If it has four, every second 16-bit word is the high half of a sample, and hardly changes.
    """
    frame_bytes = 4 * n_channels
    n_frames = (data_stop - data_start) // frame_bytes
    first_frame = max(n_frames - INSPECTED_FRAMES, 0) // 2
    n_words = min(n_frames, INSPECTED_FRAMES) * frame_bytes // 2
    words = np.fromfile(path, "<i2", n_words, offset=data_start + first_frame * frame_bytes)
    changes = np.diff(words.reshape(-1, n_channels, 2), axis=0).astype(float)
    low_word_change, high_word_change = np.abs(changes).mean(axis=(0, 1))
    return 4 if 4 * high_word_change < low_word_change else 2


def _breaks(path: Path, data_start: int, data_stop: int, frame_bytes: int) -> list[int]:
    """The samples of pauses and DC resets, which MNE shows as ordinary events."""
    with path.open("rb") as file:
        file.seek(data_stop)
        table_type, table_bytes, _ = struct.unpack("<Bii", file.read(EVENT_TABLE_HEADER_BYTES))
        table = file.read(table_bytes)
    samples = []
    for offset in range(0, len(table), EVENT_BYTES[table_type]):
        flags, position = struct.unpack_from("<3xBi", table, offset)
        if flags >> 4 in BREAK_FLAGS:
            samples.append(position if table_type == 3 else (position - data_start) // frame_bytes)
    return samples


def _open_neuroscan(path: Path, setup: bytes) -> Opened:
    n_channels = struct.unpack_from("<H", setup, N_CHANNELS_OFFSET)[0]
    claimed_samples = struct.unpack_from("<i", setup, N_SAMPLES_OFFSET)[0]
    data_start = SETUP_BYTES + CHANNEL_HEADER_BYTES * n_channels
    data_stop = struct.unpack_from("<i", setup, EVENT_TABLE_OFFSET)[0]
    if not n_channels or not data_start + 8 * n_channels <= data_stop <= path.stat().st_size - EVENT_TABLE_HEADER_BYTES:
        raise UnusableRecording("it is cut short, or no Neuroscan or ANT file: its table of events is not there.")
    sample_bytes = _sample_bytes(path, data_start, data_stop, n_channels)
    frame_bytes = sample_bytes * n_channels
    # The header's count is often 0 or arbitrary. Where it is a little short, what follows is padding.
    count_is_right = 0.9 <= claimed_samples * frame_bytes / (data_stop - data_start) <= 1
    # With the "old" header, MNE takes a label's fifth letter for the sign of a bad channel.
    raw = mne.io.read_raw_cnt(
        path, data_format=f"int{8 * sample_bytes}", recompute_n_samples=not count_is_right, header="new"
    )
    breaks = _breaks(path, data_start, data_stop, frame_bytes)
    return Opened(raw, joints(sample / raw.info["sfreq"] for sample in breaks), steps=calibrations(raw))


def _open_ant(path: Path) -> Opened:
    raw = mne.io.read_raw_ant(path)
    # Imported after MNE's call, which says how to install antio if it is missing.
    from antio import parser, read_cnt

    _, units, references, *_ = parser.read_info(read_cnt(path))
    return Opened(raw, references=dict(enumerate(references)), units=dict(enumerate(units)))


def open_cnt(path: Path) -> Opened:
    with path.open("rb") as file:
        setup = file.read(SETUP_BYTES).ljust(SETUP_BYTES, b"\0")
    if setup.startswith((b"RIFF", b"RF64")):
        return _open_ant(path)
    return _open_neuroscan(path, setup)
