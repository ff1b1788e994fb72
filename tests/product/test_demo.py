"""The whole workflow on the simulated cohort, from a wheel: it finds what is planted, and only that."""

import base64
import re
import sysconfig

import numpy as np
import pytest

from eegsync.declarations.analysis import methods
from eegsync.report.scorecard import STANDINGS
from eegsync.simulate.cohort import is_patient
from eegsync.simulate.planted import LINKED_UNDER, NETWORK_SITES
from eegsync.store.reader import MetricsFile
from support import reference
from support.browser import inspected, opened
from support.firefox import in_firefox
from support.making import ROOT, read_result, run, snakemake

pytestmark = [pytest.mark.workflow, pytest.mark.full]

LEADS = [f"pair_leads_{method}" for method in ("coherence", "partial_coherence", "psi_wavelet", "psi_emd")]
PLANTED = [
    "higher_eyes_closed",
    "lock_falls_with_score",
    "lock_predicts_score",
    "t5_alpha_comodulation_rises",
    *LEADS,
    "large_complexes_eyes_open",
]
QUESTIONS = ["planned", "patients", "ageing", "tone", "regions", "halves", "diagnosis", "singles"]
FROM_VOLUME_CONDUCTION = ["distance_eyes_closed", "distance_eyes_open"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The `eegsync` of a wheel, in a new environment that borrows only the dependencies from this one."""
    folder = tmp_path_factory.mktemp("wheel")
    run("hatchling", "build", "--target", "wheel", "--directory", folder, folder=ROOT)
    run("python", "-m", "venv", "--without-pip", "env", folder=folder)
    run(
        "pip",
        "--python",
        "env/bin/python",
        "install",
        "--no-deps",
        "--no-index",
        next(folder.glob("*.whl")),
        folder=folder,
    )
    (next(folder.glob("env/lib/*/site-packages")) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin/eegsync"


@pytest.fixture(scope="module")
def demo(tmp_path_factory, wheel):
    folder = tmp_path_factory.mktemp("demo")
    assert run(wheel, "run", "--cores", 2, folder=folder).endswith("report.html\n")
    assert str(ROOT / "workflow") not in (folder / "results/demo/logs/snakemake.log").read_text()
    return folder / "results/demo"


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    targets = ["results/demo/claims.tsv", "results/demo/answers.tsv"]
    snakemake(*targets, "--config", 'simulate={"effects": false, "mixing": false}', "batch_size=20", folder=folder)
    return folder / "results/demo"


def claims(results):
    return read_result(results / "claims.tsv").set_index("claim")


@pytest.mark.parametrize("claim", PLANTED + FROM_VOLUME_CONDUCTION)
def test_an_effect_is_found_where_it_is_planted_and_not_otherwise(demo, blank, claim):
    assert claims(demo).loc[claim, "verdict"] == "replicated"
    assert claims(blank).loc[claim, "verdict"] in ("inconclusive", "contradicted")


def test_each_questions_effect_is_found_where_it_is_planted_and_not_otherwise(demo, blank):
    for results, expected in ((demo, "effect"), (blank, "none_shown")):
        answers = read_result(results / "answers.tsv").set_index("question")["answer"]
        assert answers.to_dict() == dict.fromkeys(QUESTIONS, expected)
    network = read_result(demo / "questions/patients/tests.tsv").query("level == 'pair' and p_network <= 0.05")
    assert (set(network["band"]), {*network["site_a"], *network["site_b"]} >= set(NETWORK_SITES)) == ({"theta"}, True)


def test_no_questions_effect_is_larger_than_a_real_study_could_find(demo):
    for name in ("planned", "patients", "tone", "regions"):
        assert 0.8 < read_result(demo / "questions" / name / "tests.tsv")["effect_size"].abs().max() < 2, name


def test_the_coupling_after_the_tone_is_found_at_its_time(demo):
    """It lasts from 200 to 700 ms, and a window reaches 150 ms to each side."""
    times = read_result(demo / "questions/tone/tests.tsv").query("p_network <= 0.05")["time_ms"]
    assert {400, 500} <= set(times) <= set(range(100, 900, 100))


def test_the_spectra_of_patients_and_controls_are_their_own_means(demo):
    plotted = read_result(demo / "connectivity/figures/frequency_by_group.tsv")
    plotted = plotted.query("measure == 'dwpli' and condition == 'eyes_open' and frequency_hz == 6")
    rows = MetricsFile(demo / "connectivity/metrics.parquet").rows(
        band_edges=True, measure=["dwpli_by_frequency"], condition=["eyes_open"]
    )
    rows = rows[rows["f_low"] == 6]
    means = rows["value"].groupby([is_patient(subject) for subject in rows["subject"]]).mean()
    assert plotted[["group", "n"]].to_numpy().tolist() == [["patient", 20], ["control", 20]]
    assert plotted["mean"].tolist() == pytest.approx([means[True], means[False]], rel=1e-4)


def test_the_link_between_two_dipoles_is_found_in_the_regions_under_them(demo):
    tests = read_result(demo / "questions/regions/tests.tsv").query("level == 'pair' and p_fwe <= 0.05")
    lead = tests.nlargest(1, "effect").iloc[0]
    assert LINKED_UNDER == ("C3", "P4")
    assert lead["site_a"] in ("precentral-lh", "postcentral-lh", "paracentral-lh")
    assert MetricsFile(demo / "cortex/metrics.parquet").nodes.groups[lead["site_b"]] == "parietal-rh"


def test_the_declarations_are_those_of_the_files(demo):
    """No measure is declared in vain, and each is of the level, symmetry and bands that its values have."""
    for name in methods():
        file = MetricsFile(demo / name / "metrics.parquet")
        rows = file.rows(subject=file.distinct("subject")[:1])
        written = set(file.distinct("measure"))
        if (demo / name / "surrogates.parquet").is_file():
            written |= set(MetricsFile(demo / name / "surrogates.parquet").distinct("measure"))
        assert {measure.role for measure in file.measures.values() if measure.name not in written} <= {"position"}
        for measure, values in rows.groupby("measure", observed=True):
            declared, pairs = file.measures[measure], set(zip(values["site_a"], values["site_b"], strict=True))
            of = "pair" if values["site_b"].notna().any() else "node" if values["site_a"].notna().any() else "whole"
            has_both_orders = any(isinstance(b, str) and a != b and (b, a) in pairs for a, b in pairs)
            assert (declared.of, declared.symmetry == "directed") == (of, has_both_orders), measure
            if declared.can_be_asked:
                has_bands = (values["band"].notna().any(), values["band_b"].notna().any())
                assert has_bands == (declared.bands != "none", declared.bands in ("two", "three")), measure


def test_volume_conduction_is_named_as_the_cause_of_the_fall_with_distance(demo):
    assert claims(demo).loc[FROM_VOLUME_CONDUCTION, "reason"].str.contains("volume conduction can explain").all()


def test_the_age_effect_is_found_in_its_pairs_alone(demo, blank):
    """At the level of 5%, one simulated cohort in twenty has another pair too."""
    significant, by_chance = (
        read_result(run / "kaiser/tables/age_by_pair.tsv").query("p_familywise < 0.01") for run in (demo, blank)
    )
    planted = {"P7", "P8", "O1", "O2"}
    assert len(significant.query("band == 'alpha' and r > 0")) == 2 * 6
    assert set(significant["site_a"]) | set(significant["site_b"]) == planted
    assert by_chance.empty


def test_unmixed_channels_are_at_chance_in_all_twelve_bands(blank):
    means = read_result(blank / "faustino/tables/band_means.tsv").query("bands == 'fine'")
    assert means["band"].nunique() == 12
    assert means["rho"].to_numpy() == pytest.approx(0.282, abs=0.01)


def test_the_page_and_every_figure_say_simulated(demo):
    assert "This cohort is simulated" in (demo / "report.html").read_text().partition("<h1>")[0]
    figures = list(demo.glob("*/figures/**/*.svg"))
    assert figures
    assert all("simulated data" in figure.read_text() for figure in figures)


def test_the_demos_numbers_are_the_committed_ones(demo):
    assert not list(reference.table_differences(reference.DEMO_CLAIMS, demo / "claims.tsv"))


def test_all_fifty_numbered_tables_and_figures_are_filled(demo):
    numbered = [file for file in demo.glob("*/*/*.tsv") if re.fullmatch(r"(table|figure)\d+", file.stem)]
    assert [sum(file.parent.name == kind for file in numbered) for kind in ("tables", "figures")] == [17, 33]
    assert not [file for file in numbered if file.read_text().startswith("reason\n")]


@pytest.mark.parametrize("page", ["report.html", "qc.html"])
def test_the_page_opens_in_a_browser_whole_and_alone(demo, page):
    assert inspected(demo / page) == []


def test_the_scorecard_filters_by_paper_and_verdict_and_opens_a_reason_by_keyboard(demo):
    table = claims(demo)
    place = table["standing"].fillna("").map(STANDINGS.index)
    table = table.iloc[np.lexsort([place, table["paper"].factorize()[0]])]
    with opened(demo / "report.html") as page:
        leading = page.locator(".firm a").evaluate_all("links => links.map(link => link.hash.slice(7))")
        assert leading == list(table.query("standing == 'not_rerun'").index)

        def shown():
            return page.locator(".claim:visible").evaluate_all("rows => rows.map(row => row.id.slice(6))")

        assert shown() == list(table.index)
        page.get_by_label("Kaiser 2008", exact=True).check()
        assert shown() == list(table.query("paper == 'kaiser'").index)
        page.locator("[name=verdict]:checked").press("ArrowRight")
        replicated = list(table.query("paper == 'kaiser' and verdict == 'replicated'").index)
        assert shown() == replicated
        assert f"{len(replicated)} of the {len(table)} claims are shown" in page.inner_text("#scorecard .filtered")
        reason = page.locator(f"#claim-{replicated[0]} > p").first
        assert not reason.is_visible()
        page.locator(f"#claim-{replicated[0]} > summary").press("Enter")
        assert reason.inner_text() == table.loc[replicated[0], "reason"]
        page.get_by_label("untestable").check()
        assert (shown(), page.get_by_text("No claim of that paper").is_visible()) == ([], True)

        page.select_option("[name=analysis]", "Connectivity")
        page.select_option("[name=measure]", "Coherence")
        page.select_option("[name=analysis]", "Kaiser 2008")
        assert page.input_value("[name=measure]") == "Coherence, referential"

        # Fingelkurts's measures have no pairs.
        page.wait_for_selector("#explorer[aria-busy=false]")
        analyses = page.locator("[name=analysis] option").all_inner_texts()
        assert [name.split()[0] for name in analyses] == [
            "Connectivity",
            "cortex",
            "course",
            "Faustino",
            "Bezerianos",
            "Kaiser",
            "Thatcher",
        ]
        for name in analyses:
            page.select_option("[name=analysis]", name)
            page.wait_for_selector("#explorer[aria-busy=false]")
            assert "n = " in page.inner_text("#explorer-numbers")
    assert (demo / "report.html").stat().st_size < 20e6


def test_in_firefox_a_filtered_scorecard_prints_as_such_and_another_analysis_keeps_the_measure(demo):
    with in_firefox(demo / "report.html") as page:
        page.wait_for("#explorer[aria-busy=false]")
        page.choose(analysis="Connectivity", measure="Coherence")
        page.choose(analysis="Kaiser 2008")
        assert page.element("[name=measure]").get_property("value") == "Coherence, referential"
        page.point("[name=paper][value=kaiser]", 0.5, 0.5, click=True)
        page.as_in_print()
        table = claims(demo)
        assert f"{sum(table['paper'] == 'kaiser')} of the {len(table)} claims" in page.element(".filtered").text
    with in_firefox(demo / "qc.html") as page:
        assert page.element("#recording-1 svg").is_displayed()


def test_the_browser_check_sees_each_kind_of_fault(tmp_path):
    faulty = (
        '<a href="#nowhere">a</a><img src="gone.png"><div style="width: 999px">a</div><script>fault()</script></body>'
    )
    (tmp_path / "faulty.html").write_text(f"<head></head><body>{faulty}")
    complaints = " ".join(inspected(tmp_path / "faulty.html"))
    assert all(text in complaints for text in ("#nowhere", "broken image", "gone.png", "wider", "fault is not defined"))


def test_snakemakes_own_report_has_the_captions_and_categories(demo, wheel):
    run(wheel, "run", "--report", "snakemake.html", folder=demo.parents[1])
    page = (demo.parents[1] / "snakemake.html").read_text()
    scripts = [base64.b64decode(data) for data in re.findall(r"data:[a-z/]*javascript[^,]*base64,([\w+/=]+)", page)]
    text = page + b"".join(scripts).decode(errors="replace")
    assert "Thatcher et al. 2008" in text
    assert "Multiple R with iq after screening" in text


def test_the_physionet_preset_is_found_by_name(wheel, tmp_path):
    assert "thatcher_stats" in run(wheel, "run", "physionet", "--dry-run", folder=tmp_path)
