rule merge:
    """Merge the pairwise results into a multiple alignment, and verify it."""
    input:
        fasta=family_fasta,
        selection=rules.pick.output.selection,
        pairs=rules.pairs.output.pairs,
    output:
        alignment="results/{family}/alignment.fasta",
        sites="results/{family}/constraints.tsv",
        tree="results/{family}/tree.nwk",
    log:
        "logs/merge/{family}.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
        scoring=scoring_flags,
    shell:
        "{params.stage:q} merge --fasta={input.fasta:q} --selection={input.selection:q}"
        " --pairs={input.pairs:q} {params.scoring:q} --alignment={output.alignment:q}"
        " --sites={output.sites:q} --tree={output.tree:q}"
        " 2>&1 | tee {log:q} >&2"
