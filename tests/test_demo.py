"""The whole workflow on the simulated cohort: it finds what is planted, and only that."""

import pytest

from making import read_result, snakemake

pytestmark = pytest.mark.workflow

LEADS = [f"pair_leads_{method}" for method in ("coherence", "partial_coherence", "psi_wavelet", "psi_emd")]
PLANTED = [
    "higher_eyes_closed",
    "lock_falls_with_score",
    "lock_predicts_score",
    "t5_alpha_comodulation_rises",
    *LEADS,
    "beyond_volume_conduction_eyes_open",
]
FROM_VOLUME_CONDUCTION = ["distance_eyes_closed", "distance_eyes_open"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    snakemake(folder=(folder := tmp_path_factory.mktemp("demo")))
    return folder / "results/demo"


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    snakemake("results/demo/claims.tsv", "--config", 'simulate={"effects": false, "mixing": false}', folder=folder)
    return folder / "results/demo"


def claims(results):
    return read_result(results / "claims.tsv").set_index("claim")


@pytest.mark.parametrize("claim", PLANTED + FROM_VOLUME_CONDUCTION)
def test_an_effect_is_found_where_it_is_planted_and_not_otherwise(demo, blank, claim):
    assert claims(demo).loc[claim, "verdict"] == "replicated"
    assert claims(blank).loc[claim, "verdict"] in ("inconclusive", "contradicted")


def test_volume_conduction_is_named_as_the_cause_of_the_fall_with_distance(demo):
    assert claims(demo).loc[FROM_VOLUME_CONDUCTION, "reason"].str.contains("volume conduction can explain").all()


def test_the_age_effect_is_found_in_its_pairs_alone(demo, blank):
    found, by_chance = (
        read_result(run / "kaiser/tables/age_by_pair.tsv").query("p_familywise < 0.05") for run in (demo, blank)
    )
    planted = {"P7", "P8", "O1", "O2"}
    assert len(found.query("band == 'alpha' and r > 0")) == 2 * 6
    assert set(found["site_a"]) | set(found["site_b"]) == planted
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
