"""The methods paragraph of `connectivity`, from the words of its steps and the declarations of its measures."""

from collections.abc import Sequence

from eegsync.connectivity import aperiodic, direction, envelopes, resets, spectra, windows
from eegsync.connectivity.settings import MEASURES, Settings
from eegsync.cortex import atlas, electrodes, head, inverse
from eegsync.measures.across_windows import SPECTRAL
from eegsync.recordings.bands import bands_text


def _in_full(names: Sequence[str]) -> str:
    """'the phase lag index (Stam et al. 2007) and power'"""
    described = []
    for name in names:
        measure = MEASURES[name]
        citation = f" ({measure.citation})" if measure.citation else ""
        described.append((measure.full_name or measure.title) + citation)
    *others, last = described
    return f"{', '.join(others)} and {last}" if others else last


def _sources_text(settings: Settings) -> str:
    if settings["space"] != "sources":
        return ""
    regions = atlas.methods_text(settings["atlas"])
    return (
        f"{head.METHODS_TEXT} {electrodes.METHODS_TEXT} The inverse was {inverse.METHODS_TEXTS[settings['inverse']]}. "
        "One covariance matrix was estimated for each person and band, pooled over the conditions, on the channels "
        "that were good in all of them. Any spatial dimension that one of the person's recordings lacked, as after "
        "interpolation or ICA, was projected out. Using that covariance, we took the first principal component of each "
        f"of {regions}. This gave one spatial filter matrix for each person and band, which was applied to the "
        "unfiltered channel signals."
    )


def methods_text(settings: Settings, *, stored: bool) -> str:
    """With `stored`, all recordings were stored cross-spectra."""
    bands = bands_text(settings["bands"])
    if stored:
        served = [name for name in settings["measures"] if MEASURES[name].in_cross_spectra]
        text = f"For the bands {bands}, we took {_in_full(served)} from the stored bins of each band."
        return f"{_sources_text(settings)} {text} {aperiodic.methods_text(settings)}".strip()
    channels = "all scalp channels" if settings["sites"] == "all" else ", ".join(settings["sites"])
    if settings["space"] == "sources":
        channels = f"the regions, from {channels},"
    sentences = [
        windows.methods_text(settings),
        spectra.TAPER_TEXT,
        _sources_text(settings),
        f"For {channels} and the bands {bands}, we estimated {_in_full(settings['measures'])}.",
        spectra.BINS_TEXT,
        spectra.METHODS_TEXT if SPECTRAL.keys() & set(settings["measures"]) else "",
        spectra.POWER_TEXT if {"power", "log_power"} & set(settings["measures"]) else "",
        spectra.RHO_TEXT if "rho" in settings["measures"] else "",
        direction.methods_text(settings),
        envelopes.methods_text(settings["measures"]),
        resets.methods_text(settings["measures"]),
        aperiodic.methods_text(settings),
    ]
    return " ".join(filter(None, sentences))
