import ast
import importlib
import re
import subprocess
import sys
from typing import get_type_hints

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from eegsync.declarations.analysis import paper_names
from eegsync.declarations.settings import Artifacts, Bids, PaperSettings, Simulation, StudyKeys
from eegsync.errors import InputError
from eegsync.files.layout import LIBRARY, SCRIPTS
from eegsync.jobs.code_stamps import imported_by, needed_by
from eegsync.study.batches import in_batches
from eegsync.study.resolve import resolve_study
from eegsync.study.schema import study_schema
from support.making import ROOT, write_study

ROWS = [("007", "eyes_open", "S07.edf"), ("007", "eyes_closed", "b.edf")]


def resolved(folder, rows=ROWS, **keys):
    for name in ("S07.edf", "b.edf", "day2/S07.edf"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    file = write_study(folder, rows, **keys)
    return resolve_study(yaml.safe_load(file.read_text()), [file])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"refrence": "average"}, 'unknown key "refrence". Did you mean "reference"?'),
        ({"reference": "averge"}, 'Did you mean "average"?'),
        ({"reference": ["A1", "A22"]}, '"A22" is no scalp or ear electrode'),
        ({"papers": {"faustion": {}}}, 'Did you mean "faustino"?'),
        ({"papers": {"faustino": {"site": ["Cz"]}}}, 'papers.faustino: unknown key "site". Did you mean "sites"?'),
        ({"papers": {"faustino": {"sites": ["Cz", "Fzz"]}}}, '"Fzz" is no electrode'),
        ({"papers": {"faustino": {"sites": ["T3", "T7"]}}}, "T3 and T7 are the same electrode"),
        ({"papers": {"faustino": {"conditions": ["eyes_opn"]}}}, 'Did you mean "eyes_open"?'),
        ({"papers": {"faustino": {"bands": {"alpha": [12, 8]}}}}, "lower edge first"),
        ({"papers": {"faustino": {"bands": {"alpha": [8, 13]}}}}, "other edges"),
        ({"papers": {"faustino": {"conditions": ["eyes_open"], "roles": {"eyes_open": "EO"}}}}, "not among"),
        ({"artifacts": {"detect": "maybe"}}, "true or false"),
        ({"study": "../elsewhere"}, "is not a name"),
        ({"recordings": "recordngs.tsv"}, 'Did you mean "recordings.tsv"?'),
        ({"simulate": {}}, "exactly one"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(tmp_path, keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        resolved(tmp_path, **keys)


def test_every_problem_of_the_table_is_listed_at_once(tmp_path):
    rows = [
        *ROWS,
        ("8", "eyes_open", "s07.EDF"),
        ("", "eyes_open", "x"),
        ("9", "c", "https://example.org/a.edf"),
        ROWS[1],
    ]
    with pytest.raises(InputError) as caught:
        resolved(tmp_path, rows)
    assert [problem.partition(": ")[0] for problem in caught.value.problems] == [
        f"recordings.tsv, row {n}" for n in (4, 5, 6, 7)
    ]
    assert caught.value.problems[0].endswith('"s07.EDF" does not exist. Did you mean "S07.edf"?')


def test_order_and_spelling_mean_nothing(tmp_path):
    one = resolved(tmp_path, papers={"faustino": {"conditions": ["eyes_open", "eyes_closed"], "sites": ["t3", "CZ"]}})
    other = resolved(tmp_path, papers={"faustino": {"sites": ["Cz", "T7"]}})
    assert one.config == other.config
    assert one.sources[0].identity == ("007", "eyes_open", "S07")


def test_a_labs_study_does_not_inherit_from_the_demo(tmp_path):
    study = resolved(tmp_path, papers={"faustino": None})
    assert (list(study.papers), study.simulated, resolve_study({}).results) == (["faustino"], False, "results/demo")


def test_recordings_with_one_file_name_are_told_apart(tmp_path):
    study = resolved(tmp_path, [*ROWS, ("007", "eyes_open", "day2\\S07.edf")])
    assert len({source.identity for source in study.sources}) == 3


@settings(max_examples=30, derandomize=True)
@given(st.integers(1, 700), st.sampled_from(["auto", 1, 7]))
def test_appending_a_subject_changes_one_batch(n, size):
    before, after = (in_batches(map(str, range(count)), size) for count in (n, n + 1))
    assert [subject for batch in after.values() for subject in batch] == list(map(str, range(n + 1)))
    assert sum(before.get(name) != batch for name, batch in after.items()) == 1


def test_the_typed_settings_have_the_keys_of_the_schema():
    keys = study_schema()["properties"]
    assert get_type_hints(StudyKeys).keys() == keys.keys()
    for kind, key in ((Artifacts, "artifacts"), (Simulation, "simulate"), (Bids, "bids")):
        assert get_type_hints(kind).keys() == keys[key]["properties"].keys()
    for paper in paper_names():
        typed = get_type_hints(importlib.import_module(f"eegsync.papers.{paper}.settings").Settings).keys()
        listed = keys["papers"]["properties"][paper]["properties"].keys()
        assert listed <= typed
        assert typed - listed <= {*get_type_hints(PaperSettings), "published"}


def test_the_import_scan_agrees_with_pythons_parser():
    for file in [*LIBRARY.rglob("*.py"), *SCRIPTS.rglob("*.py")]:
        modules = set()
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file}: a relative import would be missed"
                modules |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
        files = {LIBRARY.parent / f"{name.replace('.', '/')}.py" for name in modules if name.startswith("eegsync.")}
        of_whole_packages = {path for path in imported_by(file) if "periodicity" in path.parts}
        assert imported_by(file) == {path for path in files if path.is_file()} | of_whole_packages, file


def test_a_scripts_stamp_has_the_modules_of_a_package_that_it_imports_lazily():
    assert set((LIBRARY / "measures/periodicity").glob("*.py")) <= needed_by(SCRIPTS / "kaiser/metric.py")
    assert not any("periodicity" in path.parts for path in needed_by(SCRIPTS / "faustino/metric.py"))


def test_what_the_snakefile_imports_is_light():
    program = "import sys, eegsync.study.resolve; print({'numpy', 'pandas', 'scipy', 'mne'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT / "workflow", text=True) == "set()\n"
