rule pairs:
    """Align a family's pairs exactly, each under the constraints that both carry."""
    input:
        fasta=family_fasta,
        selection=rules.pick.output.selection,
        matrix=matrix_files,
    output:
        pairs="results/{family}/pairs.tsv",
    log:
        "logs/pairs/{family}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: SETTINGS.threads
    params:
        stage=stage_command,
        scoring=scoring_flags,
        strategy=SETTINGS.strategy,
        algorithm=SETTINGS.algorithm,
    shell:
        "{params.stage:q} pairs --fasta={input.fasta:q} --selection={input.selection:q}"
        " {params.scoring:q} --strategy={params.strategy} --threads={threads}"
        " --algorithm={params.algorithm} --pairs={output.pairs:q}"
        " 2>&1 | tee {log:q} >&2"
