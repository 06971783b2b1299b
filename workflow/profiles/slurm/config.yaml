# snakemake --profile workflow/profiles/slurm --config shards=8 threads=4
# Each rule declares its own threads, memory and runtime. docs/workflow.md says what a cluster must share.
executor: slurm
jobs: 100
# A file that one node has written may take a while to appear on another.
latency-wait: 60
# Most jobs end sooner than the 40 seconds that the plugin would wait before it first asks.
slurm-init-seconds-before-status-checks: 5
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
