# Snakemake reads this profile by itself, because it lies beside the Snakefile.
__use_yte__: true
__definitions__:
  - from epirepro.progress import processors

# The workflow takes a lock of its own, which the system releases even if the run is killed.
nolock: true
rerun-incomplete: true
# Solving for the best set of jobs would take longer than most of them do.
scheduler: greedy
# Larger results would be compared by age alone, so touching or copying one would rerun all that follows it.
max-checksum-file-size: 1GB
# Every job is busy all the time, so more of them than processors only evict each other from the caches.
resources:
  processors: ?processors()
