"""Whether the analyses' measures on disk belong to the study as it is now. Nothing is run, and no result is touched."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, Literal

from eegsync.command.caches import cache_folders
from eegsync.declarations.analysis import section_of
from eegsync.errors import InputError
from eegsync.files.layout import ROOT
from eegsync.store.records import read_json
from eegsync.study.study import Study
from eegsync.upkeep import ENQUIRY, outdated_list
from eegsync.upkeep.record import Record

Standing = Literal["current", "outdated", "unrecorded"]
NOT_OF_MEASURES = ("age", "score", "people", "roles", "surrogates", "permutations", "seed")
"""Keys that only the statistics and figures read, or whose change makes no value wrong."""


def metrics_of(analysis: str) -> str:
    """As the record and OUTDATED.txt name it."""
    return f"{analysis}/metrics.parquet"


def _outdated_by_recipe(study: Study, folder: Path, outputs: Collection[str]) -> list[str]:
    """Only the workflow's rules know a result's recipe, so Snakemake loads them, and is asked for nothing else."""
    with tempfile.TemporaryDirectory() as scratch:
        keys, enquiry = Path(scratch, "study.json"), Path(scratch, "enquiry.json")
        keys.write_text(json.dumps(study.given), encoding="utf-8")
        enquiry.write_text(json.dumps(list(outputs)), encoding="utf-8")
        command = [sys.executable, "-P", "-m", "snakemake", "--list-target-rules", "--configfile", str(keys)]
        command += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(folder.resolve())]
        environment = os.environ | cache_folders(folder, on_a_cluster=False) | {ENQUIRY: str(enquiry)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2]
            raise InputError(
                f"Snakemake could not tell whether the results are current ({cause}). It must be able to write in "
                f"{folder.resolve()}. To export them as they are, add --allow-outdated."
            )
        return list(read_json(enquiry))


def _differ(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    """Whether a setting has changed. One that only one of the versions knows counts for nothing."""
    for key in (then.keys() & now.keys()).difference(NOT_OF_MEASURES):
        if key == "artifacts":
            if _differ(then[key], now[key]):
                return True
        # A path, as to a set of patterns, changes with the place of the folder.
        elif key != "patterns" and then[key] != now[key]:
            return True
    return False


def _has_other_settings(study: Study, results: Path, name: str) -> bool:
    """Whether the last whole run's provenance.json shows that. A release kept no better record."""
    analysis, now = study.analyses[name], json.loads(json.dumps(study.config))
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        then = read_json(results / "provenance.json")["study"]
        of_recordings = {key: now[key] for key in ("reference", *study.cleaning)}
        return _differ(then, of_recordings) or _differ(section_of(then, analysis), section_of(now, analysis))
    return False


def standings(study: Study, folder: Path, analyses: Collection[str]) -> dict[str, Standing]:
    """Of each analysis's metrics.parquet. That of a release is `unrecorded`, unless something shows it outdated."""
    results = folder / study.results
    if Record(results).file.exists():
        outdated = _outdated_by_recipe(study, folder, list(map(metrics_of, analyses)))
        return {name: "outdated" if metrics_of(name) in outdated else "current" for name in analyses}
    listed = outdated_list.read(results)
    return {
        name: "outdated" if metrics_of(name) in listed or _has_other_settings(study, results, name) else "unrecorded"
        for name in analyses
    }
