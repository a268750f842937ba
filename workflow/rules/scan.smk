rule index:
    """Index the large FASTA file that a table of ids refers to."""
    input:
        large_fasta,
    output:
        record="work/index/sequences.json",
    log:
        "logs/index.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(500, 1.5),
        runtime=by_input_size(5, 0.02),
    params:
        stage=STAGE,
        order=encode({"fasta": PLAN.config["sequences"]}),
    shell:
        "{params.stage:q} index {params.order}" " --outputs {output:q}" " 2>&1 | tee {log:q} >&2"


rule scan:
    """Read a batch's families and find the library's patterns in them."""
    input:
        library=rules.library.output,
        lookup=sequence_index,
        sequences=files_for("scan"),
    output:
        "work/scan/{batch}.pickle",
    log:
        "logs/scan/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=memory_for("scan"),
        runtime=runtime_for("scan"),
    params:
        stage=STAGE,
        order=order_for("scan"),
    shell:
        "{params.stage:q} scan {params.order}"
        " --inputs {input.library:q} {input.lookup:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
