"""The one reader of metrics.parquet, and the declarations that the file carries."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from eegsync.declarations.measure import Measure, measures_of
from eegsync.errors import InputError
from eegsync.recordings.bands import Band
from eegsync.recordings.sites import pairs_of
from eegsync.store.batches import gather, write_metrics
from eegsync.store.metrics import Metrics
from eegsync.store.reader import MetricsFile
from support.making import TEN, frame_of, recording_of

ALPHA, BETA = Band("alpha", 8, 13), Band("beta", 13, 30)
REST = {"condition": "rest", "session": None}


def result(subject, value, measure="coherence", **labels):
    metrics = Metrics(recording_of(np.empty((3, 0)), subject=subject, condition="rest"))
    metrics.add(measure, [value] * 3, ALPHA, pairs_of(["Fz", "Cz", "Pz"]), **labels)
    return metrics


def written(folder, measures, results, extra=()):
    write_metrics(folder / "batch.parquet", measures, results, extra)
    gather([folder / "batch.parquet"], folder / "metrics.parquet")
    return folder / "metrics.parquet"


def test_a_file_carries_its_measures_and_nodes(tmp_path):
    flow = Measure("flow", "net flow", "pair", unit="bits", symmetry="antisymmetric", zero_lag="ignored")
    file = MetricsFile(written(tmp_path, {"flow": flow}, [result("a", 1, "flow")]))
    assert (file.measures, file.nodes.names) == ({"flow": flow}, ["Fz", "Cz", "Pz"])


def test_a_measure_that_is_not_declared_is_not_written(tmp_path):
    with pytest.raises(ValueError, match=r"flow.* must be declared"):
        written(tmp_path, measures_of("connectivity"), [result("a", 1, "flow")])


@pytest.mark.parametrize("without", [[], ["session"]])
def test_a_released_file_without_declarations_opens_in_any_folder(tmp_path, without):
    table = pa.Table.from_pandas(frame_of([result("a", 0.25, "asymmetry")]).drop(columns=without), preserve_index=False)
    pq.write_table(table.replace_schema_metadata({"eegsync.format_version": "1"}), tmp_path / "metrics.parquet")
    matrix = MetricsFile(tmp_path / "metrics.parquet").matrix(["a"], [REST])
    assert (matrix.measures["asymmetry"].symmetry, matrix.nodes.names) == ("antisymmetric", ["Fz", "Cz", "Pz"])
    assert matrix.values.tolist() == [[[0.25] * 3]]


@pytest.mark.parametrize("column", ["depth", "null"])
def test_values_that_differ_in_an_unknown_column_are_never_averaged(tmp_path, column):
    results = [result("a", 0, **{column: "shallow"}), result("a", 1, **{column: "deep"})]
    with pytest.raises(InputError, match=f"metrics.parquet has the column {column}, which is no axis"):
        MetricsFile(written(tmp_path, measures_of("connectivity"), results, [column])).matrix(["a"], [REST])


@pytest.mark.parametrize("seed", range(5))
def test_the_matrix_is_the_mean_that_pandas_takes_of_each_subjects_recordings(tmp_path, monkeypatch, seed):
    rng, results = np.random.default_rng(seed), []
    monkeypatch.setattr("eegsync.store.batches.FEWEST_ROWS", rng.integers(1, 200))
    for subject in "abcd":
        for number in range(rng.integers(1, 5)):
            sites = [site for site in TEN if rng.random() < 0.7]
            fields = {"subject": subject, "condition": rng.choice(["rest", "task"]), "session": str(number)}
            results.append(Metrics(recording_of(np.empty((1, 0)), sites, **fields)))
            for band in (ALPHA, BETA):
                for measure, places in (("coherence", pairs_of(sites)), ("power", sites)):
                    values = np.where(rng.random(len(places)) < 0.1, np.nan, rng.random(len(places)))
                    results[-1].add(measure, values, band, places)
    matrix = MetricsFile(written(tmp_path, measures_of("connectivity"), results)).matrix(list("dbx"), [REST])

    key = ["measure", "band", "site_a", "site_b"]
    rows = frame_of(results).query("condition == 'rest'").fillna({"site_b": ""})
    expected = rows.pivot_table("value", "subject", key).reindex(list("dbx"))
    expected = expected.reindex(columns=pd.MultiIndex.from_frame(matrix.features[key]))
    np.testing.assert_allclose(matrix.values[0], expected, rtol=1e-6)
    assert len(matrix.features) == len(frame_of(results).dropna(subset="value").drop_duplicates(key))
