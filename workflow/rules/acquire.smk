# The stages that all analyses share: getting the recordings, cleaning them, and joining the batches.


rule simulate:
    """Write a batch of the simulated cohort as EDF."""
    input:
        code=code("simulate"),
    output:
        folder=directory(result("work/simulate/{batch}")),
    log:
        result("logs/simulate/{batch}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_to_simulate(2000),
        runtime=minutes(30),
    params:
        settings=batch_to_simulate,
    script:
        "../scripts/simulate.py"


rule acquire:
    """Find or download a batch's recordings of one condition, and take their checksums."""
    input:
        simulated=made("work/simulate/{batch}") if study.simulated else [],
        code=code("acquire"),
    output:
        receipts=result("work/acquire/{condition}/{batch}.json"),
    log:
        result("logs/acquire/{condition}/{batch}.log"),
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=batch_to_acquire,
    script:
        "../scripts/acquire.py"


rule guess_units:
    """Guess from the amplitude the unit of each kind of file that gives none."""
    input:
        receipts=receipts_to_guess_from,
        code=code("guess_units"),
    output:
        guesses=result("work/units.json"),
    log:
        result("logs/guess_units.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_to_read(2000),
        runtime=minutes(60),
    params:
        settings=files_to_guess_from,
    script:
        "../scripts/guess_units.py"


rule clean:
    """Read and judge each recording once. The channels are kept, so that a key of one analysis reruns no other."""
    input:
        receipts=made("work/acquire/{condition}/{batch}.json"),
        units=unit_guesses,
        code=code("clean"),
    output:
        channels=result("work/clean/{condition}/{batch}.parquet"),
    log:
        result("logs/clean/{condition}/{batch}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_to_read(2000),
        runtime=minutes(10, per_mb=2000),  # a receipt is 0.5 kB, so a minute for each recording
    params:
        settings=lambda wildcards: study_of(wildcards).cleaning,
    script:
        "../scripts/clean.py"


rule preprocess:
    """Give an analysis's sites their reference, band and rate, and mark their artifacts."""
    input:
        channels=its_conditions("work/clean/{condition}/{batch}.parquet"),
        code=code("preprocess"),
    output:
        signals=result("work/{analysis}/preprocess/{batch}.parquet"),
        notes=result("work/{analysis}/preprocess/{batch}.json"),
    log:
        result("logs/{analysis}/preprocess/{batch}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, channels=2.5),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=lambda wildcards: study_of(wildcards).preparation(wildcards.analysis),
    script:
        "../scripts/preprocess.py"


rule gather:
    """Join the batches into one table, such as metrics.parquet."""
    input:
        batches=its_batches("work/{analysis}/{stage}/{batch}.parquet"),
        code=code("gather"),
    output:
        table=result("{analysis}/{stage}s.parquet"),
    log:
        result("logs/{analysis}/gather_{stage}s.log"),
    wildcard_constraints:
        stage="metric|surrogate|variant",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10, per_mb=0.05),
    script:
        "../scripts/gather.py"
