rule merge:
    """Gather the pairwise results, merge them into multiple alignments, and verify those."""
    input:
        parts=pair_parts,
        trees=files_for("merge"),
    output:
        "work/merge/{batch}.pickle",
    log:
        "logs/merge/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("merge")
    resources:
        mem_mb=memory_for("merge"),
        runtime=runtime_for("merge"),
    params:
        stage=STAGE,
        order=order_for("merge"),
    shell:
        "{params.stage:q} merge {params.order} --threads {threads}"
        " --inputs {input.parts:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
