"""The methods paragraph says what was done, with the study's own numbers."""

from eegsync.papers.kaiser.methods import methods_text
from support.making import defaults

SETTINGS = defaults(
    "kaiser",
    sites=["F3", "P7", "O1"],
    band_hz=[0.5, 40],
    sfreq=256,
    bands={"theta": [4, 7.5], "alpha": [8, 12]},
    age="years",
    permutations=99,
    surrogates=3,
)


def test_a_study_of_time_series_with_ages_has_every_step():
    assert methods_text(SETTINGS, stored=False) == (
        "Following Kaiser (2008), the signals at 3 channels were cut into four-term Blackman-Harris windows of 1 s "
        "with 75% overlap; windows that overlapped a marked stretch were dropped. In each band (theta 4–7.5, alpha "
        "8–12 Hz), coherence was the magnitude of coherency averaged over the 1 Hz bins, and comodulation the Pearson "
        "correlation of the mean magnitudes over windows. With at least 12 referential channels, this was repeated in "
        "the spherical-spline Laplacian. Channel and global means were taken on Fisher's z. These were averaged over a "
        "subject's recordings and correlated with age on that scale, with family-wise p values from the largest "
        "statistic of 99 permutations. Chance levels came from 3 phase-randomised surrogates of each recording, with "
        "independent and with shared phases (Prichard and Theiler 1994)."
    )


def test_stored_cross_spectra_without_ages_have_coherence_alone():
    assert methods_text(SETTINGS | {"age": None}, stored=True) == (
        "Following Kaiser (2008), coherence at 3 channels was the magnitude of coherency, averaged over the stored "
        "bins of each band (theta 4–7.5, alpha 8–12 Hz) that they cover. Channel and global means were taken on "
        "Fisher's z."
    )
