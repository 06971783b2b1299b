#   paper file -> series -> fits -+-> netCDF ensembles -> figures -+-> supplement -> report -> verify
#                                 +-> verdicts --------------------+
#
# The judge runs paths of its own. `papers` in config/config.yaml chooses the papers; config/README.md has every setting.
# This file has all but the default target, which a Snakefile must name itself. Reading the rules changes no result.

from pathlib import Path

from epirepro.bundled import workflow_folder

CONFIG = Path("config") if Path("config/papers").is_dir() else workflow_folder() / "config"

if (CONFIG / "config.yaml").exists():

    configfile: CONFIG / "config.yaml"


include: "common.smk"
include: "observed.smk"
include: "simulate.smk"
include: "claims.smk"
include: "figures.smk"
include: "report.smk"


# `snakemake wang` builds and checks one paper. The targets are all of its results, and its `verify`.
for paper in PAPERS:

    rule:
        name:
            rule_name(paper)
        input:
            session.targets(paper),


onstart:
    start_run()


onsuccess:
    print(summary(PAPERS), file=sys.stderr)
