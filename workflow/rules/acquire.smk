# The stages that all papers share: getting the recordings, cleaning them, and joining the batches.


rule simulate:
    """Write a batch of the simulated cohort as EDF."""
    input:
        code=code("simulate"),
    output:
        folder=directory(study.simulated_folder("{batch}")),
    log:
        log_of("simulate", "{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=batch_to_simulate,
    script:
        "../scripts/simulate.py"


rule acquire:
    """Find or download a batch's recordings, and take their checksums."""
    input:
        simulated=simulated_batch,
        code=code("acquire"),
    output:
        receipts=work("{paper}", "acquire", "json"),
    log:
        log_of("{paper}", "acquire/{batch}"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=batch_to_acquire,
    script:
        "../scripts/acquire.py"


rule preprocess:
    """Read the paper's sites in µV, remove mains and mark bad stretches."""
    input:
        receipts=work("{paper}", "acquire", "json"),
        code=code("preprocess"),
    output:
        signals=work("{paper}", "preprocess"),
        notes=work("{paper}", "preprocess", "json"),
    log:
        log_of("{paper}", "preprocess/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=preparation,
    script:
        "../scripts/preprocess.py"


rule gather:
    """Join the batches into one table, such as metrics.parquet."""
    input:
        batches=lambda wildcards: all_batches(wildcards.paper, wildcards.table.removesuffix("s")),
        code=code("gather"),
    output:
        table=measured("{paper}", "{table}"),
    log:
        log_of("{paper}", "gather_{table}"),
    wildcard_constraints:
        table="metrics|surrogates|variants",
    conda:
        ENVIRONMENT
    script:
        "../scripts/gather.py"
