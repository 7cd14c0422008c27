# Snakemake reads this profile because it lies beside the Snakefile.
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy
