"""Preprocessing a batch: an unusable recording is named and left out, and the others go on."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from eegsync.arrays import FloatArray
from eegsync.errors import UnusableRecording
from eegsync.recordings.preprocess import Notes, preprocess
from eegsync.recordings.recording import Recording

log = logging.getLogger(__name__)


def usable(
    sources: Iterable[Mapping[str, Any]], settings: Mapping[str, Any], notes_out: list[dict[str, Any]]
) -> Iterator[tuple[Recording, FloatArray]]:
    """Each usable recording in turn. Every recording, usable or not, adds an entry to `notes_out`."""
    for source in sources:
        notes = Notes({"file": Path(source["file"]).name})
        identity = [source[key] for key in ("subject", "condition", "recording")]
        entry = {"identity": identity, "facts": notes.facts, "remarks": notes.remarks, "excluded": False}
        entry["picture"] = notes.picture
        notes_out.append(entry)
        try:
            recording, signals = preprocess(source, settings, notes)
        except UnusableRecording as error:
            notes.remarks.insert(0, f"{notes.facts['file']}: {error}")
            entry["excluded"] = True
            log.warning("excluded %s", notes.remarks[0])
        else:
            notes.facts["seconds_used"] = recording.clean_seconds
            log.info("%s: %.1f s clean", notes.facts["file"], recording.clean_seconds)
            yield recording, signals
