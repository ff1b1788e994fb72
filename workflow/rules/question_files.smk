# What the rules of questions read and write.

import re

from snakemake.exceptions import WorkflowError

from eegsync.declarations.question_kinds import OUTPUTS, main_table
from eegsync.declarations.asked import analyses_in_sources, analyses_read, planned_names
from eegsync.files import layout
from eegsync.study.reruns import HALVES


def questions_of(kind):
    return [name for name, question in study.questions.items() if question["kind"] == kind]


def questions_pattern(kind):
    """A name that the study lacks goes to the rule of tests, which says so."""
    if kind != "test":
        return "|".join(map(re.escape, questions_of(kind))) or "(?!)"
    return rf"(?!(?:{questions_pattern('predict')}|{questions_pattern('norm')})/)\w[\w-]*"


def asked(wildcards):
    if wildcards.question not in study.questions:
        raise WorkflowError(f'The study file has no question "{wildcards.question}".')
    return study_of(wildcards).questions[wildcards.question]


def metrics_asked(wildcards):
    """Of each analysis that a question reads; for halves, those of the first and of the second."""
    question = asked(wildcards)
    runs = HALVES if question["within"] == "halves" else [""]
    return [located(wildcards, f"{name}/metrics.parquet", run) for name in analyses_read(question) for run in runs]


def batches_asked(path):
    """Of each analysis that a question is about; for halves, of both."""

    def files(wildcards):
        question = asked(wildcards)
        return [
            located(wildcards, path.format(analysis=analysis, batch=batch), run)
            for analysis in question["analyses"]
            for batch in study_of(wildcards).batches_for(analysis)
            for run in (HALVES if question["within"] == "halves" else [""])
        ]

    return files


def atlases_asked(wildcards):
    return [located(wildcards, f"work/{name}/atlas.json") for name in analyses_in_sources(asked(wildcards))]


def rates_in_sources(wildcards):
    """The table that a caution about few channels quotes."""
    return [str(layout.RESOURCES / "questions" / "sources.tsv")] if atlases_asked(wildcards) else []


def other_inverses(wildcards):
    """The measures of each analysis in sources under its other inverse, where they differ in nothing else."""
    files = []
    for name in asked(wildcards)["analyses"]:
        folder, path = study.other_inverse(name), f"{name}/metrics.parquet"
        if folder and located(wildcards, path) == in_run("", path):
            files.append(in_run(folder, path))
    return files


def saved_norm(wildcards):
    norms = study_of(wildcards).saved_norms
    return [norms[wildcards.question]] if wildcards.question in norms else []


QUESTION_INPUTS = {
    "metrics": metrics_asked,
    "error_rates": rates_in_sources,
    "preprocessed": batches_asked("work/{analysis}/preprocess/{batch}.json"),
    "measured": batches_asked("work/{analysis}/metric/{batch}.parquet"),
}


def figure_names(kind):
    return list(layout.catalogue("questions")[OUTPUTS[kind].figures])


def answer_files(kind):
    return {
        "tables": [result(f"questions/{{question}}/{table}.tsv") for table in OUTPUTS[kind].tables],
        "best": result("work/questions/{question}/best.tsv"),
        "answer": result("work/questions/{question}/answer.json"),
        "plotted": [result(f"work/questions/{{question}}/plotted/{name}.parquet") for name in figure_names(kind)],
    }


def drawn(kind, *suffixes):
    return [
        result(f"questions/{{question}}/figures/{name}.{suffix}") for suffix in suffixes for name in figure_names(kind)
    ]


def results_of(name):
    """All that a user gets of one question."""
    kind = study.questions[name]["kind"]
    paths = [*answer_files(kind)["tables"], *drawn(kind, "png", *BESIDE_A_PNG)]
    if kind == "norm":
        paths += [result(f"questions/{{question}}/{file}") for file in ("norm.parquet", "zscores.parquet", "people")]
    return [path.replace("{question}", name) for path in paths]


def main_table_of(name):
    return f"questions/{name}/{main_table(study.questions[name]['kind'])}"
