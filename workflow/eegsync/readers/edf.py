"""What MNE's reader leaves out of EDF and BDF: odd units, each signal's filter, files cut short, and EDF+D."""

import io
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.opened import check_size
from eegsync.recordings.recording import Note
from eegsync.tables.text import utf8_or_latin1

MICROVOLTS = {"uv": 1.0, "microvolt": 1.0, "microvol": 1.0, "mv": 1e3, "v": 1e6, "volt": 1e6, "nv": 1e-3}
# MNE scales these spellings, and takes every other for volts.
VOLTS_TO_MNE = {b"uV": 1e-6, b"\xb5V": 1e-6, b"\x83\xcaV": 1e-6, b"mV": 1e-3}
PERSON_AND_DATE = slice(8, 184)
TIMED_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")
"""Onset, duration and texts of a "time-stamped annotations list" of EDF+."""


@dataclass(frozen=True)
class EdfHeader:
    """Lists have one entry a signal, annotation signals included."""

    path: Path
    labels: list[str]
    units: list[bytes]
    filters: list[str]
    samples_per_record: list[int]
    is_bdf: bool
    record_s: float
    claimed_records: int
    discontinuous: bool

    @property
    def sample_bytes(self) -> int:
        return 3 if self.is_bdf else 2

    @property
    def header_bytes(self) -> int:
        return 256 * (len(self.labels) + 1)

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(self.samples_per_record)

    @property
    def records(self) -> int:
        return (self.path.stat().st_size - self.header_bytes) // self.record_bytes

    @cached_property
    def signals(self) -> list[int]:
        """Positions of the signals that MNE shows as channels."""
        return [index for index, label in enumerate(self.labels) if not label.endswith("DF Annotations")]

    def to_microvolts(self, signal: int) -> tuple[float, bool]:
        """The factor from MNE's values to µV, and whether the unit is known; if not, to the stored numbers."""
        unit = self.units[signal]
        spelled = re.sub(rb"\xc2\xb5|\xce\xbc|\x83\xca|\xb5|\xe6", b"u", unit).decode("latin-1").strip("\0 ").lower()
        return MICROVOLTS.get(spelled, 1.0) / VOLTS_TO_MNE.get(unit, 1.0), spelled in MICROVOLTS

    def lowpass_hz(self, signal: int) -> float:
        """From a field such as "HP:0.1Hz LP:70Hz"; infinite if it names none above the high-pass."""
        found = re.findall(r"([HL]P)\s*:?\s*(\d+\.?\d*)\s*(K?)", self.filters[signal].upper())
        edges = {kind: float(number) * (1000 if kilo else 1) for kind, number, kilo in found}
        return edges["LP"] if edges.get("LP", 0) > edges.get("HP", 0) else np.inf

    @cached_property
    def timekeeping(self) -> tuple[FloatArray, list[Note]]:
        """When each record of EDF+ begins, and the annotations; both counted from the first record."""
        channels = sorted(set(range(len(self.labels))) - set(self.signals))
        if not channels:
            return np.arange(self.records) * self.record_s, []
        offsets = self.header_bytes + self.sample_bytes * np.cumsum([0, *self.samples_per_record])
        onsets, lists = [], []
        with self.path.open("rb") as file:
            for record, channel in product(range(self.records), channels):
                file.seek(offsets[channel] + record * self.record_bytes)
                lists += (found := TIMED_LIST.findall(file.read(offsets[channel + 1] - offsets[channel])))
                if channel == channels[0]:
                    if not found:
                        raise UnusableRecording(f"it is discontinuous EDF+, but record {record + 1} has no time.")
                    onsets.append(float(found[0][0]))
        notes = [
            Note(float(onset) - onsets[0], float(duration or 0), text, tuple(channel))
            for onset, duration, texts in lists
            # MNE writes a channel's own annotation as "text@@label".
            for text, *channel in (utf8_or_latin1(own).split("@@", 1) for own in filter(None, texts.split(b"\x14")))
        ]
        return np.subtract(onsets, onsets[0]), notes


def read_header(path: Path) -> EdfHeader:
    def text(field: bytes) -> str:
        return field.decode("latin-1").strip("\0 ").replace(",", ".")

    try:
        with path.open("rb") as file:
            fixed = file.read(256)
            n = int(text(fixed[252:256]))
            limits.check(n, limits.CHANNELS, "channels", UnusableRecording)
            signals = file.read(256 * max(n, 0))

        def column(start: int, width: int) -> list[bytes]:
            return [signals[start * n + width * i : start * n + width * (i + 1)].strip() for i in range(n)]

        header = EdfHeader(
            path,
            labels=[field.decode("latin-1") for field in column(0, 16)],
            units=column(96, 8),
            filters=[text(field) for field in column(136, 80)],
            samples_per_record=[int(text(field)) for field in column(216, 8)],
            is_bdf=fixed[0] == 0xFF,
            record_s=float(text(fixed[244:252])),
            claimed_records=int(text(fixed[236:244])),
            discontinuous=fixed[195:197] == b"+D",
        )
    except UnusableRecording:
        raise
    except ValueError:
        raise UnusableRecording("it is no EDF or BDF file, or its header is damaged.") from None
    if n < 1 or min(header.samples_per_record) < 1 or header.records < 1:
        raise UnusableRecording("the file ends before its first whole record.")
    # MNE takes the width of a sample from the file's name.
    if (suffix := ".bdf" if header.is_bdf else ".edf") != path.suffix.lower():
        raise UnusableRecording(f"its header says that it is {suffix[1:].upper()}. Rename it to {path.stem}{suffix}.")
    return header


def open_edf(path: Path, options: dict[str, Any]) -> Any:
    header = read_header(path)
    read = mne.io.read_raw_bdf if header.is_bdf else mne.io.read_raw_edf

    def in_any_encoding(source: Any, **more: Any) -> Any:
        try:
            return read(source, **options, **more)
        except Exception as error:
            # EDF+ asks for UTF-8 annotations, but many European systems write Latin-1.
            if isinstance(error.__cause__, UnicodeDecodeError):
                return read(source, encoding="latin-1", **options, **more)
            raise

    try:
        return in_any_encoding(path)
    except ValueError:
        # MNE stumbles over a start time such as 24.00.00. Nothing here needs the date or the person.
        check_size(len(header.labels), header.records * max(header.samples_per_record))
        content = bytearray(path.read_bytes())
        content[PERSON_AND_DATE] = b"01.01.8500.00.00".rjust(PERSON_AND_DATE.stop - PERSON_AND_DATE.start)
        return in_any_encoding(io.BytesIO(content), preload=True)
