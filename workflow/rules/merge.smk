rule merge:
    """Gather the pairwise results, merge them into multiple alignments, and verify those."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        pick=rules.pick.output,
        pairs=pair_parts,
        homologs=found_homologs,
        embed=found_vectors,
        trees=own_files("merge"),
    output:
        "work/merge/{batch}.npz",
    log:
        "logs/merge/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("merge")
    resources:
        mem_mb=memory_for("merge"),
        runtime=runtime_for("merge"),
    params:
        recsa=recsa_stage,
        about=about("merge"),
        job=job_file("merge"),
        checksum=checksum("merge"),
    shell:
        "{params.about}{params.recsa:q} merge --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --scan {input.scan:q} --pick {input.pick:q}"
        " --pairs {input.pairs:q} --homologs {input.homologs:q}"
        " --embed {input.embed:q} --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
