# What covers all of the study's papers.


rule claims:
    """Put each published claim beside our number and its verdict."""
    input:
        verdicts=[verdicts(paper) for paper in study.papers],
        texts=report_texts(),
        code=code("report/claims"),
    output:
        table=captioned(
            f"{RESULTS}/claims.tsv", "Scorecard", "claims", "Each published claim, with our number and verdict."
        ),
    log:
        log_of("report", "claims"),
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
        table=f"{RESULTS}/arithmetic.tsv",
    log:
        log_of("report", "arithmetic"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings={"papers": list(study.papers)},
    script:
        "../scripts/report/arithmetic.py"


rule qc:
    """Say for each recording and paper what was used, and why the rest was not."""
    input:
        preprocessed=of_all_papers("preprocess", "json"),
        measured=of_all_papers("metric"),
        code=code("report/qc"),
    output:
        table=captioned(
            f"{RESULTS}/qc.tsv", "Quality", "recordings", "What was used of each recording, and why not more."
        ),
        pictures=f"{RESULTS}/work/qc_pictures.json",
    log:
        log_of("report", "qc"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/qc.py"


rule provenance:
    """Record the resolved study, the inputs' checksums and the versions."""
    input:
        receipts=of_all_papers("acquire", "json"),
        tables=study.tables,
        workflow=workflow_files(),
        code=code("report/provenance"),
    output:
        record=f"{RESULTS}/provenance.json",
    log:
        log_of("report", "provenance"),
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
        papers=[everything_of(paper) for paper in study.papers],
        summaries=[rules.claims.output, rules.arithmetic.output, rules.qc.output, rules.provenance.output],
        texts=report_texts(),
        code=code("report/report"),
    output:
        page=f"{RESULTS}/report.html",
        quality=f"{RESULTS}/qc.html",
    log:
        log_of("report", "report"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/report.py"
