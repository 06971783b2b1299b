report: "../report/workflow.rst"


for job in session.jobs("supplement"):

    rule:
        """Typeset a paper's supplementary material and its claims table."""
        name:
            rule_name(f"supplement_{job.paper}")
        input:
            paper=paper_file(job),
            claims=f"results/{job.paper}/claims.json",
            ensembles=files(job, "results/{paper}/{scenario}.nc", scenario=job.needs("simulate")),
            figures=[path for path in job.inputs if path.startswith("figures/")],
            details=in_folders(job, "series", "fits", "derived", "theorems"),
            receipt=receipt(job),
        output:
            pdf=update(
                report(
                    f"results/supplement/{job.paper}.pdf",
                    caption="../report/supplement.rst",
                    category=job.paper,
                    subcategory="Supplement",
                )
            ),
            table=update(f"results/supplement/{job.paper}.tex"),
        log:
            f"results/logs/{job.paper}/supplement.log",
        threads: 1
        resources:
            processors=1,
            mem_mb=1000,
            runtime=5,
        params:
            digest=digest(job),
            steps=steps(job),
            python=python,
        message:
            due_steps(job)
        shell:
            RUN_STEPS


rule report_pages:
    """Write the report, in a folder that can be moved, and the checksums of all inputs and outputs."""
    input:
        results=list(session.job("report").inputs),  # every table, ensemble, figure and supplement
        receipt=receipt(session.job("report")),
    output:
        index=update("results/report/index.html"),
        pages=update(expand("results/report/papers/{paper}.html", paper=PAPERS)),
        manifest=update(
            report(
                "results/manifest.json",
                caption="../report/manifest.rst",
                category="All papers",
                subcategory="Provenance",
            )
        ),
        codecheck=update("results/codecheck.yml"),
    log:
        "results/logs/all/report.log",
    localrule: True
    threads: 1
    resources:
        processors=1,
        mem_mb=500,
        runtime=5,
    params:
        digest=digest(session.job("report")),
        steps=steps(session.job("report")),
        python=python,
    message:
        due_steps(session.job("report"))
    shell:
        RUN_STEPS


rule ledger_text:
    """Write the ledger of all claims as Markdown."""
    input:
        claims=expand("results/{paper}/claims.json", paper=PAPERS),
        receipt=receipt(session.job("ledger_text")),
    output:
        ledger=update("results/.work/replication.md"),
    log:
        "results/logs/all/ledger_text.log",
    localrule: True
    threads: 1
    resources:
        processors=1,
        mem_mb=500,
        runtime=5,
    params:
        digest=digest(session.job("ledger_text")),
        steps=steps(session.job("ledger_text")),
        python=python,
    message:
        due_steps(session.job("ledger_text"))
    shell:
        RUN_STEPS


rule ledger_page:
    """Update the ledger in docs, on request only. It is tracked, and so no output, which Snakemake would delete."""
    input:
        ledger="results/.work/replication.md",
    log:
        "results/logs/all/ledger_page.log",
    localrule: True
    threads: 1
    resources:
        processors=1,
        mem_mb=100,
        runtime=1,
    params:
        page=workflow_folder() / "docs/replication.md",
    shell:
        "cp {input.ledger:q} {params.page:q} 2> {log:q}"
