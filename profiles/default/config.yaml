# Snakemake reads this file by itself. With these two settings, a run that was killed resumes with the same command.
rerun-incomplete: true
nolock: true  # netform takes a lock of its own, which ends with the process
# Recipes cover code and libraries by content. Snakemake's own test of code would rerun a job when its script is touched.
rerun-triggers: [mtime, params]
