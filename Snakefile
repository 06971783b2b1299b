# Rebuild the figures and check the claims of every paper in config/papers. The settings are in config/config.yaml.

from pathlib import Path

ROOT = Path(workflow.basedir)


configfile: ROOT / "config" / "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/compile.smk"
include: "workflow/rules/observed.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        session.targets(),


# `snakemake wang` builds and checks one paper.
for paper in session.papers:

    rule:
        name:
            target_name(paper.name)
        input:
            session.targets(paper.name),


onsuccess:
    print(summary(paper.name for paper in session.papers), file=sys.stderr)
