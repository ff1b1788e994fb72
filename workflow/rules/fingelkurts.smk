# Fingelkurts and Fingelkurts (2010): spectral patterns, rapid transitions and synchrocomplexes.


rule fingelkurts:
    """Tables 1-3, Figures 1-8 and our additions."""
    input:
        target("fingelkurts"),


rule fingelkurts_phase:
    """Short-term spectra. They are small, and kept because a new pattern set classifies them again."""
    input:
        signals=work("fingelkurts", "preprocess"),
        code=code("fingelkurts/phase"),
    output:
        spectra=work("fingelkurts", "phase"),
    log:
        log_of("fingelkurts", "phase/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "sites", "band_hz"),
    script:
        "../scripts/fingelkurts/phase.py"


rule fingelkurts_signature:
    """Count the spectra of each set of peaks."""
    input:
        spectra=work("fingelkurts", "phase"),
        code=code("fingelkurts/signature"),
    output:
        signatures=work("fingelkurts", "signature"),
    log:
        log_of("fingelkurts", "signature/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "band_hz", "peak_share"),
    script:
        "../scripts/fingelkurts/signature.py"


rule fingelkurts_patterns:
    """Find the standard patterns of the whole study."""
    input:
        signatures=lambda _: all_batches("fingelkurts", "signature"),
        code=code("fingelkurts/patterns"),
    output:
        patterns=measured("fingelkurts", "patterns"),
    log:
        log_of("fingelkurts", "patterns"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "band_hz", "min_r", "max_patterns"),
    script:
        "../scripts/fingelkurts/patterns.py"


rule fingelkurts_metric:
    """Classify the spectra; count transitions and synchrocomplexes."""
    input:
        spectra=work("fingelkurts", "phase"),
        patterns=pattern_set,
        code=code("fingelkurts/metric"),
    output:
        metrics=work("fingelkurts", "metric"),
        labels=work("fingelkurts", "labels"),
    log:
        log_of("fingelkurts", "metric/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "sites", "band_hz", "smoothing", "min_r"),
    script:
        "../scripts/fingelkurts/metric.py"


rule fingelkurts_surrogate:
    """The same under the linear null and circular shifts, and exactly for independent channels."""
    input:
        signals=work("fingelkurts", "preprocess"),
        patterns=pattern_set,
        code=code("fingelkurts/surrogate"),
    output:
        metrics=work("fingelkurts", "surrogate"),
    log:
        log_of("fingelkurts", "surrogate/{batch}"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "sites", "band_hz", "smoothing", "min_r", "surrogates", "seed"),
    script:
        "../scripts/fingelkurts/surrogate.py"


rule fingelkurts_stats:
    """Wilcoxon tests, the mixed-channel surrogate, representative complexes and verdicts."""
    input:
        metrics=measured("fingelkurts"),
        surrogates=measured("fingelkurts", "surrogates"),
        labels=lambda _: all_batches("fingelkurts", "labels"),
        signals=lambda _: all_batches("fingelkurts", "preprocess"),
        patterns=pattern_set,
        code=code("fingelkurts/stats"),
    output:
        tables=tables("fingelkurts"),
        plotted=plotted("fingelkurts"),
        verdicts=verdicts("fingelkurts"),
    log:
        log_of("fingelkurts", "stats"),
    conda:
        ENVIRONMENT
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
        plotted=plotted("fingelkurts"),
        code=code("fingelkurts/figures"),
    output:
        images=figures("fingelkurts", "png"),
        beside=figures("fingelkurts", "svg", "tsv"),
    log:
        log_of("fingelkurts", "figures"),
    conda:
        ENVIRONMENT
    params:
        settings=settings("fingelkurts", "simulated"),
    script:
        "../scripts/fingelkurts/figures.py"
