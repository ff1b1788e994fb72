"""The sentences of a methods paragraph that follow from what was done to the recordings."""

import pandas as pd

from eegsync.errors import listing
from eegsync.settings import StudyKeys, analyses_in, reference_of

ICA = (
    "Independent components (extended Picard) that ICLabel (Pion-Tonachini et al. 2019) took for eye, muscle or heart "
    "were regressed out. "
)


def all_stored(qc: pd.DataFrame) -> bool:
    """Whether an analysis measured stored cross-spectra, and nothing else."""
    stored = qc.loc[qc["status"] == "used", "cross_spectra"] != ""
    return bool(stored.any() and stored.all())


def preprocessing_text(config: StudyKeys, analysis: str, qc: pd.DataFrame) -> str:
    used = qc[qc["status"] == "used"]
    reference, section = reference_of(config, analysis), analyses_in(config)[analysis]
    words = {
        "as_recorded": "kept their recorded reference",
        "average": "were referred to the average of all scalp sites",
        "rest": "were referred to a point at infinity (REST; Yao 2001, on a spherical head)",
        "neighbours": "were transformed to the discrete Laplacian (a site minus the mean of its four neighbours)",
        "laplacian": "were transformed to the spherical-spline Laplacian",
    }
    referred = words[reference] if isinstance(reference, str) else f"were referred to {' and '.join(reference)}"
    if all_stored(qc):
        return (
            f"We analysed the stored cross-spectra of {len(used)} recordings of {used['subject'].nunique()} subjects "
            f"({len(qc) - len(used)} excluded; {listing(used['cross_spectra'].unique())}). They {referred}."
        )
    mains = " or ".join(sorted(set(used["mains_hz"]) - {""}))
    found = "Blinks, muscle, pops, clipping, gaps" if config["artifacts"]["detect"] else "Gaps"
    seconds = pd.to_numeric(used["seconds_used"]).median() if len(used) else 0
    in_turn = config["sampled_in_turn"]
    aligned = in_turn if isinstance(in_turn, bool) else bool(set(in_turn) & set(section["conditions"]))
    dropping = int((used["bad_sites"] != "").sum())
    return (
        f"We analysed {len(used)} recordings of {used['subject'].nunique()} subjects "
        f"({len(qc) - len(used)} excluded; a median of {seconds:.0f} s of clean signal each). Signals {referred}"
        + (f", and {mains} Hz mains was removed by notch filters where it was found. " if mains else ". ")
        + "The delays between channels that were sampled in turn were undone. " * aligned
        + f"Bad electrodes were dropped from {dropping} of the recordings, and not interpolated. " * bool(dropping)
        + ICA * config["artifacts"]["ica"]
        + (
            f"{found} and flat stretches were marked and left out, without splicing; a straight line "
            "stood in for them during filtering."
        )
    )
