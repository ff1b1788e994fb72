# Bezerianos et al.: connectivity in real and imagined movement, by four methods.


rule bezerianos:
    """Figures 1-2 for the group and each person, and our additions."""
    input:
        target("bezerianos"),


rule bezerianos_phase:
    """Epochs, each person's reactive frequency, and the phases by wavelet and by EMD."""
    input:
        signals=work("bezerianos", "preprocess"),
        code=code("bezerianos/phase"),
    output:
        phases=temp(work("bezerianos", "phase")),
    log:
        log_of("bezerianos", "phase/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "bezerianos",
            "contralateral_sites",
            "ipsilateral_sites",
            "event",
            "rest_event",
            "rest_offset_ms",
            "epoch_ms",
            "window_ms",
            "beta_hz",
            "cycles",
            "baseline_ms",
        ),
    script:
        "../scripts/bezerianos/phase.py"


rule bezerianos_metric:
    """The four methods, PDC and DTF; time-frequency maps and ρ(t)."""
    input:
        phases=work("bezerianos", "phase"),
        code=code("bezerianos/metric"),
    output:
        metrics=work("bezerianos", "metric"),
        courses=work("bezerianos", "courses"),
    log:
        log_of("bezerianos", "metric/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "bezerianos",
            "contralateral_sites",
            "ipsilateral_sites",
            "event",
            "rest_event",
            "rest_offset_ms",
            "epoch_ms",
            "window_ms",
            "beta_hz",
            "cycles",
            "max_lag_ms",
        ),
    script:
        "../scripts/bezerianos/metric.py"


rule bezerianos_surrogate:
    """Shuffled trials, the Laplacian's own pattern, and each person's tests and decoding."""
    input:
        phases=work("bezerianos", "phase"),
        code=code("bezerianos/surrogate"),
    output:
        metrics=work("bezerianos", "surrogate"),
        tests=work("bezerianos", "tests"),
    log:
        log_of("bezerianos", "surrogate/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "bezerianos",
            "contralateral_sites",
            "ipsilateral_sites",
            "event",
            "rest_event",
            "rest_offset_ms",
            "epoch_ms",
            "window_ms",
            "beta_hz",
            "cycles",
            "max_lag_ms",
            "roles",
            "leading_sites",
            "hub_site",
            "cross_talk_sites",
            "surrogates",
            "permutations",
            "seed",
        ),
    script:
        "../scripts/bezerianos/surrogate.py"


rule bezerianos_stats:
    """The group's patterns, and verdicts from each person's tests."""
    input:
        metrics=measured("bezerianos"),
        surrogates=measured("bezerianos", "surrogates"),
        courses=lambda _: all_batches("bezerianos", "courses"),
        tests=lambda _: all_batches("bezerianos", "tests"),
        code=code("bezerianos/stats"),
    output:
        tables=tables("bezerianos"),
        plotted=plotted("bezerianos"),
        verdicts=verdicts("bezerianos"),
    log:
        log_of("bezerianos", "stats"),
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "bezerianos",
            "contralateral_sites",
            "ipsilateral_sites",
            "leading_sites",
            "hub_site",
            "cross_talk_sites",
            "window_ms",
            "conditions",
            "roles",
            "people",
            claims=claims("bezerianos"),
        ),
    script:
        "../scripts/bezerianos/stats.py"


rule bezerianos_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=plotted("bezerianos"),
        code=code("bezerianos/figures"),
    output:
        images=figures("bezerianos", "png"),
        beside=figures("bezerianos", "svg", "tsv"),
        people=directory(f"{RESULTS}/bezerianos/figures/people"),
    log:
        log_of("bezerianos", "figures"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("bezerianos", "simulated"),
    script:
        "../scripts/bezerianos/figures.py"
