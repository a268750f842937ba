# Every rule states its threads, memory and run time. A retry doubles the last two.
executor: slurm
jobs: 200
retries: 2
latency-wait: 60
rerun-incomplete: true
keep-going: true
# Where your cluster asks for them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
