rule index:
    """Index the sequences that a table of ids refers to."""
    input:
        own_files("index"),
    output:
        record="work/index/sequences.json",
    log:
        "logs/index.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(500 + SNAKEMAKE_MEGABYTES, 1.5),
        runtime=by_input_size(5, 0.02),
    params:
        recsa=recsa_stage,
        job=job_file("index"),
        checksum=checksum("index"),
    shell:
        "{params.recsa:q} index --job {params.job:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"


rule scan:
    """Read a batch's families, gather their relatives, and find the library's hits in them."""
    input:
        library=rules.library.output,
        lookup=sequence_index,
        database=database_to_gather_from,
        sequences=own_files("scan"),
    output:
        "work/scan/{batch}.json",
    log:
        "logs/scan/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("scan")
    resources:
        mem_mb=memory_for("scan"),
        runtime=runtime_for("scan"),
    params:
        recsa=recsa_stage,
        about=about("scan"),
        job=job_file("scan"),
        checksum=checksum("scan"),
    shell:
        "{params.about}{params.recsa:q} scan --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --index {input.lookup:q} --database {input.database:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
