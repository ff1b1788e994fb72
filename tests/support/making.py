"""Inputs that the tests write for themselves, and the way they start the workflow."""

import os
import re
import subprocess
import sys
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
import yaml

from eegsync.cleaning.clean import clean
from eegsync.cleaning.preprocess import preprocess
from eegsync.qc.notes import Notes
from eegsync.recordings.recording import Recording
from eegsync.simulate.eeg import RESTING_CAP, volume_conduction
from eegsync.study.schema import study_schema, with_defaults
from eegsync.study.sections import tidy_channels
from eegsync.study.sources import Source

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
MIRROR = SHARED / "data" / "physionet"
TEN = ["F3", "Fz", "F4", "C3", "Cz", "C4", "P3", "Pz", "P4", "Oz"]
CAP = RESTING_CAP.split()
NINETEEN = [site for site in CAP if site != "Oz"]
UNTOUCHED = {"artifacts": {"detect": False, "min_clean_s": 5}, "mains": "none"}

needs_recordings = pytest.mark.skipif(not MIRROR.is_dir(), reason="the PhysioNet recordings are not in ../shared")


def noise(n_sites=10, seconds=30, sfreq=128, seed=0):
    """Independent 1/f signals of about 15 µV."""
    n = round(seconds * sfreq)
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal((n_sites, n)))
    signals = np.fft.irfft(spectrum / np.maximum(np.fft.rfftfreq(n, 1 / sfreq), 1) ** 0.7, n)
    return 15 * signals / signals.std()


def scalp(sites=CAP, seconds=40, sfreq=128, seed=0):
    """Noise with volume conduction, and a little of each electrode's own."""
    mixed = volume_conduction(sites, reach_cm=6) @ noise(len(sites), seconds, sfreq, seed)
    return mixed + np.random.default_rng(seed).normal(0, 0.5, mixed.shape)


def eegmat(person):
    """A real recording's 19 sites at 500 Hz, without the padding at its end."""
    _, signals, _ = cleaned(MIRROR / f"eegmat/1.0.0/Subject{person:02}_1.edf", NINETEEN, **UNTOUCHED)
    return signals[:, : min(signals.shape[1] - 1500, 60 * 500)].astype(float)


def write_edf(path, signals, labels=TEN, sfreq=128, unit="uV", annotations=None, **options):
    channels = [
        edfio.EdfSignal(signal, sfreq, label=label, physical_dimension=unit)
        for signal, label in zip(signals, labels, strict=True)
    ]
    notes = None if annotations is None else [edfio.EdfAnnotation(*entry) for entry in annotations]
    path.parent.mkdir(parents=True, exist_ok=True)
    edfio.Edf(channels, annotations=notes, **options).write(path)
    return path


def write_fif(path, signals, labels=TEN, sfreq=128):
    import mne

    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(list(labels), sfreq, "eeg"), verbose="error")
    raw.save(path, verbose="error")
    return path


def defaults(paper, **changes):
    """A paper's settings as a rule would get them."""
    return with_defaults(changes, study_schema()["properties"]["papers"]["properties"][paper]) | {"seed": 0}


def judged(path, row=None, **changes):
    """What `clean` finds in one file, its channels, its QC notes, and the settings."""
    settings = with_defaults(changes, study_schema())
    assert not list(tidy_channels(settings))
    source = vars(Source("s", "c", "r", str(path))) | {"file": str(path)} | (row or {})
    notes, channels = Notes(facts={"file": Path(path).name}), {}
    return clean(source, settings, notes, channels.__setitem__), channels, notes, settings


def cleaned(path, sites=TEN, row=None, *, for_sources=False, **changes):
    """Recording, signals and QC notes of one file, through `clean` and `preprocess`."""
    verdict, channels, notes, settings = judged(path, row, **changes)
    settings |= {
        "sites": sites,
        "band_hz": None,
        "sfreq": None,
        "events": True,
        "for_sources": for_sources,
        "numbered": not sites,
    }
    settings |= {"cross_spectra": True, "half": changes.get("half", 0)}
    settings |= {key: changes[key] for key in ("band_hz", "sfreq", "reference") if key in changes}
    return (*preprocess(verdict, channels.__getitem__, settings, notes), notes)


def recording_of(signals, sites=TEN, sfreq=128, subject="s", condition="c", **fields):
    return Recording(subject, condition, "r", list(sites), float(sfreq), signals.shape[1], **fields)


def frame_of(results, *extra):
    """The tidy table of some Metrics."""
    from eegsync.store.metrics import metrics_schema

    schema = metrics_schema(extra)
    return pd.concat([result.table(schema).to_pandas() for result in results], ignore_index=True)


def write_study(folder, rows, **keys):
    """`rows` are (subject, condition, path)."""
    lines = ["subject\tcondition\tpath", *("\t".join(map(str, row)) for row in rows)]
    (folder / "recordings.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    study = {"study": "lab", "recordings": "recordings.tsv", "papers": {"faustino": {}}} | keys
    (folder / "study.yaml").write_text(yaml.safe_dump(study, allow_unicode=True), encoding="utf-8")
    return folder / "study.yaml"


def run(*command, folder, ok=True, env=None):
    """Run one of the environment's programs, and return all that it printed."""
    program = Path(sys.executable).parent / command[0]
    done = subprocess.run(
        [program, *map(str, command[1:])],
        cwd=folder,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=2400,
    )
    assert (done.returncode == 0) == ok, done.stdout[-6000:]
    return done.stdout


def snakemake(*arguments, folder, root=ROOT, ok=True):
    return run("snakemake", *arguments, "--snakefile", root / "Snakefile", "--cores", 2, folder=folder, ok=ok)


def planned(*arguments, folder, root=ROOT):
    """Rule → number of jobs, in a dry run."""
    printed = snakemake(*arguments, "--dry-run", "--quiet", "rules", folder=folder, root=root)
    jobs = {rule: int(count) for rule, count in re.findall(r"^([\w-]+) +(\d+)$", printed, re.MULTILINE)}
    return {rule: count for rule, count in jobs.items() if rule not in ("total", "all")}


def read_result(path):
    return pd.read_csv(path, sep="\t", dtype={"subject": str}, keep_default_na=False, na_values=[""])


def write_brainvision(path, signals, labels=TEN, sfreq=128, reference=""):
    """Without a marker file, as some data sets come."""
    signals.T.astype("<f4").tofile(path.with_suffix(".eeg"))
    lines = ["Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]", "Codepage=UTF-8"]
    lines += [
        f"DataFile={path.stem}.eeg",
        f"MarkerFile={path.stem}.vmrk",
        "DataFormat=BINARY",
        "DataOrientation=MULTIPLEXED",
    ]
    lines += [
        f"NumberOfChannels={len(labels)}",
        f"SamplingInterval={1e6 / sfreq}",
        "[Binary Infos]",
        "BinaryFormat=IEEE_FLOAT_32",
    ]
    lines += ["[Channel Infos]", *(f"Ch{number}={label},{reference},1,µV" for number, label in enumerate(labels, 1))]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
