# The study, and the names and helpers that the rule files share.

import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

# The workflow runs the library that lies beside it, installed or not.
HERE = Path(str(workflow.current_basedir)).resolve()
PACKAGES = HERE.parent
if (PACKAGES / "eegsync").is_dir():
    sys.path.insert(0, str(PACKAGES))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(PACKAGES), os.getenv("PYTHONPATH")])))

# By default glibc hands each freed array back to the system, and faulting the next one in costs a sixth of a job's time.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(64 * 2**20))

from eegsync import layout
from eegsync.errors import InputError
from eegsync.liveness import announce_run
from eegsync.recordings.companions import stamps_of
from eegsync.report.texts import as_rst, fill, title_of
from eegsync.study.imports import needed_by
from eegsync.study.resolve import resolve_study

try:
    study = resolve_study(config, [Path(file) for file in workflow.configfiles], Path(workflow.workdir_init))
except InputError as error:
    raise WorkflowError(f"The study cannot run:\n{error}") from None
if workflow.is_main_process:
    announce_run()
    for warning in study.warnings:
        logger.warning(f"Warning: {warning}")

RESULTS = study.results
ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")


wildcard_constraints:
    paper="|".join(layout.paper_names()),
    batch=r"batch\d+",


def code(script):
    """A script and the library files that it imports: as inputs, an edit to any of them reruns the rule."""
    return list(needed_by(layout.SCRIPTS / f"{script}.py"))


def section(paper):
    if paper not in study.papers:
        raise WorkflowError(f'The study file does not list "{paper}" under "papers".')
    return study.papers[paper]


def settings(paper, *keys, **extra):
    """A rule's one parameter: only the keys that it uses, so that a change to any other leaves it alone."""

    def chosen(wildcards):
        known = study.config | section(paper) | {"simulated": study.simulated}
        return {key: study.traits_for(paper) if key == "traits" else known[key] for key in keys} | extra

    return chosen


def work(paper, stage, suffix="parquet"):
    return f"{RESULTS}/work/{paper}/{stage}/{{batch}}.{suffix}"


def log_of(paper, stage):
    return f"{RESULTS}/logs/{paper}/{stage}.log"


def all_batches(paper, stage, suffix="parquet"):
    section(paper)
    return [work(paper, stage, suffix).format(batch=batch) for batch in study.batches_for(paper)]


def of_all_papers(stage, suffix="parquet"):
    return [file for paper in study.papers for file in all_batches(paper, stage, suffix)]


def published(paper):
    return layout.own_yaml(layout.RESOURCES / paper / "published.yaml")


def claims(paper):
    return list(layout.catalogue(paper)["claims"])


def measured(paper, name="metrics"):
    return f"{RESULTS}/{paper}/{name}.parquet"


def captioned(path, category, name, caption, subcategory=None, **values):
    """Mark an output for `snakemake --report`, which wants each caption as a file of its own."""
    if not any(argument.startswith("--report") for argument in sys.argv):
        return path
    file = Path(".snakemake/captions", f"{path}.rst").resolve()
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(as_rst(fill(caption, **values)), encoding="utf-8")
    return report(path, caption=str(file), category=category, subcategory=subcategory, labels={"name": title_of(name)})


def catalogued(paper, kind, suffix):
    """A paper's tables or group figures, as its catalogue lists them."""
    entry, paths = layout.catalogue(paper), []
    for name, caption in entry[kind].items():
        if kind == "tables" or not name.startswith("person"):
            path = f"{RESULTS}/{paper}/{kind}/{name}.{suffix}"
            if paper in study.papers and (kind, suffix) in (("tables", "tsv"), ("figures", "png")):
                path = captioned(path, entry["short"], name, caption, kind, paper=study.papers[paper])
            paths.append(path)
    return paths


def tables(paper):
    return catalogued(paper, "tables", "tsv")


def plotted(paper):
    return [f"{RESULTS}/work/{paper}/plotted/{name}.parquet" for name in layout.catalogue(paper)["figures"]]


def verdicts(paper):
    return f"{RESULTS}/work/{paper}/verdicts.json"


def figures(paper, *suffixes):
    return [path for suffix in suffixes for path in catalogued(paper, "figures", suffix)]


def everything_of(paper):
    return [measured(paper), *(f"{path}" for path in tables(paper) + figures(paper, "png", "svg", "tsv"))]


def target(paper):
    return lambda wildcards: section(paper) and everything_of(paper)


def batch_to_simulate(wildcards):
    identities = [source.identity for source in study.batches[wildcards.batch]]
    signals = {key: value for key, value in study.config["simulate"].items() if key != "subjects"}
    return {"recordings": identities, "simulate": signals, "seed": study.config["seed"]}


def simulated_batch(wildcards):
    return [study.simulated_folder(wildcards.batch)] if study.simulated else []


def batch_to_acquire(wildcards):
    """A local file is watched through its stamp, not as an input: a broken link must not stop the study."""
    sources = [
        {key: value for key, value in vars(source).items() if key != "place"}
        | {"is_url": source.is_url}
        | {"stamps": [] if source.is_url or study.simulated else stamps_of(Path(source.path))}
        for source in study.sources_for(wildcards.paper, wildcards.batch)
    ]
    return {
        "sources": sources,
        "mirror": study.config["mirror"] if any(s["is_url"] for s in sources) else None,
    }


def preparation(wildcards):
    return study.preparation(wildcards.paper)


def pattern_set(wildcards):
    return section("fingelkurts")["patterns"] or measured("fingelkurts", "patterns")


def workflow_files():
    patterns = [
        (layout.LIBRARY, "*.py"),
        (layout.SCRIPTS, "*.py"),
        (HERE, "*.smk"),
        (layout.SCHEMAS, "*.yaml"),
    ]
    return sorted({str(file) for folder, pattern in patterns for file in folder.rglob(pattern)})


def report_texts():
    texts = [file for paper in study.papers for file in (layout.RESOURCES / paper).iterdir()]
    return sorted(map(str, [*texts, *(layout.LIBRARY / "report" / "templates").iterdir()]))
