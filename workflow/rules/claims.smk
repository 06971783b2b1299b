for job in session.jobs("judge"):

    rule:
        """Judge a paper's claims, and search its theorems for counterexamples. The judge runs paths of its own."""
        name:
            rule_name(f"judge_{job.paper}")
        input:
            paper=paper_file(job),
            fits=files(job, "results/{paper}/fits/{scenario}.nc", scenario=job.needs("calibrate")),
            series=files(job, "results/{paper}/series/{series}.json", series=job.needs("retrieve")),
            receipt=receipt(job),
        output:
            evidence=update(f"results/{job.paper}/derived/evidence.json"),
            theorems=update(files(job, "results/{paper}/theorems/{id}.json", id=job.runs("search"))),
            claims=update(f"results/{job.paper}/claims.json"),
        log:
            f"results/logs/{job.paper}/judge.log",
        priority: 30
        threads: session.settings.threads
        resources:
            processors=session.settings.threads,
            mem_mb=3000,
            runtime=minutes(len(job.steps)),
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS


rule table:
    """Write the claims of all papers as one table."""
    input:
        claims=expand("results/{paper}/claims.json", paper=PAPERS),
        receipt=receipt(session.job("table")),
    output:
        table=update(
            report("results/claims.csv", caption="../report/claims.rst", category="All papers", subcategory="Claims")
        ),
    log:
        "results/logs/all/table.log",
    localrule: True
    threads: 1
    resources:
        processors=1,
        mem_mb=500,
        runtime=5,
    params:
        digest=digest(session.job("table")),
        steps=steps(session.job("table")),
        python=python,
    message:
        due_steps(session.job("table"))
    shell:
        RUN_STEPS


rule verify:
    """Fail if a verdict departs from its record. It comes last, so every result is there to look at."""
    input:
        results=lambda wildcards: list(job_for("verify", wildcards).inputs),  # all that the run builds
        receipt=receipt("verify"),
    output:
        stamp="results/.work/stamps/{paper}/verify.txt",
    log:
        "results/logs/{paper}/verify.log",
    localrule: True
    threads: 1
    resources:
        processors=1,
        mem_mb=500,
        runtime=5,
    params:
        digest=digest("verify"),
        steps=steps("verify"),
        python=python,
    shell:
        RUN_STEPS
