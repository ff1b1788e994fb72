# Thatcher et al. (2008): phase shift and phase lock duration, and their relation to a cognitive score.


rule thatcher:
    """Tables 1-5, Figures 1-9 and our additions."""
    input:
        target("thatcher"),


rule thatcher_phase:
    """Complex demodulation in every band."""
    input:
        signals=made("work/thatcher/preprocess/{batch}.parquet"),
        code=code("thatcher/phase"),
    output:
        phases=temp(result("work/thatcher/phase/{batch}.parquet")),
    log:
        result("logs/thatcher/phase/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=16),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("thatcher", "sites", "bands", "extra_bands"),
    script:
        "../scripts/thatcher/phase.py"


rule thatcher_metric:
    """Shifts and locks of every pair."""
    input:
        phases=made("work/thatcher/phase/{batch}.parquet"),
        code=code("thatcher/metric"),
    output:
        metrics=result("work/thatcher/metric/{batch}.parquet"),
    log:
        result("logs/thatcher/metric/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, phases=16),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("thatcher", "sites", "bands", "extra_bands", "threshold"),
    script:
        "../scripts/thatcher/metric.py"


rule thatcher_surrogate:
    """The durations under the independent and the linear null."""
    input:
        signals=made("work/thatcher/preprocess/{batch}.parquet"),
        code=code("thatcher/surrogate"),
    output:
        metrics=result("work/thatcher/surrogate/{batch}.parquet"),
    log:
        result("logs/thatcher/surrogate/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=24),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("thatcher", "bands", "threshold", "surrogates", "seed"),
    script:
        "../scripts/thatcher/surrogate.py"


rule thatcher_variant:
    """The durations at other thresholds and filter widths."""
    input:
        signals=made("work/thatcher/preprocess/{batch}.parquet"),
        code=code("thatcher/variant"),
    output:
        metrics=result("work/thatcher/variant/{batch}.parquet"),
    log:
        result("logs/thatcher/variant/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=24),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("thatcher", "bands", "threshold"),
    script:
        "../scripts/thatcher/variant.py"


rule thatcher_stats:
    """Correlations with the score, regression, ANCOVA, the model and verdicts."""
    input:
        metrics=made("thatcher/metrics.parquet"),
        surrogates=made("thatcher/surrogates.parquet"),
        variants=made("thatcher/variants.parquet"),
        signals=batches_of("thatcher", "work/thatcher/preprocess/{batch}.parquet"),
        code=code("thatcher/stats"),
    output:
        tables=tables_of("thatcher", result("thatcher/tables/{name}.tsv")),
        plotted=plotted_of("thatcher", result("work/thatcher/plotted/{name}.parquet")),
        verdicts=result("work/thatcher/verdicts.json"),
    log:
        result("logs/thatcher/stats.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=12, of="metrics", signals=8),
        runtime=minutes(15, per_mb=0.1, of="metrics"),
    params:
        settings=settings(
            "thatcher",
            "sites",
            "bands",
            "extra_bands",
            "threshold",
            "conditions",
            "roles",
            "traits",
            "score",
            "score_is_iq",
            "enter_p",
            "permutations",
            "regression_permutations",
            "seed",
            claims=claims("thatcher"),
        ),
    script:
        "../scripts/thatcher/stats.py"


rule thatcher_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=plotted_of("thatcher", result("work/thatcher/plotted/{name}.parquet")),
        code=code("thatcher/figures"),
    output:
        images=figures_of("thatcher", result("thatcher/figures/{name}.png")),
        beside=figures_of("thatcher", result("thatcher/figures/{name}.{kind}"), BESIDE_A_PNG),
    log:
        result("logs/thatcher/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("thatcher", "simulated", "figures"),
    script:
        "../scripts/thatcher/figures.py"
