"""ANT's .cnt, with what MNE leaves out: each channel's reference, and the pauses."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegsync.readers.opened import Opened, joints

SAME_MOMENT_S = 0.1
CONNECTION_TEXTS = ("BAD_disconnection", "Amplifier disconnected", "Amplifier reconnected")


def _segment_starts(segment_file: Path, n_samples: int) -> list[int] | None:
    """The samples at which the recording was resumed; None if the .seg is missing or does not fit.

    Under the line NumberSegments, each segment but the first has a line: its date, a part of a second, and its length.
    """
    if not segment_file.is_file():
        return None
    try:
        heading, *lines = segment_file.read_text("latin-1").strip().splitlines()
        n_segments = int(heading.removeprefix("NumberSegments="))
        lengths = [int(line.split()[2]) for line in lines]
    except (ValueError, IndexError):
        return None
    if len(lengths) != n_segments - 1 or sum(lengths) >= n_samples:
        return None
    return [n_samples - sum(lengths[index:]) for index in range(len(lengths))]


def _impedance_checks_s(raw: Any) -> list[float]:
    """The times of the checks within the recording, for which it stops. One is noted before a pause, and one after."""
    onsets_s = raw.annotations.onset[raw.annotations.description == "impedance"]
    is_last_of_its_moment = np.diff(onsets_s, append=np.inf) > SAME_MOMENT_S
    is_within = (onsets_s > SAME_MOMENT_S) & (onsets_s < raw.duration - SAME_MOMENT_S)
    return list(onsets_s[is_last_of_its_moment & is_within])


def open_ant(path: Path) -> Opened:
    raw = mne.io.read_raw_ant(path)
    # Imported after MNE's call, which says how to install antio if it is missing.
    from antio import parser, read_cnt

    _, units, references, *_ = parser.read_info(read_cnt(path))
    opened = Opened(raw, references=dict(enumerate(references)), units=dict(enumerate(units)))

    segment_file = path.with_suffix(".seg") if path.with_suffix(".seg").exists() else path.with_suffix(".SEG")
    starts = _segment_starts(segment_file, raw.n_times)
    if starts is not None:
        opened.notes += joints(sample / raw.info["sfreq"] for sample in starts)
    else:
        checks_s = _impedance_checks_s(raw)
        opened.notes += joints(checks_s)
        # antio too needs the .seg, to bring the events from the time of day to their samples.
        if checks_s or segment_file.exists():
            opened.warnings.append(
                f'it seems to have been paused, but "{path.stem}.seg" is missing or does not fit it. Without that '
                "file, pauses go unmarked and the events after one are late or lost"
            )
    for annotation in raw.annotations:
        if annotation["description"] in CONNECTION_TEXTS:
            opened.notes += joints([annotation["onset"], annotation["onset"] + annotation["duration"]])
    return opened
