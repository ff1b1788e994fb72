"""Questions of an analysis with times: clusters, baselines, averages, and their cautions."""

import numpy as np
import pytest
from scipy import stats

from eegsync.command.questions import outlooks
from eegsync.errors import InputError
from eegsync.group.drawing import draw
from eegsync.questions.figures import drawings_with
from support.trials import COURSE, TaskLab, around, burst, evoked

pytestmark = pytest.mark.slow
BASELINE = [-1200, -900]
CHANGE = {"against": "zero", "condition": "go", "baseline_ms": BASELINE}
GO_STOP = {"compare": "condition", "levels": ["go", "stop"]}
ONE_PAIR = {"at": {"pair": {"pairs": [["F3", "P3"]]}}, "measures": ["course.ppc"], "bands": ["alpha"]}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def significant(result):
    return result.tests[result.tests["p_network"] <= 0.05]


@pytest.mark.parametrize(
    ("keys", "plant_in"),
    [
        (CHANGE, range(12)),
        (GO_STOP, range(12)),
        (GO_STOP | {"adjust_for": ["age"], "baseline_ms": BASELINE}, range(12)),
        (GO_STOP | {"between": "group"}, range(0, 12, 2)),
        ({"compare": "group", "condition": "go", "adjust_for": ["age"]}, range(0, 12, 2)),
    ],
)
def test_a_planted_burst_is_found_at_its_time_and_place_in_every_design(keys, plant_in, tmp_path):
    result = TaskLab(lambda trials, rng: burst(trials, rng, size=1.5), plant_in).ask(**keys)
    assert result.answer == "effect"
    strongest = significant(result).query("level == 'pair'").nsmallest(3, "p")
    assert strongest["time_ms"].between(300, 700).all()
    assert set(strongest["band"]) == {"alpha"}
    assert {*strongest["site_a"], *strongest["site_b"]} <= {"F3", "P3", "P4"}
    assert "it does not establish when the effect begins or ends" in result.summary
    assert not any("evoked" in caution for caution in result.cautions)
    assert any("power" in caution and "at the times of the effect" in caution for caution in result.cautions)


def test_a_planned_course_has_mnes_clusters_and_its_p_is_the_answers():
    from mne.stats import permutation_cluster_1samp_test

    lab = TaskLab(lambda trials, rng: burst(trials, rng, size=0.7))
    result = lab.ask(**GO_STOP, **ONE_PAIR, network_threshold=0.05, permutations=5000)
    differences = (lab.pair("go") - lab.pair("stop")).to_numpy()
    np.testing.assert_allclose(result.tests["statistic"], stats.ttest_1samp(differences, 0).statistic, rtol=1e-4)

    def as_z(values):
        return stats.norm.isf(stats.t.sf(stats.ttest_1samp(values, 0).statistic, 11))

    keys = {"stat_fun": as_z, "n_permutations": 4096, "out_type": "indices", "verbose": "error"}
    _, clusters, p, _ = permutation_cluster_1samp_test(differences, stats.norm.isf(0.025), **keys)
    tests = result.tests.reset_index()
    ours = {tuple(rows.index): rows["p_network"].iloc[0] for _, rows in tests.groupby("network")}
    assert ours == pytest.approx({tuple(times): each for (times,), each in zip(clusters, p, strict=True)}, abs=0.005)
    assert result.p == min(ours.values())
    assert result.values["pair_ppc_alpha_minus200ms_go"].tolist() == pytest.approx(lab.pair("go")[-200].tolist())


def test_against_zero_one_window_is_set_against_one_and_only_clear_times_are_tested():
    lab = TaskLab(burst)
    result, values = lab.ask(**CHANGE, **ONE_PAIR), lab.pair("go")
    assert result.tests["time_ms"].tolist() == list(range(-500, 1300, 100))
    expected = values.loc[:, -500:].sub(values[-1000], axis=0).mean()
    np.testing.assert_allclose(result.tests["effect"], expected, atol=1e-6)
    assert "relative to the baseline at −1000 ms" in result.summary


def test_between_conditions_the_baselines_mean_is_subtracted():
    lab = TaskLab(burst)
    result = lab.ask(**GO_STOP, **ONE_PAIR, baseline_ms=BASELINE, average_ms=[400, 600])
    go, stop = (
        each.loc[:, 400:600].mean(axis=1) - each.loc[:, :-900].mean(axis=1) for each in map(lab.pair, ["go", "stop"])
    )
    assert result.tests["statistic"].item() == pytest.approx(stats.ttest_rel(go, stop).statistic, rel=1e-4)
    assert result.tests["time_ms"].isna().all()
    assert "averaged over 400 to 600 ms, relative to the baseline at −1200 to −900 ms" in result.summary


def test_an_average_against_zero_gets_a_baseline_of_its_own_length():
    lab = TaskLab(burst)
    result, values = lab.ask(**CHANGE, **ONE_PAIR, average_ms=[450, 650]), lab.pair("go")
    changes = values[[500, 600]].mean(axis=1) - values[[-1100, -1000]].mean(axis=1)
    assert result.p == pytest.approx(stats.ttest_1samp(changes, 0).pvalue, rel=1e-3)
    assert "is above its baseline" in result.summary


def test_a_cluster_does_not_reach_across_the_baseline():
    lab = TaskLab(lambda trials, rng: [burst(trials, rng, centre, 2) for centre in (-0.5, 0.5)])
    tests = significant(lab.ask(**CHANGE | {"baseline_ms": [0, 0]}, **ONE_PAIR)).set_index("time_ms")
    assert tests.loc[-400, "network"] != tests.loc[400, "network"]


def test_an_evoked_response_is_cautioned_and_goes_with_its_removal():
    kept = TaskLab(evoked).ask(**CHANGE)
    assert kept.answer == "effect"
    assert any("evoked response, in alpha" in text and "evoked: remove" in text for text in kept.cautions)
    assert TaskLab(evoked, evoked="remove").ask(**CHANGE).answer == "none_shown"


def test_unequal_trials_are_cautioned_for_any_measure_until_they_are_matched():
    def about_trials(**keys):
        cautions = TaskLab(n_trials=(10, 30), **keys).ask(**GO_STOP, measures=["course.log_power"]).cautions
        return [text for text in cautions if "number of clean trials of course (10 against 30)" in text]

    assert "Set windows: matched under analyses.course" in about_trials()[0]
    assert not about_trials(windows="matched")


def flow(trials, rng):
    """From P3 to F3 and F4, 20 ms later."""
    source = 2 * rng.standard_normal(trials[:, 0].shape) * around(0.5)
    trials[:, 4] += source
    trials[:, :2] += np.roll(source, 2, axis=1)[:, None]


def test_a_flow_is_said_from_its_sender_to_its_receiver():
    lab = TaskLab(flow, measures=["phase_slope", "trgc"])
    keys = {"against": "zero", "condition": "go", "measures": ["course.trgc"], "bands": ["beta"]}
    planned = lab.ask(**keys, average_ms=[400, 600], at={"down": {"between": [["F3", "F4"], ["P3"]]}})
    assert '"down" (from F3, F4 to P3) is below zero' in planned.summary
    assert "The net flow runs from P3 to F3, F4." in planned.summary
    pairs = significant(lab.ask(**keys)).query("level == 'pair'")
    assert {("F3", "P3"), ("F4", "P3")} <= set(zip(pairs["site_a"], pairs["site_b"], strict=True))


@pytest.mark.parametrize(
    "keys",
    [
        CHANGE | {"measures": ["course.ppc", "course.log_power", "course.phase_slope", "course.rho"]},
        CHANGE | {"measures": ["course.rho"]},
        {"against": "zero", "condition": "go", "measures": ["course.phase_slope"]},
        {"correlate": "age", "condition": "stop"} | ONE_PAIR,
    ],
)
def test_every_figure_is_drawn_and_check_counts_the_tests(keys, tmp_path):
    lab = TaskLab(flow, measures=["ppc", "phase_slope", "rho"])
    result = lab.ask(**keys)
    for name, table in result.plotted.items():
        draw(drawings_with([])[name], table, tmp_path / name, simulated=True)
    course = result.plotted["answer"]
    assert course["time_ms"].nunique() == 25
    assert set(course.query("is_baseline")["time_ms"]) == ({-1000} if "baseline_ms" in keys else set())
    lab.keys["analyses"]["course"]["sites"] = ["F3", "F4", "C3", "C4", "P3", "P4"]
    assert f" {len(result.tests):,} " in " ".join(outlooks(lab.load(**keys))[0])


def test_three_conditions_get_an_omnibus_cluster_and_its_pairwise_differences():
    events = {"go": "go", "stop": "stop", "both": ["go", "stop"]}
    result = TaskLab(burst, events=events, windows="matched").ask(compare="condition", **ONE_PAIR)
    assert result.answer == "effect"
    assert set(result.pairwise["time_ms"]) == set(significant(result)["time_ms"])
    assert "Of the 3 pairwise differences" in result.summary


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (CHANGE | {"baseline_ms": [-1.2, -0.9]}, "no window of course has its centre there.*−1200 to 1200 ms"),
        (CHANGE | {"baseline_ms": [-900, -1200]}, "write the earlier time first"),
        (CHANGE | {"baseline_ms": [-1200, 1000]}, "all other windows overlap"),
        (CHANGE | {"average_ms": [-600, -500]}, "some of its windows overlap.*−500 ms or later"),
        (CHANGE | {"average_ms": [0, 800]}, "average_ms has 9 windows, and baseline_ms only 4"),
        (CHANGE | {"measures": ["once.ppc"]}, '"baseline_ms" needs an analysis with times_ms'),
        (GO_STOP | {"measures": ["once.ppc", "course.ppc"]}, "course has times and once has none"),
        ({"against": "zero", "condition": "go", "measures": ["course.ppc"]}, "cannot be tested against zero"),
        ({"reliability": "halves", "condition": "go", "measures": ["course"]}, 'Give "average_ms"'),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(keys, message):
    lab = TaskLab(n_trials=(5, 5))
    lab.keys["analyses"]["once"] = COURSE | {"times_ms": None}
    with pytest.raises(InputError, match=message):
        lab.load(**keys)


def test_without_names_a_question_takes_the_analyses_that_suit_its_keys():
    lab = TaskLab(n_trials=(5, 5))
    lab.keys["analyses"]["once"] = COURSE | {"times_ms": None}
    assert list(lab.load(**GO_STOP).questions["q"]["analyses"]) == ["once"]
    assert list(lab.load(**CHANGE, measures=["ppc"]).questions["q"]["analyses"]) == ["course"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"events": []}, "times_ms: it needs events"),
        ({"events": [], "times_ms": None, "evoked": "remove"}, "evoked: it needs events"),
        ({"times_ms": {"first": 0, "last": -100, "step": 50}}, "last must lie at least one step after first"),
        ({"times_ms": {"first": -1, "last": 2, "step": 0.1}}, "step"),
        ({"times_ms": {"first": 0, "last": 2000, "step": 1}}, "over 500 times"),
        ({"times_ms": [0, 100]}, "first, last and step"),
        ({"measures": ["aec", "ppc"]}, "aec is taken along the signal"),
    ],
)
def test_an_analysis_that_cannot_be_measured_says_why(keys, message):
    with pytest.raises(InputError, match=message):
        TaskLab(**keys)
