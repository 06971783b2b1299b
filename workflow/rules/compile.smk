rule engine:
    """Compile the stepping loop."""
    input:
        inputs("engine"),
    output:
        stamp_of("engine", layout.ALL),
    log:
        log_of("engine", layout.ALL),
    priority: 50
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=10,
    shell:
        JOB


rule compile:
    """Compile a paper's kernels."""
    input:
        inputs("compile"),
    output:
        stamp_of("compile"),
    log:
        log_of("compile"),
    priority: 40
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=2000,
        runtime=20,
    shell:
        JOB
