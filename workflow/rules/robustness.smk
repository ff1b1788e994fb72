# Reruns with one key changed, or on half of each recording. They are jobs of this graph, and their rules are rerun_*.

if study.reruns:

    module rerun:
        snakefile:
            "rerun.smk"
        config:
            {"study": study}

    use rule * from rerun as rerun_*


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


rule robustness:
    """Put each verdict and answer beside that of every rerun."""
    input:
        results=[file for folder in ("", *study.choices) for file in compared(folder)],
        code=code("report/robustness"),
    output:
        table=result("robustness.tsv"),
    log:
        result("logs/report/robustness.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda _: {
            "reruns": [choice | reach_of(folder) for folder, choice in study.choices.items()],
            "questions": {name: list(asked["measures"]) for name, asked in study.questions.items()},
        },
    script:
        "../scripts/report/robustness.py"
