# Kaiser (2008): coherence, comodulation, age, and the Periodicity Table.


rule kaiser:
    """Tables 1-7, Figures 1-7, 9 and 10, and our additions."""
    input:
        target("kaiser"),


rule kaiser_phase:
    """The one short-time transform that feeds every measure."""
    input:
        signals=made("work/kaiser/preprocess/{batch}.parquet"),
        code=code("kaiser/phase"),
    output:
        spectra=temp(result("work/kaiser/phase/{batch}.parquet")),
    log:
        result("logs/kaiser/phase/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=24),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("kaiser", "sites"),
    script:
        "../scripts/kaiser/phase.py"


rule kaiser_metric:
    """Every cell of the Periodicity Table, and the Laplacian montage."""
    input:
        spectra=made("work/kaiser/phase/{batch}.parquet"),
        code=code("kaiser/metric"),
    output:
        metrics=result("work/kaiser/metric/{batch}.parquet"),
    log:
        result("logs/kaiser/metric/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, spectra=16),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("kaiser", "sites", "bands", "band_pairs", "band_triple"),
    script:
        "../scripts/kaiser/metric.py"


rule kaiser_surrogate:
    """Every cell under the independent and the linear null."""
    input:
        signals=made("work/kaiser/preprocess/{batch}.parquet"),
        code=code("kaiser/surrogate"),
    output:
        metrics=result("work/kaiser/surrogate/{batch}.parquet"),
    log:
        result("logs/kaiser/surrogate/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=72),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("kaiser", "sites", "bands", "band_pairs", "band_triple", "surrogates", "seed"),
    script:
        "../scripts/kaiser/surrogate.py"


rule kaiser_stats:
    """Correlations with age, z-scores, the cohort's Periodicity Table and verdicts."""
    input:
        metrics=made("kaiser/metrics.parquet"),
        surrogates=made("kaiser/surrogates.parquet"),
        signals=batches_of("kaiser", "work/kaiser/preprocess/{batch}.parquet"),
        code=code("kaiser/stats"),
    output:
        tables=tables_of("kaiser", result("kaiser/tables/{name}.tsv")),
        plotted=plotted_of("kaiser", result("work/kaiser/plotted/{name}.parquet")),
        parquet=[result("kaiser/zscores.parquet")],
        verdicts=result("work/kaiser/verdicts.json"),
    log:
        result("logs/kaiser/stats.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=12, of="metrics", signals=24),
        runtime=minutes(15, per_mb=0.1, of="metrics"),
    params:
        settings=settings(
            "kaiser",
            "sites",
            "bands",
            "conditions",
            "roles",
            "traits",
            "people",
            "permutations",
            "seed",
            claims=claims("kaiser"),
        ),
    script:
        "../scripts/kaiser/stats.py"


rule kaiser_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=plotted_of("kaiser", result("work/kaiser/plotted/{name}.parquet")),
        code=code("kaiser/figures"),
    output:
        images=figures_of("kaiser", result("kaiser/figures/{name}.png")),
        beside=figures_of("kaiser", result("kaiser/figures/{name}.{kind}"), BESIDE_A_PNG),
        people=directory(result("kaiser/figures/people")),
    log:
        result("logs/kaiser/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("kaiser", "simulated", "figures"),
    script:
        "../scripts/kaiser/figures.py"
