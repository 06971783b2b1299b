"""What the Snakemake workflow calls: the plan of jobs, and one module a stage."""
