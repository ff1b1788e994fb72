# Faustino et al. (2012): Kuramoto's ρ by band and distance, with eyes open and closed.


rule faustino:
    """Tables 1-2, Figures 1-5 and our additions."""
    input:
        target("faustino"),


rule faustino_phase:
    """Gaussian filter and Hilbert phase in every band."""
    input:
        signals=work("faustino", "preprocess"),
        code=code("faustino/phase"),
    output:
        phases=temp(work("faustino", "phase")),
    log:
        log_of("faustino", "phase/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands"),
    script:
        "../scripts/faustino/phase.py"


rule faustino_metric:
    """ρ of the whole head and of every pair, and the measures without zero lag."""
    input:
        phases=work("faustino", "phase"),
        code=code("faustino/metric"),
    output:
        metrics=work("faustino", "metric"),
    log:
        log_of("faustino", "metric/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands"),
    script:
        "../scripts/faustino/metric.py"


rule faustino_surrogate:
    """The same measures under the independent and the linear null."""
    input:
        signals=work("faustino", "preprocess"),
        code=code("faustino/surrogate"),
    output:
        metrics=work("faustino", "surrogate"),
    log:
        log_of("faustino", "surrogate/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("faustino", "sites", "bands", "fine_bands", "surrogates", "seed"),
    script:
        "../scripts/faustino/surrogate.py"


rule faustino_stats:
    """Polynomials, distance correlations, t tests, ANOVA and verdicts."""
    input:
        metrics=measured("faustino"),
        surrogates=measured("faustino", "surrogates"),
        code=code("faustino/stats"),
    output:
        tables=tables("faustino"),
        plotted=plotted("faustino"),
        verdicts=verdicts("faustino"),
    log:
        log_of("faustino", "stats"),
    conda:
        ENVIRONMENT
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
        plotted=plotted("faustino"),
        code=code("faustino/figures"),
    output:
        images=figures("faustino", "png"),
        beside=figures("faustino", "svg", "tsv"),
    log:
        log_of("faustino", "figures"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("faustino", "simulated"),
    script:
        "../scripts/faustino/figures.py"
