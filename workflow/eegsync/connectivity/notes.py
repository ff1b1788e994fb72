"""What QC should say of one recording, gathered from all the samples that it is part of."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from eegsync.connectivity.aperiodic import WIDEST_HZ, range_of, reach_of, why_no_fit
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.resets import DURATIONS, HIGHEST_HZ
from eegsync.connectivity.samples import Part, Sample, ToRegions, is_referred_anew
from eegsync.connectivity.settings import MEASURES, Settings
from eegsync.connectivity.windows import Windows
from eegsync.cortex.electrodes import FARTHEST_MM, WIDEST_GAP_MM
from eegsync.declarations.settings import conditions_made
from eegsync.errors import listing
from eegsync.measures.envelopes import ENVELOPE
from eegsync.recordings.bands import band_remarks, bands_of, span_text, within_reach
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics

Identity = tuple[str, str, str]
WITHOUT_VALUES = {
    tuple(ENVELOPE): "no envelope correlation, because the filter's margins leave too little",
    ("phase_slope",): "no phase slope, because a window holds only one frequency of theirs",
    DURATIONS: f"no phase resets, because they end above {HIGHEST_HZ} Hz or no stretch is long enough",
}
"""Why some measures can lack a band that the others have."""


def _about_stored(recording: Recording, settings: Settings) -> Iterator[str]:
    if lacking := [name for name in settings["measures"] if not MEASURES[name].in_cross_spectra]:
        yield f"left out, because they need a time series: {listing(lacking, 12)}"
    if settings["windows"] not in ("all", recording.stored_windows):
        yield "the key windows cannot choose among the windows of stored cross-spectra"
    if settings["pool"]:
        yield "stored cross-spectra cannot be pooled, so it is measured by itself"


def _about_values(estimates: Estimates, recording: Recording, settings: Settings) -> Iterator[str]:
    reached = within_reach(bands_of(settings["bands"]), recording)
    if narrow := [band.name for band in reached if band not in estimates.bands]:
        yield f"left out, because a window holds no frequency of theirs: {listing(narrow)}"
    for names, cause in WITHOUT_VALUES.items():
        values = [estimates.pairs[name] for name in names if name in estimates.pairs]
        bands = [band.name for at, band in enumerate(estimates.bands) if any(np.isnan(of[at]).all() for of in values)]
        if bands:
            yield f"{cause}: {listing(bands)}"
    if estimates.power is not None and not estimates.total_power_hz:
        yield "no relative power, which is a share of all the bands: list only the bands that every recording reaches"
    if lost_regions := [name for name, sites in settings["regions"].items() if not set(sites) & set(estimates.sites)]:
        yield f"it has no channel of the region {listing(lost_regions)}"


def _about_pooling(recording: Recording, sample: Sample, settings: Settings) -> Iterator[str]:
    """What the recording loses because the others of its pool lack it."""
    if lost_sites := [site for site in recording.sites if site not in sample.recording.sites]:
        remark = f"left out, because a recording that it is pooled with lacks them: {listing(lost_sites, 30)}"
        if is_referred_anew(settings):
            remark += " (the average reference was taken anew without them)"
        elif settings["reference"] in ("average", "rest", "laplacian"):
            remark += " (they still enter its reference)"
        yield remark
    bands = bands_of(settings["bands"])
    shared = within_reach(bands, sample.recording)
    if lost_bands := [band.name for band in within_reach(bands, recording) if band not in shared]:
        yield f"left out, because a recording that it is pooled with does not reach them: {listing(lost_bands)}"


def _about_sources(recording: Recording, to_regions: ToRegions) -> Iterator[str]:
    if unused := [site for site in recording.sites if site not in to_regions.sites]:
        cause = "another of the person's recordings lacks them or they have no place on the head"
        yield f"left out, because {cause}: {listing(unused, 30)}"
    if to_regions.n_independent < len(to_regions.sites):
        yield f"the person's {len(to_regions.sites)} channels hold {to_regions.n_independent} independent signals"
    if to_regions.gap_mm > WIDEST_GAP_MM:
        yield f"part of the scalp lies {to_regions.gap_mm:.0f} mm from any electrode: the regions under it are guessed"


def _names(sample: Sample) -> list[str]:
    return [part.run.recording.recording for part in sample.parts]


class RecordingNotes:
    def __init__(self, recording: Recording, settings: Settings) -> None:
        self._recording, self._settings = recording, settings
        self._conditions = list(conditions_made(recording.condition, settings["conditions"], settings["events"]))
        self._gives_several = len(self._conditions) > 1
        self._notes = Metrics(recording)
        self._failures: dict[str, str] = {}
        self._windows: dict[str, int] = {}
        """Of each condition's whole sample."""
        self._parts: dict[str, Part] = {}
        self._pooled_with: set[str] = set()
        self._trials: dict[str, Windows] = {}

    def _of(self, condition: str, text: str) -> str:
        return f"{condition}: {text}" if self._gives_several else text

    def fails(self, condition: str, cause: str) -> None:
        self._failures[condition] = self._of(condition, cause)

    def fails_altogether(self, cause: str) -> None:
        self._failures = {self._conditions[0]: cause}

    def has_cap(self, distance_mm: float | None, faulty: Sequence[str]) -> None:
        """`distance_mm` is how far its measured positions lay from the template's scalp."""
        self._notes.facts["cap_off_mm"] = distance_mm
        if faulty:
            self._notes.remarks.append(f"positions over {FARTHEST_MM} mm off were not used: {listing(faulty)}")

    def has_trials(self, condition: str, trials: Windows) -> None:
        self._trials[condition] = trials

    def _about_lost_trials(self) -> Iterator[str]:
        for condition, (starts, _, _, lost) in self._trials.items():
            if lost:
                causes = listing(f"{count} {cause}" for cause, count in lost.items())
                n_trials = len(starts) + sum(lost.values())
                yield self._of(condition, f"{len(starts)} of {n_trials} trials are usable (lost: {causes})")

    def is_matched(self, sample: Sample, smallest: Sample) -> None:
        """Say so if the recording's `sample` loses over half of its windows to the person's `smallest`."""
        if 2 * smallest.windows < sample.windows:
            setter = f"{smallest.condition} in {listing(_names(smallest))}"
            remark = f"matching kept {smallest.windows} of {sample.windows} windows, as {setter} has no more"
            self._notes.remarks.append(self._of(sample.condition, remark))

    def _about_aperiodic(self, estimates: Estimates, sample: Sample) -> Iterator[str]:
        range_hz = range_of(self._settings)
        if range_hz and not estimates.aperiodic:
            pooled = "pooled, " if len(sample.parts) > 1 else ""
            yield f"no aperiodic fit: {pooled}{why_no_fit(sample.recording, estimates.hz, range_hz)}"
        elif range_hz:
            self._notes.facts["aperiodic_hz"] = f"{range_hz[0]:g}-{range_hz[1]:g}"
            ends = zip(reach_of(self._recording), range_hz, WIDEST_HZ, strict=True)
            if any(reached == fitted != widest for reached, fitted, widest in ends):
                yield f"its reach limits everyone's aperiodic fit to {span_text(range_hz)} Hz"

    def is_measured(self, sample: Sample, part: Part, estimates: Estimates) -> None:
        """`part` is the recording's own in the sample."""
        recording, settings = self._recording, self._settings
        self._windows[sample.condition], self._parts[sample.condition] = estimates.windows, part
        self._pooled_with |= set(_names(sample)) - {recording.recording}
        if recording.stored_hz:
            self._notes.remarks += _about_stored(recording, settings)
        self._notes.remarks += _about_values(estimates, sample.recording, settings)
        self._notes.remarks += _about_pooling(recording, sample, settings)
        self._notes.remarks += self._about_aperiodic(estimates, sample)
        if sample.to_regions:
            self._notes.facts["source_channels"] = sample.to_regions.n_independent
            self._notes.facts["cap_gap_mm"] = round(sample.to_regions.gap_mm)
            self._notes.remarks += _about_sources(sample.recording, sample.to_regions)

    def _about_windows(self) -> Iterator[str]:
        counts = []
        for condition, windows in self._windows.items():
            count = f"{len(self._parts[condition].starts)} of {windows}" if self._pooled_with else str(windows)
            counts.append(f"{condition} {count}" if self._gives_several else count)
        if self._pooled_with:
            yield f"pooled with {listing(sorted(self._pooled_with))}"
        if self._pooled_with or self._gives_several:
            yield f"windows: {listing(counts)}"

    def for_qc(self) -> Metrics:
        notes, recording = self._notes, self._recording
        failures = [self._failures[condition] for condition in self._conditions if condition in self._failures]
        if not self._windows:
            return notes.exclude("; ".join([*failures, *self._about_lost_trials()]))
        notes.facts["windows"] = min(self._windows.values()) or None
        if not recording.stored_hz:
            notes.note_measured(recording.seconds_in([span for part in self._parts.values() for span in part.spans]))
        notes.remarks = [*dict.fromkeys(notes.remarks), *self._about_windows(), *failures, *self._about_lost_trials()]
        notes.remarks += band_remarks(bands_of(self._settings["bands"]), recording)
        return notes


NotesOf = Mapping[Identity, RecordingNotes]
