# Snakemake reads this by itself. A killed job is redone, and a failed one stops no other.
rerun-incomplete: true
keep-going: true
