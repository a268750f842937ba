rule report:
    """Write results/NAME/ for each family of a batch, or the cause of its failure."""
    input:
        library=rules.library.output,
        scan=rules.scan.output,
        pick=rules.pick.output,
        pairs=pair_parts,
        homologs=found_homologs,
        embed=found_vectors,
        merge=rules.merge.output,
    output:
        record="work/report/{batch}.json",
        pages=report(
            directory("work/pages/{batch}"),
            patterns=["{name}.html"],
            caption="../report/family.rst",
            category="Family pages",
            labels={"family": "{name}"},
        ),
    log:
        "logs/report/{batch}.log",
    conda:
        "../../envs/recsa.yaml"
    resources:
        mem_mb=memory_for("report"),
        runtime=runtime_for("report"),
    params:
        recsa=recsa_stage,
        about=about("report"),
        job=job_file("report"),
        checksum=checksum("report"),
    shell:
        "{params.about}{params.recsa:q} report --job {params.job:q}"
        " --library {input.library:q} --scan {input.scan:q} --pick {input.pick:q}"
        " --pairs {input.pairs:q} --merge {input.merge:q} --homologs {input.homologs:q}"
        " --embed {input.embed:q}"
        " --output {output.record:q} --pages {output.pages:q}"
        " 2>&1 | tee {log:q} >&2"


rule family:
    """Write one family's results again, when one of its files is asked for by name."""
    input:
        library=rules.library.output,
        scan=of_batch(rules.scan.output),
        pick=of_batch(rules.pick.output),
        pairs=pair_parts,
        homologs=found_homologs,
        embed=found_vectors,
        merge=of_batch(rules.merge.output),
        record=of_batch(rules.report.output.record),
    output:
        expand("results/{{family}}/{name}", name=RESULT_FILES),
    log:
        "logs/family/{family}.log",
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        recsa=recsa_stage,
        about=about("report"),
        job=job_file("report"),
    shell:
        "{params.about}{params.recsa:q} report --job {params.job:q}"
        " --library {input.library:q} --scan {input.scan:q} --pick {input.pick:q}"
        " --pairs {input.pairs:q} --merge {input.merge:q} --homologs {input.homologs:q}"
        " --embed {input.embed:q}"
        " 2>&1 | tee {log:q} >&2"


rule family_file:
    """Write any other file of a family, when it is asked for by name."""
    input:
        library=rules.library.output,
        scan=of_batch(rules.scan.output),
        pick=of_batch(rules.pick.output),
        pairs=pair_parts,
        homologs=found_homologs,
        embed=found_vectors,
        merge=of_batch(rules.merge.output),
        # That rule clears the family's folder, so it has to come first.
        folder=lambda wildcards: expand(rules.family.output, family=wildcards.family),
    output:
        "results/{family}/{file}",
    log:
        "logs/family/{family}/{file}.log",
    wildcard_constraints:
        file="|".join(re.escape(name) for name in FAMILY_FILES if name not in RESULT_FILES),
    localrule: True
    conda:
        "../../envs/recsa.yaml"
    params:
        recsa=recsa_stage,
        about=about("report"),
        job=job_file("report"),
    shell:
        "{params.about}{params.recsa:q} report --job {params.job:q}"
        " --library {input.library:q} --scan {input.scan:q} --pick {input.pick:q}"
        " --pairs {input.pairs:q} --merge {input.merge:q} --homologs {input.homologs:q}"
        " --embed {input.embed:q}"
        " --file {output:q}"
        " 2>&1 | tee {log:q} >&2"
