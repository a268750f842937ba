"""The Snakemake workflow's half of recsa: what it plans, and what its jobs do."""
