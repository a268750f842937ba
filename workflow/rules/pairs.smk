rule pairs:
    """Align pairs exactly, each under the constraints that both carry. A large family has parts."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        pick=rules.pick.output,
        matrices=own_files("pairs"),
    output:
        "work/pairs/{batch}.{part}.npz",
    log:
        "logs/pairs/{batch}.{part}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("pairs")
    resources:
        mem_mb=memory_for("pairs"),
        runtime=runtime_for("pairs"),
    params:
        recsa=recsa_stage,
        about=about("pairs"),
        job=job_file("pairs"),
        checksum=checksum("pairs"),
    shell:
        "{params.about}{params.recsa:q} pairs --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --scan {input.scan:q} --pick {input.pick:q}"
        " --part {wildcards.part} --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
