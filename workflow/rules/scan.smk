rule scan:
    """Find the library's patterns in a family."""
    input:
        fasta=family_fasta,
        library=rules.library.output.library,
    output:
        hits="results/{family}/hits.tsv",
    log:
        "logs/scan/{family}.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
    shell:
        "{params.stage:q} scan --fasta={input.fasta:q} --library={input.library:q}"
        " --hits={output.hits:q}"
        " 2>&1 | tee {log:q} >&2"
