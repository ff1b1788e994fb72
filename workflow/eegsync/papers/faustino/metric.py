"""ρ of one recording."""

from collections.abc import Mapping

from eegsync.errors import listing
from eegsync.measures.kuramoto import order_parameter, pair_order_parameter
from eegsync.measures.lagged import imaginary_coherency, weighted_phase_lag_index
from eegsync.numerics.arrays import BoolArray, FloatArray, phasors
from eegsync.papers.faustino.phase import all_bands, holds_drift
from eegsync.papers.faustino.settings import Settings
from eegsync.phase.gaussian import gaussian_spread_s
from eegsync.recordings.bands import Band, band_remarks, share_in_roll_off, within_reach
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import Metrics

FEWEST_SECONDS = 2.0


def methods_text(settings: Settings) -> str:
    return (
        "Kuramoto's ρ, the length of the mean unit phasor over channels, was averaged over the samples that lay at "
        "least three standard deviations of the filter's impulse response from any marked stretch, for all channels "
        "together and for each pair."
    )


def usable(recording: Recording, band: Band) -> BoolArray | None:
    """Return which samples lie beyond the filter's reach from every mark, or None if there are too few."""
    good = recording.good(gaussian_spread_s(band.low_hz, band.high_hz))
    if good.sum() < FEWEST_SECONDS * recording.sfreq:
        return None
    return good


def measure(recording: Recording, arrays: Mapping[str, FloatArray], settings: Settings) -> Metrics:
    """Measure ρ in each band, of the whole head and of each pair, from the arrays of `band_phases`.

    ρ(t) = |mean over sites of exp(iφ(t))|. `rho` is its mean over time (Faustino et al. 2012, equations 4 and 5),
    and `metastability` its standard deviation.
    """
    metrics = Metrics(recording)
    pairs = pairs_of(recording.sites)
    missing_sites = [site for site in settings["sites"] if site not in recording.sites]
    if missing_sites:
        metrics.remarks.append(f"no whole-head value without {listing(missing_sites)}")
    metrics.remarks += band_remarks(all_bands(settings), recording)

    for band in within_reach(all_bands(settings), recording):
        good = usable(recording, band)
        if good is None:
            metrics.remarks.append(f"{band.name} left out: the filter's margins leave under {FEWEST_SECONDS:g} s")
            continue

        metrics.note_measured(good.sum() / recording.sfreq)
        metrics.add("share_in_roll_off", share_in_roll_off(band, recording), band)
        phases = arrays[f"phase {band.name}"].compress(good, axis=1)
        if not missing_sites:
            rho_over_time = order_parameter(phases)
            metrics.add("rho", rho_over_time.mean(), band)
            metrics.add("metastability", rho_over_time.std(), band)
        metrics.add("rho", pair_order_parameter(phases), band, pairs)

        if holds_drift(band):
            phases_without_drift = arrays[f"phase without drift {band.name}"].compress(good, axis=1)
            if not missing_sites:
                metrics.add("rho_without_drift", order_parameter(phases_without_drift).mean(), band)
            metrics.add("rho_without_drift", pair_order_parameter(phases_without_drift), band, pairs)

        if band.name in settings["bands"]:
            analytic = arrays[f"amplitude {band.name}"].compress(good, axis=1) * phasors(phases)
            metrics.add("imaginary_coherency", imaginary_coherency(analytic), band, pairs)
            metrics.add("wpli", weighted_phase_lag_index(analytic), band, pairs)
    return metrics
