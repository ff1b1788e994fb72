"""The manual, the package's metadata and the code say the same."""

import importlib
import re
import runpy
import tomllib

import matplotlib as mpl
import mne
import numpy as np
import pytest
import yaml
from matplotlib.figure import Figure
from packaging.requirements import Requirement
from packaging.version import Version

import eegsync
import keys_page
from eegsync.command.cli import _parser
from eegsync.command.options import read_request
from eegsync.declarations.analysis import paper_names
from eegsync.errors import InputError
from eegsync.files.layout import LIBRARY, SCRIPTS
from eegsync.papers.kaiser.cells import CELLS
from eegsync.study.schema import as_meant, problems_in, study_schema
from support.making import ROOT, TEN, noise, run, write_edf, write_fif, write_study
from support.manual import PAGES, blocks, commands


def test_every_key_is_documented_and_used():
    assert (ROOT / "config/README.md").read_text() == keys_page.page(), "run: make keys-page"
    code = "".join(file.read_text() for folder in (LIBRARY, SCRIPTS) for file in folder.rglob("*.py"))
    code += (ROOT / "workflow/rules/common.smk").read_text()
    sections = [
        study_schema(),
        study_schema()["properties"]["questions"]["additionalProperties"],
        study_schema()["properties"]["connectivity"],
        *study_schema()["properties"]["papers"]["properties"].values(),
    ]
    code += (LIBRARY / "report/templates/report.html").read_text().replace("study.description", '"description"')
    names = {key.rpartition(".")[2] for section in sections for key, _ in keys_page.keys_in(section)}
    assert not [name for name in names if f'"{name}"' not in code]


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), f"{page}: {target}"
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE) if anchor else []
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_every_command_of_the_manual_exists():
    assert sum(words[:1] == ["eegsync"] for words in commands()) >= 6
    for program, *words in commands():
        if program == "make":
            assert all(f"\n{word}:" in (ROOT / "Makefile").read_text() for word in words if "=" not in word)
        else:
            assert program == "eegsync"
            read_request(_parser().parse_known_args(words)[1], "demo")


def test_every_study_file_of_the_manual_fits_the_schema():
    from jsonschema import Draft202012Validator

    schema = {key: value for key, value in study_schema().items() if key != "required"}
    # An indented block is one to add under `questions`.
    examples = [f"questions:\n{block}" if block.startswith(" ") else block for block in blocks("yaml")]
    assert examples
    for block in examples:
        assert not list(problems_in(as_meant(yaml.safe_load(block), schema), Draft202012Validator(schema))), block


def test_the_api_page_lists_the_public_names_and_the_method_page_the_cells():
    public = {
        f"{package}.{name}"
        for package in eegsync.__all__
        for name in importlib.import_module(f"eegsync.{package}").__all__
    }
    assert set(re.findall(r"^\| `(\w+\.\w+)", (ROOT / "docs/api.md").read_text(), re.MULTILINE)) == public
    assert set(re.findall(r"^\| `(\w+)`", (ROOT / "docs/methods/kaiser.md").read_text(), re.MULTILINE)) == CELLS.keys()


@pytest.mark.parametrize("index", range(1 + len(paper_names())))
def test_the_notebook_example_of_each_paper_gives_a_labelled_table_and_a_plot(tmp_path, monkeypatch, index):
    mpl.use("Agg")
    monkeypatch.chdir(tmp_path)
    cues = [(onset, 0, "T2") for onset in range(2, 58, 3)]
    write_edf(
        tmp_path / "recording.edf",
        noise(12, 60) + noise(1, 60, seed=1),
        [f"EEG {s}" for s in [*TEN, "O1", "O2"]],
        annotations=cues,
    )
    start, *examples = blocks("python", [ROOT / "docs/api.md"])
    exec(start + examples[index], names := {})
    assert names["table"].notna().all(axis=None)
    assert names["ax"].has_data()
    names["plt"].close("all")


def test_a_wrong_shape_unit_band_or_site_gets_a_clear_error(tmp_path):
    signals = noise()
    degrees = np.angle(eegsync.phase.gaussian_analytic(signals, 128, 8, 12), deg=True)
    raw = mne.io.read_raw(write_fif(tmp_path / "a_raw.fif", signals))
    for call, message in [
        (lambda: eegsync.measures.order_parameter(degrees), "looks like degrees"),
        (lambda: eegsync.measures.phase_reset(degrees, 128), "looks like degrees"),
        (lambda: eegsync.measures.fit_mvar(signals), r"shape \(trials, sites, samples\)"),
        (lambda: eegsync.measures.coherence(signals[None]), "must be complex"),
        (lambda: eegsync.phase.demodulate(signals, 128, 8, 4), "from low to high"),
        (lambda: eegsync.phase.morlet(signals[None], 128, 70), "half the sampling rate"),
        (lambda: eegsync.phase.morlet(signals[None], 128, [10, 20]), "one frequency"),
        (lambda: eegsync.measures.fit_mvar(signals[None]).coherence([70], 128), "half the sampling rate"),
        (lambda: eegsync.measures.synchrocomplexes(np.arange(12).reshape(3, 4)), "true or false"),
        (lambda: eegsync.measures.independent_orders([80, 90]), "from 0 to 1"),
        (lambda: eegsync.measures.periodicity.Spectra.of(signals, 128, [True]), "one value a sample"),
        (lambda: eegsync.plots.head_map(Figure().subplots(), ["Cz", "Fzz"], [1, 2]), '"Fzz" is no electrode'),
        (lambda: eegsync.phase.gaussian_analytic(raw, 128, 8, 12), "signals_of"),
        (lambda: eegsync.recordings.signals_of(raw, ["Fp1"]), "Fp1 is missing"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_pairs_are_named_in_the_order_of_the_rows_whatever_that_is():
    sites, phases = ["O1", "FP1", "T3"], np.random.default_rng(0).uniform(-3, 3, (2, 100))[[0, 1, 0]]
    pairs, rho = eegsync.recordings.pairs_of(sites), eegsync.measures.pair_order_parameter(phases)
    assert pairs[rho.argmax()] == ("O1", "T3")
    assert len(eegsync.plots.connections(Figure().subplots(), pairs, rho).get_segments()) == 3


def locked(name, **platform):
    pins = map(Requirement, (ROOT / "envs" / name).read_text().splitlines())
    here = {"python_full_version": "3.11.0", "sys_platform": "linux", "platform_machine": "x86_64"} | platform
    return {pin.name: next(iter(pin.specifier)).version for pin in pins if not pin.marker or pin.marker.evaluate(here)}


def test_the_bounds_the_locks_and_the_conda_file_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needed = list(map(Requirement, project["dependencies"] + extras["ica"] + extras["sources"]))
    newest, lowest = locked("requirements.lock"), locked("lowest.lock")
    on_intel_macs = locked("requirements.lock", sys_platform="darwin")
    for wanted in needed:
        assert on_intel_macs[wanted.name] in wanted.specifier, wanted
        if not wanted.marker:
            (bound,) = (Version(specifier.version) for specifier in wanted.specifier if specifier.operator == ">=")
            assert (newest[wanted.name] in wanted.specifier, Version(lowest[wanted.name])) == (True, bound), wanted
    conda = set(yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"])
    assert conda == {f"{wanted.name}=={newest[wanted.name]}" for wanted in needed}
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == eegsync.__version__


@pytest.mark.parametrize(
    ("python", "intel_mac", "has_compiler", "named"),
    [
        ((3, 10), False, True, "3.11 or later"),
        ((3, 13), True, False, None),
        ((3, 14), False, True, None),
        ((3, 14), False, False, "immutables"),
        ((3, 14), True, True, "Intel Mac"),
    ],
)
def test_a_platform_without_wheels_is_named_before_pip_starts(python, intel_mac, has_compiler, named):
    obstacle = runpy.run_path(ROOT / "envs/can_install.py")["obstacle"]
    message = obstacle(python, intel_mac=intel_mac, has_compiler=has_compiler)
    assert named in message if named else not message


@pytest.mark.workflow
@pytest.mark.full
def test_another_workflow_can_use_this_one_as_a_module(tmp_path):
    write_edf(tmp_path / "a.edf", noise())
    write_study(tmp_path, [("a", "rest", "a.edf")])
    (snakefile,) = blocks("snakemake")
    (tmp_path / "Snakefile").write_text(snakefile.replace("path/to/eegsync", str(ROOT)))
    run("snakemake", "--cores", 1, folder=tmp_path)
    assert (tmp_path / "results/mylab/faustino/metrics.parquet").stat().st_size
    with_prefix = snakefile.replace("    config:", '    prefix:\n        "eeg"\n    config:').replace(
        '"results/', '"eeg/results/'
    )
    (tmp_path / "Snakefile").write_text(with_prefix.replace("path/to/eegsync", str(ROOT)))
    run("snakemake", "--dry-run", folder=tmp_path)
