# What covers all of the study's analyses. Only papers have claims and arithmetic.


rule claims:
    """Put each published claim beside our number and its verdict."""
    input:
        verdicts=expand(result("work/{paper}/verdicts.json"), paper=study.papers),
        preprocessed=all_batches(result("work/{analysis}/preprocess/{batch}.json"), study.papers),
        texts=report_texts(),
        code=code("report/claims"),
    output:
        table=captioned(
            result("claims.tsv"), "Scorecard", "claims", "Each published claim, with our number and verdict."
        ),
    log:
        result("logs/report/claims.log"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/claims.py"


rule arithmetic:
    """Recompute the papers' printed statistics from their other printed numbers."""
    input:
        texts=report_texts(),
        code=code("report/arithmetic"),
    output:
        table=result("arithmetic.tsv"),
    log:
        result("logs/report/arithmetic.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"papers": list(study.papers)},
    script:
        "../scripts/report/arithmetic.py"


rule qc:
    """Say for each recording and analysis what was used, and why the rest was not."""
    input:
        preprocessed=all_batches(result("work/{analysis}/preprocess/{batch}.json")),
        measured=all_batches(result("work/{analysis}/metric/{batch}.parquet")),
        code=code("report/qc"),
    output:
        table=captioned(result("qc.tsv"), "Quality", "recordings", "What was used of each recording, and why not more."),
        pictures=result("work/qc_pictures.json"),
    log:
        result("logs/report/qc.log"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/qc.py"


rule provenance:
    """Record the resolved study, the inputs' checksums and the versions."""
    input:
        receipts=all_conditions(result("work/acquire/{condition}/{batch}.json")),
        tables=study.tables,
        workflow=workflow_files(),
        code=code("report/provenance"),
    output:
        record=result("provenance.json"),
    log:
        result("logs/report/provenance.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"config": study.config, "warnings": study.warnings},
    script:
        "../scripts/report/provenance.py"


rule report:
    """Write the one-page report."""
    input:
        analyses=[everything_of(analysis) for analysis in study.analyses],
        questions=rules.questions.input,
        summaries=[rules.claims.output, rules.arithmetic.output, rules.qc.output, rules.provenance.output],
        texts=report_texts(),
        code=code("report/report"),
    output:
        page=result("report.html"),
        quality=result("qc.html"),
    log:
        result("logs/report/report.log"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/report.py"
