"""How the workflow's time and memory grow. Run by `make bench-scale`; name parts to run only those."""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd
import yaml

import many_people
from eegsync.command.loading import load
from eegsync.connectivity.settings import MEASURES
from eegsync.errors import Problems
from eegsync.files.layout import ROOT
from eegsync.papers.thatcher.metric import measure
from eegsync.papers.thatcher.phase import band_phases
from eegsync.questions.answer import answer
from eegsync.recordings.bands import Band
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import in_order, pairs_of
from eegsync.store.batches import gather, write_metrics
from eegsync.store.metrics import Metrics
from eegsync.store.signals import read_signals
from eegsync.study.schema import study_schema, with_defaults
from support import browser, heads
from support.making import defaults, noise, scalp, write_edf, write_study

RESTING = {paper: {"conditions": ["eyes_closed"]} for paper in ("faustino", "kaiser", "thatcher", "fingelkurts")}
LARGEST_PAGE_MB, LARGEST_JOB_MB = 20, 4000
GROUP_RULES = (
    *("connectivity_stats", "connectivity_figures", "question", "question_figures", "answers", "claims"),
    *("qc", "qc_page", "arithmetic", "provenance", "explorer", "report", "all"),
)


class Use(NamedTuple):
    cpu_s: float
    mb: float
    requested_mb: int


def uses(folder: Path, printed: str) -> dict[str, Use]:
    """By its log, what each job that Snakemake announced has used, and what its rule asked for."""
    jobs = {}
    for log, requested in re.findall(r"^    log: (.*)\n(?:    .*\n)*?    resources: .*\bmem_mb=(\d+)", printed, re.M):
        (cpu_s, mib), *_ = re.findall(r"done: ([\d.]+) s of CPU .*?(\d+) MB", (folder / log).read_text())
        jobs[log.partition("logs/")[2].removesuffix(".log")] = Use(float(cpu_s), int(mib) * 2**20 / 1e6, int(requested))
    return jobs


def check_requests(folder: Path, printed: str) -> None:
    """Stop if a job took more memory than its rule asked for: a cluster would have killed it."""
    jobs = uses(folder, printed)
    if not jobs:
        sys.exit("Snakemake's output shows no job with a request for memory.")
    if beyond := [
        f"{job} took {use.mb:.0f} MB, and its rule asked for {use.requested_mb}."
        for job, use in jobs.items()
        if use.mb > use.requested_mb
    ]:
        sys.exit("\n".join(beyond))


def snakemake(folder: Path, *arguments: str, cores: int = 2) -> tuple[float, str]:
    """Seconds on the clock, and what it printed."""
    command = [sys.executable, "-m", "snakemake", *arguments, "-s", str(ROOT / "Snakefile"), "-c", str(cores)]
    start = time.perf_counter()
    is_dry = "--dry-run" in arguments
    quiet = ["-q", "rules"] if is_dry else []
    done = subprocess.run([*command, *quiet, "--configfile", "study.yaml"], cwd=folder, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr[-3000:])
    printed = done.stdout + done.stderr
    if not is_dry and "Nothing to be done" not in printed:
        check_requests(folder, printed)
    return seconds, printed


def usage(folder: Path) -> dict[str, list[tuple[float, float]]]:
    """For each paper's batch stages: each job's CPU seconds without its imports, and its megabytes."""
    jobs = defaultdict(list)
    for log in sorted(folder.glob("results/*/logs/*/*/batch*.log")):
        if match := re.search(r"done: ([\d.]+) s of CPU .*?(\d+) MB", log.read_text()):
            jobs[f"{log.parents[1].name} {log.parent.name}"].append((float(match[1]), float(match[2])))
    return jobs


def cohort(folder: Path) -> None:
    """Thatcher's 378 people, 19 sites and 2 minutes, from clean signals to metrics.parquet."""
    target, seconds, cpu = "results/big/thatcher/metrics.parquet", defaultdict(list), {}
    # Two cores are timed before and after one, because a machine's speed drifts.
    for subjects, cores in ((38, 2), (378, 2), (378, 1), (378, 2)):
        simulate = {"subjects": subjects, "seconds": 120, "sfreq": 128, "movers": 0, "conditions": ["eyes_closed"]}
        study = {"study": "big", "simulate": simulate, "papers": {"thatcher": {}}}
        (folder / "study.yaml").write_text(yaml.safe_dump(study))
        snakemake(folder, target, "--until", "preprocess")
        clock = snakemake(folder, target, "--forcerun", "thatcher_phase", cores=cores)[0]
        cpu[cores] = sum(job[0] for stage in ("phase", "metric") for job in usage(folder)[f"thatcher {stage}"])
        seconds[subjects, cores].append(clock)
        print(
            f"{subjects} people, --cores {cores}: {clock:.0f} s, and {cpu[cores]:.0f} s of CPU in its jobs", flush=True
        )
    settings, library = defaults("thatcher"), 0.0
    for recording, signals in read_signals(*sorted(folder.glob("results/big/work/thatcher/preprocess/*.parquet"))):
        start = time.process_time()
        measure(recording, dict(band_phases(recording, signals, settings)), settings)
        library += time.process_time() - start
    few, two, one = (mean(seconds[run]) for run in ((38, 2), (378, 2), (378, 1)))
    print(
        f"378 people: the workflow's CPU time over the library's ({library:.0f} s): {max(cpu.values()) / library:.2f}"
    )
    print(f"378 people: two cores over one: {one / two:.2f}")
    print(f"378 over 38 people: {two / few:.1f} times the time")


def length(folder: Path) -> None:
    """One recording of 64 channels at 1000 Hz, through every batch stage of the four resting papers."""
    labels, cpu = mne.channels.make_standard_montage("biosemi64").ch_names, {}
    targets = [f"results/lab/{paper}/{table}.parquet" for paper in RESTING for table in ("metrics", "surrogates")]
    for minutes in (1, 10, 60):
        (study_folder := folder / str(minutes)).mkdir()
        write_edf(study_folder / "a.edf", (noise(1, 60 * minutes, 1000, seed)[0] for seed in range(64)), labels, 1000)
        write_study(study_folder, [("a", "eyes_closed", "a.edf")], papers=RESTING, reference="average")
        snakemake(study_folder, *targets)
        jobs = {stage: job for stage, (job,) in usage(study_folder).items()}
        cpu[minutes], largest = sum(job[0] for job in jobs.values()), max(jobs, key=lambda stage: jobs[stage][1])
        print(
            f"{minutes} minutes: {cpu[minutes]:.0f} s of CPU; at most {jobs[largest][1]:.0f} MB ({largest})", flush=True
        )
    print(f"10 minutes over 1: {cpu[10] / cpu[1]:.1f} times the CPU time; 60 over 10: {cpu[60] / cpu[10]:.1f}")


def pairs(folder: Path) -> None:
    """Connectivity with every default, for one recording at 500 Hz: a large net, and a cap at ten times the length."""
    for n_sites, minutes in ((64, 5), (64, 50), (256, 10)):
        (study_folder := folder / f"{n_sites}-{minutes}").mkdir()
        cap = mne.channels.make_standard_montage("biosemi64").ch_names
        labels, keys = (cap, {}) if n_sites == 64 else ([f"E{n}" for n in range(1, 257)], {"channel_names": "egi256"})
        write_edf(
            study_folder / "a.edf", (noise(1, 60 * minutes, 500, seed)[0] for seed in range(n_sites)), labels, 500
        )
        write_study(study_folder, [("a", "rest", "a.edf")], papers={}, connectivity={}, reference="average", **keys)
        snakemake(study_folder)
        logs = {
            "/".join(log.with_suffix("").parts[-3:]).removeprefix("logs/").removesuffix("/batch001"): match
            for log in sorted(study_folder.glob("results/*/logs/**/*.log"))
            if (match := re.search(r"done: ([\d.]+) s of CPU .*?(\d+) MB", log.read_text()))
        }
        print(
            f"{n_sites} sites, {minutes} minutes:",
            *(f"  {job}: {match[1]} s, {match[2]} MB" for job, match in logs.items()),
            sep="\n",
        )


def night(folder: Path) -> None:
    """One recording of 19 channels at 500 Hz, of 50 minutes and of 8 hours, through connectivity with every default."""
    labels, cpu = defaults("kaiser")["sites"], defaultdict(list)
    # The first run leaves the kernels compiled.
    for minutes in (1, 50, 480):
        (study := folder / str(minutes)).mkdir()
        write_edf(study / "a.edf", (noise(1, 60 * minutes, 500, seed)[0] for seed in range(19)), labels, 500)
        write_study(study, [("a", "rest", "a.edf")], papers={}, connectivity={}, reference="average")
        _, printed = snakemake(study, "results/lab/connectivity/metrics.parquet")
        for job, use in uses(study, printed).items():
            cpu[job].append(use.cpu_s)
            print(f"{minutes} minutes, {job}: {use.cpu_s:.1f} s, {use.mb:.0f} of {use.requested_mb} MB", flush=True)
    for job, (_, short, long) in cpu.items():
        print(f"{job}: {long / short:.1f} times the CPU time for {480 / 50} times the length")


def asked_in(folder: Path) -> str:
    """In a process of its own, so that the memory is the question's."""
    study = load(str(folder / "study.yaml"), [], Problems())
    qc = pd.DataFrame({"subject": study.questions["q"]["subjects"]}).assign(
        condition="rest",
        session=None,
        analysis="connectivity",
        status="used",
        sfreq=500,
        sites_recorded=64,
        windows=100,
        cross_spectra=None,
        recorded_reference="Cz",
    )
    start = time.process_time()
    result = answer("q", study.questions["q"], {"connectivity": [folder / "metrics.parquet"]}, qc)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    return f"{len(result.tests)} values, {time.process_time() - start:.0f} s of CPU, {megabytes:.0f} MB"


def question(folder: Path) -> None:
    """Two groups and a covariate at 64 sites, five bands and 5,000 permutations, from metrics.parquet to the answer."""
    sites, rng = in_order(mne.channels.make_standard_montage("biosemi64").ch_names), np.random.default_rng(0)
    usual = with_defaults({}, study_schema()["properties"]["connectivity"])
    bands = [Band(name, *edges) for name, edges in usual["bands"].items()]

    def measured(subject: str, measures: list[str]) -> Metrics:
        metrics = Metrics(Recording(subject, "rest", f"{subject}.edf", sites, 500, 0))
        metrics.add("windows", 100)
        for name, places in [("power", sites), *((name, pairs_of(sites)) for name in measures)]:
            for band in bands:
                metrics.add(name, rng.beta(2, 5, len(places)), band, places)
        return metrics

    for n, measures in ((100, ["coherence", "dwpli"]), (2000, ["coherence", "dwpli", "aec_orthogonal"])):
        people = pd.DataFrame({"subject": [f"s{at}" for at in range(n)], "group": ["a", "b"] * (n // 2)})
        people.assign(age=rng.integers(20, 70, n)).to_csv(folder / "people.csv", index=False)
        for subject in people["subject"]:
            (folder / f"{subject}.edf").touch()
        write_study(
            folder,
            [(subject, "rest", f"{subject}.edf") for subject in people["subject"]],
            papers={},
            connectivity={"measures": measures},
            participants="people.csv",
            questions={"q": {"compare": "group", "adjust_for": ["age"], "permutations": 5000}},
        )
        write_metrics(
            folder / "batch.parquet", MEASURES, (measured(subject, measures) for subject in people["subject"])
        )
        gather([folder / "batch.parquet"], folder / "metrics.parquet")
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(f"{n} people, {len(measures)} measures: {pool.submit(asked_in, folder).result()}", flush=True)


def plan(folder: Path) -> None:
    """A dry run of 10,000 recordings."""
    rows = [(f"s{n // 2}", ("eyes_open", "eyes_closed")[n % 2], f"{n}.edf") for n in range(10_000)]
    for *_, name in rows:
        (folder / name).touch()
    write_study(folder, rows, papers={paper: {} for paper in RESTING})
    seconds, printed = snakemake(folder, "--dry-run")
    print(
        f"10,000 recordings, four papers: {re.findall(r'total +([0-9]+)', printed)[0]} jobs, planned in {seconds:.0f} s"
    )


def open_page(file: Path, ready: str, last_subject: str) -> None:
    """It is usable once it has drawn a frame with the element `ready`."""
    with browser.opened(file) as page:
        page.wait_for_selector(ready, timeout=120_000)
        # The page's own clock starts when it is asked for, and so leaves out the browser's start.
        seconds = page.evaluate("new Promise(done => requestAnimationFrame(() => done(performance.now())))") / 1000
        (tools := page.context.new_cdp_session(page)).send("Performance.enable")
        cpu = {metric["name"]: metric["value"] for metric in tools.send("Performance.getMetrics")["metrics"]}[
            "ProcessTime"
        ]
    megabytes = file.stat().st_size / 1e6
    print(
        f"{file.name}: {megabytes:.1f} MB, usable after {seconds:.1f} s, and {cpu:.1f} s of its tab's CPU", flush=True
    )
    if megabytes > LARGEST_PAGE_MB or last_subject not in file.read_text(encoding="utf-8"):
        sys.exit(f"{file.name} must hold everybody in at most {LARGEST_PAGE_MB} MB.")


def pages(folder: Path) -> None:
    """The two pages for 400 people, 64 channels, every default measure and two groups. Copies of eight people."""
    sites, results = mne.channels.make_standard_montage("biosemi64").ch_names, folder / "results/lab"
    subjects = [f"s{number:03}" for number in range(400)]
    for seed, subject in enumerate(measured := subjects[:8]):
        write_edf(folder / f"{subject}.edf", scalp(sites, seed=seed), sites)
    many_people.write_groups(folder, measured)
    snakemake(folder, "results/lab/work/connectivity/metric/batch001.parquet")
    many_people.write_groups(folder, subjects)
    many_people.multiply(results, subjects)
    snakemake(folder, "--allowed-rules", *GROUP_RULES)
    print(
        "The explorer job:", (results / "logs/report/explorer.log").read_text().splitlines()[-1].removeprefix("done: ")
    )
    open_page(results / "report.html", "#explorer[aria-busy=false]", subjects[-1])
    open_page(results / "qc.html", "tbody tr", subjects[-1])


def course(folder: Path) -> None:
    """100 people at 64 channels, 30 times, 3 bands and 2 measures, from their files to the report."""
    names, rows = mne.channels.make_standard_montage("biosemi64").ch_names, []
    onsets_s = 2 + 4 * np.arange(24)
    for subject in range(100):
        raw = mne.io.RawArray(
            1e-6 * scalp(names, 100, seed=subject), mne.create_info(names, 128, "eeg"), verbose="error"
        )
        raw.set_annotations(mne.Annotations(onsets_s, 0, ["left", "right"] * 12))
        raw.save(folder / (file := f"s{subject}_raw.fif"), verbose="error")
        rows.append((f"s{subject}", "task", file))
    analysis = {"events": {"left": "left", "right": "right"}, "window_ms": [-250, 250], "measures": ["ppc", "dwpli"]}
    analysis |= {"times_ms": {"first": -1000, "last": 1900, "step": 100}, "windows": "matched"}
    analysis |= {"bands": {"theta": [4, 8], "alpha": [8, 13], "beta": [13, 30]}}
    questions = {"hands": {"compare": "condition", "levels": ["left", "right"]}}
    write_study(folder, rows, papers={}, analyses={"course": analysis}, questions=questions)
    seconds, printed = snakemake(folder)
    jobs, (results,) = uses(folder, printed), folder.glob("results/*")
    for job, use in sorted(jobs.items(), key=lambda item: -item[1].mb)[:6]:
        print(f"{job}: {use.cpu_s:.0f} s of CPU, {use.mb:.0f} MB of the {use.requested_mb} that it asked for")
    page_mb = (results / "report.html").stat().st_size / 1e6
    n_tests = len(pd.read_csv(results / "questions/hands/tests.tsv", sep="\t", usecols=["p"]))
    print(f"{n_tests:,} tests, {seconds:.0f} s on two cores, and a report of {page_mb:.1f} MB")
    if max(use.mb for use in jobs.values()) > LARGEST_JOB_MB or page_mb > LARGEST_PAGE_MB:
        sys.exit(f"A job took over {LARGEST_JOB_MB} MB, or the report has over {LARGEST_PAGE_MB}.")


def sources(folder: Path) -> None:
    """Five minutes of 64 channels with every default: at the scalp, and in sources under each inverse."""
    signals = scalp(heads.CAPS[64], 300, 500)
    rows = [("s", "rest", write_edf(folder / "s.edf", signals, heads.CAPS[64], 500))]
    analyses = {inverse: {"space": "sources", "inverse": inverse} for inverse in ("lcmv", "eloreta")}
    write_study(folder, rows, study="lab", connectivity={}, analyses=analyses, papers={}, reference="average")
    targets = [f"results/lab/{name}/metrics.parquet" for name in ("connectivity", *analyses)]
    snakemake(folder, *targets, cores=1)  # which compiles the kernels
    jobs = uses(folder, snakemake(folder, *targets, "--forceall", cores=1)[1])
    head = jobs["template_head/solve"]
    print(f"The head: {head.cpu_s:.1f} CPU seconds and {head.mb:.0f} MB")
    seconds = {
        name: sum(use.cpu_s for job, use in jobs.items() if job.startswith((f"{name}/", "clean/")))
        for name in ("connectivity", *analyses)
    }
    for name, total in seconds.items():
        print(f"{name}: {total:.1f} CPU seconds, {total / seconds['connectivity']:.2f} times the scalp's")
    if head.cpu_s > 20 or head.mb > 1000 or max(seconds.values()) > 2 * seconds["connectivity"]:
        sys.exit("The head may take 20 s and 1 GB, and a recording twice as long as at the scalp.")


def main() -> None:
    parts = {part.__name__: part for part in (plan, length, pairs, night, question, pages, course, sources, cohort)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)} (default: all)")
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="work in a new DIR/<part>, and leave the results there"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    for name in options.parts or parts:
        with tempfile.TemporaryDirectory() as scratch:
            (folder := Path(options.keep or scratch, name).resolve()).mkdir(parents=True)
            parts[name](folder)


if __name__ == "__main__":
    main()
