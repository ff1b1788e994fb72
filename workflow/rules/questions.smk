# The lab's own questions. They read the analyses' metrics.parquet, so a changed question reruns no measure.


wildcard_constraints:
    question=r"\w[\w-]*",


rule questions:
    """Every question's answer, tests and figures."""
    input:
        result("answers.tsv"),
        [path for name in study.questions for path in results_of(name)],


rule question:
    """One linear model for each value, its permutations and corrections, and the traps."""
    input:
        **QUESTION_INPUTS,
        other_inverses=other_inverses,
        code=code("questions/answer"),
    output:
        **answer_files("test"),
    log:
        result("logs/questions/{question}/answer.log"),
    wildcard_constraints:
        question=questions_pattern("test"),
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
        images=drawn("test", "png"),
        beside=drawn("test", *BESIDE_A_PNG),
    log:
        result("logs/questions/{question}/figures.log"),
    wildcard_constraints:
        question=questions_pattern("test"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings={"simulated": study.simulated, "figures": study.config["figures"]},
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
