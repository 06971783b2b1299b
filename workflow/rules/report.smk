report: "../report/workflow.rst"


rule supplement:
    """Typeset a paper's supplementary material and its claims table."""
    input:
        inputs("supplement"),
    output:
        report(
            layout.SUPPLEMENT,
            caption="../report/supplement.rst",
            category="{paper}",
            subcategory="Supplement",
        ),
        layout.CLAIMS_LATEX,
    log:
        log_of("supplement"),
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=1000,
        runtime=5,
    shell:
        JOB


rule report_pages:
    """Write the report, in a folder that can be moved."""
    input:
        inputs("report"),
    output:
        session.spec("report").outputs,
    log:
        log_of("report", layout.ALL),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule manifest:
    """Record the checksums of all inputs and outputs."""
    input:
        inputs("manifest"),
    output:
        report(layout.MANIFEST, caption="../report/manifest.rst", category="All papers", subcategory="Provenance"),
        layout.CODECHECK,
    log:
        log_of("manifest", layout.ALL),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule ledger_text:
    """Write the ledger of all claims as Markdown."""
    input:
        inputs("ledger_text"),
    output:
        layout.LEDGER_TEXT,
    log:
        log_of("ledger_text", layout.ALL),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=500,
        runtime=5,
    shell:
        JOB


rule ledger_page:
    """Update the ledger in docs. It is tracked, and so no output: Snakemake deletes those before a job."""
    input:
        layout.LEDGER_TEXT,
    log:
        log_of("ledger_page", layout.ALL),
    localrule: True
    threads: 1
    resources:
        processors=local_threads,
        mem_mb=100,
        runtime=1,
    params:
        page=ROOT / layout.LEDGER_PAGE,
    shell:
        "cp {input:q} {params.page:q} 2> {log:q}"
