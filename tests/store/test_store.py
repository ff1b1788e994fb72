import json

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from eegsync.declarations.measure import Measure
from eegsync.errors import InputError
from eegsync.qc.notes import Notes
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Event, Mark
from eegsync.store import cleaned, parquet
from eegsync.store.batches import gather, write_metrics
from eegsync.store.metrics import Metrics
from eegsync.store.reader import MetricsFile
from eegsync.store.signals import read_arrays, write_arrays
from support.making import noise, recording_of


def test_arrays_come_back_as_they_were_written(tmp_path):
    signals = noise(2, 1).astype(np.float32)
    arrays = {"real": signals, "none": signals[:, :0], "spectra": (signals + 1j * signals[::-1]).reshape(2, 8, 16)}
    first = recording_of(signals, ["Fz", "Pz"], marks=[Mark(3, 9, "flat")], events=[Event(5, "T1")], mains_hz=50.0)
    second = recording_of(signals, ["Cz", "Pz"], subject="Zoé")
    write_arrays(tmp_path / "a.parquet", ["Fz", "Cz", "Pz"], {}, [(first, arrays.items()), (second, arrays.items())])
    read_back = list(read_arrays(tmp_path / "a.parquet"))
    assert [recording for recording, _ in read_back] == [first, second]
    assert all(np.array_equal(stored[name], array) for _, stored in read_back for name, array in arrays.items())


def test_gathered_metrics_have_the_contracts_columns_whatever_the_batches(tmp_path):
    def result(subject):
        metrics = Metrics(recording_of(np.zeros((2, 1)), subject=subject))
        metrics.add("rho", [0.5, np.nan], Band("alpha", 8, 12), [("Fz", "Cz"), ("Fz", "Pz")])
        metrics.add("rho", 0.25)
        return metrics

    measures = {"rho": Measure("rho", "ρ", "pair")}
    write_metrics(tmp_path / "1", measures, [result("010"), result("x").exclude("why")])
    write_metrics(tmp_path / "2", measures, [result("007")])
    write_metrics(tmp_path / "3", measures, [])
    gather([tmp_path / name for name in "312"], tmp_path / "all")
    table = pq.read_table(tmp_path / "all")
    assert " ".join(table.column_names) == (
        "subject condition recording montage cluster band f_low f_high band_b measure site_a site_b value session"
        " time_ms"
    )
    assert table["subject"].to_pylist() == ["007"] * 3 + ["010"] * 3
    assert table["value"].to_pylist()[:3] == [0.5, None, 0.25]
    assert json.loads(table.schema.metadata[b"eegsync.units"]) == {"*": "1", "rho": "1"}
    assert MetricsFile(tmp_path / "all").rows(site_a=None, subject=["010"])["value"].tolist() == [0.25]
    assert [len(MetricsFile(tmp_path / "all").rows(pairs_in=[band])) for band in ("alpha", "beta")] == [6, 2]
    gather([tmp_path / "3"], tmp_path / "none")
    assert MetricsFile(tmp_path / "none").rows(measure=["rho"]).empty


def test_a_file_of_a_later_format_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "FORMAT_VERSION", 2)
    parquet.write_frame(tmp_path / "later.parquet", pd.DataFrame({"a": [1]}))
    monkeypatch.undo()
    with pytest.raises(InputError, match="later version"):
        parquet.read_frame(tmp_path / "later.parquet")


def test_clean_channels_come_back_in_any_order_however_they_share_row_groups(tmp_path, monkeypatch):
    monkeypatch.setattr(cleaned, "VALUES_AT_ONCE", 300)
    monkeypatch.setattr(cleaned, "MOST_ROWS", 400)
    signals = {length: np.random.default_rng(0).random((5, length), np.float32) for length in (100, 1000)}
    with cleaned.writing_cleaned(tmp_path / "c.parquet") as store:
        for length, channels in signals.items():
            for index, signal in enumerate(channels):
                store.keep(str(index), signal)
            store.finish(Notes([str(length)]), None)
    for entry, channels in zip(cleaned.read_cleaned(tmp_path / "c.parquet"), signals.values(), strict=True):
        assert np.array_equal([entry.channel(name) for name in "40312"], channels[[4, 0, 3, 1, 2]])
