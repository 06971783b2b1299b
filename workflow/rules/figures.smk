for job in session.jobs("figures"):

    rule:
        """Draw a paper's figures from its stored results."""
        name:
            rule_name(f"figures_{job.paper}")
        input:
            paper=paper_file(job),
            ensembles=files(job, "results/{paper}/{scenario}.nc", scenario=job.needs("simulate")),
            derived=files(
                job, "results/{paper}/derived/{table}.nc", table=job.needs("threshold_map") + job.needs("formulas")
            ),
            fits=files(job, "results/{paper}/fits/{scenario}.nc", scenario=job.needs("calibrate")),
            receipt=receipt(job),
        output:
            png=update(captioned(job, files(job, "figures/{paper}/{figure}.png", figure=figure_names(job)))),
            pdf=update(files(job, "figures/{paper}/{figure}.pdf", figure=figure_names(job))),
        log:
            f"results/logs/{job.paper}/figures.log",
        priority: 10
        threads: 1
        resources:
            processors=1,
            mem_mb=1500,
            runtime=20,
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS
