"""One measure of a study as an array whose axes have names and labels."""

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.measure import Measure
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray

ENDS = ("site_a", "site_b")


def _optional(package: str) -> Any:
    try:
        return importlib.import_module(package.replace("-", "_"))
    except ImportError as error:
        raise ImportError(
            f"This needs {package}, which eegsync does not install. Run: pip install {package}"
        ) from error


@dataclass(frozen=True, eq=False, repr=False)
class MeasureArray:
    """What `Results.array` returns. Find an axis by its name, since other measures and studies have other axes.

    Attributes
    ----------
    values : NaN where a subject has none. Pairs fill a square that reads from `site_a` to `site_b`.
    coords : each axis's labels, in the order of the axes
    measure : its declaration, with `name`, `title`, `unit`, `symmetry` and `citation`
    analysis, level : where it comes from, and one of whole_head, site, region and pair
    band_edges : each band's edges in Hz; the outermost, where people have different ones
    chosen : the label of each axis that `sel` has taken away

    Examples
    --------
    >>> from eegsync import results
    >>> dwpli = results.load("results/eyes").array("dwpli")
    >>> dwpli
    <MeasureArray of connectivity.dwpli: 12 subject × 2 condition × 2 band × 10 site_a × 10 site_b>
    >>> dwpli.coords["band"], dwpli.band_edges["alpha"], dwpli.measure.title
    (['theta', 'alpha'], (8.0, 13.0), 'dwPLI')
    """

    values: FloatArray
    coords: Mapping[str, list[Any]]
    measure: Measure
    analysis: str
    level: str
    band_edges: Mapping[str, tuple[float, float]]
    chosen: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        shape = " × ".join(f"{len(labels)} {dim}" for dim, labels in self.coords.items()) or f"{self.values:g}"
        return f"<MeasureArray of {self.analysis}.{self.measure.name}: {shape}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> FloatArray:
        return np.array(self.values, dtype, copy=copy)

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of the axes."""
        return tuple(self.coords)

    def _axis(self, dim: str) -> int:
        if dim not in self.coords:
            raise InputError(f'There is no axis "{dim}", only {listing(self.dims)}.{did_you_mean(dim, self.dims)}')
        return self.dims.index(dim)

    def _position(self, dim: str, label: Any) -> int:
        labels = self.coords[dim]
        if label not in labels:
            hint = did_you_mean(str(label), map(str, labels)) or f" There are {listing(map(repr, labels))}."
            raise InputError(f"There is no {dim} {label!r}.{hint}")
        return labels.index(label)

    def sel(self, **labels: Any) -> "MeasureArray":
        """A part of the array. One label takes its axis away, and a list keeps it, in the list's order.

        Examples
        --------
        >>> from eegsync import results
        >>> power = results.load("results/eyes").array("power")
        >>> power.sel(condition="eyes_closed", band="alpha", site=["P3", "P4"])
        <MeasureArray of connectivity.power: 12 subject × 2 site>
        """
        array = self
        for dim, wanted in labels.items():
            axis, coords, chosen = array._axis(dim), dict(array.coords), dict(array.chosen)
            if isinstance(wanted, Iterable) and not isinstance(wanted, str):
                positions = [array._position(dim, label) for label in wanted]
                values = array.values.take(positions, axis)
                coords[dim] = [coords[dim][position] for position in positions]
            else:
                position = array._position(dim, wanted)
                values = array.values.take(position, axis)
                chosen[dim] = coords.pop(dim)[position]
            array = replace(array, values=np.asarray(values), coords=coords, chosen=chosen)
        return array

    def mean(self, dim: str) -> "MeasureArray":
        """The plain mean over one axis, of the values that exist.

        Examples
        --------
        >>> from eegsync import results
        >>> results.load("results/eyes").array("power").mean("subject").dims
        ('condition', 'band', 'site')
        """
        values = np.asarray(nanmean(self.values, axis=self._axis(dim)))
        return replace(self, values=values, coords={name: self.coords[name] for name in self.dims if name != dim})

    def _repeats_a_pair(self) -> Any:
        """True for the second order of each pair that the array has in both, in a shape that fits `values`."""
        if self.measure.symmetry == "directed" or not set(ENDS) <= self.coords.keys():
            return np.False_
        first, second = (self.coords[end] for end in ENDS)
        repeats = np.zeros((len(first), len(second)), bool)
        for row, site_a in enumerate(first):
            repeats[row] = [site_a in second and site_b in first[:row] for site_b in second]
        return repeats.reshape(
            [size if dim in ENDS else 1 for dim, size in zip(self.dims, self.values.shape, strict=True)]
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each value that exists, with a column for each axis. A pair stands once unless it is directed.

        Examples
        --------
        >>> from eegsync import results
        >>> table = results.load("results/eyes").array("dwpli").to_frame()
        >>> list(table), len(table) == 12 * 2 * 2 * 45
        (['subject', 'condition', 'band', 'site_a', 'site_b', 'value'], True)
        """
        is_listed = np.isfinite(self.values) & ~self._repeats_a_pair()
        positions = np.argwhere(is_listed).T
        labels = {dim: pd.Index(self.coords[dim])[rows] for dim, rows in zip(self.dims, positions, strict=True)}
        return pd.DataFrame({**self.chosen, **labels, "value": self.values[is_listed]})

    def to_xarray(self) -> Any:
        """An `xarray.DataArray` with the same axes, and the measure's declaration in its `attrs`. It needs xarray.

        Examples
        --------
        >>> from eegsync import results
        >>> dwpli = results.load("results/eyes").array("dwpli").to_xarray()
        >>> dwpli.sel(band="alpha").mean(["site_a", "site_b"]).dims, dwpli.attrs["long_name"]
        (('subject', 'condition'), 'dwPLI')
        """
        measure = self.measure
        attrs = {"long_name": measure.title, "units": measure.unit, "symmetry": measure.symmetry}
        attrs |= {"citation": measure.citation, "analysis": self.analysis, "level": self.level}
        coords = {**self.coords, **self.chosen}
        return _optional("xarray").DataArray(self.values.copy(), coords, self.dims, name=measure.name, attrs=attrs)

    def _square_by_band(self) -> "MeasureArray":
        """The array with no axes but the two of the pairs, and perhaps that of the bands."""
        if not set(ENDS) <= self.coords.keys() or self.coords["site_a"] != self.coords["site_b"]:
            raise InputError("mne-connectivity holds pairs, so site_a and site_b must be axes with the same labels.")
        others = {dim: labels for dim, labels in self.coords.items() if dim not in ("band", *ENDS)}
        for dim, labels in others.items():
            if len(labels) != 1:
                raise InputError(
                    f'mne-connectivity holds one matrix for each band, and here there is also the axis "{dim}". '
                    f'Choose from it with .sel({dim}=...), or average over it with .mean("{dim}").'
                )
        return self.sel(**{dim: labels[0] for dim, labels in others.items()})

    def to_mne_connectivity(self) -> Any:
        """A `mne_connectivity.SpectralConnectivity` of all pairs, with each band at the middle of its edges.

        Take every other axis away first, with `sel` or `mean`. `get_data("dense")[i, j]` reads from node i to node j,
        as mne-connectivity's seed and target do. Both triangles are filled, and a channel with itself is 0, as there.

        Examples
        --------
        >>> from eegsync import results
        >>> dwpli = results.load("results/eyes").array("dwpli")
        >>> con = dwpli.sel(condition="eyes_closed").mean("subject").to_mne_connectivity()
        >>> con.get_data("dense").shape, con.freqs
        ((10, 10, 2), [6.0, 10.5])
        """
        array = self._square_by_band()
        nodes, bands = array.coords["site_a"], array.coords.get("band", [array.chosen.get("band", "")])
        if not all(band in array.band_edges for band in bands):
            raise InputError("mne-connectivity needs the frequencies of a band, and these values belong to none.")
        pairs_first = np.moveaxis(array.values, [array._axis(end) for end in ENDS], [0, 1])
        dense = pairs_first.reshape(len(nodes), len(nodes), len(bands)).astype(float)
        if array.level == "pair":
            diagonal = np.diag_indices(len(nodes))
            dense[diagonal] = np.nan_to_num(dense[diagonal])
        return _optional("mne-connectivity").SpectralConnectivity(
            dense.reshape(-1, len(bands)),
            freqs=[sum(array.band_edges[band]) / 2 for band in bands],
            n_nodes=len(nodes),
            names=list(nodes),
            indices="all",
            method=array.measure.name,
        )
