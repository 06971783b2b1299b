for job in session.jobs("retrieve"):

    rule:
        """Find or download a paper's observed series."""
        name:
            rule_name(f"retrieve_{job.paper}")
        input:
            paper=paper_file(job),
            receipt=receipt(job),
        output:
            series=update(files(job, "results/{paper}/series/{series}.json", series=job.runs("retrieve"))),
        log:
            f"results/logs/{job.paper}/retrieve.log",
        priority: 40
        localrule: True
        threads: 1
        resources:
            processors=1,
            mem_mb=500,
            runtime=5,
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS


for job in session.jobs("calibrate"):

    rule:
        """Fit a paper's scenarios to their series."""
        name:
            rule_name(f"calibrate_{job.paper}")
        input:
            paper=paper_file(job),
            series=files(job, "results/{paper}/series/{series}.json", series=job.needs("retrieve")),
            receipt=receipt(job),
        output:
            fits=update(files(job, "results/{paper}/fits/{scenario}.nc", scenario=job.runs("calibrate"))),
        log:
            f"results/logs/{job.paper}/calibrate.log",
        priority: 40
        threads: 1
        resources:
            processors=1,
            mem_mb=1000,
            runtime=minutes(len(job.steps)),
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS
