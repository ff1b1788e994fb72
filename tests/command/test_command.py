import hashlib
import subprocess
import sys
from pathlib import Path

import pytest

from eegsync.cli import main
from eegsync.command.cli import _parser
from eegsync.command.options import read_request, snakemake_words
from support.making import ROOT, defaults, noise, read_result, run, write_brainvision, write_edf, write_study
from support.manual import commands

NINETEEN = defaults("kaiser")["sites"]


def test_help_and_version_load_nothing_heavy():
    program = "import sys, eegsync.cli; print({'numpy', 'snakemake', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT / "workflow", text=True) == "set()\n"
    assert run("eegsync", "--version", folder=ROOT).startswith("eegsync 1.")


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """Mixed formats, rates and caps; one file is empty, and one has a flat channel."""
    (folder := tmp_path / "my recordings").mkdir()
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for seed, (subject, sfreq) in enumerate([("007", 128), ("010", 250), ("011", 200)]):
        signals = noise(20, sfreq=sfreq, seed=seed) + noise(1, sfreq=sfreq, seed=9)
        write_edf(folder / f"{subject}_EC.edf", signals[:19], [f"EEG {site}-LE" for site in NINETEEN], sfreq)
        signals[4] *= subject != "010"
        write_brainvision(folder / f"{subject}_EO.vhdr", signals[:, ::-1], [*NINETEEN, "Iz"], sfreq)
    (folder / "012_EC.edf").touch()
    (folder / "people.csv").write_text("Subject;Age\n007;9,5\n010;12,25\n011;31\n")
    return folder


def test_init_says_what_it_guessed_and_overwrites_nothing(lab, capsys):
    assert main(["init", str(lab)]) == 0
    said, study = capsys.readouterr().out, Path("study.yaml").read_text()
    assert "4 subjects" in said
    assert "eyes_closed (4), eyes_open (3)" in said
    assert "bezerianos is left out" in said
    assert "sites: [F3, Fz, F4, C3, Cz, C4, P3, Pz, P4]  # the paper also has Oz" in study
    assert "age: age" in study
    Path("study.yaml").write_text("mine")
    assert (main(["init", str(lab)]), Path("study.yaml").read_text()) == (2, "mine")


def test_check_lists_every_problem_at_once_and_what_the_papers_will_do(lab, capsys):
    rows = [
        ("007", "eyes_closed", "007_EC.edf"),
        ("010", "eyes_closed", "010_ec.edf"),
        ("012", "eyes_closed", "012_EC.edf"),
    ]
    write_edf(lab / "other.edf", noise(19), [f"{site}-AVG" for site in NINETEEN])
    papers = {"faustino": {"conditions": ["eyes_closed"], "surrogate": 3}, "thatcher": {"score": "iq"}}
    study = write_study(lab, [*rows, ("013", "eyes_closed", "other.edf")], participants="people.csv", papers=papers)
    assert main(["check", str(study)]) == 2
    said = capsys.readouterr().out
    for text in (
        'Did you mean "surrogates"',
        'row 3: "010_ec.edf" does not exist',
        "row 4 (012_EC.edf): the file is empty",
    ):
        assert text in said
    for text in (
        'no column "iq"',
        "4 problems",
        "no recording has Oz",
        "different references (LE, average)",
        "ends at 64 Hz",
    ):
        assert text in said
    assert not list(Path().iterdir())


def test_check_warns_of_a_copy_and_says_that_a_run_would_go_on(lab, capsys):
    content = (lab / "007_EC.edf").read_bytes()
    (lab / "007_EC - Copy.edf").write_bytes(content[:8] + b"renamed" + content[15:])
    rows = [(file.name[:3], "eyes_closed", file.name) for file in lab.glob("*.edf")]
    assert main(["check", str(write_study(lab, rows, papers={"kaiser": {}}))]) == 2
    said = capsys.readouterr().out
    (warning,) = (line for line in said.splitlines() if "the same samples" in line)
    assert warning.startswith("Warning: my recordings/007_EC - Copy.edf, my recordings/007_EC.edf hold")
    assert said.endswith("and go on.\n")


def test_check_counts_no_faulty_file_among_those_it_will_measure(lab, capsys):
    write_edf(lab / "013_EC.edf", noise(19, seconds=2), NINETEEN)
    rows = [(file.name[:3], "eyes_closed", file.name) for file in lab.glob("*.edf")]
    main(["check", str(write_study(lab, [*rows, ("014", "eyes_closed", "absent.edf")], papers={"kaiser": {}}))])
    assert "will measure 3 recordings of 3 subjects in eyes_closed\n  won't measure the " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("ages", "sexes", "warning"),
    [
        ("9 12 3l", "m f f", 'the column "age" cannot be read'),
        ("9y 12y 31y", "m f f", '"age" holds no numbers, but 9y, 12y, 31y.'),
        ("9 12 31", "m f mael", 'the column "sex" has 3 different values (f, m, mael)'),
        ("9 12 31", "1 2 f", 'the column "sex" has 3 different values (1, 2, f)'),
        ("9 12 31", "? ? ?", 'the column "sex" has no value'),
        ("9 12 n/a", "M female male", ""),
    ],
)
def test_an_age_or_sex_that_cannot_be_read_gets_a_warning(lab, capsys, ages, sexes, warning):
    people = zip(["007", "010", "011"], ages.split(), sexes.split(), strict=True)
    (lab / "people.csv").write_text("\n".join(["subject,age,sex", *map(",".join, people)]))
    rows = [(name, "eyes_closed", f"{name}_EC.edf") for name in ("007", "010", "011")]
    study = write_study(lab, rows, participants="people.csv", papers={}, connectivity={})
    for arguments in (["check", str(study)], ["init", str(lab)]):
        assert main(arguments) == 0
        warning_lines = [
            line for line in capsys.readouterr().out.splitlines() if line.startswith("Warning: the column")
        ]
        assert [warning in line for line in warning_lines] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nothing.yaml"], "does not exist"),
        (["run", "physionett"], 'Did you mean "physionet"'),
        (["run", "demo", "kaizer"], 'Did you mean "kaiser"'),
        (["run", "-k", "demo", "kaizer"], 'Did you mean "kaiser"'),
        (["run", "--no-such-option"], "unrecognized arguments: --no-such-option"),
        (["run", "--config", "seed=x"], "whole number"),
        (["run", "../"], "eegsync init"),
        (["check", "recordings.tsv"], "is a table"),
        (["check", "."], "eegsync init"),
        (["init", "."], "holds no recordings"),
    ],
)
def test_a_mistake_gets_a_message(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "study", "targets", "asks_only"),
    [
        ("-F mine.yaml", "mine.yaml", [], False),
        ("-np mine.yaml kaiser", "mine.yaml", ["kaiser"], True),
        ("--forcerun report physionet", "physionet", [], False),
        ("--profile mine.yaml --report=page.html", "demo", [], True),
        ("mine.yaml --list-params-changes", "mine.yaml", [], True),
        ("old/results/mine.yaml kaiser", "old/results/mine.yaml", ["kaiser"], False),
        ("results/2024/mine.yaml", "results/2024/mine.yaml", [], False),
        ("/data/results/2024/mine.json", "/data/results/2024/mine.json", [], False),
        ("results/demo/provenance.json -k", "demo", ["results/demo/provenance.json"], False),
    ],
)
def test_the_study_is_found_among_snakemakes_options(words, study, targets, asks_only):
    request = read_request(words.split(), "demo")
    assert (request.study, request.targets, request.asks_only) == (study, targets, asks_only)


@pytest.mark.parametrize(("words", "quiet"), [("-q", True), ("--quiet all", True), ("-q rules", False), ("-k", False)])
def test_quiet_hides_the_progress_where_it_would_hide_snakemakes(words, quiet):
    assert read_request(words.split(), "demo").quiet == quiet


def test_a_logger_is_found_in_a_profile_too(tmp_path):
    (tmp_path / "config.yaml").write_text("logger: [eegsync]")
    assert read_request(["--profile", str(tmp_path)], "demo").loggers == ["eegsync"]


def test_jobs_limits_the_cores_as_it_does_for_snakemake():
    for words, expected in (("", ["--cores", "all"]), ("-j 1", []), ("-j 1 -c 3", ["--cores", "3"])):
        arguments, others = _parser().parse_known_args(["run", *words.split()])
        assert snakemake_words(arguments, read_request(others, "demo")) == [*others, *expected]


@pytest.mark.parametrize(("words", "local_cores"), [("", 2), ("--cores all", 2), ("--cores 3", 3)])
def test_a_submitting_host_never_gives_all_its_cores(words, local_cores):
    from snakemake.cli import get_argument_parser

    arguments, others = _parser().parse_known_args(["run", "--slurm", *words.split()])
    options = snakemake_words(arguments, read_request(others, "demo"))
    assert get_argument_parser().parse_args(options).local_cores == local_cores


@pytest.mark.workflow
@pytest.mark.full
def test_three_commands_lead_to_a_report_and_leave_the_recordings_alone(lab):
    def checksums():
        return {file: hashlib.sha256(file.read_bytes()).hexdigest() for file in lab.iterdir()}

    before, work = checksums(), Path.cwd()
    init, check, start = commands([ROOT / "README.md"])[-3:]
    run(*init[:-1], "../my recordings", folder=work)
    assert "1 problem." in run(*check, folder=work, ok=False)
    said = run(*start, folder=work).splitlines()
    for words in commands():
        if "--slurm" in words:
            assert "Nothing to be done" in run(*words, "--dry-run", folder=work)
    assert said[-1] == "Report: results/my_recordings/report.html"
    analyses = "connectivity, faustino, fingelkurts, kaiser, thatcher"
    assert f"Excluded from {analyses}: 012, eyes_closed: 012_EC.edf: the file is empty" in said
    assert len([line for line in said if not line.startswith("[")]) < 15
    results = work / "results/my_recordings"
    assert (
        "flat: Fz"
        in read_result(results / "qc.tsv").query("subject == '010' and condition == 'eyes_open'")["reason"].iloc[0]
    )
    assert (results / "qc.html").read_text().count("<article") == len(read_result(results / "qc.tsv").groupby("file"))
    assert "no cognitive score" in (results / "thatcher/tables/table1.tsv").read_text()
    assert all("reason" not in (results / f"thatcher/figures/figure{n}.tsv").read_text() for n in "12389")
    assert checksums() == before
    assert "Nothing to be done" in run(
        "snakemake", "-n", "-s", ROOT / "Snakefile", "--configfile", "study.yaml", folder=work
    )

    study = (work / "study.yaml").read_text()
    (work / "study.yaml").write_text(study.replace("  fingelkurts:\n", "  fingelkurts:\n    patterns: saved.parquet\n"))
    (work / "saved.parquet").write_bytes((results / "fingelkurts/patterns.parquet").read_bytes())
    plan = run("eegsync", "run", "study.yaml", "-n", folder=work).rpartition("Job stats:")[2]
    assert "fingelkurts_metric" in plan
    assert not any(
        rule in plan for rule in ("fingelkurts_patterns", "fingelkurts_phase", "faustino_", "kaiser_", "thatcher_")
    )
