# Bezerianos et al.: connectivity in real and imagined movement, by four methods.


rule bezerianos:
    """Figures 1-2 for the group and each person, and our additions."""
    input:
        target("bezerianos"),


rule bezerianos_phase:
    """Epochs, each person's reactive frequency, and the phases by wavelet and by EMD."""
    input:
        signals=made("work/bezerianos/preprocess/{batch}.parquet"),
        code=code("bezerianos/phase"),
    output:
        phases=temp(result("work/bezerianos/phase/{batch}.parquet")),
    log:
        result("logs/bezerianos/phase/{batch}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=24),
        runtime=minutes(10, per_mb=0.1),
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
        phases=made("work/bezerianos/phase/{batch}.parquet"),
        code=code("bezerianos/metric"),
    output:
        metrics=result("work/bezerianos/metric/{batch}.parquet"),
        courses=result("work/bezerianos/courses/{batch}.parquet"),
    log:
        result("logs/bezerianos/metric/{batch}.log"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, phases=40),
        runtime=minutes(10, per_mb=0.05),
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
        phases=made("work/bezerianos/phase/{batch}.parquet"),
        code=code("bezerianos/surrogate"),
    output:
        metrics=result("work/bezerianos/surrogate/{batch}.parquet"),
        tests=result("work/bezerianos/tests/{batch}.parquet"),
    log:
        result("logs/bezerianos/surrogate/{batch}.log"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, phases=40),
        runtime=minutes(10, per_mb=0.1),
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
        metrics=made("bezerianos/metrics.parquet"),
        surrogates=made("bezerianos/surrogates.parquet"),
        courses=batches_of("bezerianos", "work/bezerianos/courses/{batch}.parquet"),
        tests=batches_of("bezerianos", "work/bezerianos/tests/{batch}.parquet"),
        code=code("bezerianos/stats"),
    output:
        tables=tables_of("bezerianos", result("bezerianos/tables/{name}.tsv")),
        plotted=plotted_of("bezerianos", result("work/bezerianos/plotted/{name}.parquet")),
        verdicts=result("work/bezerianos/verdicts.json"),
    log:
        result("logs/bezerianos/stats.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=40, of="metrics"),
        runtime=minutes(15, per_mb=0.1, of="metrics"),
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
        plotted=plotted_of("bezerianos", result("work/bezerianos/plotted/{name}.parquet")),
        code=code("bezerianos/figures"),
    output:
        images=figures_of("bezerianos", result("bezerianos/figures/{name}.png")),
        beside=figures_of("bezerianos", result("bezerianos/figures/{name}.{kind}"), BESIDE_A_PNG),
        people=directory(result("bezerianos/figures/people")),
    log:
        result("logs/bezerianos/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(15, per_mb=20),
    params:
        settings=settings("bezerianos", "simulated", "figures"),
    script:
        "../scripts/bezerianos/figures.py"
