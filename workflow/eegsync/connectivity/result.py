"""One recording's connectivity, as a notebook gets it."""

from typing import TYPE_CHECKING

from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.rows import Regions, matrix_of, rows_of
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import IDENTITY, metrics_schema

if TYPE_CHECKING:
    from pandas import DataFrame


class Connectivity:
    """What `measure` returns.

    Examples
    --------
    >>> import numpy as np
    >>> from eegsync import connectivity
    >>> noise = np.random.default_rng(0).standard_normal((2, 60 * 128))
    >>> result = connectivity.measure(noise, 128, ["C3", "C4"], measures=["plv"])
    >>> result.sites, result.windows, round(result.chance["plv"], 2)  # chance is about √(π / 4n)
    (['C3', 'C4'], 30, 0.16)
    """

    def __init__(self, _estimates: Estimates, _regions: Regions) -> None:
        self._estimates, self._regions = _estimates, _regions

    def __repr__(self) -> str:
        measured = f"{listing(self.chance)} in {listing(band.name for band in self._estimates.bands)}"
        return f"<Connectivity of {len(self.sites)} channels over {self.windows} windows: {measured}>"

    @property
    def sites(self) -> list[str]:
        return list(self._estimates.sites)

    @property
    def windows(self) -> int:
        return self._estimates.windows

    @property
    def chance(self) -> dict[str, float]:
        """Each measure's mean on independent signals, at this number of windows."""
        return dict(self._estimates.chance)

    def matrix(self, measure: str, band: str) -> "DataFrame":
        """Square, with the sites as its index and columns, and NaN on its diagonal. It reads from row to column.

        Examples
        --------
        >>> import numpy as np
        >>> from eegsync import connectivity
        >>> source = np.random.default_rng(0).standard_normal(60 * 128)
        >>> result = connectivity.measure([source, 2 * source], 128, ["C3", "C4"], measures=["coherence"])
        >>> result.matrix("coherence", "alpha").round(2)
             C3   C4
        C3  NaN  1.0
        C4  1.0  NaN
        """
        import pandas as pd

        bands = [measured.name for measured in self._estimates.bands]
        for name, known in ((measure, self._estimates.pairs), (band, bands)):
            if name not in known:
                raise InputError(f'"{name}" is not among {listing(known)}.{did_you_mean(name, known)}')
        values = self._estimates.pairs[measure][bands.index(band)]
        return pd.DataFrame(matrix_of(measure, values), self.sites, self.sites)

    def to_frame(self) -> "DataFrame":
        """A row for each value, as in the workflow's metrics.parquet.

        Examples
        --------
        A sinusoid of amplitude 10 has the power 10² / 2.

        >>> import numpy as np
        >>> from eegsync import connectivity
        >>> wave = 10 * np.sin(2 * np.pi * 10 * np.arange(60 * 128) / 128)
        >>> table = connectivity.measure([wave, wave], 128, ["O1", "O2"], measures=["power"]).to_frame()
        >>> round(table.query("measure == 'power' and band == 'alpha' and site_a == 'O1'")["value"].item())
        50
        """
        rows = rows_of([self._estimates], Recording("", "", "", self.sites, 1, 0), self._regions)
        empty = [*IDENTITY, "session", "montage", "band_b", "time_ms"]
        return rows.table(metrics_schema()).drop_columns(empty).to_pandas()
