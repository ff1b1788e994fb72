"""The durations of one recording with other settings of the detector."""

from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.chains import SIDES
from eegsync.papers.thatcher.metric import DURATIONS, mean_durations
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
    chained = [site in SIDES[0] + SIDES[1] for site in recording.sites]
    signals = signals[chained] if sum(chained) > 1 else signals
    for band in within_reach(bands_of(settings["bands"]), recording):
        centre, half = (band.low_hz + band.high_hz) / 2, (band.high_hz - band.low_hz) / 2
        for width in WIDTH_FACTORS:
            scaled = Band(band.name, centre - width * half, centre + width * half)
            if scaled.low_hz < 0 or scaled.high_hz > recording.sfreq / 2:
                continue
            phases = phase_of(demodulated(recording, signals, scaled))
            for factor in THRESHOLD_FACTORS if width == 1 else (1.0,):
                durations = nanmean(mean_durations(recording, phases, scaled, factor * settings["threshold"]), axis=1)
                for name, value in zip(DURATIONS, durations[:2], strict=True):
                    metrics.add(name, value, band, threshold_factor=f"{factor:g}", width_factor=f"{width:g}")
    return metrics
