rule database:
    """Check the database of homologs, and unpack it, once for all families."""
    input:
        own_files("database"),
    output:
        record="work/database/homologs.json",
    log:
        "logs/database.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(500 + SNAKEMAKE_MEGABYTES, 0),
        runtime=by_input_size(5, 0.02),
    params:
        recsa=recsa_stage,
        job=job_file("database"),
        checksum=checksum("database"),
    shell:
        "{params.recsa:q} database --job {params.job:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"


rule homologs:
    """Look for the relatives of a batch's families in the database."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        database=rules.database.output,
    output:
        "work/homologs/{batch}.json",
    log:
        "logs/homologs/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    threads: threads_for("homologs")
    resources:
        mem_mb=memory_for("homologs"),
        runtime=runtime_for("homologs"),
    params:
        recsa=recsa_stage,
        about=about("homologs"),
        job=job_file("homologs"),
        checksum=checksum("homologs"),
    shell:
        "{params.about}{params.recsa:q} homologs --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --scan {input.scan:q} --database {input.database:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
