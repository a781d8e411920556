"""From a config to Snakemake's jobs: what each depends on, how it runs, and what a run says."""
