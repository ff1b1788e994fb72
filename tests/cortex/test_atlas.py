import numpy as np
import pytest
from nibabel.freesurfer import write_annot

from eegsync.cortex import anatomy, extra
from eegsync.cortex.atlas import Atlas, read_atlas
from eegsync.errors import InputError
from eegsync.study.resolve import resolve_study
from support.making import ROOT, write_study

SCHAEFER = {side: str(ROOT.parent / f"shared/data/atlases/fsa5_{side}_schaefer_100.annot") for side in ("lh", "rh")}


def halves(folder, n_vertices=anatomy.N_VERTICES):
    """An atlas of each hemisphere's front and back."""
    files = {}
    for side in anatomy.HEMISPHERES:
        keys = np.where(anatomy.surface("white", side)[0][:, 1] > -20, 1, 2)
        keys[anatomy.desikan_labels(side) == "unknown"] = 0
        files[side] = str(folder / f"{side}.annot")
        colours = np.array([[1, 1, 1, 0], [2, 2, 2, 0], [3, 3, 3, 0]])
        write_annot(files[side], np.resize(keys, n_vertices), colours, ["Medial_Wall", "front", "back"])
    return files


def study(folder, cortex=None, **keys):
    rows = [(f"s{number}", name, f"{name}{number}.edf") for number in range(8) for name in "ab"]
    for *_, file in rows:
        (folder / file).write_text(file)
    write_study(folder, rows)
    analyses = {"cortex": {"space": "sources"} | (cortex or {})}
    return resolve_study({"study": "lab", "recordings": "recordings.tsv", "analyses": analyses, **keys}, (), folder)


def test_desikans_regions_lie_where_their_names_say():
    regions = read_atlas("desikan").regions
    x, y, _ = regions.positions.T
    assert len(regions.names) == 68
    assert (x < 0).tolist() == [name.endswith("-lh") for name in regions.names]
    assert (regions.from_above(regions.names)[:, 0] < 0).tolist() == (x < 0).tolist()
    assert regions.names[y.argmax()].startswith("frontalpole")
    assert regions.groups[regions.names[y.argmin()]].startswith("occipital")
    assert regions.partners == {name: name.replace("-lh", "-rh") for name in regions.names[:34]}
    assert regions.mirror_images(20) == regions.partners


@pytest.mark.parametrize("n_vertices", [10_242, 163_842])
def test_an_own_atlas_on_any_grid_has_its_regions_without_the_medial_wall(tmp_path, n_vertices):
    regions = read_atlas(halves(tmp_path, n_vertices)).regions
    assert regions.partners == {"front-lh": "front-rh", "back-lh": "back-rh"}
    assert regions.lobes["front-lh"] == "frontal"


def test_schaefers_partners_are_found_by_their_places():
    try:
        regions = read_atlas(SCHAEFER).regions
    except InputError:
        pytest.skip("Schaefer's atlas is not at hand")
    assert len(regions.names) == 100
    same_network = [left.split("_")[2] == right.split("_")[2] for left, right in regions.partners.items()]
    assert len(same_network) > 40
    assert np.mean(same_network) > 0.7


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda left, right: left.unlink(), "lh.annot.* does not exist"),
        (lambda left, right: left.write_text("name\tlobe\n"), "lh.annot.* is no .annot file"),
        (lambda left, right: left.write_bytes(left.read_bytes()[:5000]), "lh.annot.* cut short"),
        (lambda left, right: left.write_bytes(right.read_bytes()), "lh.annot.* not of the left hemisphere"),
    ],
)
def test_a_faulty_atlas_is_named(tmp_path, spoil, cause):
    halves(tmp_path)
    spoil(tmp_path / "lh.annot", tmp_path / "rh.annot")
    with pytest.raises(InputError, match=f"analyses.cortex.atlas: .*{cause}"):
        study(tmp_path, {"atlas": {"lh": "lh.annot", "rh": "rh.annot"}})


def test_what_leakage_makes_is_no_default_and_naming_it_is_warned_of(tmp_path):
    analysis = study(tmp_path).analyses["cortex"]
    assert not {"coherence", "plv", "ppc", "aec", "relative_power", "alpha_peak"} & analysis.measures.keys()
    assert analysis.main_measures == ["imaginary_coherency", "dwpli", "aec_orthogonal"]
    assert any("plv mostly shows" in text for text in study(tmp_path, {"measures": ["plv"]}).warnings)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"measures": ["rho"]}, "rho .* no meaning in sources"),
        ({"measures": ["aperiodic_offset"]}, "no meaning in sources"),
        ({"space": "scalp", "inverse": "eloreta"}, "inverse: it has no effect"),
        ({"sites": ["O1", "O2"]}, "16 or more"),
        ({"regions": {"mine": ["cunues-lh"]}}, 'Did you mean "cuneus-lh"'),
    ],
)
def test_keys_that_cannot_work_in_sources_are_refused(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        study(tmp_path, keys)


def test_without_the_extra_a_study_says_what_to_install_and_the_demo_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(extra, "PACKAGES", ("no_such_package",))
    with pytest.raises(InputError, match=r"eegsync\[sources\].*pip install"):
        study(tmp_path)
    demo = resolve_study({})
    assert "cortex" not in demo.analyses
    assert any("pip install" in text for text in demo.warnings)


def test_at_asks_each_space_for_its_own_nodes(tmp_path):
    at = {"back": {"between": [["occipital-lh"], ["cuneus"]]}, "channels": {"pairs": [["F3", "P3"]]}}
    questions = {"q": {"compare": "condition", "levels": ["a", "b"], "measures": ["dwpli"], "at": at}}
    asked = study(tmp_path, connectivity={}, questions=questions).questions["q"]["analyses"]
    assert [planned["name"] for planned in asked["connectivity"]["planned"]] == ["channels"]
    (back,) = asked["cortex"]["planned"]
    assert len(back["pairs"]) == 4 * 2 - 1
    questions["q"]["at"] = {"slip": {"sites": ["ocipital"]}}
    with pytest.raises(InputError, match='Did you mean "occipital"'):
        study(tmp_path, connectivity={}, questions=questions)


def test_the_standard_reruns_have_the_other_inverse(tmp_path):
    resolved = study(tmp_path, {"inverse": "eloreta"}, robustness="standard")
    assert resolved.choices[resolved.other_inverse("cortex")]["value"] == "lcmv"


def test_two_regions_differ_by_their_gain_so_that_is_not_tested_against_zero(tmp_path):
    at = {"sides": {"sites": ["left"], "minus": ["right"]}}
    with pytest.raises(InputError, match="each region its own gain"):
        study(tmp_path, questions={"q": {"against": "zero", "condition": "a", "measures": ["log_power"], "at": at}})


def test_regions_that_no_name_pairs_are_paired_by_their_places():
    labels = [label.replace("cuneus-rh", "wedge-rh") for label in read_atlas("desikan").labels]
    partners = Atlas(labels).regions.partners
    assert (len(partners), partners["cuneus-lh"], partners["precuneus-lh"]) == (34, "wedge-rh", "prewedge-rh")
