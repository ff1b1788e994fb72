# Thatcher et al. (2008): phase shift and phase lock duration, and their relation to a cognitive score.


rule thatcher:
    """Tables 1-5, Figures 1-9 and our additions."""
    input:
        target("thatcher"),


rule thatcher_phase:
    """Complex demodulation in every band."""
    input:
        signals=work("thatcher", "preprocess"),
        code=code("thatcher/phase"),
    output:
        phases=temp(work("thatcher", "phase")),
    log:
        log_of("thatcher", "phase/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("thatcher", "sites", "bands", "extra_bands"),
    script:
        "../scripts/thatcher/phase.py"


rule thatcher_metric:
    """Shifts and locks of every pair."""
    input:
        phases=work("thatcher", "phase"),
        code=code("thatcher/metric"),
    output:
        metrics=work("thatcher", "metric"),
    log:
        log_of("thatcher", "metric/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("thatcher", "sites", "bands", "extra_bands", "threshold"),
    script:
        "../scripts/thatcher/metric.py"


rule thatcher_surrogate:
    """The durations under the independent and the linear null."""
    input:
        signals=work("thatcher", "preprocess"),
        code=code("thatcher/surrogate"),
    output:
        metrics=work("thatcher", "surrogate"),
    log:
        log_of("thatcher", "surrogate/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("thatcher", "bands", "threshold", "surrogates", "seed"),
    script:
        "../scripts/thatcher/surrogate.py"


rule thatcher_variant:
    """The durations at other thresholds and filter widths."""
    input:
        signals=work("thatcher", "preprocess"),
        code=code("thatcher/variant"),
    output:
        metrics=work("thatcher", "variant"),
    log:
        log_of("thatcher", "variant/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("thatcher", "bands", "threshold"),
    script:
        "../scripts/thatcher/variant.py"


rule thatcher_stats:
    """Correlations with the score, regression, ANCOVA, the model and verdicts."""
    input:
        metrics=measured("thatcher"),
        surrogates=measured("thatcher", "surrogates"),
        variants=measured("thatcher", "variants"),
        signals=lambda _: all_batches("thatcher", "preprocess"),
        code=code("thatcher/stats"),
    output:
        tables=tables("thatcher"),
        plotted=plotted("thatcher"),
        verdicts=verdicts("thatcher"),
    log:
        log_of("thatcher", "stats"),
    conda:
        ENVIRONMENT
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
        plotted=plotted("thatcher"),
        code=code("thatcher/figures"),
    output:
        images=figures("thatcher", "png"),
        beside=figures("thatcher", "svg", "tsv"),
    log:
        log_of("thatcher", "figures"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("thatcher", "simulated"),
    script:
        "../scripts/thatcher/figures.py"
