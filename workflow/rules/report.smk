# What covers all of the study's papers.


rule claims:
    """Put each published claim beside our number and its verdict."""
    input:
        verdicts=[verdicts(paper) for paper in study.papers],
        texts=report_texts(),
        code=code("report/claims"),
    output:
        table=f"{RESULTS}/claims.tsv",
    log:
        log_of("report", "claims"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/report/claims.py"


rule qc:
    """Say for each recording and paper what was used, and why the rest was not."""
    input:
        preprocessed=of_all_papers("preprocess", "json"),
        measured=of_all_papers("metric"),
        code=code("report/qc"),
    output:
        table=f"{RESULTS}/qc.tsv",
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
        summaries=[rules.claims.output, rules.qc.output, rules.provenance.output],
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
