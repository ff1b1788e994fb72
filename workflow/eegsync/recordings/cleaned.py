"""What `clean` finds out about a recording, for every analysis."""

from dataclasses import dataclass, field
from typing import Any

from eegsync.recordings.recording import Mark, Recording


@dataclass
class Cleaned:
    """A recording with the verdict on each of its channels."""

    recording: Recording
    """Its `sites` are the sound channels, ears too, in the file's order. Its marks concern all of them."""
    marks_of: dict[str, list[Mark]] = field(default_factory=dict)
    """The marks that concern one channel."""
    dropped: dict[str, str] = field(default_factory=dict)
    """The other channels, each with the reason."""
    doubted: dict[str, str] = field(default_factory=dict)
    """Channels with a fault that are kept, each with the fault."""
    online: list[str] = field(default_factory=list)
    """The electrodes whose mean the channels were recorded against, if that is known."""
    twins: list[tuple[str, str]] = field(default_factory=list)
    """Identical or bridged sites. They do harm only in an analysis that uses both."""
    suspect_twins: list[tuple[str, str]] = field(default_factory=list)
    """Sites that may be bridged. They are kept, with a remark."""
    as_read: dict[str, Any] = field(default_factory=dict)
    """For QC: a stretch and the spectrum of each scalp channel, before any cleaning."""
