# What covers all of the study's analyses. Only papers have claims and arithmetic.


rule claims:
    """Put each published claim beside our number and its verdict."""
    input:
        verdicts=expand(RESULTS + "/work/{paper}/verdicts.json", paper=study.papers),
        texts=report_texts(),
        code=code("report/claims"),
    output:
        table=captioned(
            RESULTS + "/claims.tsv", "Scorecard", "claims", "Each published claim, with our number and verdict."
        ),
    log:
        RESULTS + "/logs/report/claims.log",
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
        table=RESULTS + "/arithmetic.tsv",
    log:
        RESULTS + "/logs/report/arithmetic.log",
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
        preprocessed=all_batches(RESULTS + "/work/{analysis}/preprocess/{batch}.json"),
        measured=all_batches(RESULTS + "/work/{analysis}/metric/{batch}.parquet"),
        code=code("report/qc"),
    output:
        table=captioned(
            RESULTS + "/qc.tsv", "Quality", "recordings", "What was used of each recording, and why not more."
        ),
        pictures=RESULTS + "/work/qc_pictures.json",
    log:
        RESULTS + "/logs/report/qc.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/qc.py"


rule provenance:
    """Record the resolved study, the inputs' checksums and the versions."""
    input:
        receipts=all_conditions(RESULTS + "/work/acquire/{condition}/{batch}.json"),
        tables=study.tables,
        workflow=workflow_files(),
        code=code("report/provenance"),
    output:
        record=RESULTS + "/provenance.json",
    log:
        RESULTS + "/logs/report/provenance.log",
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
        page=RESULTS + "/report.html",
        quality=RESULTS + "/qc.html",
    log:
        RESULTS + "/logs/report/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/report.py"
