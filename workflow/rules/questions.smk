# The lab's own questions. They read the analyses' metrics.parquet, so a changed question reruns no measure.

QUESTION_FIGURES = list(layout.catalogue("questions")["figures"])


wildcard_constraints:
    question=r"\w[\w-]*",


def asked(wildcards):
    if wildcards.question not in study.questions:
        raise WorkflowError(f'The study file has no question "{wildcards.question}".')
    return study.questions[wildcards.question]


def batches_asked(path):
    return lambda wildcards: [
        path.format(analysis=name, batch=batch)
        for name in asked(wildcards)["measures"]
        for batch in study.batches_for(name)
    ]


def metrics_asked(path):
    return lambda wildcards: expand(
        path, analysis=sorted({*asked(wildcards)["measures"], asked(wildcards)["power_from"]} - {None})
    )


rule questions:
    """Every question's answer, tests and figures."""
    input:
        RESULTS + "/answers.tsv",
        expand(RESULTS + "/questions/{question}/tests.tsv", question=study.questions),
        expand(
            RESULTS + "/questions/{question}/figures/{name}.{kind}",
            question=study.questions,
            name=QUESTION_FIGURES,
            kind=["png", "svg", "tsv"],
        ),


rule question:
    """One linear model for each value, its permutations and corrections, and the traps."""
    input:
        metrics=metrics_asked(RESULTS + "/{analysis}/metrics.parquet"),
        preprocessed=batches_asked(RESULTS + "/work/{analysis}/preprocess/{batch}.json"),
        measured=batches_asked(RESULTS + "/work/{analysis}/metric/{batch}.parquet"),
        code=code("questions/answer"),
    output:
        tests=RESULTS + "/questions/{question}/tests.tsv",
        best=RESULTS + "/work/questions/{question}/best.tsv",
        answer=RESULTS + "/work/questions/{question}/answer.json",
        plotted=expand(RESULTS + "/work/questions/{{question}}/plotted/{name}.parquet", name=QUESTION_FIGURES),
    log:
        RESULTS + "/logs/questions/{question}/answer.log",
    conda:
        ENVIRONMENT
    params:
        settings=asked,
    script:
        "../scripts/questions/answer.py"


rule question_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=rules.question.output.plotted,
        code=code("questions/figures"),
    output:
        images=expand(RESULTS + "/questions/{{question}}/figures/{name}.png", name=QUESTION_FIGURES),
        beside=expand(
            RESULTS + "/questions/{{question}}/figures/{name}.{kind}", name=QUESTION_FIGURES, kind=["svg", "tsv"]
        ),
    log:
        RESULTS + "/logs/questions/{question}/figures.log",
    conda:
        ENVIRONMENT
    params:
        settings={"simulated": study.simulated},
    script:
        "../scripts/questions/figures.py"


rule answers:
    """Put all answers into one table."""
    input:
        answers=expand(RESULTS + "/work/questions/{question}/answer.json", question=study.questions),
        code=code("questions/answers"),
    output:
        table=captioned(RESULTS + "/answers.tsv", "Questions", "answers", "Each question's answer, and its cautions."),
    log:
        RESULTS + "/logs/questions/answers.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"questions": list(study.questions)},
    script:
        "../scripts/questions/answers.py"
