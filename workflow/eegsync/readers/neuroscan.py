"""Neuroscan's .cnt, which does not say how wide a sample is.

The file holds a setup block, a header for each channel, the samples, and a table of events. A frame is one
sample of every channel.
"""

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.readers.opened import Opened, calibrations, joints
from eegsync.recordings.recording import Note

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
REJECT_FLAG, ACCEPT_FLAG = 0xC, 0xD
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


class _Event(NamedTuple):
    sample: int
    text: str
    flag: int


def _events(path: Path, data_start: int, data_stop: int, frame_bytes: int) -> list[_Event]:
    """The table of events, with MNE's texts. MNE takes the header's length off every position, also off type 3's."""
    with path.open("rb") as file:
        file.seek(data_stop)
        table_type, table_bytes, _ = struct.unpack("<Bii", file.read(EVENT_TABLE_HEADER_BYTES))
        table = file.read(table_bytes)
    events = []
    for offset in range(0, len(table), EVENT_BYTES[table_type]):
        code, keyboard, flag_and_keypad, position = struct.unpack_from("<HBBi", table, offset)
        flag, keypad = divmod(flag_and_keypad, 16)
        if keypad:
            text = f"KeyPad Response {keypad}"
        elif keyboard:
            text = f"Keyboard Response {keyboard}"
        else:
            text = str(code)
        events.append(_Event(position if table_type == 3 else (position - data_start) // frame_bytes, text, flag))
    return events


def _notes(events: Sequence[_Event], sfreq: float, n_samples: int) -> list[Note]:
    """The events as annotations. A rejection lasts until the next acceptance, and a pause or a DC reset is a joint."""
    notes = joints(event.sample / sfreq for event in events if event.flag in BREAK_FLAGS)
    for index, (sample, text, flag) in enumerate(events):
        # As in MNE, an event belongs to the frame that ends at its position.
        onset_s = max(sample - 1, 0) / sfreq
        if flag == REJECT_FLAG:
            stop = next((later.sample for later in events[index:] if later.flag == ACCEPT_FLAG), n_samples + 1)
            notes.append(Note(onset_s, (stop - 1) / sfreq - onset_s, f"BAD_{text}"))
        elif flag != ACCEPT_FLAG and sample <= n_samples:
            notes.append(Note(onset_s, 0.0, text))
    return notes


def open_neuroscan(path: Path) -> Opened:
    with path.open("rb") as file:
        setup = file.read(SETUP_BYTES).ljust(SETUP_BYTES, b"\0")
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
    raw.set_annotations(None)
    events = _events(path, data_start, data_stop, frame_bytes)
    return Opened(raw, _notes(events, raw.info["sfreq"], raw.n_times), steps=calibrations(raw))
