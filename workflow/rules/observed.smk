rule retrieve:
    """Find or download an observed series."""
    input:
        inputs("retrieve"),
    output:
        layout.SERIES,
    log:
        log_of("retrieve", name="{name}"),
    priority: 30
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule calibrate:
    """Fit a scenario to its series."""
    input:
        inputs("calibrate"),
    output:
        layout.FIT,
    log:
        log_of("calibrate", name="{name}"),
    priority: 30
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=minutes(10),
    shell:
        JOB
