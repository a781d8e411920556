"""From a config to Snakemake's jobs. This is the only package that imports Snakemake.

Start at `snakefile`, which the Snakefile calls, and `build`, which it is given. `rule_parts` and `inputs` fill in the
rules, and `audit` asks for a rerun where a result is out of date. `running` follows a run, `console` words it, and
`own_rules` deals with the user's rules.
"""
