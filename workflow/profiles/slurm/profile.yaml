# Copy this folder to add your account and partition. See docs/clusters.md.
__use_yte__: true
__definitions__:
  - import subprocess

executor: slurm
jobs: 64 # at once
cores: 1024 # over all running jobs
max-threads: 8 # in one job
local-cores: 2
set-scatter:
  chunks: 4
retries: 2 # each with twice the memory and time
latency-wait: 60
# squeue forgets a job soon after it ends, and sacct sees none without an accounting database. A job whose end
# is never seen is waited on for ever, so sacct is used wherever it can be.
slurm-status-command: ?"sacct" if "accounting_storage/slurmdbd" in subprocess.getoutput("scontrol show config") else "squeue"
slurm-init-seconds-before-status-checks: 8 # and 10 s longer after each check that finds nothing done
default-resources:
  mem_mb: 1000 * attempt
  runtime: 10 * attempt
  # slurm_account: my-account
  # slurm_partition: my-partition

# A workflow profile replaces the default one, so these repeat it.
rerun-triggers: [mtime, params, input]
rerun-incomplete: true
nolock: true
scheduler: greedy
