"""What a BIDS recording's sidecars say: channel names and states, mains, the reference, epochs and events."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from eegsync.errors import InputError, UnusableRecording
from eegsync.readers.companions import sidecars_of
from eegsync.readers.filters import Filters
from eegsync.recordings.labels import electrodes
from eegsync.recordings.recording import Note
from eegsync.recordings.sites import EARS
from eegsync.tables.table import MISSING, PLAIN_NUMBER, read_table, to_float
from eegsync.tables.text import read_json_keys

EEG_TYPES = {"eeg", "ref", "csd"}
LOWEST_LOWPASS_HZ = 10
EVENT_NAME_COLUMNS = ("trial_type", "value", "type", "event_type")
NO_VALUE = ("n/a", "")


class Channel(NamedTuple):
    """A channel of the file, as channels.tsv describes it if it has a row there."""

    label: str
    is_eeg: bool
    is_bad: bool
    filters: Filters
    reference: str


def _is_eeg(row: dict[str, str], is_eeg_in_file: bool) -> bool:
    channel_type = row.get("type", "").casefold()
    if not channel_type or channel_type in MISSING:
        return is_eeg_in_file
    # Ears and mastoids are often listed as MISC, and can still be the reference.
    return channel_type in EEG_TYPES or (channel_type == "misc" and electrodes(row["name"])[0] in EARS)


def _filters(row: dict[str, str]) -> Filters:
    """The two cutoffs are told apart by their size, because many data sets have them the other way round."""
    cells = (row.get(column, "") for column in ("low_cutoff", "high_cutoff"))
    cutoffs_hz = sorted(to_float(text) for text in cells if PLAIN_NUMBER.fullmatch(text))
    lowpass_hz = cutoffs_hz.pop() if cutoffs_hz and cutoffs_hz[-1] > LOWEST_LOWPASS_HZ else math.inf
    highpass_hz = cutoffs_hz[0] if cutoffs_hz and cutoffs_hz[0] < lowpass_hz else 0.0
    notch = re.search(r"\d+\.?\d*", row.get("notch", ""))
    return Filters(highpass_hz, lowpass_hz, float(notch[0]) if notch else 0.0)


@dataclass
class Sidecars:
    channels: list[dict[str, str]] = field(default_factory=list)
    events: list[Note] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)
    """The points of electrodes.tsv, as they stand there."""
    coordsystem: dict[str, Any] = field(default_factory=dict)
    mains_hz: float | None = None
    reference: str = ""
    device: str = ""
    recording_type: str = ""
    epoch_s: float | None = None
    warnings: list[str] = field(default_factory=list)

    def _rows_for(self, labels: Sequence[str]) -> list[dict[str, str]]:
        """Each label's row of channels.tsv, by its name or by the site that both name; empty if it has none.

        BIDS does not promise the order of the rows, so that is the last resort.
        """
        by_name = {row["name"].casefold(): row for row in self.channels}
        by_site = {electrodes(row["name"])[0]: row for row in self.channels}
        by_site.pop(None, None)
        matched = [by_name.get(label.casefold()) or by_site.get(electrodes(label)[0], {}) for label in labels]
        if len(self.channels) != len(labels):
            return matched
        in_same_order = all(row is listed for row, listed in zip(matched, self.channels, strict=True) if row)
        n_matched = sum(bool(row) for row in matched)
        if in_same_order or 2 * n_matched < len(labels):
            return self.channels
        return matched

    def describe(self, labels: Sequence[str], is_eeg: Sequence[bool]) -> list[Channel]:
        """The file's channels. What channels.tsv says of one counts over the file's label and type."""
        return [
            Channel(
                label=row.get("name", label),
                is_eeg=_is_eeg(row, is_eeg_in_file),
                is_bad=row.get("status", "").casefold() == "bad",
                filters=_filters(row),
                reference="" if row.get("reference", "").casefold() in MISSING else row.get("reference", ""),
            )
            for row, label, is_eeg_in_file in zip(self._rows_for(labels), labels, is_eeg, strict=True)
        ]


def _seconds_per_unit(events_json: Mapping[str, Any], column: str, default: float) -> float:
    """The unit of a column of events.tsv in seconds. BIDS asks for seconds, but some data sets declare ms."""
    description = events_json.get(column)
    unit = str(description.get("Units", "")).casefold() if isinstance(description, dict) else ""
    if not unit:
        return default
    return 1e-3 if re.fullmatch(r"ms|msecs?|millisec\w*", unit) else 1.0


def _events(file: Path, events_json: Mapping[str, Any]) -> list[Note]:
    """The rows of events.tsv, with a note for each name that a row has."""
    table = read_table(file, ["onset"], bids=True)
    onset_unit_s = _seconds_per_unit(events_json, "onset", default=1.0)
    duration_unit_s = _seconds_per_unit(events_json, "duration", default=onset_unit_s)
    events = []
    for row in table.rows:
        onset = table.number(row, "onset")
        if onset is None:
            continue
        duration = table.number(row, "duration") if "duration" in row.cells else None
        channel = row.cells.get("channel", "")
        channels = () if channel in NO_VALUE else (channel,)
        distinct_names = dict.fromkeys(row.cells.get(column, "") for column in EVENT_NAME_COLUMNS)
        for name in distinct_names:
            if name not in NO_VALUE:
                events.append(Note(onset * onset_unit_s, (duration or 0) * duration_unit_s, name, channels))
    return events


def _positions(file: Path) -> dict[str, list[float]]:
    positions = {}
    for row in read_table(file, ["name"], bids=True).rows:
        coordinates = [row.cells.get(axis, "") for axis in "xyz"]
        if all(PLAIN_NUMBER.fullmatch(text) for text in coordinates):
            positions[row.cells["name"]] = [to_float(text) for text in coordinates]
    return positions


def _inherited(files: Sequence[Path]) -> dict[str, Any]:
    """The keys of several JSON files. A later file counts over an earlier one."""
    return {key: value for file in files for key, value in read_json_keys(file).items()}


def _space_of(file: Path) -> str:
    entity = re.search(r"(?:^|_)space-([^_]+)_", file.name)
    return entity[1] if entity else ""


def _coordsystem(electrodes_file: Path, files: Sequence[Path]) -> dict[str, Any]:
    """The keys that describe this table of electrodes. Without any, the space in its name stands for the system."""
    space = _space_of(electrodes_file)
    return {"EEGCoordinateSystem": space} | _inherited(
        [file for file in files if _space_of(file) in (space, "")] or files
    )


def _number_above(lowest: float, value: object) -> float | None:
    """A JSON value as a number, if it is one above `lowest`. Numbers often stand in quotes."""
    text = str(value)
    if PLAIN_NUMBER.fullmatch(text) and to_float(text) > lowest:
        return to_float(text)
    return None


def _read(files: Mapping[str, list[Path]]) -> Sidecars:
    """What the sidecars say. The nearest table counts, and JSON keys are inherited."""
    eeg_json = _inherited(files["eeg.json"])
    device_names = [str(eeg_json.get(key, "")) for key in ("Manufacturer", "ManufacturersModelName")]
    sidecars = Sidecars(
        device=" ".join(name for name in device_names if name not in NO_VALUE),
        mains_hz=_number_above(10, eeg_json.get("PowerLineFrequency")),
        reference=str(eeg_json.get("EEGReference", "")).removeprefix("n/a"),
        recording_type=str(eeg_json.get("RecordingType", "")).casefold(),
    )
    if sidecars.recording_type != "continuous":
        sidecars.epoch_s = _number_above(0, eeg_json.get("EpochLength"))
    if files["channels.tsv"]:
        sidecars.channels = [row.cells for row in read_table(files["channels.tsv"][-1], ["name"], bids=True).rows]
    if files["electrodes.tsv"]:
        sidecars.positions = _positions(files["electrodes.tsv"][-1])
        sidecars.coordsystem = _coordsystem(files["electrodes.tsv"][-1], files["coordsystem.json"])
    if files["events.tsv"]:
        sidecars.events = _events(files["events.tsv"][-1], _inherited(files["events.json"]))
    return sidecars


def read_sidecars(path: Path) -> Sidecars:
    """What a recording's sidecars say, which is nothing for a file that is not in a BIDS data set."""
    present, dead_links = {}, []
    for ending, files in sidecars_of(path).items():
        present[ending] = [file for file in files if file.is_file()]
        dead_links += [file for file in files if not file.is_file()]
    try:
        sidecars = _read(present)
    except InputError as error:
        raise UnusableRecording(*error.problems) from None
    sidecars.warnings = [f"{file.name} is a link to nothing; `datalad get` it" for file in dead_links]
    return sidecars
