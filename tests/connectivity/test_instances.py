"""Further instances of connectivity, under the key `analyses`."""

import pandas as pd
import pytest

from eegsync.errors import InputError
from eegsync.study.resolve import resolve_study
from support.browser import inspected, opened
from support.making import TEN, planned, read_result, run, scalp, write_edf, write_study

SIMULATED = {"study": "s", "simulate": {"subjects": 8, "movers": 0}}
EYES = {"compare": "condition", "levels": ["eyes_closed", "eyes_open"]}


@pytest.fixture
def resolved(tmp_path):
    (tmp_path / "study.yaml").write_text("study: s")
    return lambda **keys: resolve_study(SIMULATED | keys, [tmp_path / "study.yaml"])


@pytest.mark.parametrize(
    ("analyses", "message"),
    [
        ({"kaiser": {}}, '"kaiser" is the name of one of our analyses'),
        ({"Connectivity": {}}, '"Connectivity" is the name of one of our analyses'),
        *(({name: {}}, "one of our folders or steps") for name in ("work", "questions", "logs", "all", "question")),
        *(({name: {}}, "one of our folders or steps") for name in ("Robustness", "kaiser_phase", "rerun")),
        ({"long": {}, "Long": {}}, "too alike"),
        ({"a": {}, "a_metric": {}}, "too alike"),
        ({"a.b": {}}, "a name of letters"),
        ({"../up": {}}, "a name of letters"),
        ({"long": {"window": 8}}, 'analyses.long: unknown key "window". Did you mean "windows?(_s)?"'),
        ({"long": {"sites": ["Cz", "Fzz"]}}, "analyses.long.sites: .*Fzz"),
        ({"long": {"conditions": ["nap"]}}, 'analyses.long.conditions: no recording has the condition "nap"'),
    ],
)
def test_a_name_that_is_taken_or_a_wrong_key_is_refused(resolved, analyses, message):
    with pytest.raises(InputError, match=message):
        resolved(analyses=analyses)


def test_an_instance_has_the_defaults_of_connectivity_and_needs_no_other_analysis(resolved):
    assert resolved(analyses={2024: None}).analyses["2024"].settings == resolved(connectivity={}).config["connectivity"]


def test_a_bare_measure_is_that_of_every_instance_and_each_checks_its_own_power(resolved):
    analyses = {"short": {"window_s": 1}, "lean": {"measures": ["coherence"]}}
    questions = {"q": EYES | {"measures": ["coherence"]}}
    study = resolved(connectivity={}, analyses=analyses, papers={"kaiser": {}}, questions=questions)
    assert {
        name: (asked["label"], asked["power_from"]) for name, asked in study.questions["q"]["analyses"].items()
    } == {
        "connectivity": ("connectivity", "connectivity"),
        "lean": ("lean", "connectivity"),
        "short": ("short", "short"),
    }


def test_a_word_that_is_both_an_analysis_and_a_measure_is_refused_in_a_question(resolved):
    with pytest.raises(InputError, match='"power" is both an analysis and a measure'):
        resolved(analyses={"power": {}}, questions={"q": EYES | {"measures": ["power"]}})


def test_halves_take_half_of_every_instances_windows(resolved):
    question = {"reliability": "halves", "condition": "eyes_open"}
    study = resolved(analyses={"some": {"windows": 20}}, questions={"q": question})
    assert [run.analyses["some"].settings["windows"] for run in (study, *study.reruns.values())] == [20, 10, 10]


@pytest.mark.workflow
@pytest.mark.full
def test_one_question_is_asked_of_two_instances_in_every_part_of_the_results(tmp_path):
    rows = []
    for seed in range(16):
        subject, condition = f"s{seed // 2}", ("open", "closed")[seed % 2]
        signals = scalp(TEN, 24, seed=seed)
        if condition == "closed":
            signals[7, 3:] += signals[0, :-3]
        rows.append((subject, condition, write_edf(tmp_path / f"{seed}.edf", signals)))
    both = {"measures": ["dwpli"], "bands": {"alpha": [8, 13]}}
    keys = {
        "papers": {},
        "connectivity": both,
        "analyses": {"methods": both, "one-second": both | {"window_s": 1, "measures": ["dwpli", "plv"]}},
        "questions": {"eyes": {"compare": "condition", "measures": ["methods.dwpli", "one-second.dwpli"]}},
        "robustness": {"analyses.one-second.windows": [10]},
    }
    study, results = write_study(tmp_path, rows, **keys), tmp_path / "results/lab"
    printed = run("eegsync", "run", study, folder=tmp_path)

    standard, same = (pd.read_parquet(results / name / "metrics.parquet") for name in ("connectivity", "methods"))
    pd.testing.assert_frame_equal(standard, same)
    tests = read_result(results / "questions/eyes/tests.tsv")
    strongest = tests.loc[tests.query("level == 'pair'").groupby("analysis")["p"].idxmin()]
    assert strongest[["analysis", "site_a", "site_b"]].to_numpy().tolist() == [
        ["methods", "F3", "Pz"],
        ["one-second", "F3", "Pz"],
    ]
    assert "alpha dwPLI (one-second)" in printed
    qc = read_result(results / "qc.tsv")
    assert qc.groupby("analysis")["windows"].max().to_dict() == {"connectivity": 12, "methods": 12, "one-second": 24}
    assert read_result(results / "robustness.tsv")["here"].tolist() == ["effect"]
    (rerun,) = (results / "robustness").iterdir()
    assert [folder.parent.name for folder in rerun.glob("work/*/metric")] == ["one-second"]

    assert inspected(results / "report.html") == []
    with opened(results / "report.html") as page:
        page.wait_for_selector("#explorer[aria-busy=false]")
        explored = page.locator("[name=analysis] option").all_inner_texts()
        assert explored == ["Connectivity", "methods (connectivity)", "one-second (connectivity)"]
        assert "non-overlapping windows of 1 s" in page.inner_text("#methods")

    keys["analyses"]["one-second"]["bands"] = {"alpha": [9, 12]}
    jobs = planned("--configfile", write_study(tmp_path, rows, **keys), folder=tmp_path)
    assert [rule for rule in jobs if rule.endswith("_metric")] == ["one-second_metric", "rerun_one-second_metric"]
