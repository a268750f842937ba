rule pick:
    """Pick each family's constraints, their carriers and their order."""
    input:
        library=rules.library.output,
        hits=rules.scan.output,
        automata=files_for("pick"),
    output:
        "work/pick/{batch}.pickle",
    log:
        "logs/pick/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("pick")
    resources:
        mem_mb=memory_for("pick"),
        runtime=runtime_for("pick"),
    params:
        stage=STAGE,
        order=order_for("pick"),
    shell:
        "{params.stage:q} pick {params.order} --threads {threads}"
        " --inputs {input.library:q} {input.hits:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
