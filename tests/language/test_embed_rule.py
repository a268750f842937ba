"""The language model in the workflow."""

import random

import oracle
from recsa import align_family
from relatives import diverse_family
from running import elsewhere, jobs_of


def test_the_workflow_gives_pythons_alignment_and_embeds_only_what_is_new(
    tiny_model, tmp_path, kept_vectors
):
    family = diverse_family(random.Random(1), 6, 80)
    records = [f">{name}\n{residues}\n" for name, residues in family.items()]
    config = "families=f.fa", "prosite=none", f"language_model={tiny_model}"
    (tmp_path / "f.fa").write_text("".join(records[:-1]))
    status, log = elsewhere(tmp_path, *config, flags=["--until", "embed"])
    assert (status, "embedding 5 new sequences" in log) == (0, True), log

    (tmp_path / "f.fa").write_text("".join(records))
    status, log = elsewhere(tmp_path, *config)
    assert (status, "embedding 1 new sequences" in log) == (0, True), log
    assert "language_model" not in jobs_of(log)
    rows = oracle.parse_fasta((tmp_path / "results/f/alignment.fasta").read_text())
    assert tuple(rows.values()) == align_family(family, language_model=tiny_model).rows
    assert tuple(rows.values()) != align_family(family).rows
    assert "tiny embedded 6 of 6 sequences" in (tmp_path / "results/f/report.html").read_text()

    _, log = elsewhere(tmp_path, *config, "device=cuda", flags=["--dry-run"])
    assert ("scan" in jobs_of(log), "embed" in jobs_of(log)) == (False, True)
    assert log.count("gpu=1") == 1
