# The questions about single people: a prediction, and each person against a norm.


rule prediction:
    """Nested cross-validation of the EEG and of its rivals, on the true labels and on permuted ones."""
    input:
        **QUESTION_INPUTS,
        code=code("questions/answer"),
    output:
        **answer_files("predict"),
    log:
        result("logs/questions/{question}/answer.log"),
    wildcard_constraints:
        question=questions_pattern("predict"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(3000, per_mb=2),
        runtime=minutes_to_predict(15),
    params:
        settings=asked,
    script:
        "../scripts/questions/answer.py"


rule prediction_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=rules.prediction.output.plotted,
        code=code("questions/prediction_figures"),
    output:
        images=drawn("predict", "png"),
        beside=drawn("predict", *BESIDE_A_PNG),
    log:
        result("logs/questions/{question}/figures.log"),
    wildcard_constraints:
        question=questions_pattern("predict"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings={"simulated": study.simulated, "figures": study.config["figures"]},
    script:
        "../scripts/questions/prediction_figures.py"


rule norm:
    """Fit a norm or read a saved one, and give each person their z-scores and one p."""
    input:
        **QUESTION_INPUTS,
        saved=saved_norm,
        code=code("questions/norm"),
    output:
        **answer_files("norm"),
        norm=result("questions/{question}/norm.parquet"),
        zscores=result("questions/{question}/zscores.parquet"),
        pages=result("work/questions/{question}/pages.json"),
    log:
        result("logs/questions/{question}/answer.log"),
    wildcard_constraints:
        question=questions_pattern("norm"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=12),
        runtime=minutes(15, per_mb=0.2),
    params:
        settings=asked,
    script:
        "../scripts/questions/norm.py"


rule norm_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=rules.norm.output.plotted,
        code=code("questions/norm_figures"),
    output:
        images=drawn("norm", "png"),
        beside=drawn("norm", *BESIDE_A_PNG),
    log:
        result("logs/questions/{question}/figures.log"),
    wildcard_constraints:
        question=questions_pattern("norm"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings={"simulated": study.simulated, "figures": study.config["figures"]},
    script:
        "../scripts/questions/norm_figures.py"


rule norm_pages:
    """Write a page for each person outside the norm, and for those in it who deviate."""
    input:
        norm=rules.norm.output.norm,
        zscores=rules.norm.output.zscores,
        pages=rules.norm.output.pages,
        texts=templates(),
        code=code("questions/norm_pages"),
    output:
        people=directory(result("questions/{question}/people")),
    log:
        result("logs/questions/{question}/pages.log"),
    wildcard_constraints:
        question=questions_pattern("norm"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=12),
        runtime=minutes(15, per_mb=200, of="pages"),
    params:
        settings={"simulated": study.simulated, "study": study.config["study"]},
    script:
        "../scripts/questions/norm_pages.py"
