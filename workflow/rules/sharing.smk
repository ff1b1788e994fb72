# Paths, and which run's file a job reads. A rerun shares every file that the main study would make in the same way.

import posixpath
import re
from functools import cache

from snakemake.exceptions import WorkflowError
from snakemake.io import is_flagged
from snakemake.iocontainers import Wildcards

from eegsync.study.reruns import wider_runs


def result(path):
    """That path among the results of the study, or of the rerun that a job belongs to."""
    return f"{study.results}/{RERUN}{path}"


def in_run(run, path):
    return f"{study.results}/{run}/{path}" if run else f"{study.results}/{path}"


def study_of(wildcards):
    return study.reruns[wildcards.rerun] if RERUN else study


@cache
def recipe(file):
    """All that a file follows from: its rule's settings and inputs. Also whether it is temporary."""
    maker = next((own for own in workflow.rules if own.is_producer(file)), None)
    if maker is None:
        return file, False
    values = maker.get_wildcards(file)
    keys = maker.params.get("settings")
    inputs = [recipe(own)[0] if recipe(own)[1] else own for own in map(str, maker.expand_input(values)[0])]
    keys = keys(Wildcards(fromdict=values)) if callable(keys) else keys
    return (keys, inputs), any(is_flagged(own, "temp") for own in maker.output)


@cache
def owner(run, path):
    """The widest run that makes this file as `run` would.

    A temporary file is never shared: making it again would rerun all that the other run has made from it.
    """
    own, temporary = recipe(in_run(run, path)) if run else (None, True)
    for wider in () if temporary else wider_runs(run):
        if not wider or wider in study.reruns:
            try:
                if recipe(in_run(wider, path))[0] == own:
                    return wider
            except (KeyError, WorkflowError):  # that run has no such batch
                pass
    return run


def located(wildcards, path, below=""):
    """The file of a job's own run, or of the one `below` it, wherever it is made."""
    run = posixpath.join(wildcards.get("rerun", ""), below).removesuffix(posixpath.sep)
    return in_run(owner(run, path), path)


def made(path):
    """An input that another rule makes."""
    return (lambda wildcards: located(wildcards, path.format(**wildcards))) if RERUN else result(path)


def compared(folder):
    """What robustness.tsv is made from, of the main study or a rerun."""
    files = ["claims.tsv", "answers.tsv", "qc.tsv", *(f"{analysis}/metrics.parquet" for analysis in study.analyses)]
    files += [f"questions/{question}/tests.tsv" for question in study.questions]
    return [in_run(folder, file) for file in files]


def reach_of(folder):
    """Which results a choice can change at all."""
    last = {name: f"{name}/metrics.parquet" for name in study.analyses}
    anew = [name for name, file in last.items() if owner(folder, file)]
    last |= {paper: f"work/{paper}/verdicts.json" for paper in study.papers}
    last |= {f"questions.{name}": f"questions/{name}/tests.tsv" for name in study.questions}
    untouched = [name for name, file in last.items() if not owner(folder, file)]
    overriding = [name for name in untouched if name in study.papers and study.choices[folder]["key"] == "reference"]
    return {"folder": folder, "untouched": untouched, "overriding": overriding, "measured_anew": anew}


def untouched_questions():
    """As a pattern for their folders in the reruns."""
    folders = (
        f"{folder}/questions/{name}"
        for folder in study.choices
        for name in study.questions
        if not owner(folder, f"questions/{name}/tests.tsv")
    )
    return "|".join(map(re.escape, folders))
