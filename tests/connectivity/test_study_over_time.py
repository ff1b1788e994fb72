"""From files with events, by what `init` drafts, to the report, the export and the notebook."""

import numpy as np
import pandas as pd
import pytest
import yaml

from eegsync import results
from support.browser import inspected, opened
from support.making import read_result, run, write_edf
from support.trials import SFREQ, SITES, burst, task

pytestmark = [pytest.mark.workflow, pytest.mark.full]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("course"), np.random.default_rng(0)
    for subject in range(8):
        recording, arrays = task("", rng, lambda trials, rng: burst(trials, rng, size=1.5))
        events = [(sample / SFREQ, None, name) for sample, name in recording.events]
        write_edf(folder / f"data/sub{subject}_task.edf", 10 * arrays["signal"], SITES, SFREQ, annotations=events)
    run("eegsync", "init", "data", folder=folder)
    study = yaml.safe_load((folder / "study.yaml").read_text())
    assert study["questions"]["over_time"]["measures"] == ["course"]
    study |= {"study": "lab", "artifacts": {"detect": False}, "papers": {}}
    study["analyses"]["course"]["measures"].append("phase_slope")
    study["questions"] = {"over_time": study["questions"]["over_time"] | {"measures": ["course.ppc"]}}
    del study["connectivity"]
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    run("eegsync", "run", "study.yaml", "--cores", 2, folder=folder)
    return folder


def test_the_drafted_question_finds_the_burst(folder):
    assert read_result(folder / "results/lab/answers.tsv")["answer"].tolist() == ["effect"]
    tests = read_result(folder / "results/lab/questions/over_time/tests.tsv")
    assert sorted(set(tests["time_ms"])) == list(range(0, 1100, 100))
    assert 300 <= tests.query("p_network <= 0.05").nlargest(1, "effect")["time_ms"].item() <= 700


def test_the_export_and_the_notebook_keep_each_time_apart(folder):
    stored = pd.read_parquet(folder / "results/lab/course/metrics.parquet")
    stored = stored.query("measure == 'ppc' and band == 'alpha' and condition == 'go' and site_a == 'F3'")
    expected = stored.query("site_b == 'P3' and time_ms == -200")["value"]
    array = results.load(folder / "results/lab").array("course.ppc").to_xarray()
    in_array = array.sel(condition="go", band="alpha", time_ms=-200, site_a="P3", site_b="F3")
    np.testing.assert_allclose(in_array, expected, atol=1e-6)
    options = ("--measures", "course.ppc", "--bands", "alpha", "--level", "pair")
    run("eegsync", "export", "study.yaml", "--output", "wide.tsv", *options, folder=folder)
    wide = read_result(folder / "wide.tsv")
    np.testing.assert_allclose(wide["course_ppc_alpha_F3_P3_minus200ms_go"], expected, atol=1e-6)


def test_the_explorer_slides_through_time_and_draws_arrows(folder):
    stored = pd.read_parquet(folder / "results/lab/course/metrics.parquet")
    slopes = stored.query("measure == 'phase_slope' and band == 'alpha' and condition == 'go' and site_a == 'F3'")
    means = slopes.query("site_b == 'P3'").groupby("time_ms")["value"].mean()
    assert inspected(folder / "results/lab/report.html") == []
    with opened(folder / "results/lab/report.html") as page:

        def choose(name, label):
            page.select_option(f"#explorer [name={name}]", label=label)
            page.wait_for_selector("#explorer[aria-busy=false]")

        page.locator("#explorer").scroll_into_view_if_needed()
        page.wait_for_selector("#explorer[aria-busy=false]")
        assert "Question: over_time" in page.inner_text("#explorer [name=selection]")
        for name, label in {"measure": "Phase slope", "band": "alpha", "selection": "Condition: go"}.items():
            choose(name, label)
        choose("pair", "from F3 to P3")
        for key, time_ms in (("Home", -500), ("End", 1000), ("ArrowLeft", 900)):
            page.locator("#explorer [name=time]").press(key)
            mean = f"from F3 to P3 (held): mean {means[time_ms]:.3g} ".replace("-", "−")
            page.locator("#explorer-numbers", has_text=mean).wait_for()
            assert page.inner_text("#explorer output") == f"{time_ms} ms".replace("-", "−")
        assert page.evaluate("document.getElementById('explorer-head').data[0].marker.symbol") == "arrow"
