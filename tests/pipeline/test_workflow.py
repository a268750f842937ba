import gzip
import html
import json
import shutil

import pysam
import pytest
from Bio import Phylo

import oracle
from conftest import EXAMPLE, RELEASES, ROOT
from running import elsewhere, jobs_of, results_of, snakemake, table
from structures import write_structure

LIBRARY = EXAMPLE / "patterns.dat"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the project in which the default config has run."""
    folder = tmp_path_factory.mktemp("a checkout")
    for part in ("config", "envs", "profiles", "recsa", "workflow"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    status, log = snakemake(folder)
    assert status == 0, log
    assert "warning" not in log
    return folder


def test_the_example_is_constrained_and_uses_both_kernels(checkout, example_patterns):
    summary = {row["family"]: row for row in table(checkout / "results/summary.tsv")}
    assert list(summary) == ["actins", "flavodoxins", "pax", "receptors"]
    for name, row in summary.items():
        results = checkout / "results" / name
        sequences = oracle.parse_fasta((EXAMPLE / f"{name}.fasta").read_text())
        rows = oracle.parse_fasta((results / "alignment.fasta").read_text())
        sites = table(results / "constraints.tsv")
        assert (
            oracle.check_files(sequences, rows, sites, example_patterns)
            == int(row["constraints"])
            > 0
        )
        pairs = len(sequences) * (len(sequences) - 1) // 2
        assert (
            int(row["pairs_simd"]) + int(row["pairs_slp"])
            == pairs
            == len(table(results / "pairs.tsv"))
        )
        leaves = Phylo.read(results / "tree.nwk", "newick").get_terminals()
        assert {leaf.name for leaf in leaves} == set(sequences)
        assert f'href="{name}/report.html"' in (checkout / "results/index.html").read_text()
    assert summary["flavodoxins"]["note"] == "bound PS00201 (26 of 29), RX00001 (23 of 29)"
    assert int(summary["receptors"]["pairs_slp"]) > 0
    assert int(summary["receptors"]["pairs_simd"]) > 0


def test_the_run_is_recorded_and_its_hits_are_indexed(checkout):
    record = json.loads((checkout / "results/run.json").read_text())
    assert {"recsa", "numba", "snakemake"} <= set(record["versions"])
    assert (record["config"]["gap_open"], record["library"]["patterns"]) == (11, 10)
    assert record["families"]["receptors"]["constraints"] == [["pattern", "N-{P}-[ST]-{P}"]]
    assert len(record["families"]["pax"]["sha256"]) == 64
    with pysam.TabixFile(str(checkout / "results/hits.bed.gz")) as hits:
        assert list(hits.fetch("FLAV_ANASO", 10, 11)) == [
            "FLAV_ANASO\t6\t23\tPS00201\t0\t.\tflavodoxins"
        ]


def test_what_a_change_redoes(checkout):
    assert "Nothing to be done" in snakemake(checkout)[1]
    last = {"report", "summary", "check", "default"}
    for setting, stages in (("gap_open=9", {"pairs", "merge"}), ("formats=a3m", set())):
        assert (
            set(jobs_of(snakemake(checkout, "--dry-run", "--config", setting)[1])) == stages | last
        )
    sheet = checkout / "config/more.tsv"
    sheet.write_text((checkout / "config/families.tsv").read_text() + "new\texample/pax.fasta\n")
    jobs = jobs_of(snakemake(checkout, "--dry-run", "--config", "families=config/more.tsv")[1])
    assert jobs == sorted({"scan", "pick", "pairs", "merge"} | last)


def test_a_deleted_result_comes_back(checkout):
    before = results_of(checkout)
    (checkout / "results/pax/tree.nwk").unlink()
    assert jobs_of(snakemake(checkout)[1]) == ["default", "family"]
    assert results_of(checkout) == before


def test_the_files_and_columns_of_the_first_release_are_there(checkout):
    for name, columns in (x for surface in RELEASES.values() for x in surface["files"].items()):
        first_line = (checkout / "results" / name).read_bytes().partition(b"\n")[0]
        assert first_line.split()[: len(columns.split())] == columns.encode().split()


def test_the_command_gives_the_same_files(checkout, recsa, tmp_path):
    constraints = "--prosite", LIBRARY, "--pattern", "N-{P}-[ST]-{P}"
    recsa(
        "align",
        EXAMPLE / "receptors.fasta",
        *constraints,
        "--outdir",
        ".",
        "--pairs",
        "--tree",
        "--report",
    )
    (tmp_path / "receptors.fasta").rename("receptors.alignment.fasta")
    written = list(tmp_path.iterdir())
    assert len(written) == 6
    for path in written:
        assert path.read_bytes() == (checkout / "results/receptors" / path.name[10:]).read_bytes()


def test_a_split_pairwise_step_and_a_module_give_the_same_files(checkout, tmp_path):
    config = {"families": str(EXAMPLE / "flavodoxins.fasta"), "pair_job_seconds": 0.002}
    (tmp_path / "Snakefile").write_text(
        f'module recsa:\n    snakefile: "{ROOT}/workflow/Snakefile"\n    config: {config}\n'
        '    prefix: "part"\n\nuse rule * from recsa as recsa_*\n'
    )
    status, log = snakemake(tmp_path, "recsa_all")
    assert status == 0, log
    assert jobs_of(log).count("recsa_pairs") == 3
    ours = {name: x for name, x in results_of(tmp_path / "part").items() if "flavodoxins" in name}
    assert ours == {name: x for name, x in results_of(checkout).items() if "flavodoxins" in name}


def test_a_folder_of_ones_own_with_awkward_names(tmp_path):
    name, header = 'it\'s $(touch x) "v1.2"', "<script>a&b</script>"
    (tmp_path / "my $data").mkdir()
    (tmp_path / f"my $data/{name}.fa").write_text(f">{header}\nMKTAYIAK\n")
    status, log = elsewhere(tmp_path, "families=my $data")
    assert status == 0, log
    assert "patterns.dat is the example library" in log
    (row,) = table(tmp_path / "results/summary.tsv")
    assert (row["family"], row["constraints"], row["note"]) == (
        name,
        "0",
        "no motif to bind; aligned freely",
    )
    page = (tmp_path / "results" / name / "report.html").read_text()
    assert "aligned freely" in page
    assert "example library" in page
    assert header not in page
    assert name not in (tmp_path / "results/index.html").read_text()
    assert name in html.unescape((tmp_path / "results/index.html").read_text())
    assert not (tmp_path / "x").exists()

    (tmp_path / "my $data").rename(tmp_path / "my {data}")
    status, log = elsewhere(tmp_path, "families=my {data}")
    assert (status, log.count("Snakemake takes braces in a path for a wildcard")) == (1, 1)


def test_settings_from_the_config_and_the_sheet(tmp_path):
    (tmp_path / "f.fa").write_text(">a\nACGGT\n>b\nAGGT\n>b\nAGGT\n")
    (tmp_path / "m.txt").write_text("A C G T\nA 7 0 0 0\nC 0 7 0 0\nG 0 0 7 0\nT 0 0 0 7\n")
    (tmp_path / "g.json").write_text('{"start": 0, "finals": [0], "transitions": [[0, "G", 0]]}')
    (tmp_path / "t.nwk").write_text("(b,a);")
    (tmp_path / "s.csv").write_text(
        "family,fasta,matrix,gap_open,guide_tree\nf,f.fa,m.txt,5,t.nwk\n"
    )
    config = "families=s.csv", "prosite=none", "constraints=nfa:g.json", "duplicate_names=skip"
    status, log = elsewhere(tmp_path, *config, "algorithm=steiner", "formats=clustal")
    assert status == 0, log
    (pair,) = table(tmp_path / "results/f/pairs.tsv")
    assert (pair["score"], pair["kernel"], pair["constraints"]) == ("23", "slp", "g.json")
    assert (tmp_path / "results/f/tree.nwk").read_text() == "(b:1.00000,a:1.00000);\n"
    assert (tmp_path / "results/f/alignment.aln").read_text().startswith("CLUSTAL")


def test_families_as_ids_over_one_large_file(checkout, tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    text = "".join((EXAMPLE / f"{name}.fasta").read_text() for name in ("pax", "actins"))
    with pysam.BGZFile(str(data / "all.fa.gz"), "wb") as packed:
        packed.write(text.encode())
    actins = oracle.parse_fasta((checkout / "results/actins/alignment.fasta").read_text())
    (tmp_path / "ids.tsv").write_text("".join(f"actins\t{name}\n" for name in actins))
    status, log = elsewhere(tmp_path, "families=ids.tsv", "sequences=data/all.fa.gz")
    assert status == 0, log
    assert oracle.parse_fasta((tmp_path / "results/actins/alignment.fasta").read_text()) == actins
    assert [path.name for path in data.iterdir()] == ["all.fa.gz"]
    assert not (tmp_path / "work/index/sequences.fasta").exists()


def test_orthogroups_of_genes_with_a_trimmed_alignment_beside_the_whole(tmp_path, recsa):
    genes = {
        "a": "ATGAAACTGTGGCATTGTGATCCGCCGTAA",
        "b": "ATGCGTCTGTGGCACTGC",
        "c": "ATGAAGATTTGGCATTGT",
    }
    (tmp_path / "genes").mkdir()
    for name, gene in genes.items():
        (tmp_path / f"genes/{name}.fna").write_text(f">{name}1 gene of {name}\n{gene}\n")
    (tmp_path / "groups.tsv").write_text("Orthogroup\ta\tb\tc\nOG1\ta1\tb1\tc1\n")
    config = "families=groups.tsv", "sequences=genes", "prosite=none", "codons=true", "trim=0.5"
    status, log = elsewhere(tmp_path, *config, "query=b1")
    assert status == 0, log
    results, files = tmp_path / "results/OG1", sorted((tmp_path / "genes").iterdir())
    (tmp_path / "f.fa").write_text("".join(path.read_text() for path in files))
    for name, options in {
        "alignment.fasta": (),
        "trimmed.fasta": ("--trim", 0.5),
        "alignment.a3m": ("--query", "b1", "--format", "a3m"),
    }.items():
        assert (results / name).read_text() == recsa("align", "f.fa", "--codons", *options)[1]
    assert table(results / "trimmed.columns.tsv") == table(tmp_path / "f.columns.tsv") != []
    assert "MKLWHCDPP" in (results / "proteins.fasta").read_text()


def test_the_library_is_downloaded_once_and_a_cut_one_is_not_kept(tmp_path, server):
    (tmp_path / "f.fa.gz").write_bytes(gzip.compress(b">a\nAKWCHWLLD\n>b\nGKAWCHWD\n"))
    config = "families=f.fa.gz", "prosite=download"
    assert elsewhere(tmp_path, *config, f"prosite_url={server.url}/cut")[0] != 0
    assert not list(tmp_path.glob("resources/*"))
    assert (
        elsewhere(
            tmp_path, *config, f"prosite_url={server.url}/whole", flags=["--until", "library"]
        )[0]
        == 0
    )
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text('constraints: [pattern: "{P}-K", regex: "D{1}$"]')
    assert elsewhere(tmp_path, *config, f"prosite_url={server.url}/whole")[0] == 0
    assert server.requests == ["/cut"] * 3 + ["/whole"]
    (row,) = table(tmp_path / "results/summary.tsv")
    assert row["note"] == "bound {P}-K (2 of 2), P0 (2 of 2), D{1}$ (2 of 2)"
    assert "release 2031_02" in (tmp_path / "results/index.html").read_text()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("constraints=A-x(3", "pattern 'A-x(3', position 4"),
        ("prosite=gone.dat", "gone.dat does not exist"),
        ("colour=red", "unknown key 'colour'"),
    ],
)
def test_mistakes_get_one_message_before_any_job(tmp_path, setting, message):
    status, log = elsewhere(tmp_path, setting)
    assert status != 0
    assert log.count(message) == 1
    assert "Traceback" not in log
    assert not jobs_of(log)


def test_sites_a_domain_and_a_reference_give_the_commands_files(tmp_path, recsa):
    sites = "sequence,position,label\nLYSC_CHICK,E35,acid\nLYSC_HUMAN,E53,acid\n"
    chick = oracle.parse_fasta((EXAMPLE / "lysozymes.fasta").read_text())["LYSC_CHICK"]
    (tmp_path / "pdb").mkdir()
    for name in ("a.cif", "b.pdb"):
        write_structure(tmp_path / "pdb" / name, {"A": (chick[18:], range(1, 130))})
    (tmp_path / "one.csv").write_text(sites)
    (tmp_path / "all.csv").write_text(sites + "PAX6_HUMAN,N260,contact\nNOBODY,5,a\n")
    (tmp_path / "sheet.csv").write_text(
        f"family,fasta,reference,domain,structure\n"
        f"lys,{EXAMPLE}/lysozymes.fasta,LYSC_CHICK,LYSC_CHICK:1-129,pdb/a.cif:A\n"
        f"pax,{EXAMPLE}/pax.fasta,,,\nchains,pdb,,,\n"
    )
    config = "families=sheet.csv", "prosite=none", "sites=all.csv", "trim_gaps=0.5"
    status, log = elsewhere(tmp_path, *config)
    assert status == 0, log
    assert "no family has NOBODY" in (tmp_path / "results/index.html").read_text()
    options = "--reference", "LYSC_CHICK", "--domain", "LYSC_CHICK:1-129", "--sites", "one.csv"
    options += "--structure", "pdb/a.cif"
    recsa(
        "align",
        EXAMPLE / "lysozymes.fasta",
        *options,
        "--trim-gaps",
        0.5,
        "-o",
        "trimmed.fasta",
        "--residues",
        "residues.tsv",
        "--pymol",
        "pymol.pml",
    )
    for name in ("trimmed.fasta", "trimmed.columns.tsv", "residues.tsv", "pymol.pml"):
        assert (tmp_path / "results/lys" / name).read_text() == (tmp_path / name).read_text()
    chains, lysozymes, _ = table(tmp_path / "results/summary.tsv")
    assert (chains["sequences"], lysozymes["differing"]) == ("2", "4")
    assert {row["site"] for row in table(tmp_path / "results/pax/residues.tsv")} == {"contact"}
    (tmp_path / "all.csv").write_text(sites + "PAX6_HUMAN,N260,another\n")
    assert elsewhere(tmp_path, *config)[0] == 0
    assert {row["site"] for row in table(tmp_path / "results/pax/residues.tsv")} == {"another"}
