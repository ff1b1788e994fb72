"""The standard patterns of a study: counting signatures in batches, and the file that saves the set.

Smoothing changes which shapes are common, so there is one set without it and one with it.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from eegsync.errors import InputError
from eegsync.measures.patterns import UNIT, Signatures, smoothed
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.fingelkurts.phase import frequencies
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.store.parquet import labelled, opened

COLUMNS = ("smoothing", "pattern", "spectra", "frequency_hz", "is_peak", "power")


def _write(path: str | Path, sets: Mapping[bool, Signatures], freqs: FloatArray, *, means: bool) -> None:
    """One row for each signature and frequency."""
    parts = []
    for smoothing, own in sets.items():
        numbers, power = np.arange(1, len(own.counts) + 1), own.means if means else own.sums
        labels = [np.full(power.size, smoothing), numbers.repeat(len(freqs)), own.counts.repeat(len(freqs))]
        parts.append(pa.table([*labels, np.tile(freqs, len(numbers)), own.peaks.ravel(), power.ravel()], names=COLUMNS))
    table = pa.concat_tables(parts)
    unit = "share of a spectrum's maximum" if means else f"sum, in 1/{UNIT} of a spectrum's maximum"
    pq.write_table(table.cast(labelled(table.schema, {"power": unit})), path)


def _read(path: str | Path, freqs: FloatArray, *, smoothing: bool) -> Signatures:
    table = opened(path).read()
    if not set(COLUMNS) <= set(table.column_names):
        raise InputError(f"{path} is no pattern set. Give the file fingelkurts/patterns.parquet of an earlier run.")
    saved = np.unique(table["frequency_hz"].to_numpy())
    if len(saved) and not np.array_equal(saved, freqs):
        raise InputError(
            f"{path} holds patterns for {saved[0]:g}-{saved[-1]:g} Hz, but papers.fingelkurts.band_hz asks for "
            f"{freqs[0]:g}-{freqs[-1]:g} Hz. Make them the same."
        )
    table = table.filter(pc.field("smoothing") == smoothing).sort_by(
        [("pattern", "ascending"), ("frequency_hz", "ascending")]
    )
    peaks, counts, power = (table[name].to_numpy().reshape(-1, len(freqs)) for name in ("is_peak", "spectra", "power"))
    return Signatures(peaks, counts[:, 0], power)


def _empty(freqs: FloatArray) -> dict[bool, Signatures]:
    return dict.fromkeys((False, True), Signatures.of(np.empty((0, len(freqs))), 1))


def write_signatures(path: str | Path, records: Iterable[FloatArray], settings: Settings) -> None:
    totals = _empty(freqs := frequencies(settings["band_hz"]))
    for record in records:
        power = record[np.isfinite(record[..., 0])]
        for smoothing, spectra in ((False, power), (True, smoothed(power))):
            totals[smoothing] = totals[smoothing].merged(Signatures.of(spectra, settings["peak_share"]))
    _write(path, totals, freqs, means=False)


def write_patterns(path: str | Path, batches: Sequence[str | Path], settings: Settings) -> None:
    """From the batches' signatures. If no recording was usable, the set is empty."""
    totals = _empty(freqs := frequencies(settings["band_hz"]))
    for smoothing in totals:
        for batch in batches:
            totals[smoothing] = totals[smoothing].merged(_read(batch, freqs, smoothing=smoothing))
        totals[smoothing] = totals[smoothing].standard(settings["min_r"], settings["max_patterns"])
    _write(path, totals, freqs, means=True)


def read_patterns(path: str | Path, settings: Settings) -> dict[bool, FloatArray]:
    """Without and with smoothing, each of the shape (patterns, bins)."""
    return {
        smoothing: _read(path, frequencies(settings["band_hz"]), smoothing=smoothing).sums
        for smoothing in (False, True)
    }
