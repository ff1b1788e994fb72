"""Whatever is edited between two runs, the results are those of a fresh run. `make test-edits` takes more steps."""

import os

import pytest

from support.edited_study import EDITS, EditedStudy

SEEDS = [int(seed) for seed in os.environ.get("EDIT_SEEDS", "0").split()]
ROUNDS = int(os.environ.get("EDIT_ROUNDS", "1"))
EDITS_A_ROUND = 5


@pytest.mark.workflow
@pytest.mark.parametrize("seed", SEEDS)
def test_after_any_edits_the_results_are_those_of_a_fresh_run(tmp_path, seed):
    study = EditedStudy(tmp_path, seed)
    study.run()
    for number in range(ROUNDS):
        edits = [study.choose(EDITS) for _ in range(EDITS_A_ROUND)]
        for edit in edits:
            edit(study)
        study.run(plain_snakemake=study.choose([False, True]))
        assert study.differences_from_a_fresh_run() == [], (number, [edit.__name__ for edit in edits])
