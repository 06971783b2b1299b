rule simulate_shard:
    """Simulate one share of a scenario's paths."""
    input:
        inputs("simulate_shard"),
        kernels=kernels,
    output:
        layout.ENSEMBLE_SHARD,
    log:
        log_of("simulate_shard", name="{name}"),
    threads: simulating_threads
    resources:
        processors=local_threads,
        mem_mb=memory(1000),
        runtime=minutes(10),
    shell:
        JOB


rule simulate:
    """Simulate and analyse a scenario."""
    input:
        inputs("simulate"),
        kernels=kernels,
    output:
        layout.ENSEMBLE,
    log:
        log_of("simulate", name="{name}"),
    priority: 10
    threads: simulating_threads
    resources:
        processors=local_threads,
        mem_mb=memory(1500),
        runtime=minutes(10),
    shell:
        JOB
