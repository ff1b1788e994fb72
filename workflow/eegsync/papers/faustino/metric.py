"""ρ of one recording."""

from collections.abc import Mapping

from eegsync.errors import listing
from eegsync.measures.kuramoto import order_parameter, pair_order_parameter
from eegsync.measures.lagged import imaginary_coherency, weighted_phase_lag_index
from eegsync.numerics.arrays import BoolArray, FloatArray, phasors
from eegsync.papers.faustino.phase import all_bands, holds_drift
from eegsync.papers.faustino.settings import Settings
from eegsync.phase.gaussian import gaussian_spread_s
from eegsync.recordings.bands import Band, band_remarks, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

UNITS = dict.fromkeys(("rho", "rho_without_drift", "metastability", "imaginary_coherency", "wpli"), "1")
FEWEST_SECONDS = 2.0


def usable(recording: Recording, band: Band) -> BoolArray | None:
    good = recording.good(gaussian_spread_s(band.low_hz, band.high_hz))
    return good if good.sum() >= FEWEST_SECONDS * recording.sfreq else None


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    metrics, pairs = Metrics(recording), pairs_of(recording.sites)
    if missing := [site for site in settings["sites"] if site not in recording.sites]:
        metrics.remarks.append(f"no whole-head value without {listing(missing)}")
    metrics.remarks += band_remarks(all_bands(settings), recording)
    for band in within_reach(all_bands(settings), recording):
        if (good := usable(recording, band)) is None:
            metrics.remarks.append(f"{band.name} left out: the filter's margins leave under {FEWEST_SECONDS:g} s")
            continue
        phases = arrays[f"phase {band.name}"].compress(good, axis=1)
        if not missing:
            rho = order_parameter(phases)
            metrics.add("rho", rho.mean(), band)
            metrics.add("metastability", rho.std(), band)
        metrics.add("rho", pair_order_parameter(phases), band, pairs)
        if holds_drift(band):
            steady = arrays[f"phase without drift {band.name}"].compress(good, axis=1)
            if not missing:
                metrics.add("rho_without_drift", order_parameter(steady).mean(), band)
            metrics.add("rho_without_drift", pair_order_parameter(steady), band, pairs)
        if band.name in settings["bands"]:
            analytic = arrays[f"amplitude {band.name}"].compress(good, axis=1) * phasors(phases)
            metrics.add("imaginary_coherency", imaginary_coherency(analytic), band, pairs)
            metrics.add("wpli", weighted_phase_lag_index(analytic), band, pairs)
    return metrics
