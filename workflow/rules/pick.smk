rule pick:
    """Pick each family's constraints, their carriers and their order."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        homologs=found_homologs,
        embed=found_vectors,
        own=own_files("pick"),
    output:
        "work/pick/{batch}.npz",
    log:
        "logs/pick/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("pick")
    resources:
        mem_mb=memory_for("pick"),
        runtime=runtime_for("pick"),
    params:
        recsa=recsa_stage,
        about=about("pick"),
        job=job_file("pick"),
        checksum=checksum("pick"),
    shell:
        "{params.about}{params.recsa:q} pick --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --scan {input.scan:q} --homologs {input.homologs:q}"
        " --embed {input.embed:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
