rule download_prosite:
    """Fetch PROSITE, and record its release and checksum."""
    output:
        **PLAN.library.downloads(),
    log:
        "logs/download_prosite.log",
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        recsa=recsa_stage,
        job=job_file("download"),
    shell:
        "{params.recsa:q} download --job {params.job:q}" " 2>&1 | tee {log:q} >&2"


rule library:
    """Parse the library, once for all families. Another version of recsa starts again here."""
    input:
        own_files("library"),
    output:
        f"work/library-{VERSION}.npz",
    log:
        "logs/library.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(500 + SNAKEMAKE_MEGABYTES, 20),
        runtime=by_input_size(5, 0.1),
    params:
        recsa=recsa_stage,
        job=job_file("library"),
        checksum=checksum("library"),
    shell:
        "{params.recsa:q} library --job {params.job:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
