"""XDF, as Lab Streaming Layer records it: one stream of EEG, and the markers of the others on a common clock."""

import contextlib
import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegsync.declarations.settings import Exports
from eegsync.errors import UnusableRecording, did_you_mean, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.clocks import timing
from eegsync.readers.exports import TRIGGER, VOLTS, MissingKeys, count_electrodes
from eegsync.readers.opened import Opened, check_size, joints
from eegsync.recordings.recording import Note

Stream = dict[str, Any]
"""As pyxdf gives it. Under "info" is the stream's XML, with each element as a list of its occurrences."""

VOLTS_BY_WORD = {"volt": 1.0, "millivolt": 1e-3, "microvolt": 1e-6, "nanovolt": 1e-9}
VOLTS_BY_SYMBOL = {symbol.lower(): volts for symbol, volts in VOLTS.items()}
MNE_TYPES = {"": "eeg", "eeg": "eeg", "eog": "eog", "ecg": "ecg", "emg": "emg"}
EEG_STREAM_TYPES = ("eeg", "exg")
MARKER_STREAM_TYPES = ("marker", "markers", "event", "events", "trigger", "triggers", "stim")
RATE_TOLERANCE = 0.02
FEWEST_SAMPLES = 20


def _element(parent: Any, *tags: str) -> Any:
    """The first element at this path, or None."""
    for tag in tags:
        if not isinstance(parent, dict) or not parent.get(tag):
            return None
        parent = parent[tag][0]
    return parent


def _text(parent: Any, *tags: str) -> str:
    element = _element(parent, *tags)
    return element.strip() if isinstance(element, str) else ""


def _of_each_channel(stream: Stream, tag: str) -> list[str]:
    """A field of every channel; all blank if the header does not describe as many channels as there are."""
    n_channels = int(_text(stream["info"], "channel_count"))
    description = _element(stream["info"], "desc", "channels")
    channels = description.get("channel", []) if isinstance(description, dict) else []
    return [_text(channel, tag) for channel in channels] if len(channels) == n_channels else [""] * n_channels


def _nominal_sfreq(stream: Stream) -> float:
    return float(_text(stream["info"], "nominal_srate"))


def _holds_text(stream: Stream) -> bool:
    return _text(stream["info"], "channel_format") == "string"


def _is_of_type(stream: Stream, types: Sequence[str]) -> bool:
    return _text(stream["info"], "type").lower() in types


@contextlib.contextmanager
def _errors_of_pyxdf() -> Iterator[list[logging.LogRecord]]:
    """pyxdf reads past a damaged part, and only logs it."""
    records: list[logging.LogRecord] = []

    def keep_errors(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            records.append(record)
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(keep_errors)
    try:
        yield records
    finally:
        logger.removeFilter(keep_errors)


def _eeg_parts(streams: Sequence[Stream], wanted_name: str) -> list[Stream]:
    """The stream of EEG. One that was started anew stands twice under its name, and comes back in order of time."""
    parts_by_name = defaultdict(list)
    for stream in streams:
        if not _holds_text(stream) and _nominal_sfreq(stream) > 0 and len(stream["time_stamps"]) >= FEWEST_SAMPLES:
            parts_by_name[_text(stream["info"], "name")].append(stream)

    typed = [name for name, parts in parts_by_name.items() if _is_of_type(parts[0], EEG_STREAM_TYPES)]
    # Headsets also stream each site's contact under its label, so labels count only after the type.
    candidates = typed or list(parts_by_name)
    labelled = [name for name in candidates if count_electrodes(_of_each_channel(parts_by_name[name][0], "label"))]
    names = [wanted_name] if wanted_name and wanted_name in parts_by_name else labelled or typed
    if not names:
        all_names = listing(f'"{_text(stream["info"], "name")}"' for stream in streams) or "none"
        raise UnusableRecording(f"it has no stream of EEG with samples at a regular rate. Its streams are {all_names}.")
    if len(names) > 1:
        hint = did_you_mean(wanted_name, names) if wanted_name else ""
        raise MissingKeys(f"it has several streams of EEG ({listing(names)}). Name one under exports.variable.{hint}")

    parts = sorted(parts_by_name[names[0]], key=lambda stream: stream["time_stamps"][0])
    for earlier, later in pairwise(parts):
        is_alike = all(field(earlier) == field(later) for field in (_nominal_sfreq, _labels_in))
        if not is_alike or later["time_stamps"][0] < earlier["time_stamps"][-1]:
            raise UnusableRecording(f'it has two different streams that are both named "{names[0]}".')
    return parts


def _labels_in(stream: Stream) -> list[str]:
    return _of_each_channel(stream, "label")


def _labels(stream: Stream, listed: Sequence[str]) -> list[str]:
    """The stream's own labels if those name sites, and else `exports.channels`."""
    labels = _labels_in(stream)
    if count_electrodes(labels) or (all(labels) and not listed):
        return [label or f"channel {number}" for number, label in enumerate(labels, 1)]
    if not listed:
        raise MissingKeys("its stream of EEG does not name its channels. List them in order under exports.channels.")
    if len(listed) != len(labels):
        raise UnusableRecording(f"its EEG has {len(labels)} channels, and exports.channels names {len(listed)}.")
    return list(listed)


def _channel_type(label: str, declared_type: str) -> str:
    if TRIGGER.fullmatch(label) or declared_type.lower() in (*MARKER_STREAM_TYPES, "trg", "trig"):
        return "stim"
    return MNE_TYPES.get(declared_type.lower(), "misc")


def _volts_in(unit: str) -> float | None:
    return VOLTS_BY_SYMBOL.get(unit.lower()) or VOLTS_BY_WORD.get(unit.lower().removesuffix("s"))


def _opened_signals(parts: Sequence[Stream], exports: Exports) -> Opened:
    stream = parts[0]
    labels, units = _labels(stream, exports["channels"]), _of_each_channel(stream, "unit")
    types = list(map(_channel_type, labels, _of_each_channel(stream, "type")))
    check_size(len(labels), sum(len(part["time_stamps"]) for part in parts))
    values = np.concatenate([part["time_series"] for part in parts], dtype=float).T
    for row, unit, channel_type in zip(values, units, types, strict=True):
        if channel_type != "stim":
            row *= _volts_in(unit) or VOLTS[exports["unit"] or "uV"]

    opened = Opened(mne.io.RawArray(values, mne.create_info(labels, _nominal_sfreq(stream), types)))
    eeg_units = [unit for unit, channel_type in zip(units, types, strict=True) if channel_type == "eeg"] or units
    opened.unit_known = bool(exports["unit"]) or any(map(_volts_in, eeg_units))
    opened.units = dict(enumerate(units))
    description = _element(stream["info"], "desc")
    opened.references = dict.fromkeys(range(len(labels)), _text(description, "reference", "label"))
    opened.device = " ".join(
        filter(None, [_text(description, "acquisition", tag) for tag in ("manufacturer", "model")])
    )
    return opened


def _clock(parts: Sequence[Stream], warnings: list[str]) -> tuple[FloatArray, list[int]]:
    """Each sample's time without jitter, and the samples that follow a gap.

    pyxdf's own removal of jitter overlooks a gap of under 500 samples, and then moves the samples on both sides of it.
    """
    starts: list[int] = []
    n_before = 0
    for part in parts:
        clock, sfreq = timing([("time (s)", part["time_stamps"])]), _nominal_sfreq(part)
        starts += [n_before + sample for sample in (0, *clock.joints)]
        n_before += len(part["time_stamps"])
        if clock.sfreq and abs(clock.sfreq / sfreq - 1) > RATE_TOLERANCE:
            warnings.append(
                f"it is read at its nominal {sfreq:g} Hz, but its clock shows {clock.sfreq:.4g} samples a second. "
                "Either the rate is wrong, or samples were lost at places that the file does not show"
            )
    times_s = np.concatenate([part["time_stamps"] for part in parts])
    for stretch_s in np.split(times_s, starts[1:]):
        if len(stretch_s) >= FEWEST_SAMPLES:
            samples = np.arange(len(stretch_s))
            stretch_s[:] = np.polynomial.Polynomial.fit(samples, stretch_s, 1)(samples)
    return np.maximum.accumulate(times_s), starts[1:]


def _markers(stream: Stream) -> Iterator[tuple[float, str]]:
    """The time and text of each marker, with a slash between the values of several channels."""
    times_s, rows = stream["time_stamps"], stream["time_series"]
    is_regular = _nominal_sfreq(stream) > 0
    if _holds_text(stream):
        texts = ["/".join(filter(str.strip, row)) for row in rows]
    elif _is_of_type(stream, MARKER_STREAM_TYPES) or (not is_regular and rows.shape[1] == 1 and not np.any(rows % 1)):
        texts = ["/".join(f"{value:.15g}" for value in row) for row in rows]
    else:
        return
    for time_s, text, text_before in zip(times_s, texts, ["", *texts], strict=False):
        # At a regular rate a code is repeated while it lasts, and zero stands for none.
        is_idle = is_regular and (text == text_before or not text.strip("0/"))
        if text and not is_idle:
            yield float(time_s), text


def _marker_notes(streams: Sequence[Stream], times_s: FloatArray, sfreq: float) -> list[Note]:
    """Each marker at the nearest sample, or at the first after a gap. One before the EEG keeps a negative time."""
    notes = []
    for stream in streams:
        for time_s, text in _markers(stream):
            sample = int(np.searchsorted(times_s, time_s - 0.5 / sfreq))
            if time_s < times_s[0] - 0.5 / sfreq:
                notes.append(Note(time_s - times_s[0], 0.0, text))
            elif sample < len(times_s):
                notes.append(Note(sample / sfreq, 0.0, text))
    return notes


def _started(file_header: Any) -> datetime | None:
    try:
        return datetime.fromisoformat(_text(file_header["info"], "datetime")).replace(tzinfo=UTC)
    except (ValueError, TypeError):
        return None


def open_xdf(path: Path, exports: Exports) -> Opened:
    """The EEG of an XDF file, read whole. `exports` gives the stream, labels and unit where the file does not."""
    import pyxdf

    with _errors_of_pyxdf() as errors:
        streams, file_header = pyxdf.load_xdf(path, synchronize_clocks=True, dejitter_timestamps=False)
    parts = _eeg_parts(streams, exports["variable"] or "")
    opened = _opened_signals(parts, exports)
    opened.raw.set_meas_date(_started(file_header))
    if errors:
        opened.warnings.append("it is damaged or cut short; what could be read is used")

    sfreq = opened.raw.info["sfreq"]
    times_s, resumptions = _clock(parts, opened.warnings)
    opened.notes = joints(sample / sfreq for sample in resumptions) + _marker_notes(streams, times_s, sfreq)
    return opened
