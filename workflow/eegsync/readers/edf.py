"""What MNE's reader leaves out of EDF and BDF: odd units, each signal's filter, files cut short, and EDF+D."""

import io
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import mne
import numpy as np

from eegsync.errors import UnusableRecording
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray
from eegsync.readers.declared_units import MICRO_SIGN, MICROVOLTS
from eegsync.readers.filters import from_prefiltering
from eegsync.readers.opened import Opened, check_size
from eegsync.readers.units import Unit
from eegsync.recordings.recording import Note
from eegsync.tables.text import utf8_or_latin1

SCALED_BY_MNE = {b"uV": 1e-6, b"\xb5V": 1e-6, b"\x83\xcaV": 1e-6, b"mV": 1e-3}
"""MNE multiplies signals in these units by these factors, and takes every other for volts. A test holds it to that."""
PERSON_AND_DATE = slice(8, 184)
"""The header's bytes for the patient, the recording, and the date and time of its start."""
TIMED_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*)")
"""Onset, duration and texts of a "time-stamped annotations list" of EDF+."""


class Timekeeping(NamedTuple):
    """What the annotation signals of EDF+ hold, in seconds from the start of the first record."""

    record_onsets_s: FloatArray
    notes: list[Note]


@dataclass(frozen=True)
class EdfHeader:
    """The header of an EDF or BDF file. Its lists have an entry for each signal, annotation signals included."""

    path: Path
    labels: list[str]
    units: list[bytes]
    filters: list[str]
    steps: list[float]
    """The physical range over the digital one, in the signal's unit; 0 if the header's numbers give none."""
    samples_per_record: list[int]
    is_bdf: bool
    record_s: float
    claimed_records: int
    discontinuous: bool
    equipment: str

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
        """The number of whole records in the file, whatever the header claims."""
        return (self.path.stat().st_size - self.header_bytes) // self.record_bytes

    @cached_property
    def signals(self) -> list[int]:
        """The indices of the signals that MNE shows as channels."""
        return [index for index, label in enumerate(self.labels) if not label.endswith("DF Annotations")]

    def unit_of(self, signal: int) -> Unit:
        """The factor from MNE's values to µV. Where the unit is unknown, it leads back to the file's own numbers."""
        field = self.units[signal]
        spelling = self.unit_text(signal).lower()
        factor = MICROVOLTS.get(spelling, 1.0) / SCALED_BY_MNE.get(field, 1.0)
        return Unit(factor, is_known=spelling in MICROVOLTS)

    def unit_text(self, signal: int) -> str:
        """The unit as it is declared, with one spelling of the micro sign."""
        return MICRO_SIGN.sub(b"u", self.units[signal]).decode("latin-1").strip("\0 ")

    @cached_property
    def timekeeping(self) -> Timekeeping:
        annotation_signals = sorted(set(range(len(self.labels))) - set(self.signals))
        if not annotation_signals:
            return Timekeeping(np.arange(self.records) * self.record_s, [])
        offsets = self.header_bytes + self.sample_bytes * np.cumsum([0, *self.samples_per_record])
        onsets_s, all_lists = [], []
        with self.path.open("rb") as file:
            for record, signal in product(range(self.records), annotation_signals):
                file.seek(offsets[signal] + record * self.record_bytes)
                timed_lists = TIMED_LIST.findall(file.read(offsets[signal + 1] - offsets[signal]))
                all_lists += timed_lists
                # The first list of the first annotation signal says when the record begins.
                if signal == annotation_signals[0]:
                    if not timed_lists:
                        raise UnusableRecording(f"it is discontinuous EDF+, but record {record + 1} has no time.")
                    onsets_s.append(float(timed_lists[0][0]))
        notes = []
        for onset, duration, texts in all_lists:
            notes += _notes_of(texts, float(onset) - onsets_s[0], float(duration or 0))
        return Timekeeping(np.subtract(onsets_s, onsets_s[0]), notes)


def _notes_of(texts: bytes, onset_s: float, duration_s: float) -> list[Note]:
    """A note for each text of one time-stamped list."""
    notes = []
    for encoded in texts.split(b"\x14"):
        if encoded:
            # MNE writes a channel's own annotation as "text@@label".
            text, *labels = utf8_or_latin1(encoded).split("@@", 1)
            notes.append(Note(onset_s, duration_s, text, tuple(labels)))
    return notes


def _text(field: bytes) -> str:
    return field.decode("latin-1").strip("\0 ").replace(",", ".")


def _step(*range_fields: bytes) -> float:
    try:
        physical_min, physical_max, digital_min, digital_max = (float(_text(field)) for field in range_fields)
        return abs((physical_max - physical_min) / (digital_max - digital_min))
    except (ValueError, ZeroDivisionError):
        return 0.0


def _equipment(recording_field: bytes) -> str:
    """The fifth word of "Startdate 12-AUG-2009 X X BCI2000". Plain EDF has free text there, which may name a person."""
    words = recording_field.decode("latin-1").strip("\0 ").split()
    if len(words) < 5 or words[0] != "Startdate" or words[4] == "X":
        return ""
    return words[4].replace("_", " ")


def _parse_header(path: Path) -> EdfHeader:
    """The header's fields, at the offsets of the EDF specification (Kemp et al., 1992)."""
    with path.open("rb") as file:
        fixed_part = file.read(256)
        n_signals = int(_text(fixed_part[252:256]))
        limits.check(n_signals, limits.CHANNELS, "channels", UnusableRecording)
        signal_part = file.read(256 * max(n_signals, 0))

    def of_each_signal(offset: int, width: int) -> list[bytes]:
        # The header has one field for all signals, and then the next field.
        starts = [offset * n_signals + width * signal for signal in range(n_signals)]
        return [signal_part[start : start + width].strip() for start in starts]

    return EdfHeader(
        path,
        labels=[field.decode("latin-1") for field in of_each_signal(offset=0, width=16)],
        units=of_each_signal(offset=96, width=8),
        filters=[_text(field) for field in of_each_signal(offset=136, width=80)],
        steps=list(map(_step, *(of_each_signal(offset, width=8) for offset in (104, 112, 120, 128)))),
        samples_per_record=[int(_text(field)) for field in of_each_signal(offset=216, width=8)],
        is_bdf=fixed_part[0] == 0xFF,
        record_s=float(_text(fixed_part[244:252])),
        claimed_records=int(_text(fixed_part[236:244])),
        discontinuous=fixed_part[195:197] == b"+D",
        equipment=_equipment(fixed_part[88:168]),
    )


def read_header(path: Path) -> EdfHeader:
    try:
        header = _parse_header(path)
    except UnusableRecording:
        raise  # it is a ValueError too
    except ValueError:
        raise UnusableRecording("it is no EDF or BDF file, or its header is damaged.") from None
    if not header.labels or min(header.samples_per_record) < 1 or header.records < 1:
        raise UnusableRecording("the file ends before its first whole record.")
    # MNE takes the width of a sample from the file's name.
    suffix = ".bdf" if header.is_bdf else ".edf"
    if suffix != path.suffix.lower():
        raise UnusableRecording(f"its header says that it is {suffix[1:].upper()}. Rename it to {path.stem}{suffix}.")
    return header


def _read_raw(header: EdfHeader, options: dict[str, Any]) -> Any:
    path = header.path
    read_raw = mne.io.read_raw_bdf if header.is_bdf else mne.io.read_raw_edf

    def read_in_any_encoding(source: Any, **more_options: Any) -> Any:
        try:
            return read_raw(source, **options, **more_options)
        except Exception as error:
            # EDF+ asks for UTF-8 annotations, but many European systems write Latin-1.
            if isinstance(error.__cause__, UnicodeDecodeError):
                return read_raw(source, encoding="latin-1", **options, **more_options)
            raise

    try:
        return read_in_any_encoding(path)
    except ValueError:
        # MNE stumbles over a start time such as 24.00.00. The date is given up with it.
        check_size(len(header.labels), header.records * max(header.samples_per_record))
        content = bytearray(path.read_bytes())
        content[PERSON_AND_DATE] = b"01.01.8500.00.00".rjust(PERSON_AND_DATE.stop - PERSON_AND_DATE.start)
        return read_in_any_encoding(io.BytesIO(content), preload=True)


def open_edf(path: Path, options: dict[str, Any]) -> Opened:
    """An EDF or BDF file. `options` go to MNE's reader; the indices are those of all channels, whatever they leave."""
    header = read_header(path)
    opened = Opened(_read_raw(header, options), device=header.equipment)
    for index, signal in enumerate(header.signals):
        opened.filters[index] = from_prefiltering(header.filters[signal])
        opened.units[index] = header.unit_text(signal)
        opened.steps[index] = header.steps[signal] * SCALED_BY_MNE.get(header.units[signal], 1.0)
    return opened
