# The names and helpers that the rule files share.

import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from eegsync.connectivity.settings import follows_the_recordings
from eegsync.declarations.analysis import FURTHER_INSTANCES, method_with_instances, methods
from eegsync.files import layout
from eegsync.files.paths import portable
from eegsync.jobs.code_stamps import stamp_of
from eegsync.jobs.snakemake_internals import start_of
from eegsync.report.texts import as_rst, fill, title_of

ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")
IS_MODULE = start_of(workflow).snakefile not in (layout.ROOT / "Snakefile", layout.ROOT / "workflow" / "Snakefile")
BESIDE_A_PNG = ["svg", "pdf", "tsv"]
INSTANCES = [method_with_instances().name, *study.config[FURTHER_INSTANCES]]


wildcard_constraints:
    analysis="|".join(map(re.escape, [*methods(), *study.analyses])),
    condition=r"[a-z0-9_-]+",
    batch=r"batch\d+",


def code(script):
    """Stands for a script and the library files that it imports. Their text counts in the recipe, and not their time."""
    stamp = stamp_of(layout.SCRIPTS / f"{script}.py")
    # A module's prefix would be put before a relative path.
    return ancient(str(stamp.resolve() if IS_MODULE else stamp))


def run_with(analysis, wildcards):
    """The study, or the rerun, that a job of this analysis belongs to. Its rules exist even where it is not listed."""
    if analysis not in study.analyses:
        raise WorkflowError(f'The study file does not list "{analysis}".')
    return study_of(wildcards)


def settings(analysis, *keys, **extra):
    """A rule's one parameter: only the keys that it uses, so that a change to any other leaves it alone."""

    def chosen(wildcards):
        run = run_with(analysis, wildcards)
        known = run.config | run.analyses[analysis].settings | {"simulated": run.simulated}
        known["reference"] = run.analyses[analysis].reference_in(run.config)
        of_people = {"traits": run.traits_for, "groups": run.groups_for}
        return {key: of_people[key](analysis) if key in of_people else known[key] for key in keys} | extra

    return chosen


# Each of the next functions gives the file that is `made` at a path, for every batch or condition that is needed.


def batches_of(analysis, path):
    return lambda wildcards: [
        located(wildcards, path.format(**dict(wildcards, batch=batch, analysis=analysis)))
        for batch in run_with(analysis, wildcards).batches_for(analysis)
    ]


def its_batches(path):
    return lambda wildcards: batches_of(wildcards.analysis, path)(wildcards)


def all_batches(path, analyses=study.analyses):
    return lambda wildcards: [file for analysis in analyses for file in batches_of(analysis, path)(wildcards)]


def its_conditions(path):
    return lambda wildcards: [
        located(wildcards, path.format(condition=folder, batch=wildcards.batch))
        for folder in run_with(wildcards.analysis, wildcards).folders_for(wildcards.analysis, wildcards.batch)
    ]


def all_conditions(path):
    files = set()
    for analysis in study.analyses:
        for batch in study.batches:
            files |= {result(path.format(condition=name, batch=batch)) for name in study.folders_for(analysis, batch)}
    return sorted(files)


def each(path, names):
    return lambda wildcards: [located(wildcards, path.format(name=name)) for name in names]


def published(paper):
    return layout.own_yaml(layout.RESOURCES / paper / "published.yaml")


def claims(paper):
    return {claim: entry.get("published") for claim, entry in layout.catalogue(paper)["claims"].items()}


def captioned(path, category, name, caption, subcategory=None, **values):
    """Mark an output for `snakemake --report`, which wants each caption as a file of its own."""
    if RERUN or not any(argument.startswith("--report") for argument in sys.argv):
        return path
    file = Path(".snakemake/captions", f"{path}.rst").resolve()
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(as_rst(fill(caption, **values)), encoding="utf-8")
    return report(path, caption=str(file), category=category, subcategory=subcategory, labels={"name": title_of(name)})


def catalogue(analysis):
    return study.analyses[analysis].catalogue if analysis in study.analyses else layout.catalogue(analysis)


def catalogued(analysis, kind, name, path):
    if analysis not in study.analyses or (kind, Path(path).suffix) not in (("tables", ".tsv"), ("figures", ".png")):
        return path
    entry = catalogue(analysis)
    return captioned(path, entry["short"], name, entry[kind][name], kind, paper=study.analyses[analysis].settings)


# Each of the next functions fills in the path that it is given, for every name in the catalogue in resources/<analysis>/.


def tables_of(analysis, path):
    return [
        catalogued(analysis, "tables", name, path.replace("{name}", name)) for name in catalogue(analysis)["tables"]
    ]


def plotted_of(analysis, path):
    return [path.replace("{name}", name) for name in catalogue(analysis)["figures"]]


def figures_of(analysis, path, kinds=("",)):
    """Without those of single people, which have a folder."""
    names = [name for name in catalogue(analysis)["figures"] if not name.startswith("person")]
    return [
        catalogued(analysis, "figures", name, path.replace("{name}", name).replace("{kind}", kind))
        for kind in kinds
        for name in names
    ]


def everything_of(analysis):
    folder = result(analysis)
    tables = tables_of(analysis, f"{folder}/tables/{{name}}.tsv")
    figures = figures_of(analysis, f"{folder}/figures/{{name}}.{{kind}}", ["png", *BESIDE_A_PNG])
    return [f"{folder}/metrics.parquet", *(f"{path}" for path in tables + figures)]


def target(analysis):
    return lambda wildcards: run_with(analysis, wildcards) and everything_of(analysis)


def batch_to_simulate(wildcards):
    run = study_of(wildcards)
    identities = [source.identity for source in run.batches[wildcards.batch]]
    signals = {key: value for key, value in run.config["simulate"].items() if key != "subjects"}
    return {"recordings": identities, "simulate": signals, "seed": run.config["seed"]}


def batch_to_acquire(wildcards):
    """A local file is no input, since a broken link must not stop the study. upkeep.smk watches it."""
    sources = []
    for source in study_of(wildcards).sources_in(wildcards.condition, wildcards.batch):
        listed = {key: value for key, value in vars(source).items() if key != "place"}
        if study.simulated:
            listed["path"] = f"{located(wildcards, f'work/simulate/{wildcards.batch}')}/{source.recording}.edf"
        elif not source.is_url:
            listed["path"] = portable(source.path)
        sources.append(listed | {"is_url": source.is_url, "is_simulated": study.simulated})
    mirror = study.config["mirror"] if any(source["is_url"] for source in sources) else None
    return {"sources": sources, "mirror": mirror and portable(mirror)}


def workflow_files():
    patterns = [
        (layout.LIBRARY, "**/*.py"),
        (layout.SCRIPTS, "**/*.py"),
        (layout.RULES, "*.smk"),
        (layout.SCHEMAS, "**/*.yaml"),
        (layout.RESOURCES, "*/measures.yaml"),
    ]
    return sorted({str(file) for folder, pattern in patterns for file in folder.glob(pattern)})


def templates():
    return sorted(map(str, (layout.LIBRARY / "report" / "templates").iterdir()))


def report_texts():
    folders = {"questions", *(analysis.method.name for analysis in study.analyses.values())}
    texts = [file for folder in folders for file in (layout.RESOURCES / folder).iterdir()]
    return sorted(map(str, [*texts, layout.RESOURCES / "references.yaml", *templates()]))


def aperiodic_range_of(instance):
    """Only a fit whose range follows the recordings makes one batch wait for all the others."""

    def files(wildcards):
        if follows_the_recordings(run_with(instance, wildcards).analyses[instance].settings):
            return [located(wildcards, f"work/{instance}/aperiodic_range.json")]
        return []

    return files


def in_sources(analysis, *paths):
    """Files that only an analysis in sources needs."""

    def files(wildcards):
        is_in_sources = run_with(analysis, wildcards).analyses[analysis].is_in_sources
        return [located(wildcards, path) for path in paths if is_in_sources]

    return files


def patterns_of(wildcards):
    """Halves are classified by the patterns of the whole recordings, so that they can be compared."""
    whole = wildcards.get("rerun", "").partition("work/halves/")[0].rstrip("/")
    saved = run_with("fingelkurts", wildcards).analyses["fingelkurts"].settings["patterns"]
    return saved or in_run(owner(whole, "fingelkurts/patterns.parquet"), "fingelkurts/patterns.parquet")
