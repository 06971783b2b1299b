rule evidence:
    """Judge a paper's numbers and behaviour."""
    input:
        inputs("evidence"),
        kernels=kernels,
    output:
        layout.EVIDENCE,
    log:
        log_of("evidence"),
    priority: 20
    threads: simulating_threads
    resources:
        processors=local_threads,
        mem_mb=3000,
        runtime=minutes(15),
    shell:
        JOB


rule search_shard:
    """Try one share of a theorem's points."""
    input:
        inputs("search_shard"),
        kernels=kernels,
    output:
        layout.SEARCH_SHARD,
    log:
        log_of("search_shard", name="{name}"),
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=minutes(10),
    shell:
        JOB


rule search:
    """Look for a counterexample to a theorem."""
    input:
        inputs("search"),
        kernels=kernels,
    output:
        layout.THEOREM,
    log:
        log_of("search", name="{name}"),
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1500,
        runtime=minutes(15),
    shell:
        JOB


rule threshold_map:
    """Find the true threshold over transmission and noise."""
    input:
        inputs("threshold_map"),
        kernels=kernels,
    output:
        layout.THRESHOLD_MAP,
    log:
        log_of("threshold_map"),
    priority: 10
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=minutes(10),
    shell:
        JOB


rule ledger:
    """Join a paper's outcomes with its wording and records."""
    input:
        inputs("ledger"),
    output:
        layout.PAPER_CLAIMS,
    log:
        log_of("ledger"),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule table:
    """Write the claims of all papers as one table."""
    input:
        inputs("table"),
    output:
        report(layout.CLAIMS, caption="../report/claims.rst", category="All papers", subcategory="Claims"),
    log:
        log_of("table", layout.ALL),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule verify:
    """Fail if a result departs from its record."""
    input:
        inputs("verify"),
    output:
        stamp_of("verify"),
    log:
        log_of("verify"),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB
