rule report:
    """Write results/NAME/ for each family of a batch, or the cause of its failure."""
    input:
        rules.merge.output,
    output:
        "work/report/{batch}.json",
    log:
        "logs/report/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=memory_for("report"),
        runtime=runtime_for("report"),
    params:
        stage=STAGE,
        order=order_for("report"),
    shell:
        "{params.stage:q} report {params.order}"
        " --inputs {input:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"


rule family:
    """Write one family's results again, when one of its files is asked for by name."""
    input:
        merged=own_batch(rules.merge),
        record=own_batch(rules.report),
    output:
        expand("results/{{family}}/{name}", name=RESULT_FILES),
    log:
        "logs/family/{family}.log",
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=STAGE,
        order=own_order,
    shell:
        "{params.stage:q} restore {params.order}"
        " --inputs {input.merged:q} --outputs {output:q}"
        " 2>&1 | tee {log:q} >&2"
