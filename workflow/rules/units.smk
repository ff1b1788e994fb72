# What `guess_units` and `clean` are given for files that lack a unit. A study whose files all declare theirs has no such job.

from eegsync.files.paths import portable
from eegsync.study.study import folder_name
from eegsync.study.units import lacking_unit, sampled_for_unit


def files_to_guess_from(wildcards):
    run = study_of(wildcards)
    files = [
        {"path": portable(source.path), "sha256": source.sha256, "is_url": source.is_url}
        for source in sampled_for_unit(run)
    ]
    mirror = run.config["mirror"] if any(file["is_url"] for file in files) else None
    return {"files": files, "mirror": mirror and portable(mirror)} | {
        key: run.config[key] for key in ("exports", "channel_names")
    }


def receipts_to_guess_from(wildcards):
    """They stand for the files' contents, and only `acquire` is sure to run where there is a network."""
    run = study_of(wildcards)
    sampled = set(sampled_for_unit(run))
    paths = {
        f"work/acquire/{folder_name(source.condition)}/{batch}.json"
        for batch, sources in run.batches.items()
        for source in sources
        if source in sampled
    }
    return [located(wildcards, path) for path in sorted(paths)]


def unit_guesses(wildcards):
    """An input of `clean`, if its batch has a file that may lack a unit."""
    run = study_of(wildcards)
    if lacking_unit(run, run.sources_in(wildcards.condition, wildcards.batch)):
        return [located(wildcards, "work/units.json")]
    return []
