# The lab's own questions. They read the analyses' metrics.parquet, so a changed question reruns no measure.


wildcard_constraints:
    question=r"\w[\w-]*",


rule questions:
    """Every question's answer, tests and figures."""
    input:
        result("answers.tsv"),
        [
            result(f"questions/{name}/{table}.tsv")
            for name in study.questions
            for table in ("tests", "values", "pairwise")
        ],
        [path.replace("{question}", name) for name in study.questions for path in drawn("png", "svg", "tsv")],


rule question:
    """One linear model for each value, its permutations and corrections, and the traps."""
    input:
        metrics=metrics_asked,
        other_inverses=other_inverses,
        error_rates=rates_in_sources,
        preprocessed=batches_asked("work/{analysis}/preprocess/{batch}.json"),
        measured=batches_asked("work/{analysis}/metric/{batch}.parquet"),
        code=code("questions/answer"),
    output:
        tests=result("questions/{question}/tests.tsv"),
        people=result("questions/{question}/values.tsv"),
        pairwise=result("questions/{question}/pairwise.tsv"),
        best=result("work/questions/{question}/best.tsv"),
        answer=result("work/questions/{question}/answer.json"),
        plotted=plotted_of("questions", result("work/questions/{question}/plotted/{name}.parquet")),
    log:
        result("logs/questions/{question}/answer.log"),
    conda:
        ENVIRONMENT
    threads: lambda wildcards: 1 if planned_names(asked(wildcards)) else 4
    resources:
        mem_mb=memory(2000, per_mb=1),
        runtime=minutes(15, per_mb=0.02),
    params:
        settings=asked,
    script:
        "../scripts/questions/answer.py"


rule question_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=rules.question.output.plotted,
        atlases=atlases_asked,
        code=code("questions/figures"),
    output:
        images=drawn("png"),
        beside=drawn("svg", "tsv"),
    log:
        result("logs/questions/{question}/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings={"simulated": study.simulated},
    script:
        "../scripts/questions/figures.py"


rule answers:
    """Put all answers into one table."""
    input:
        answers=each("work/questions/{name}/answer.json", study.questions),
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
