if PLAN.config["language_model"]:

    onstart:
        # With conda, only the rule's environment has the hub's client.
        if not uses_conda():
            or_stop(PLAN.fetch_language_model)


rule language_model:
    """Fetch the language model and check it, on the one node that needs a network."""
    input:
        own_files("language_model"),
    output:
        "work/language_model.json",
    log:
        "logs/language_model.log",
    priority: 1
    localrule: True
    conda:
        "../../envs/esm.yaml"
    params:
        recsa=recsa_stage,
        job=job_file("language_model"),
        checksum=checksum("language_model"),
    shell:
        "{params.recsa:q} language_model --job {params.job:q}"
        " --output {output:q}"
        " 2>&1 | tee {log:q} >&2"


rule embed:
    """Give a batch's families the language model's vectors. Only new sequences are embedded."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        model=rules.language_model.output,
    output:
        "work/embed/{batch}.npz",
    log:
        "logs/embed/{batch}.log",
    conda:
        "../../envs/esm.yaml"
    threads: threads_for("embed")
    resources:
        **({"gpu": 1} if PLAN.config["device"] == "cuda" else {}),
        mem_mb=memory_for("embed"),
        runtime=runtime_for("embed"),
    params:
        recsa=recsa_stage,
        about=about("embed"),
        job=job_file("embed"),
        checksum=checksum("embed"),
    shell:
        "{params.about}{params.recsa:q} embed --job {params.job:q} --threads {threads}"
        " --library {input.library:q} --scan {input.scan:q} --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
