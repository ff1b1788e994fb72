# The lab's own questions. They read the analyses' metrics.parquet, so a changed question reruns no measure.

QUESTION_FIGURES = list(layout.catalogue("questions")["figures"])


wildcard_constraints:
    question=r"\w[\w-]*",


rule questions:
    """Every question's answer, tests and figures."""
    input:
        result("answers.tsv"),
        expand(result("questions/{question}/tests.tsv"), question=study.questions),
        expand(
            result("questions/{question}/figures/{name}.{kind}"),
            question=study.questions,
            name=QUESTION_FIGURES,
            kind=["png", "svg", "tsv"],
        ),


rule question:
    """One linear model for each value, its permutations and corrections, and the traps."""
    input:
        metrics=metrics_asked(result("{analysis}/metrics.parquet")),
        preprocessed=batches_asked(result("work/{analysis}/preprocess/{batch}.json")),
        measured=batches_asked(result("work/{analysis}/metric/{batch}.parquet")),
        code=code("questions/answer"),
    output:
        tests=result("questions/{question}/tests.tsv"),
        best=result("work/questions/{question}/best.tsv"),
        answer=result("work/questions/{question}/answer.json"),
        plotted=expand(result("work/questions/{{question}}/plotted/{name}.parquet"), name=QUESTION_FIGURES),
    log:
        result("logs/questions/{question}/answer.log"),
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
        images=expand(result("questions/{{question}}/figures/{name}.png"), name=QUESTION_FIGURES),
        beside=expand(
            result("questions/{{question}}/figures/{name}.{kind}"), name=QUESTION_FIGURES, kind=["svg", "tsv"]
        ),
    log:
        result("logs/questions/{question}/figures.log"),
    conda:
        ENVIRONMENT
    params:
        settings={"simulated": study.simulated},
    script:
        "../scripts/questions/figures.py"


rule answers:
    """Put all answers into one table."""
    input:
        answers=expand(result("work/questions/{question}/answer.json"), question=study.questions),
        code=code("questions/answers"),
    output:
        table=captioned(result("answers.tsv"), "Questions", "answers", "Each question's answer, and its cautions."),
    log:
        result("logs/questions/answers.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"questions": list(study.questions)},
    script:
        "../scripts/questions/answers.py"
