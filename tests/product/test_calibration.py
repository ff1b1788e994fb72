"""results/calibration.tsv, which `make calibrate` writes."""

from collections import Counter

import numpy as np
import pytest

from calibration import table
from calibration.cases import Case, Trial
from eegsync.declarations.analysis import paper_names
from eegsync.files.layout import catalogue
from support.making import ROOT

ROWS = table.read()


def test_every_claim_has_a_row_with_its_mark():
    claims = [(paper, *entry) for paper in paper_names() for entry in catalogue(paper)["claims"].items()]
    expected = [[paper, claim, entry.get("true_of_noise", "")] for paper, claim, entry in claims]
    assert ROWS[["paper", "claim", "true_of_noise"]].to_numpy().tolist() == expected, "run: make calibrate"


def test_no_rule_fails():
    assert list(table.failures(ROWS)) == []
    assert ROWS["cohorts"].min() >= 200


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"false_replicated": 0.1}, "replicated in 10.0%"),
        ({"false_contradicted": 0.1}, "contradicted in 10.0%"),
        ({"power": 0.4, "note": ""}, "the power is 40%, without a reason"),
        ({"power": np.nan, "note": ""}, "a case is missing, without a reason"),
        ({"true_of_noise": "filtering", "noise_replicated": 0.03}, "marked as true of noise"),
    ],
)
def test_a_rule_that_errs_or_lacks_power_fails(change, said):
    (failure,) = table.failures(ROWS.head(1).assign(**change))
    assert said in failure


def test_a_row_has_the_worst_case_for_each_error_and_the_papers_n_for_power():
    claim = "coherence_rises"
    cases = [
        Case("none", print, 9, nothing=[claim]),
        Case("edge", print, 9, false=[claim]),
        Case("more people", print, 20, true=[claim]),
        Case("as printed", print, 9, true=[claim]),
    ]
    counts = ((4, 6), (8, 150), (200, 0), (120, 2))
    tallies = [Counter({(claim, "replicated"): hits, (claim, "contradicted"): against}) for hits, against in counts]
    row = table.rows_of("kaiser", Trial(9, cases), tallies).iloc[0]
    assert row[["false_replicated", "false_contradicted", "power"]].tolist() == [0.04, 0.03, 0.6]


def test_the_readme_gives_the_worst_error_rate():
    worst = ROWS[["false_replicated", "false_contradicted"]].max(axis=None)
    assert f"The worst rate is {worst:.1%}" in " ".join((ROOT / "README.md").read_text().split())
