# Fingelkurts and Fingelkurts (2010): spectral patterns, rapid transitions and synchrocomplexes.


rule fingelkurts:
    """Tables 1-3, Figures 1-8 and our additions."""
    input:
        target("fingelkurts"),


rule fingelkurts_phase:
    """Short-term spectra. They are small, and kept because a new pattern set classifies them again."""
    input:
        signals=made("work/fingelkurts/preprocess/{batch}.parquet"),
        code=code("fingelkurts/phase"),
    output:
        spectra=result("work/fingelkurts/phase/{batch}.parquet"),
    log:
        result("logs/fingelkurts/phase/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=24),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "sites", "band_hz"),
    script:
        "../scripts/fingelkurts/phase.py"


rule fingelkurts_signature:
    """Count the spectra of each set of peaks."""
    input:
        spectra=made("work/fingelkurts/phase/{batch}.parquet"),
        code=code("fingelkurts/signature"),
    output:
        signatures=result("work/fingelkurts/signature/{batch}.parquet"),
    log:
        result("logs/fingelkurts/signature/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, spectra=8),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "band_hz", "peak_share"),
    script:
        "../scripts/fingelkurts/signature.py"


rule fingelkurts_patterns:
    """Find the standard patterns of the whole study."""
    input:
        signatures=batches_of("fingelkurts", "work/fingelkurts/signature/{batch}.parquet"),
        code=code("fingelkurts/patterns"),
    output:
        patterns=result("fingelkurts/patterns.parquet"),
    log:
        result("logs/fingelkurts/patterns.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "band_hz", "min_r", "max_patterns"),
    script:
        "../scripts/fingelkurts/patterns.py"


rule fingelkurts_metric:
    """Classify the spectra; count transitions and synchrocomplexes."""
    input:
        spectra=made("work/fingelkurts/phase/{batch}.parquet"),
        patterns=patterns_of,
        code=code("fingelkurts/metric"),
    output:
        metrics=result("work/fingelkurts/metric/{batch}.parquet"),
        labels=result("work/fingelkurts/labels/{batch}.parquet"),
    log:
        result("logs/fingelkurts/metric/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, spectra=8),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "sites", "band_hz", "smoothing", "min_r"),
    script:
        "../scripts/fingelkurts/metric.py"


rule fingelkurts_surrogate:
    """The same under the linear null and circular shifts, and exactly for independent channels."""
    input:
        signals=made("work/fingelkurts/preprocess/{batch}.parquet"),
        patterns=patterns_of,
        code=code("fingelkurts/surrogate"),
    output:
        metrics=result("work/fingelkurts/surrogate/{batch}.parquet"),
    log:
        result("logs/fingelkurts/surrogate/{batch}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, signals=32),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "sites", "band_hz", "smoothing", "min_r", "surrogates", "seed"),
    script:
        "../scripts/fingelkurts/surrogate.py"


rule fingelkurts_stats:
    """Wilcoxon tests, the mixed-channel surrogate, representative complexes and verdicts."""
    input:
        metrics=made("fingelkurts/metrics.parquet"),
        surrogates=made("fingelkurts/surrogates.parquet"),
        labels=batches_of("fingelkurts", "work/fingelkurts/labels/{batch}.parquet"),
        signals=batches_of("fingelkurts", "work/fingelkurts/preprocess/{batch}.parquet"),
        patterns=patterns_of,
        code=code("fingelkurts/stats"),
    output:
        tables=tables_of("fingelkurts", result("fingelkurts/tables/{name}.tsv")),
        plotted=plotted_of("fingelkurts", result("work/fingelkurts/plotted/{name}.parquet")),
        verdicts=result("work/fingelkurts/verdicts.json"),
    log:
        result("logs/fingelkurts/stats.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=40, of="metrics", signals=24),
        runtime=minutes(15, per_mb=0.1, of="metrics"),
    params:
        settings=settings(
            "fingelkurts",
            "sites",
            "band_hz",
            "smoothing",
            "min_r",
            "conditions",
            "roles",
            "seed",
            claims=claims("fingelkurts"),
        ),
    script:
        "../scripts/fingelkurts/stats.py"


rule fingelkurts_figures:
    """Draw each figure from its plotted numbers."""
    input:
        plotted=plotted_of("fingelkurts", result("work/fingelkurts/plotted/{name}.parquet")),
        code=code("fingelkurts/figures"),
    output:
        images=figures_of("fingelkurts", result("fingelkurts/figures/{name}.png")),
        beside=figures_of("fingelkurts", result("fingelkurts/figures/{name}.{kind}"), BESIDE_A_PNG),
    log:
        result("logs/fingelkurts/figures.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=20),
        runtime=minutes(10, per_mb=0.05),
    params:
        settings=settings("fingelkurts", "simulated", "figures"),
    script:
        "../scripts/fingelkurts/figures.py"
