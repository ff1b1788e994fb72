# The field's standard measures for all pairs of sites. They need no file of phases, and have no claims.
# `connectivity` and each name under `analyses` get these four rules, such as connectivity_metric.

METRIC_KEYS = ["conditions", "sites", "reference", "measures", "bands", "regions", "aperiodic_hz"]
METRIC_KEYS += ["window_s", "windows", "pool", "events", "window_ms", "times_ms", "evoked", "space", "inverse"]


rule aperiodic_range:
    """The range of the aperiodic fit that all of an analysis's recordings reach."""
    input:
        signals=its_batches("work/{analysis}/preprocess/{batch}.parquet"),
        code=code("connectivity/aperiodic_range"),
    output:
        range_hz=result("work/{analysis}/aperiodic_range.json"),
    log:
        result("logs/{analysis}/aperiodic_range.log"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/connectivity/aperiodic_range.py"


rule template_head:
    """Solve the head that sources lie in, with the lead field of the 10-05 system."""
    input:
        code=code("connectivity/template_head"),
    output:
        model=result("work/template_head/fsaverage-bem-sol.fif"),
        lead_field=result("work/template_head/lead_field.npy"),
    log:
        result("logs/template_head/solve.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500),
        runtime=minutes(10),
    script:
        "../scripts/connectivity/template_head.py"


rule atlas_labels:
    """The region of each vertex of the cortex."""
    input:
        files=lambda wildcards: study_of(wildcards).atlas_files(wildcards.analysis),
        code=code("connectivity/atlas_labels"),
    output:
        labels=result("work/{analysis}/atlas.json"),
    log:
        result("logs/{analysis}/atlas.log"),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/connectivity/atlas_labels.py"


for instance in INSTANCES:

    rule:
        """Its measures, tables and figures."""
        name:
            instance
        input:
            target(instance),

    rule:
        """Every measure of every pair, site and region, and of the whole head."""
        name:
            f"{instance}_metric"
        input:
            signals=made(f"work/{instance}/preprocess/{{batch}}.parquet"),
            aperiodic_range=aperiodic_range_of(instance),
            head=in_sources(instance, "work/template_head/fsaverage-bem-sol.fif", "work/template_head/lead_field.npy"),
            atlas=in_sources(instance, f"work/{instance}/atlas.json"),
            code=code("connectivity/metric"),
        output:
            metrics=result(f"work/{instance}/metric/{{batch}}.parquet"),
        log:
            result(f"logs/{instance}/metric/{{batch}}.log"),
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(4000, signals=3),
            runtime=minutes(10, per_mb=0.1),
        params:
            settings=settings(instance, *METRIC_KEYS),
        script:
            "../scripts/connectivity/metric.py"

    rule:
        """The cohort's means."""
        name:
            f"{instance}_stats"
        input:
            metrics=made(f"{instance}/metrics.parquet"),
            code=code("connectivity/stats"),
        output:
            tables=tables_of(instance, result(f"{instance}/tables/{{name}}.tsv")),
            plotted=plotted_of(instance, result(f"work/{instance}/plotted/{{name}}.parquet")),
        log:
            result(f"logs/{instance}/stats.log"),
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(6000, per_mb=1),
            runtime=minutes(10, per_mb=0.05),
        params:
            settings=settings(instance, "bands", "groups"),
        script:
            "../scripts/connectivity/stats.py"

    rule:
        """Draw each figure from its plotted numbers."""
        name:
            f"{instance}_figures"
        input:
            plotted=plotted_of(instance, result(f"work/{instance}/plotted/{{name}}.parquet")),
            atlas=in_sources(instance, f"work/{instance}/atlas.json"),
            code=code("connectivity/figures"),
        output:
            images=figures_of(instance, result(f"{instance}/figures/{{name}}.png")),
            beside=figures_of(instance, result(f"{instance}/figures/{{name}}.{{kind}}"), BESIDE_A_PNG),
        log:
            result(f"logs/{instance}/figures.log"),
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(6000, per_mb=20),
            runtime=minutes(10, per_mb=0.05),
        params:
            settings=settings(instance, "simulated", "figures"),
        script:
            "../scripts/connectivity/figures.py"
