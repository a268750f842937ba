rule summary:
    """Gather all families: the table, the index page, the hits and the run's record."""
    input:
        library=rules.library.output,
        lookup=sequence_index,
        database=homolog_database,
        records=expand(rules.report.output.record, batch=PLAN.batches),
    output:
        table=report("results/summary.tsv", caption="../report/summary.rst", category="Families"),
        page="results/index.html",
        page_for_report=report(
            "work/pages/index.html", caption="../report/index.rst", category="Families"
        ),
        run=report("results/run.json", caption="../report/run.rst", category="Provenance"),
        hits="results/hits.bed.gz",
        hits_index="results/hits.bed.gz.tbi",
    log:
        "logs/summary.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=by_input_size(600 + SNAKEMAKE_MEGABYTES, 10),
        runtime=by_input_size(5, 0.05),
    params:
        recsa=recsa_stage,
        job=job_file("summary"),
        checksum=checksum("summary"),
    shell:
        "{params.recsa:q} summary --job {params.job:q}"
        " --library {input.library:q} --index {input.lookup:q} --database {input.database:q}"
        " 2>&1 | tee {log:q} >&2"


rule check:
    """Fail the run if a family failed, once all the others are done."""
    input:
        rules.summary.output.table,
    output:
        "work/complete",
    log:
        "logs/check.log",
    retries: 0
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        recsa=recsa_stage,
    shell:
        "{params.recsa:q} check"
        " --summary {input:q} --output {output:q}"
        " 2>&1 | tee {log:q} >&2"
