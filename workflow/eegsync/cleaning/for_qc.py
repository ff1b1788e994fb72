"""What `clean` keeps of a recording for its card in qc.html."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegsync.cleaning.channels import Channel
from eegsync.numerics.runs import covered
from eegsync.qc.notes import Notes
from eegsync.qc.picture import as_read, before_and_after, head_picture
from eegsync.readers.blocks import Span
from eegsync.readers.reader import Excerpt, RecordingFile
from eegsync.recordings.cleaned import Cleaned


def keep_for_qc(
    file: RecordingFile,
    cleaned: Cleaned,
    sample: Excerpt,
    judged: Mapping[str, Channel],
    spans: Sequence[Span],
    sample_spans: Sequence[Span],
    tolerance: float,
    notes: Notes,
) -> None:
    """Keep the head, a stretch and the spectra of the scalp channels as they were read, which are in `sample`."""
    raw = {name: signal for name, signal in zip(sample.names, sample.signals, strict=True) if name in file.sites}
    end = max(stop for _, stop in spans)
    sample_numbers = np.flatnonzero(covered(sample_spans, end)[covered(spans, end)])
    sound = [judged[name].signal for name in cleaned.recording.sites]
    cleaned.as_read = as_read(raw, sound, cleaned.recording.sfreq, sample_numbers)
    head = head_picture(cleaned, list(raw))
    notes.picture |= {"head": head} | before_and_after(cleaned, head, {})
