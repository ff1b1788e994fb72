"""What a BIDS recording's sidecars say: channel names and states, mains, the reference, epochs and events."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from eegsync.errors import InputError, UnusableRecording
from eegsync.readers.companions import sidecars_of
from eegsync.recordings.labels import electrodes
from eegsync.recordings.recording import Note
from eegsync.recordings.sites import EARS
from eegsync.tables.table import MISSING, PLAIN_NUMBER, read_table
from eegsync.tables.text import read_json_keys

EEG_TYPES = {"eeg", "ref", *MISSING}
LOWEST_LOWPASS_HZ = 10
EVENT_NAMES = ("trial_type", "value", "type", "event_type")
NO_VALUE = ("n/a", "")


class Channel(NamedTuple):
    label: str
    is_eeg: bool
    is_bad: bool
    lowpass_hz: float


def _is_eeg(row: dict[str, str]) -> bool:
    """Ears and mastoids are often listed as MISC, and can still be the reference."""
    kind = row["type"].casefold()
    return kind in EEG_TYPES or (kind == "misc" and electrodes(row["name"])[0] in EARS)


def _lowpass_hz(row: dict[str, str]) -> float:
    """The higher of the two cutoffs, because many data sets have them the other way round."""
    cells = (row.get(column, "") for column in ("low_cutoff", "high_cutoff"))
    highest = max((float(text.replace(",", ".")) for text in cells if PLAIN_NUMBER.fullmatch(text)), default=0)
    return highest if highest > LOWEST_LOWPASS_HZ else math.inf


@dataclass
class Sidecars:
    channels: list[dict[str, str]] = field(default_factory=list)
    events: list[Note] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)
    mains_hz: float | None = None
    reference: str = ""
    recording_type: str = ""
    epoch_s: float | None = None
    warnings: list[str] = field(default_factory=list)

    def _rows_for(self, labels: Sequence[str]) -> list[dict[str, str]]:
        """By name, or by the site that both name. BIDS does not promise the order, so that is the last resort."""
        by_name = {row["name"].casefold(): row for row in self.channels}
        by_site = {site: row for row in self.channels if (site := electrodes(row["name"])[0])}
        rows = [by_name.get(label.casefold()) or by_site.get(electrodes(label)[0] or "", {}) for label in labels]
        if len(self.channels) != len(labels):
            return rows
        in_place = all(row is listed for row, listed in zip(rows, self.channels, strict=True) if row)
        return self.channels if in_place or 2 * sum(map(bool, rows)) < len(rows) else rows

    def describe(self, labels: Sequence[str], is_eeg: Sequence[bool]) -> list[Channel]:
        """The file's channels. The table's word counts over the file's own."""
        return [
            Channel(
                row.get("name", label),
                _is_eeg(row) if "type" in row else own,
                row.get("status", "").casefold() == "bad",
                _lowpass_hz(row),
            )
            for row, label, own in zip(self._rows_for(labels), labels, is_eeg, strict=True)
        ]


def _seconds_per_unit(described: Mapping[str, Any], column: str, otherwise: float) -> float:
    """BIDS asks for seconds, but some data sets declare another unit."""
    entry = described.get(column)
    unit = str(entry.get("Units", "")).casefold() if isinstance(entry, dict) else ""
    return 1e-3 if re.fullmatch(r"ms|msecs?|millisec\w*", unit) else 1.0 if unit else otherwise


def _events(file: Path, described: Mapping[str, Any]) -> list[Note]:
    table, events = read_table(file, ["onset"], bids=True), []
    onset_s = _seconds_per_unit(described, "onset", 1.0)
    duration_s = _seconds_per_unit(described, "duration", onset_s)
    for row in table.rows:
        names = [text for column in EVENT_NAMES if (text := row.cells.get(column, "")) not in NO_VALUE]
        if (onset := table.number(row, "onset")) is not None:
            duration = table.number(row, "duration") if "duration" in row.cells else None
            channels = () if (text := row.cells.get("channel", "")) in NO_VALUE else (text,)
            events += [
                Note(onset * onset_s, (duration or 0) * duration_s, name, channels) for name in dict.fromkeys(names)
            ]
    return events


def _positions(file: Path, system: object) -> dict[str, list[float]]:
    """With x to the right and y to the nose. CTF's and EEGLAB's x points to the nose, and their y to the left."""
    rows = [row.cells for row in read_table(file, ["name"], bids=True).rows]
    known = (row for row in rows if all(PLAIN_NUMBER.fullmatch(row.get(axis, "")) for axis in "xyz"))
    points = {row["name"]: [float(row[axis].replace(",", ".")) for axis in "xyz"] for row in known}
    turned = str(system).startswith(("CTF", "EEGLAB", "4DBti", "KitYokogawa"))
    return {name: [-y, x, z] if turned else [x, y, z] for name, (x, y, z) in points.items()}


def _inherited(files: Sequence[Path]) -> dict[str, Any]:
    return {key: value for file in files for key, value in read_json_keys(file).items()}


def _positive(value: object) -> float | None:
    """Numbers often stand in quotes."""
    return (
        number if PLAIN_NUMBER.fullmatch(str(value)) and (number := float(str(value).replace(",", "."))) > 0 else None
    )


def read_sidecars(path: Path) -> Sidecars:
    """Empty for a file that is not in a BIDS data set. The nearest table counts; JSON keys are inherited."""
    found, files = Sidecars(), {}
    for kind, own in sidecars_of(path).items():
        files[kind] = [file for file in own if file.is_file()]
        found.warnings += [f"{file.name} is a link to nothing; `datalad get` it" for file in own if not file.is_file()]
    try:
        keys = _inherited(files["eeg.json"])
        found.mains_hz = hz if (hz := _positive(keys.get("PowerLineFrequency"))) and hz > 10 else None
        found.reference = str(keys.get("EEGReference", "")).removeprefix("n/a")
        found.recording_type = str(keys.get("RecordingType", "")).casefold()
        found.epoch_s = _positive(keys.get("EpochLength")) if found.recording_type != "continuous" else None
        for file in files["channels.tsv"][-1:]:
            found.channels = [row.cells for row in read_table(file, ["name"], bids=True).rows]
        for file in files["electrodes.tsv"][-1:]:
            found.positions = _positions(file, _inherited(files["coordsystem.json"]).get("EEGCoordinateSystem"))
        for file in files["events.tsv"][-1:]:
            found.events = _events(file, _inherited(files["events.json"]))
    except InputError as error:
        raise UnusableRecording(*error.problems) from None
    return found
