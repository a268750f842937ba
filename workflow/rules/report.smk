rule report:
    """Write a family's page and its row of the summary."""
    input:
        fasta=family_fasta,
        library=rules.library.output.library,
        selection=rules.pick.output.selection,
        pairs=rules.pairs.output.pairs,
        alignment=rules.merge.output.alignment,
        sites=rules.merge.output.sites,
    output:
        page="results/{family}/report.html",
        record="work/summary/{family}.json",
    log:
        "logs/report/{family}.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
        scoring=scoring_flags,
    shell:
        "{params.stage:q} report --family={wildcards.family:q} --fasta={input.fasta:q}"
        " --library={input.library:q} --selection={input.selection:q} --pairs={input.pairs:q}"
        " --alignment={input.alignment:q} --sites={input.sites:q} {params.scoring:q}"
        " --page={output.page:q} --record={output.record:q}"
        " 2>&1 | tee {log:q} >&2"


rule summary:
    """Gather all families into the summary table and the index page."""
    input:
        library=rules.library.output.library,
        records=expand(rules.report.output.record, family=SETTINGS.families),
    output:
        table="results/summary.tsv",
        page="results/index.html",
    log:
        "logs/summary.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
    shell:
        "{params.stage:q} summary --library={input.library:q} --table={output.table:q}"
        " --page={output.page:q} --records {input.records:q}"
        " 2>&1 | tee {log:q} >&2"
