# Kaiser (2008): coherence, comodulation, age, and the Periodicity Table.


rule kaiser:
    """Tables 1-7, Figures 1-7, 9 and 10, and our additions."""
    input:
        target("kaiser"),


rule kaiser_phase:
    """The one short-time transform that feeds every measure."""
    input:
        signals=work("kaiser", "preprocess"),
        code=code("kaiser/phase"),
    output:
        spectra=temp(work("kaiser", "phase")),
    log:
        log_of("kaiser", "phase/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("kaiser", "sites"),
    script:
        "../scripts/kaiser/phase.py"


rule kaiser_metric:
    """Every cell of the Periodicity Table, and the Laplacian montage."""
    input:
        spectra=work("kaiser", "phase"),
        code=code("kaiser/metric"),
    output:
        metrics=work("kaiser", "metric"),
    log:
        log_of("kaiser", "metric/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("kaiser", "sites", "bands", "band_pairs", "band_triple"),
    script:
        "../scripts/kaiser/metric.py"


rule kaiser_surrogate:
    """Every cell under the independent and the linear null."""
    input:
        signals=work("kaiser", "preprocess"),
        code=code("kaiser/surrogate"),
    output:
        metrics=work("kaiser", "surrogate"),
    log:
        log_of("kaiser", "surrogate/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("kaiser", "sites", "bands", "band_pairs", "band_triple", "surrogates", "seed"),
    script:
        "../scripts/kaiser/surrogate.py"


rule kaiser_stats:
    """Correlations with age, z-scores, the cohort's Periodicity Table and verdicts."""
    input:
        metrics=measured("kaiser"),
        surrogates=measured("kaiser", "surrogates"),
        signals=lambda _: all_batches("kaiser", "preprocess"),
        code=code("kaiser/stats"),
    output:
        tables=tables("kaiser"),
        plotted=plotted("kaiser"),
        parquet=[measured("kaiser", "zscores")],
        verdicts=verdicts("kaiser"),
    log:
        log_of("kaiser", "stats"),
    conda:
        ENVIRONMENT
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
        plotted=plotted("kaiser"),
        code=code("kaiser/figures"),
    output:
        images=figures("kaiser", "png"),
        beside=figures("kaiser", "svg", "tsv"),
        people=directory(f"{RESULTS}/kaiser/figures/people"),
    log:
        log_of("kaiser", "figures"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("kaiser", "simulated"),
    script:
        "../scripts/kaiser/figures.py"
