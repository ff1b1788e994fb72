"""eegmat's 36 resting recordings, which their authors cleaned, as the preset `physionet` lists them."""

from collections.abc import Iterator
from functools import cache

import mne

from eegsync.command.at_hand import file_of
from eegsync.command.loading import load
from eegsync.errors import Problems
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings import signals_of
from eegsync.recordings.sites import in_order
from eegsync.study.study import Study

RATE_HZ = 500
SITES = in_order("Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split())  # noqa: SIM905
FLAT_END_S = 2


@cache
def preset(mirror: str = "") -> Study:
    return load("physionet", [f"mirror={mirror}"] if mirror else [], Problems())


def eegmat(mirror: str) -> Iterator[FloatArray]:
    """Each person's SITES against the linked ears, without the flat end that the files have."""
    for source in preset(mirror).sources:
        if source.condition == "eegmat_rest":
            raw = mne.io.read_raw(file_of(source, preset(mirror)), preload=True, verbose="error")
            yield signals_of(raw, SITES)[0][:, : -FLAT_END_S * RATE_HZ]
