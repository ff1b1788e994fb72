"""What a BIDS recording's sidecars say: channel names and states, mains, the reference and events."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from eegsync.errors import InputError, UnusableRecording
from eegsync.recordings.companions import sidecars_of
from eegsync.recordings.tables import MISSING, decoded, read_table


@dataclass
class Sidecars:
    channels: list[dict[str, str]] = field(default_factory=list)
    events: list[tuple[float, float, str]] = field(default_factory=list)
    """Onset and duration in seconds, and the name."""
    mains_hz: float | None = None
    reference: str = ""

    def applied(self, labels: list[str], kinds: list[str]) -> tuple[list[str], list[str], list[bool]]:
        """Labels, kinds, and which channels are bad. If the table has other names for all, it goes by position."""
        named = {row["name"].casefold(): row for row in self.channels}
        rows = [named.get(label.casefold(), {}) for label in labels]
        if len(self.channels) == len(labels) and not all(rows):
            rows = self.channels
        return (
            [row.get("name", label) for row, label in zip(rows, labels, strict=True)],
            [row.get("type", kind).lower().lstrip("hv") for row, kind in zip(rows, kinds, strict=True)],
            [row.get("status", "").lower() == "bad" for row in rows],
        )


def _events(file: Path) -> list[tuple[float, float, str]]:
    table, events = read_table(file, ["onset"]), []
    for row in table.rows:
        names = [
            text for column in ("trial_type", "value") if (text := row.cells.get(column, "")).casefold() not in MISSING
        ]
        if (onset := table.number(row, "onset")) is not None:
            duration = table.number(row, "duration") if "duration" in row.cells else None
            events += [(onset, duration or 0.0, name) for name in dict.fromkeys(names)]
    return events


def read_sidecars(path: Path) -> Sidecars:
    """Empty for a file that is not in a BIDS data set. The nearest table counts; JSON keys are inherited."""
    files, found = (
        {kind: [file for file in own if file.is_file()] for kind, own in sidecars_of(path).items()},
        Sidecars(),
    )
    try:
        for file in files["eeg.json"]:
            try:
                keys = dict(json.loads(decoded(file.read_bytes(), file, [])))
            except (ValueError, TypeError) as error:
                raise InputError(f"{file.name} is no valid JSON ({error}).") from None
            if isinstance(hz := keys.get("PowerLineFrequency"), int | float) and hz > 10:
                found.mains_hz = float(hz)
            found.reference = str(keys.get("EEGReference", found.reference)).removeprefix("n/a")
        for file in files["channels.tsv"][-1:]:
            found.channels = [row.cells for row in read_table(file, ["name"]).rows]
        for file in files["events.tsv"][-1:]:
            found.events = _events(file)
    except InputError as error:
        raise UnusableRecording(*error.problems) from None
    return found
