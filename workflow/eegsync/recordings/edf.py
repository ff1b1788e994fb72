"""What MNE's reader leaves out of EDF and BDF: odd units, files cut short, and the gaps of EDF+D."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from eegsync import limits
from eegsync.arrays import FloatArray
from eegsync.errors import UnusableRecording

MICROVOLTS = {"uv": 1.0, "microvolt": 1.0, "microvol": 1.0, "mv": 1e3, "v": 1e6, "volt": 1e6, "nv": 1e-3}
# MNE scales these spellings, and takes every other for volts.
VOLTS_TO_MNE = {b"uV": 1e-6, b"\xb5V": 1e-6, b"\x83\xcaV": 1e-6, b"mV": 1e-3}


@dataclass(frozen=True)
class EdfHeader:
    """Lists have one entry a signal, annotation signals included."""

    path: Path
    labels: list[str]
    units: list[bytes]
    samples_per_record: list[int]
    sample_bytes: int
    record_s: float
    claimed_records: int
    discontinuous: bool

    @property
    def header_bytes(self) -> int:
        return 256 * (len(self.labels) + 1)

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(self.samples_per_record)

    @property
    def records(self) -> int:
        return (self.path.stat().st_size - self.header_bytes) // self.record_bytes

    @property
    def signals(self) -> list[int]:
        """Positions of the signals that MNE shows as channels."""
        return [index for index, label in enumerate(self.labels) if not label.endswith("DF Annotations")]

    def to_microvolts(self, signal: int) -> tuple[float, bool]:
        """The factor from MNE's values to µV, and whether the unit is known; if not, to the stored numbers."""
        unit = self.units[signal]
        spelled = re.sub(rb"\xc2\xb5|\xce\xbc|\x83\xca|\xb5|\xe6", b"u", unit).decode("latin-1").strip("\0 ").lower()
        return MICROVOLTS.get(spelled, 1.0) / VOLTS_TO_MNE.get(unit, 1.0), spelled in MICROVOLTS

    def record_onsets_s(self) -> FloatArray:
        """When each record begins, counted from the first, by the time-keeping annotation of EDF+."""
        timekeeper = next((index for index in range(len(self.labels)) if index not in self.signals), None)
        if not self.discontinuous or timekeeper is None:
            return np.arange(self.records) * self.record_s
        offset = self.header_bytes + self.sample_bytes * sum(self.samples_per_record[:timekeeper])
        onsets = []
        with self.path.open("rb") as file:
            for record in range(self.records):
                file.seek(offset + record * self.record_bytes)
                if not (stamp := re.match(rb"[+-]\d+(\.\d*)?", file.read(40))):
                    raise UnusableRecording(f"it is discontinuous EDF+, but record {record + 1} has no time.")
                onsets.append(float(stamp[0]))
        return np.asarray(np.subtract(onsets, onsets[0]))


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
            samples_per_record=[int(text(field)) for field in column(216, 8)],
            sample_bytes=3 if fixed[0] == 0xFF else 2,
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
    return header
