rule download_prosite:
    """Fetch PROSITE, and record its release and checksum."""
    output:
        prosite="resources/prosite.dat",
        record="resources/prosite.json",
    log:
        "logs/download_prosite.log",
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=STAGE,
        order=encode({"url": PLAN.config["prosite_url"], "version": None}),
    shell:
        "{params.stage:q} download {params.order}" " --outputs {output:q}" " 2>&1 | tee {log:q} >&2"


rule library:
    """Parse the pattern library, once for all families."""
    input:
        fetched=library_source,
        own=PLAN.library_files(),
    output:
        "work/library.pickle",
    log:
        "logs/library.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(500, 20),
        runtime=by_input_size(5, 0.1),
    params:
        stage=STAGE,
        order=encode({"files": PLAN.library_files()}),
    shell:
        "{params.stage:q} library {params.order}"
        " --inputs {input.fetched:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
