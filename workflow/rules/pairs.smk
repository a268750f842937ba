rule pairs:
    """Align pairs exactly, each under the constraints that both carry. A large family has parts."""
    input:
        selections=rules.pick.output,
        matrices=files_for("pairs"),
    output:
        "work/pairs/{batch}.{part}.pickle",
    log:
        "logs/pairs/{batch}.{part}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("pairs")
    resources:
        mem_mb=memory_for("pairs"),
        runtime=runtime_for("pairs"),
    params:
        stage=STAGE,
        order=order_for("pairs"),
    shell:
        "{params.stage:q} pairs {params.order} --threads {threads} --part {wildcards.part}"
        " --inputs {input.selections:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
