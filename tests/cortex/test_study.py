"""From files, by what `init --sources` drafts, to the answers, the export and the explorer."""

import numpy as np
import pandas as pd
import pytest
import yaml

from eegsync import results
from eegsync.cortex.atlas import read_atlas
from support import heads
from support.browser import inspected, opened
from support.making import read_result, run, write_edf

pytestmark = [pytest.mark.workflow, pytest.mark.full]
LINK = ("precentral-lh", "superiorparietal-rh")
EYES = {"compare": "condition", "levels": ["eyes_closed", "eyes_open"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng, link = tmp_path_factory.mktemp("sources"), np.random.default_rng(0), heads.link_of(*LINK)
    rows = [heads.CAPS[64].index(site) for site in heads.CAPS[32]]
    for subject in range(10):
        for condition in EYES["levels"]:
            signals = heads.eeg(heads.other_head(subject % 2), link, rng, is_linked=condition == "eyes_closed")
            events = [(second, None, "go") for second in range(2, 58, 3)]
            write_edf(folder / f"data/sub{subject}_{condition}.edf", signals[rows], heads.CAPS[32], annotations=events)
    run("eegsync", "init", "data", "--sources", folder=folder)
    study = yaml.safe_load((folder / "study.yaml").read_text())
    assert study["analyses"]["cortex"]["space"] == "sources"
    assert study["questions"]["regions"]["measures"] == ["cortex"]
    alpha = {"bands": {"alpha": [8, 13]}}
    over_time = {"events": ["go"], "times_ms": {"first": 0, "last": 1000, "step": 500}, "measures": ["dwpli"]}
    study |= {
        "study": "lab",
        "artifacts": {"detect": False},
        "papers": {},
        "connectivity": alpha | {"measures": ["dwpli"]},
    }
    study["analyses"] = {
        "cortex": {"space": "sources", "measures": ["dwpli", "plv", "phase_slope"], **alpha},
        "course": {"space": "sources", **over_time, **alpha},
    }
    study["robustness"]["reference"] = ["laplacian"]
    at = {"link": {"between": [["frontal-lh"], ["parietal-rh"]]}, "across": {"pairs": "homologous"}}
    study["questions"] = {
        "pairs": EYES | {"measures": ["cortex.dwpli"]},
        "planned": EYES | {"measures": ["cortex.phase_slope"], "at": at},
        "mixed": EYES | {"measures": ["cortex.plv", "connectivity.dwpli"]},
        "moving": EYES | {"measures": ["course.dwpli"]},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    assert "2,423 tests" in run("eegsync", "check", "study.yaml", folder=folder)
    run("eegsync", "run", "study.yaml", "--cores", 2, folder=folder)
    return folder


@pytest.fixture(scope="module")
def answers(folder):
    return read_result(folder / "results/lab/answers.tsv").set_index("question")


def test_the_largest_significant_effect_leads_and_its_ghosts_are_named(folder, answers):
    tests = read_result(folder / "results/lab/questions/pairs/tests.tsv")
    assert len(tests) == 2423
    significant = tests.query("level == 'pair' and p_fwe <= 0.05")
    largest = significant.nlargest(1, "effect")
    assert read_atlas("desikan").regions.offsets_mm(LINK, largest["site_a"], largest["site_b"]) < 10
    summary = answers.loc["pairs", "summary"]
    assert (
        f"higher in eyes_closed than in eyes_open at {largest['site_a'].item()}–{largest['site_b'].item()}" in summary
    )
    assert "close enough to be its ghost" in summary
    assert f"Of the {len(significant) - 1} other significant pairs" in summary


def test_the_answer_gives_the_correlation_of_the_two_inverses_maps(folder, answers):
    folders = ("", "robustness/analyses.cortex.inverse-eloreta")
    first, second = (read_result(folder / "results/lab" / each / "questions/pairs/tests.tsv") for each in folders)
    r = first.query("level == 'pair'")["effect"].corr(second.query("level == 'pair'")["effect"])
    stated = answers.loc["pairs", "summary"].partition("correlate at r = ")[2].split()[0]
    assert float(stated) == pytest.approx(r, abs=0.005)
    assert "The other inverse, eLORETA, agrees" in answers.loc["pairs", "summary"]


def test_each_caution_stands_where_it_applies(answers):
    cautions = answers["cautions"]
    assert cautions.str.contains("rest on 32 independent channels. With 32, LCMV ranked the true pair first in").all()
    assert cautions.index[cautions.str.contains("rests on one inverse")].tolist() == ["moving"]
    assert cautions.index[cautions.str.contains("leakage alone produces PLV")].tolist() == ["mixed"]
    assert not cautions.str.contains("reference: laplacian").any()


def test_a_planned_link_between_lobes_is_the_mean_of_its_pairs(folder, answers):
    array = results.load(folder / "results/lab").array("cortex.phase_slope").to_xarray().sel(band="alpha")
    nodes = pd.read_parquet(folder / "results/lab/cortex/metrics.parquet").query(
        "measure == 'phase_slope' and cluster == 'regions' and site_a == 'frontal-lh' and site_b == 'parietal-rh'"
    )
    tests = read_result(folder / "results/lab/questions/planned/tests.tsv").set_index("site_a")
    by_condition = nodes.groupby("condition")["value"].mean()
    assert tests.loc["link", "effect"] == pytest.approx(by_condition["eyes_closed"] - by_condition["eyes_open"], 1e-3)
    lobes = read_atlas("desikan").regions.members_of_lobes
    between = array.sel(condition="eyes_closed", site_a=lobes["frontal-lh"], site_b=lobes["parietal-rh"])
    assert float(between.mean()) == pytest.approx(by_condition["eyes_closed"], 1e-3)
    assert "from frontal-lh to parietal-rh" in answers.loc["planned", "summary"]
    assert "from the left hemisphere to the right hemisphere" in answers.loc["planned", "summary"]


def test_robustness_says_that_no_reference_changes_sources(folder):
    rows = read_result(folder / "results/lab/robustness.tsv").query("key == 'reference'").set_index("name")
    assert rows.loc["pairs", "here"] == "not_applied"
    assert "no reference changes" in rows.loc["pairs", "note"]
    assert rows.loc["mixed", "here"] != "not_applied"


def test_the_export_the_methods_and_the_explorer_know_the_regions(folder):
    options = ("--measures", "cortex.log_power", "--level", "site")
    run("eegsync", "export", "study.yaml", "--output", "wide.tsv", *options, folder=folder)
    assert "cortex_log_power_alpha_cuneus_lh_eyes_open" in read_result(folder / "wide.tsv")
    assert inspected(folder / "results/lab/report.html") == []
    with opened(folder / "results/lab/report.html") as page:
        assert "first principal component of each of the 68 regions" in page.text_content("body")
        page.locator("#explorer").scroll_into_view_if_needed()
        page.wait_for_selector("#explorer[aria-busy=false]")
        page.select_option("#explorer [name=analysis]", label="cortex (connectivity)")
        page.wait_for_selector("#explorer[aria-busy=false]")
        left, right = (page.locator(f"#explorer .annotation-text >> text='{side}'") for side in ("left", "right"))
        assert left.bounding_box()["x"] < right.bounding_box()["x"]
        page.locator("#explorer").screenshot(path=folder / "explorer.png")
