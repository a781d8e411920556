# Snakemake reads this file by itself. With these two settings, a run that was killed resumes with the same command.
rerun-incomplete: true
nolock: true  # netform takes a lock of its own, which ends with the process
# Up to this size, a result that is newer but unchanged, as after a copy, reruns nothing.
max-checksum-file-size: 200MB
# The default scheduler starts a solver for each choice of jobs.
scheduler: greedy
