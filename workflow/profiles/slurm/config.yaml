# ./run --profile workflow/profiles/slurm
# Each rule sets its own threads, memory and run time from the size of its input, and doubles the last two on a retry.
executor: slurm
jobs: 100
retries: 2
latency-wait: 30
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
