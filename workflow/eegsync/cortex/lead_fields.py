"""The solved head on disk, and a person's lead field from it."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegsync.cortex import head
from eegsync.cortex.electrodes import Cap, cap_of, on_the_scalp, standard_places
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.recording import Recording

MOST_KEPT = 4
"""Lead fields of measured caps. A net of 256 takes 28 MB."""


class TemplateHead:
    """The lead field of the 10-05 system is computed with the head, and that of another cap when it is first met."""

    def __init__(self, model: Any | str | Path, standard_field: FloatArray) -> None:
        """`model` is MNE's or its file, and `standard_field` has a row for each of `standard_places`."""
        self._model, self.standard_field = model, standard_field
        self._caps: dict[str, Cap] = {}
        self._fields: dict[bytes, FloatArray] = {}

    @classmethod
    def built(cls) -> "TemplateHead":
        model = head.conductor(head.layers())
        return cls(model, head.lead_field(model, np.array(list(standard_places().values()))).astype(np.float32))

    @classmethod
    def read(cls, model_file: str | Path, field_file: str | Path) -> "TemplateHead":
        return cls(model_file, np.load(field_file, mmap_mode="r"))

    def write(self, model_file: str | Path, field_file: str | Path) -> None:
        mne.write_bem_solution(model_file, self.model, overwrite=True, verbose="error")
        np.save(field_file, self.standard_field)

    @cached_property
    def model(self) -> Any:
        is_file = isinstance(self._model, str | Path)
        return mne.read_bem_solution(self._model, verbose="error") if is_file else self._model

    def cap(self, recording: Recording) -> Cap:
        """Raises UnusableRecording if it does not fit."""
        key = repr(recording.digitised)
        if key not in self._caps:
            self._caps[key] = cap_of(recording.digitised)
        return self._caps[key]

    def lead_field(self, sites: Sequence[str], caps: Sequence[Cap]) -> FloatArray:
        """Shape (sites, sources, 3). A site lies at the mean of its measured places, or else at its standard one."""
        standard_rows = {site: row for row, site in enumerate(standard_places())}
        measured = sorted({site for cap in caps for site in cap.measured})
        fields: dict[str, FloatArray] = {}
        if measured:
            places = [np.mean([cap.measured[site] for cap in caps if site in cap.measured], 0) for site in measured]
            fields = dict(zip(measured, self._field_at(on_the_scalp(np.array(places))[0].round(5)), strict=True))
        return np.array(
            [fields[site] if site in fields else self.standard_field[standard_rows[site]] for site in sites], float
        )

    def _field_at(self, places: FloatArray) -> FloatArray:
        key = places.tobytes()
        if key not in self._fields:
            if len(self._fields) == MOST_KEPT:
                del self._fields[next(iter(self._fields))]
            self._fields[key] = head.lead_field(self.model, places)
        return self._fields[key]
