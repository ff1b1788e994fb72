# Faustino et al. (2012): Kuramoto's ρ by band and distance, with eyes open and closed.


rule faustino:
    """Tables 1-2, Figures 1-5 and our additions."""
    input:
        target("faustino"),


rule faustino_phase:
    """Gaussian filter and Hilbert phase in every band."""
    input:
        signals=made("work/faustino/preprocess/{batch}.parquet"),
        code=code("faustino/phase"),
    output:
        phases=temp(result("work/faustino/phase/{batch}.parquet")),
    log:
        result("logs/faustino/phase/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands"),
    script:
        "../scripts/faustino/phase.py"


rule faustino_metric:
    """ρ of the whole head and of every pair, and the measures without zero lag."""
    input:
        phases=made("work/faustino/phase/{batch}.parquet"),
        code=code("faustino/metric"),
    output:
        metrics=result("work/faustino/metric/{batch}.parquet"),
    log:
        result("logs/faustino/metric/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, phases=16),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands"),
    script:
        "../scripts/faustino/metric.py"


rule faustino_surrogate:
    """The same measures under the independent and the linear null."""
    input:
        signals=made("work/faustino/preprocess/{batch}.parquet"),
        code=code("faustino/surrogate"),
    output:
        metrics=result("work/faustino/surrogate/{batch}.parquet"),
    log:
        result("logs/faustino/surrogate/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=20),
        runtime=minutes(10, per_mb=0.1),
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands", "surrogates", "seed"),
    script:
        "../scripts/faustino/surrogate.py"


rule faustino_stats:
    """Polynomials, distance correlations, t tests, ANOVA and verdicts."""
    input:
        metrics=made("faustino/metrics.parquet"),
        surrogates=made("faustino/surrogates.parquet"),
        code=code("faustino/stats"),
    output:
        tables=tables_of("faustino", result("faustino/tables/{name}.tsv")),
        plotted=plotted_of("faustino", result("work/faustino/plotted/{name}.parquet")),
        verdicts=result("work/faustino/verdicts.json"),
    log:
        result("logs/faustino/stats.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=40, of="metrics"),
        runtime=minutes(15, per_mb=0.1, of="metrics"),
    params:
        settings=settings(
            "faustino",
            "sites",
            "bands",
            "fine_bands",
            "conditions",
            "roles",
            "permutations",
            "seed",
            claims=claims("faustino"),
            published=published("faustino"),
        ),
    script:
        "../scripts/faustino/stats.py"


rule faustino_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=plotted_of("faustino", result("work/faustino/plotted/{name}.parquet")),
        code=code("faustino/figures"),
    output:
        images=figures_of("faustino", result("faustino/figures/{name}.png")),
        beside=figures_of("faustino", result("faustino/figures/{name}.{kind}"), BESIDE_A_PNG),
    log:
        result("logs/faustino/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("faustino", "simulated", "figures"),
    script:
        "../scripts/faustino/figures.py"
