import numpy as np
import pandas as pd

from eegsync.store import tsv
from eegsync.store.tsv import read_tsv, write_tsv


def test_a_table_is_written_as_pandas_writes_it(tmp_path):
    frame = pd.DataFrame(
        {
            "number": [1 / 3, np.nan, -np.inf, 1e-7],
            "single": np.array([0.1, 1e9, 2, 2], np.float32),
            "whole": pd.array([1, None, 10**12, -3], "Int64"),
            "text\twith a tab": ['say "hi"', "two\nlines", None, "Zoé"],
            "kind": pd.Categorical(["a", None, "b", "a"]),
            "mixed": ["a", 2, None, True],
            "yes": [True, False, True, True],
        }
    )
    for table in (frame, frame[["number"]], frame[:0]):
        write_tsv(tmp_path / "t.tsv", table)
        expected = table.to_csv(sep="\t", index=False, float_format="%.6g", lineterminator="\n")
        assert (tmp_path / "t.tsv").read_text(encoding="utf-8") == expected


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "@SUM(A1)", "-2+3", "007", "NA", "'quoted"]
    write_tsv(tmp_path / "t.tsv", pd.DataFrame({"subject": names, "=x": -1.5}))
    assert (tmp_path / "t.tsv").read_text().splitlines()[:2] == ["subject\t'=x", "'=1+1\t-1.5"]
    assert read_tsv(tmp_path / "t.tsv")["subject"].tolist() == names


def test_a_carriage_return_stays_inside_its_cell(tmp_path):
    names = ["a\r=1+1", 'b"\r\nc']
    write_tsv(tmp_path / "t.tsv", pd.DataFrame({"subject": names, "x": -0.0}))
    assert (tmp_path / "t.tsv").read_bytes() == b'subject\tx\n"a\r=1+1"\t0\n"b""\r\nc"\t0\n'
    assert read_tsv(tmp_path / "t.tsv")["subject"].tolist() == names


def test_a_table_that_is_written_in_parts_has_one_header(tmp_path, monkeypatch):
    monkeypatch.setattr(tsv, "ROWS_AT_ONCE", 2)
    write_tsv(tmp_path / "t.tsv", pd.DataFrame({"n": range(5)}))
    assert (tmp_path / "t.tsv").read_bytes() == b"n\n0\n1\n2\n3\n4\n"
