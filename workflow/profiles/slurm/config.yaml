# Every job becomes one SLURM job with the threads, memory and run time that its rule declares.
# Add your site's names with: --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 64
local-cores: 1
# A shared file system may show a finished job's output late.
latency-wait: 60
retries: 1
rerun-incomplete: true
show-failed-logs: true
slurm-logdir: logs/slurm
slurm-init-seconds-before-status-checks: 10
