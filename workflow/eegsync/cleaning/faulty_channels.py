"""Why a channel was dropped or doubted, so that the user can judge: when it was bad, and its worst seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from eegsync.cleaning import dropouts, electrodes
from eegsync.cleaning.channels import OFTEN, Channel
from eegsync.numerics.arrays import FloatArray, IntArray, finite
from eegsync.numerics.runs import covered, longest_run, runs
from eegsync.qc.traces import SECONDS, beside_neighbours
from eegsync.qc.wording import rounded, times_text
from eegsync.readers.blocks import Span
from eegsync.readers.reader import Excerpt, RecordingFile
from eegsync.recordings.cleaned import Cleaned

MOST_DRAWN, NEIGHBOURS_DRAWN, MOST_TIMES = 12, 3, 20
THROUGHOUT = 0.95
"""The share of the examined time from which a fault's times are not listed."""


class FaultyChannels:
    """The channels of a recording's `sample`, which holds the `spans` of its file. `judged` are those alive."""

    def __init__(
        self,
        file: RecordingFile,
        cleaned: Cleaned,
        sample: Excerpt,
        judged: Mapping[str, Channel],
        spans: Sequence[Span],
        tolerance: float,
    ) -> None:
        course = file.course(spans)
        self._timeline, self._cleaned, self._judged, self._tolerance = file.timeline, cleaned, judged, tolerance
        self._raw = dict(zip(sample.names, sample.signals, strict=True))
        self._sample = replace(cleaned.recording, n_samples=course.n_samples, marks=course.marks)
        self._file_samples = np.flatnonzero(covered(spans, file.timeline.n_samples))
        self._length = round(electrodes.WINDOW_S * file.sfreq)
        self._length = min(self._length, max((piece.stop - piece.start for piece in self._sample.pieces), default=1))
        lifeless = {name for name, fault in cleaned.dropped.items() if fault == "flat"} | set(cleaned.online)
        often_marked = {name for name, fault in (cleaned.dropped | cleaned.doubted).items() if fault in OFTEN.values()}
        self._examined = [name for name in self._raw if name in judged or name not in lifeless]
        self._examined = [name for name in self._examined if name not in often_marked]

    def _signal(self, name: str) -> FloatArray:
        """A channel as it was judged, since mains hum would hide its fault; or as it was read, if it was not judged."""
        return self._judged[name].signal if name in self._judged else finite(self._raw[name])

    @cached_property
    def _starts(self) -> IntArray:
        """The first sample of every window that touches no mark. The verdict itself may have taken only some."""
        marks = [mark for name in self._examined if name in self._judged for mark in self._judged[name].marks]
        starts = np.concatenate([np.arange(piece.start, piece.stop, self._length) for piece in self._sample.pieces])
        return np.asarray(starts[replace(self._sample, marks=self._sample.marks + marks).clear(starts, self._length)])

    @cached_property
    def _excess(self) -> dict[str, FloatArray]:
        indices = self._starts[:, None] + np.arange(self._length)
        windows = np.array([self._signal(name).take(indices) for name in self._examined])
        sfreq, positions = self._sample.sfreq, self._sample.positions
        return electrodes.examine(self._examined, windows, sfreq, self._tolerance, positions).excess

    def _excess_of(self, name: str, fault: str) -> FloatArray:
        """A channel's fault over its limit in each window; for a fault without a size, the largest of the others."""
        row = self._examined.index(name)
        if fault in self._excess:
            return np.asarray(self._excess[fault][row])
        # The fast band is left out, because a channel that was marked bad still has its mains hum.
        return np.asarray(
            np.max([self._excess[other][row] for other in (electrodes.OFTEN_NOISY, "popping", "drifting")], axis=0)
        )

    def _file_seconds(self, start: int, stop: int) -> tuple[float, float]:
        """The file's times of a span of the sample that crosses no gap."""
        start_s = self._timeline.seconds_at(int(self._file_samples[start]))
        return start_s, start_s + (stop - start) / self._sample.sfreq

    def _when(self, bad_spans: Sequence[Span], n_examined: int) -> str:
        """Word the bad spans of the sample, with their times as `bad_times` takes them."""
        is_bad, sfreq = covered(bad_spans, self._sample.n_samples), self._sample.sfreq
        if not is_bad.any():
            return ""
        if is_bad.sum() >= THROUGHOUT * n_examined:
            return "throughout"
        times = []
        for piece in self._sample.pieces:
            times += [self._file_seconds(*span) for span in (piece.start + runs(is_bad[piece])).tolist()]
        more = f", and {len(times) - MOST_TIMES} more times" if len(times) > MOST_TIMES else ""
        share = f"{rounded(is_bad.sum() / sfreq)} of the {rounded(n_examined / sfreq)} s examined"
        return f"bad in {share}: {times_text(times[:MOST_TIMES])}{more}"

    def _when_and_worst(self, name: str, fault: str) -> tuple[str, int]:
        """When the channel was bad, in words, and the sample at which it was worst."""
        n_samples = self._sample.n_samples
        if name not in self._examined:
            marks = (
                self._judged[name].marks
                if name in self._judged
                else dropouts.dropouts(self._raw[name], self._sample.sfreq)
            )
            # A dead electrode can carry the amplifier's noise, and then has no mark.
            spans = [mark.span for mark in marks] or [(0, n_samples)]
            start, stop = longest_run(covered(spans, n_samples))
            return self._when(spans, n_samples), start if start > 0 else stop - 1
        if not self._excess:
            return "", n_samples // 2
        excess = self._excess_of(name, fault)
        worst = int(self._starts[excess.argmax()]) + self._length // 2
        if fault not in self._excess and name in self._judged:
            return "throughout", worst
        spans = [(start, start + self._length) for start in self._starts[excess > 1].tolist()]
        return self._when(spans, len(self._starts) * self._length), worst

    def _stretch_around(self, sample: int) -> slice:
        """SECONDS around a sample, within its unbroken piece."""
        piece = min(self._sample.pieces, key=lambda piece: max(piece.start - sample, sample + 1 - piece.stop))
        length = round(SECONDS * self._sample.sfreq)
        start = max(min(sample - length // 2, piece.stop - length), piece.start)
        return slice(start, min(start + length, piece.stop))

    def _neighbours(self, name: str) -> list[str]:
        """The channel's twins, and then the nearest sound channels."""
        twins = [other for pair in self._cleaned.twins if name in pair for other in pair if other != name]
        sound = [other for other in self._cleaned.recording.sites if other != name and other not in twins]
        distances_cm = electrodes.distances_between([name, *sound], self._sample.positions)[0, 1:]
        nearest = [sound[index] for index in np.argsort(distances_cm.round(6), kind="stable")]
        return (twins + nearest)[:NEIGHBOURS_DRAWN]

    def pictures(self, faults: Mapping[str, str]) -> dict[str, dict[str, Any]]:
        """For each faulty channel, when it was bad; and for the first MOST_DRAWN, its worst seconds."""
        if not self._sample.pieces:
            return {}
        pictures: dict[str, dict[str, Any]] = {}
        for position, (name, fault) in enumerate(faults.items()):
            when, worst = self._when_and_worst(name, fault)
            pictures[name] = {"when": when}
            if position < MOST_DRAWN:
                stretch = self._stretch_around(worst)
                signals = {shown: self._signal(shown)[stretch] for shown in [name, *self._neighbours(name)]}
                pictures[name]["stretch_s"] = self._file_seconds(stretch.start, stretch.stop)
                pictures[name]["traces"] = beside_neighbours(signals)
        return pictures
