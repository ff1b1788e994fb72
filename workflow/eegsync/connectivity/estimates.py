"""What has been estimated of one sample of windows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.bands import Band


@dataclass(repr=False)
class Estimates:
    sites: list[str]
    bands: list[Band]
    windows: int
    """0 where stored cross-spectra leave it unknown."""
    hz: FloatArray
    time_ms: float | None = None
    """The centre of the trials' window, where that moves."""
    pairs: dict[str, FloatArray] = field(default_factory=dict)
    """Shape (bands, pairs)."""
    by_frequency: dict[str, FloatArray] = field(default_factory=dict)
    """The whole head's, shape (bins,); NaN outside the bands' range."""
    chance: dict[str, float] = field(default_factory=dict)
    power: FloatArray | None = None
    """In each bin, shape (sites, bins). Regions have none."""
    band_power: FloatArray | None = None
    """Shape (bands, sites)."""
    log_power: FloatArray | None = None
    """In dB, shape (bands, sites)."""
    evoked_share: FloatArray | None = None
    """Of the power, shape (bands, sites)."""
    rho: FloatArray | None = None
    """Shape (bands,)."""
    aperiodic: dict[str, FloatArray] = field(default_factory=dict)
    """Shape (sites,)."""
    total_power_hz: tuple[float, float] | None = None
    """The range of all the study's bands, which relative power is a share of; None if the recording lacks some."""

    @property
    def n_pairs(self) -> int:
        return len(self.sites) * (len(self.sites) - 1) // 2

    def bins_of(self, low_hz: float, high_hz: float) -> slice:
        """Without 0 Hz, which a window has lost."""
        first, last = np.searchsorted(self.hz, [max(low_hz - 1e-9, 1e-9), high_hz - 1e-9]).tolist()
        return slice(first, last)

    def sum_over(self, power: FloatArray, band: Band) -> FloatArray:
        """From the shape (sites, bins) to each site's power in the band."""
        return np.asarray(power[:, self.bins_of(band.low_hz, band.high_hz)].sum(axis=1))

    @property
    def span(self) -> slice:
        """The bins from the lowest band that was measured to the highest."""
        return self.bins_of(min(band.low_hz for band in self.bands), max(band.high_hz for band in self.bands))


def joined(by_band: Sequence[Estimates]) -> Estimates:
    """Estimates of one band each, as one. What spans bands is left out."""
    first = by_band[0]
    whole = Estimates(first.sites, [each.bands[0] for each in by_band], first.windows, first.hz, chance=first.chance)
    whole.pairs = {name: np.vstack([each.pairs[name] for each in by_band]) for name in first.pairs}
    for name in ("band_power", "log_power", "evoked_share"):
        if getattr(first, name) is not None:
            setattr(whole, name, np.vstack([getattr(each, name) for each in by_band]))
    return whole
