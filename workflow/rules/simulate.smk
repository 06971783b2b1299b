for job in session.jobs("simulate"):

    rule:
        """Simulate and analyse a paper's scenarios, and compute its threshold map, sweeps and diagrams."""
        name:
            rule_name(f"simulate_{job.paper}")
        input:
            paper=paper_file(job),
            fits=files(job, "results/{paper}/fits/{scenario}.nc", scenario=job.needs("calibrate")),
            shards=files(job, "results/.work/shards/{paper}/ensembles/{shard}.npz", shard=job.needs("simulate_shard")),
            receipt=receipt(job),
        output:
            ensembles=update(files(job, "results/{paper}/{scenario}.nc", scenario=job.runs("simulate"))),
            derived=update(
                files(
                    job, "results/{paper}/derived/{table}.nc", table=job.runs("threshold_map") + job.runs("formulas")
                )
            ),
        log:
            f"results/logs/{job.paper}/simulate.log",
        priority: 20
        threads: session.settings.threads
        resources:
            processors=session.settings.threads,
            mem_mb=memory(1500),
            runtime=minutes(len(job.steps)),
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS


rule simulate_shard:
    """Simulate one share of a scenario's paths, if `shards` is above 1."""
    input:
        paper=paper_file("simulate_shard"),
        fits=lambda wildcards: list(job_for("simulate_shard", wildcards).inputs),
        receipt=receipt("simulate_shard"),
    output:
        paths="results/.work/shards/{paper}/ensembles/{shard}.npz",
    log:
        "results/logs/{paper}/shards/{shard}.log",
    threads: session.settings.threads
    resources:
        processors=session.settings.threads,
        mem_mb=memory(1000),
        runtime=minutes(1),
    params:
        digest=digest("simulate_shard"),
        steps=steps("simulate_shard"),
        python=python,
    message:
        "Steps due: {wildcards.paper}/simulate_shard/{wildcards.shard}"
    shell:
        RUN_STEPS
