rule formulas:
    """Compute the sweeps and diagrams of a paper's figures."""
    input:
        inputs("formulas"),
    output:
        layout.FORMULAS,
    log:
        log_of("formulas"),
    priority: 10
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=10,
    shell:
        JOB


for paper in session.papers:

    rule:
        """Draw a paper's figures in one job, since importing Matplotlib takes as long as several figures."""
        name:
            target_name(f"figures_{paper.name}")
        input:
            **session.inputs("figures", paper.name),
        output:
            [in_report(path) for path in session.spec("figures", paper.name).outputs],
        log:
            log_of("figures", paper.name),
        priority: 10
        threads: 1
        resources:
            processors=local_threads,
            mem_mb=1500,
            runtime=15,
        shell:
            JOB
