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
from eegsync.papers.fingelkurts.phase import frequencies, spectra_text
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.store.parquet import labelled, opened

COLUMNS = ("smoothing", "pattern", "spectra", "frequency_hz", "is_peak", "power")


def methods_text(settings: Settings) -> str:
    treatment = "were smoothed over three bins and were classified" if settings["smoothing"] else "were classified"
    if settings["patterns"]:
        patterns = "a saved set of standard patterns"
    else:
        patterns = (
            f"up to {settings['max_patterns']} standard patterns: the commonest sets of peaks (from "
            f"{100 * settings['peak_share']:g}% of the maximum) in the whole study whose mean spectra correlated below "
            f"{settings['min_r']:g}"
        )
    return f"{spectra_text()}, {treatment} against {patterns}."


def _write(path: str | Path, sets: Mapping[bool, Signatures], freqs: FloatArray, *, means: bool) -> None:
    """Write a row for each signature and frequency, with the spectra's mean power or else their sum."""
    parts = []
    for smoothing, signatures in sets.items():
        numbers = np.arange(1, len(signatures.counts) + 1)
        power = signatures.means if means else signatures.sums
        columns = {
            "smoothing": np.full(power.size, smoothing),
            "pattern": numbers.repeat(len(freqs)),
            "spectra": signatures.counts.repeat(len(freqs)),
            "frequency_hz": np.tile(freqs, len(numbers)),
            "is_peak": signatures.peaks.ravel(),
            "power": power.ravel(),
        }
        parts.append(pa.table(columns))
    table = pa.concat_tables(parts)
    unit = "share of a spectrum's maximum" if means else f"sum, in 1/{UNIT} of a spectrum's maximum"
    pq.write_table(table.cast(labelled(table.schema, {"power": unit})), path)


def _read(path: str | Path, freqs: FloatArray, *, smoothing: bool) -> Signatures:
    """Read one of a file's two sets. Its `sums` are the column `power`, so in a finished set they are means."""
    table = opened(path).read()
    if not set(COLUMNS) <= set(table.column_names):
        raise InputError(f"{path} is no pattern set. Give the file fingelkurts/patterns.parquet of an earlier run.")
    saved_hz = np.unique(table["frequency_hz"].to_numpy())
    if len(saved_hz) and not np.array_equal(saved_hz, freqs):
        raise InputError(
            f"{path} holds patterns for {saved_hz[0]:g}-{saved_hz[-1]:g} Hz, but papers.fingelkurts.band_hz asks for "
            f"{freqs[0]:g}-{freqs[-1]:g} Hz. Make them the same."
        )
    table = table.filter(pc.field("smoothing") == smoothing)
    table = table.sort_by([("pattern", "ascending"), ("frequency_hz", "ascending")])
    peaks, counts, power = (table[name].to_numpy().reshape(-1, len(freqs)) for name in ("is_peak", "spectra", "power"))
    return Signatures(peaks, counts[:, 0], power)


def _empty(freqs: FloatArray) -> dict[bool, Signatures]:
    return dict.fromkeys((False, True), Signatures.of(np.empty((0, len(freqs))), 1))


def write_signatures(path: str | Path, records: Iterable[FloatArray], settings: Settings) -> None:
    """Count the signatures of a batch's clean spectra."""
    freqs = frequencies(settings["band_hz"])
    totals = _empty(freqs)
    for record in records:
        power = record[np.isfinite(record[..., 0])]
        for smoothing, spectra in ((False, power), (True, smoothed(power))):
            totals[smoothing] = totals[smoothing].merged(Signatures.of(spectra, settings["peak_share"]))
    _write(path, totals, freqs, means=False)


def write_patterns(path: str | Path, batches: Sequence[str | Path], settings: Settings) -> None:
    """Choose the standard patterns among the batches' signatures. If no recording was usable, the set is empty."""
    freqs = frequencies(settings["band_hz"])
    totals = _empty(freqs)
    for smoothing in totals:
        for batch in batches:
            totals[smoothing] = totals[smoothing].merged(_read(batch, freqs, smoothing=smoothing))
        totals[smoothing] = totals[smoothing].standard(settings["min_r"], settings["max_patterns"])
    _write(path, totals, freqs, means=True)


def read_patterns(path: str | Path, settings: Settings) -> dict[bool, FloatArray]:
    """Read the patterns without and with smoothing, each of the shape (patterns, bins)."""
    freqs = frequencies(settings["band_hz"])
    return {smoothing: _read(path, freqs, smoothing=smoothing).sums for smoothing in (False, True)}
