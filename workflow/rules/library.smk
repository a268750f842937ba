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
        stage=stage_command,
        url=lambda wildcards: SETTINGS.prosite_url,
    shell:
        "{params.stage:q} download --url={params.url:q}"
        " --prosite={output.prosite:q} --record={output.record:q}"
        " 2>&1 | tee {log:q} >&2"


rule library:
    """Parse the pattern library, once for all families."""
    input:
        library_source,
    output:
        library="work/library.json",
    log:
        "logs/library.log",
    conda:
        "../../envs/recsa.yaml"
    params:
        stage=stage_command,
        source=library_flags,
    shell:
        "{params.stage:q} library {params.source:q} --library={output.library:q}"
        " 2>&1 | tee {log:q} >&2"
