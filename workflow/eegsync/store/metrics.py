"""One recording's rows of the tidy table of measures, which has the same columns for every analysis."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording

IDENTITY = ("subject", "condition", "recording")
COLUMNS = (
    *IDENTITY, "montage", "cluster", "band", "f_low", "f_high", "band_b", "measure", "site_a", "site_b", "value",
    "session", "time_ms",
)  # fmt: skip
NUMBERS = ("f_low", "f_high", "value", "time_ms")
REGIONS = "regions"
"""The `cluster` of rows whose sites are regions."""

Places = Sequence[str] | Sequence[tuple[str, str]]


class _Rows(NamedTuple):
    """Rows that differ only in their nodes."""

    labels: Mapping[str, Any]
    values: FloatArray
    places: Places | None
    """None for the whole head."""


class Metrics:
    """The rows of one recording, and what QC should say about it."""

    def __init__(self, recording: Recording, *, pooled: bool = False) -> None:
        """`pooled` rows stand for all of a subject's recordings in the condition, and name none."""
        self.recording = recording
        self.identity = (*recording.identity[:2], None) if pooled else recording.identity
        self.facts: dict[str, Any] = {}
        self.remarks: list[str] = []
        self.excluded = False
        self._blocks: list[_Rows] = []
        self._time: dict[str, float] = {}

    @contextmanager
    def at_time(self, time_ms: float | None) -> Iterator[None]:
        """The rows that are added meanwhile have this time."""
        self._time = {} if time_ms is None else {"time_ms": time_ms}
        yield
        self._time = {}

    def note_measured(self, seconds: float) -> None:
        """Tell QC how much signal entered a measure. Where bands differ in that, the most counts."""
        self.facts["seconds_measured"] = max(float(seconds), self.facts.get("seconds_measured", 0.0))

    def add(
        self,
        measure: str,
        values: ArrayLike,
        band: Band | None = None,
        at: Places | None = None,
        **labels: Any,
    ) -> None:
        """One value for the whole head, or one for each site or pair in `at`. NaN becomes null.

        `labels` are `montage`, `cluster`, `band_b` and the file's extra columns.
        """
        edges = {"band": band.name, "f_low": band.low_hz, "f_high": band.high_hz} if band else {}
        column = np.asarray(values, float).reshape(1 if at is None else len(at))
        self._blocks.append(_Rows({"measure": measure, **edges, **self._time, **labels}, column, at))

    def add_spectrum(self, measure: str, values: FloatArray, hz: FloatArray) -> None:
        """The whole head's value in each bin, which has no band and is both `f_low` and `f_high`."""
        for frequency, value in zip(hz.tolist(), values, strict=True):
            self.add(measure, value, f_low=frequency, f_high=frequency)

    def exclude(self, reason: str) -> "Metrics":
        self.excluded = True
        self.remarks.insert(0, reason)
        return self

    @property
    def measures(self) -> set[str]:
        return {block.labels["measure"] for block in self._blocks}

    def _site_columns(self) -> dict[str, Any]:
        """site_a and site_b. Most blocks share one list of pairs, which is converted only once."""
        ends: list[tuple[str | None, str | None]] = []
        rows_of_list: dict[int, IntArray] = {}
        for block in self._blocks:
            if id(block.places) not in rows_of_list:
                first = len(ends)
                if block.places is None:
                    ends.append((None, None))
                else:
                    ends += [(place, None) if isinstance(place, str) else place for place in block.places]
                rows_of_list[id(block.places)] = np.arange(first, len(ends))
        rows = np.concatenate([np.empty(0, int), *(rows_of_list[id(block.places)] for block in self._blocks)])
        columns = {}
        for end, name in enumerate(("site_a", "site_b")):
            codes, words = _coded([pair[end] for pair in ends])
            columns[name] = _text_column(codes[rows], words)
        return columns

    def coded(self, names: Sequence[str]) -> Any:
        """An Arrow table of the named columns, whose texts are dictionary-coded."""
        labelled = {name for block in self._blocks for name in block.labels}
        if unknown := labelled - set(names):
            raise ValueError(f"The table has no column for the axis {sorted(unknown)}.")
        sizes = np.array([len(block.values) for block in self._blocks], int)
        columns = self._site_columns()
        columns["value"] = _number_column(np.concatenate([np.empty(0), *(block.values for block in self._blocks)]))
        of_recording = dict(zip(IDENTITY, self.identity, strict=True))
        of_recording |= {"session": self.recording.session, "montage": self.recording.montage}
        for name in set(names) - set(columns):
            if name in labelled:
                cells, repeats = [block.labels.get(name, of_recording.get(name)) for block in self._blocks], sizes
            else:
                cells, repeats = [of_recording.get(name)], sizes.sum()
            if name in NUMBERS:
                columns[name] = _number_column(np.repeat(np.array(cells, float), repeats))
            else:
                codes, words = _coded(cells)
                columns[name] = _text_column(np.repeat(codes, repeats), words)
        return pa.table([columns[name] for name in names], names=list(names))

    def table(self, schema: Any) -> Any:
        return self.coded(schema.names).cast(schema)


def metrics_schema(extra: Sequence[str] = ()) -> Any:
    """`extra` are further label columns, such as the surrogates' `null`."""
    before_value = COLUMNS.index("value")
    names = (*COLUMNS[:before_value], *extra, *COLUMNS[before_value:])
    return pa.schema([(name, pa.float64() if name in NUMBERS else pa.string()) for name in names])


def _coded(cells: Sequence[str | None]) -> tuple[IntArray, list[str]]:
    """Each cell's position among the distinct words, or −1 for None; and those words."""
    words = [word for word in dict.fromkeys(cells) if word is not None]
    positions = {word: position for position, word in enumerate(words)} | {None: -1}
    return np.array([positions[cell] for cell in cells], np.int32), words


def _number_column(values: FloatArray) -> Any:
    return pa.array(values, pa.float64(), mask=~np.isfinite(values))


def _text_column(codes: IntArray, words: Sequence[str]) -> Any:
    return pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), pa.array(words, pa.string()), safe=False)
