"""The durations of one recording with other settings of the detector."""

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher import chains
from eegsync.papers.thatcher.metric import mean_durations
from eegsync.papers.thatcher.phase import demodulated
from eegsync.papers.thatcher.settings import Settings
from eegsync.phase.angles import phase_of
from eegsync.recordings.bands import Band, bands_of, within_reach
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics

THRESHOLD_FACTORS = (0.5, 1.0, 2.0, 4.0)
WIDTH_FACTORS = (0.5, 0.75, 1.0, 1.5)


def measure_variants(recording: Recording, signals: FloatArray, settings: Settings) -> Metrics:
    """The mean durations among the sites of the paper's chains, as threshold and filter width are scaled."""
    metrics = Metrics(recording)
    on_chains = [site in chains.SITES for site in recording.sites]
    if sum(on_chains) > 1:
        signals = signals[on_chains]
    for band in within_reach(bands_of(settings["bands"]), recording):
        for width_factor in WIDTH_FACTORS:
            scaled_band = _scaled(band, width_factor)
            if scaled_band.low_hz < 0 or scaled_band.high_hz > recording.sfreq / 2:
                continue
            phases = phase_of(demodulated(recording, signals, scaled_band))
            # Only one of the two settings departs from the study's at a time.
            threshold_factors = THRESHOLD_FACTORS if width_factor == 1 else (1.0,)
            for threshold_factor in threshold_factors:
                by_pair = mean_durations(recording, phases, scaled_band, threshold_factor * settings["threshold"])
                shift_ms, lock_ms, _ = nanmean(by_pair, axis=1)
                factors = {"threshold_factor": f"{threshold_factor:g}", "width_factor": f"{width_factor:g}"}
                metrics.add("shift_duration", shift_ms, band, None, **factors)
                metrics.add("lock_duration", lock_ms, band, None, **factors)
    return metrics


def _scaled(band: Band, width_factor: float) -> Band:
    """Widen or narrow a band round its centre."""
    centre_hz = (band.low_hz + band.high_hz) / 2
    half_width_hz = width_factor * ((band.high_hz - band.low_hz) / 2)
    return Band(band.name, centre_hz - half_width_hz, centre_hz + half_width_hz)
