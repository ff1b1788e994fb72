"""A person's matrices from channels to regions: one for each band, and the same in all their conditions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eegsync.connectivity.estimate import laid_out, spectra_of
from eegsync.connectivity.notes import NotesOf
from eegsync.connectivity.over_time import at_each_time
from eegsync.connectivity.samples import Run, Sample, ToRegions
from eegsync.connectivity.settings import Settings
from eegsync.cortex import inverse
from eegsync.cortex.atlas import Atlas
from eegsync.cortex.electrodes import faulty_positions
from eegsync.cortex.lead_fields import TemplateHead
from eegsync.declarations.settings import FEWEST_FOR_SOURCES
from eegsync.errors import UnusableRecording
from eegsync.measures.across_windows import without_evoked
from eegsync.numerics.arrays import FloatArray

SAMPLES_FOR_THE_RANK = 20_000


def band_covariances(samples: Sequence[Sample], sites: Sequence[str], settings: Settings) -> dict[str, FloatArray]:
    """The real part of the cross-spectra, summed over a band's bins and over the windows of all samples and times."""
    covariances: dict[str, FloatArray] = {}
    for sample in samples:
        layout, rows = laid_out(sample, settings), [sample.recording.sites.index(site) for site in sites]
        for _, at_time in at_each_time(sample, settings):
            spectra = spectra_of(at_time, layout)
            if settings["evoked"] == "remove":
                spectra = without_evoked(spectra)
            for band in layout.bands:
                terms = np.hstack(list(spectra[layout.bins_of(band.low_hz, band.high_hz), rows])).view(float)
                covariances[band.name] = covariances.get(band.name, 0) + terms @ terms.T
    return covariances


def _covariance_of(run: Run, sites: Sequence[str]) -> FloatArray:
    """Over all frequencies, so that it shows the rank however few windows there are."""
    signals = run.signals().reshape(len(run.recording.sites), -1)
    every = signals.shape[1] // SAMPLES_FOR_THE_RANK + 1
    terms = signals[list(map(run.recording.sites.index, sites)), ::every].astype(
        complex if np.iscomplexobj(signals) else float
    )
    return np.asarray((terms @ terms.conj().T).real)


class Cortex:
    """A head with its regions."""

    def __init__(self, head: TemplateHead, atlas: Atlas) -> None:
        self.head, self.atlas = head, atlas
        self._last_eloreta: tuple[FloatArray, FloatArray] | None = None

    def _eloreta(self, field: FloatArray) -> FloatArray:
        """It does not depend on the signals, so people with the same channels share it."""
        if self._last_eloreta is None or not np.array_equal(self._last_eloreta[0], field):
            self._last_eloreta = field, inverse.eloreta(field)
        return self._last_eloreta[1]

    def matrices(
        self, lead_field: FloatArray, space: FloatArray, covariances: dict[str, FloatArray], method: str
    ) -> dict[str, FloatArray]:
        """By band, shape (regions, channels). Each row sums to zero, so that no reference changes its signal."""
        field, matrices = inverse.within(space, lead_field), {}
        for band, of_channels in covariances.items():
            covariance = space.T @ of_channels @ space
            operator = inverse.lcmv(field, covariance) if method == "lcmv" else self._eloreta(field)
            matrices[band] = inverse.region_matrix(operator, covariance, self.atlas.sources) @ space.T
        return matrices

    def fitting(self, runs: Sequence[Run], notes_of: NotesOf) -> Iterator[Run]:
        """Those whose cap fits the head. The others are told why not."""
        for run in runs:
            notes = notes_of[run.recording.identity]
            try:
                cap = self.head.cap(run.recording)
            except UnusableRecording as error:
                notes.fails_altogether(str(error))
            else:
                notes.has_cap(cap.distance_mm, faulty_positions(cap, run.recording))
                yield run

    def in_regions(self, samples: Sequence[Sample], settings: Settings) -> list[Sample]:
        """One person's samples, each with the matrices. Raises UnusableRecording if there can be none."""
        runs = {part.run.recording.identity: part.run for sample in samples for part in sample.parts}.values()
        recordings = [run.recording for run in runs]
        caps = list(map(self.head.cap, recordings))
        shared = set.intersection(*(set(recording.sites) for recording in recordings))
        sites = [site for site in recordings[0].sites if site in shared and any(cap.places(site) for cap in caps)]
        if len(sites) < FEWEST_FOR_SOURCES:
            where = " in all of the person's recordings" if len(runs) > 1 else ""
            raise UnusableRecording(
                f"sources need {FEWEST_FOR_SOURCES} good channels with a place on the head, and {len(sites)} are such"
                f"{where}"
            )
        space = inverse.signal_space([_covariance_of(run, sites) for run in runs])
        n_independent = space.shape[1] + 1  # the reference takes one
        if n_independent < min(FEWEST_FOR_SOURCES, len(sites) / 2):
            raise UnusableRecording(
                f"after interpolation or ICA, the person's {len(sites)} channels hold only {n_independent} independent "
                "signals, too few for sources"
            )
        covariances = band_covariances(samples, sites, settings)
        matrices = self.matrices(self.head.lead_field(sites, caps), space, covariances, settings["inverse"])
        to_regions = ToRegions(
            self.atlas.regions.names, sites, matrices, n_independent, min(cap.gap_mm(sites) for cap in caps)
        )
        return [replace(sample, to_regions=to_regions) for sample in samples]
