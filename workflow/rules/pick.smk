rule pick:
    """Pick a family's constraints, their carriers and their order."""
    input:
        fasta=family_fasta,
        library=rules.library.output.library,
        hits=rules.scan.output.hits,
        automata=constraint_files,
    output:
        selection="work/selection/{family}.json",
    log:
        "logs/pick/{family}.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
        constraints=constraint_flags,
    shell:
        "{params.stage:q} pick --fasta={input.fasta:q} --library={input.library:q}"
        " --hits={input.hits:q} {params.constraints:q} --selection={output.selection:q}"
        " 2>&1 | tee {log:q} >&2"
