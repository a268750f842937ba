import json
import subprocess
import sys
from pathlib import Path

import pytest

import oracle
from conftest import EXAMPLE
from recsa.runtime import console

LIBRARY = EXAMPLE / "patterns.dat"
TWO = ">one first\nMAGKSWLLD\n>two\nMGKTWD\n"


def test_scan(recsa):
    status, out, err = recsa("scan", EXAMPLE / "flavodoxins.fasta", "--prosite", LIBRARY)
    assert status == 0
    assert out.startswith("sequence\taccession\tstart\tend\t")
    assert "FLAV_ANASO\tPS00201\t7\t23\tFLAVODOXIN\tLFYGTQTGKTESVAEII\t\t\t\n" in out
    assert len(oracle.parse_table(out)) == 2 * 26
    assert err == "recsa: patterns.dat: 10 patterns and 1 profile read, 0 profiles skipped\n"


@pytest.mark.parametrize("command", ["scan", "align"])
def test_the_example_library_warns_on_other_families(recsa, command):
    Path("two.fa").write_text(TWO)
    assert (
        "warning: two.fa: patterns.dat is the example"
        in recsa(command, "two.fa", "--prosite", LIBRARY)[2]
    )


def test_pair(recsa):
    Path("two.fa").write_text(TWO)
    arguments = "pair", "two.fa", "--pattern", "G-K-[ST]", "--regex", "D$"
    assert recsa(*arguments)[1].splitlines() == [
        "score: 11",
        "free score: 11 (the constraints cost 0)",
        "G-K-[ST]: one 3-5, two 2-4, columns 3-5",
        "D$: one 9-9, two 6-6, columns 9-9",
        "",
        "one  1 MAGKSWLLD 9",
        "       | || |  |",
        "two  1 M-GKTW--D 6",
        "         ***   *",
    ]
    assert recsa(*arguments, "--format", "fasta")[1] == ">one first\nMAGKSWLLD\n>two\nM-GKTW--D\n"
    result = json.loads(recsa(*arguments, "--format", "json", "--mode", "local")[1])
    assert (result["rows"], result["extent"]) == (["GKSWLLD", "GKTW--D"], [[3, 9], [2, 6]])
    assert result["constraints"][0] == {
        "constraint": "G-K-[ST]",
        "spans": [[3, 5], [2, 4]],
        "columns": [1, 3],
    }


def test_align_says_when_it_aligns_freely(recsa):
    Path("two.fa").write_text(TWO)
    status, out, err = recsa("align", "two.fa")
    assert (status, list(oracle.parse_fasta(out))) == (0, ["one", "two"])
    assert "aligned freely" in err
    assert recsa("align", "two.fa", "-o", "out.fa")[1] == ""
    assert Path("out.fa").read_text() == out


def test_one_bad_family_does_not_stop_the_others(recsa):
    Path("a.1.fa").write_text(TWO)
    Path("bad.fa").write_text(">x\nMK\n")
    status, _, err = recsa("align", "bad.fa", "a.1.fa", "--pattern", "G-K", "--outdir", "out")
    assert status == 2
    assert "error: bad.fa: x: no match of the constraint G-K. With --quorum" in err
    assert sorted(path.name for path in Path("out").iterdir()) == [
        "a.1.candidates.tsv",
        "a.1.constraints.tsv",
        "a.1.fasta",
    ]
    rows = oracle.parse_fasta(Path("out/a.1.fasta").read_text())
    table = oracle.parse_table(Path("out/a.1.constraints.tsv").read_text())
    assert oracle.check_files(oracle.parse_fasta(TWO), rows, table, {}) == 1


def test_threads_do_not_change_the_result(recsa):
    arguments = "align", EXAMPLE / "pax.fasta", "--prosite", LIBRARY, "--pattern", "[ST]-x(2)-[DE]"
    recsa(*arguments)  # A first run may say that it compiles.
    assert recsa(*arguments) == recsa(*arguments, "--threads", "3")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("align gone.fa --regex K", "gone.fa: cannot be read: No such file"),
        ("scan two.fasta --prosite gone.dat", "gone.dat: cannot be read"),
        ("scan two.fasta --prosite two.fasta", "not a prosite.dat"),
        ("pair two.fasta --pattern G-[KR", "pattern 'G-[KR', position 6"),
        (
            "pair two.fasta --regex W --regex K",
            "two.fasta: one, two: no match of the constraint K after W",
        ),
        ("align two.fasta --pattern L-L", "two.fasta: two: no match of the constraint L-L"),
        ("pair two.fasta two.fasta", "two.fasta: 2 sequences; give one file"),
        ("pair two.fasta --matrix NUC.4.4", "two.fasta: one: the matrix NUC.4.4 has no score"),
        ("pair two.fasta --match 2", "both --match and --mismatch"),
        ("pair two.fasta --nfa two.fasta", "two.fasta: this is not JSON"),
        ("pair two.fasta --matrix two.fasta", "two.fasta, line 1: expected a header"),
        ("align two.fasta two.fasta", "several families need --outdir"),
        ("align two.fasta x/two.fa --outdir out", "would both be written to"),
        ("align two.fasta --pin one:9 --pin nothing", "pin: 'nothing' is not SEQUENCE:START-END"),
        (
            "align two.fasta --regex K --max-memory 1M",
            "two.fasta: 2 sequences of up to 9 residues need",
        ),
        ("align --report two.fasta x.fa", "that is a sequence file's name"),
        ("align two.fasta --regex K --add-to two.fasta", "two.fasta: this is not an alignment"),
        ("check two.fasta", "nothing to check for"),
        ("align two.fasta --outdir .", "this is an input"),
        ("align two.fasta --regex K -o two.fasta/x", "cannot be written"),
    ],
)
def test_bad_input_gets_one_message(recsa, arguments, message):
    Path("two.fasta").write_text(TWO)
    status, out, err = recsa(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("recsa: error: ")
    assert message in err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"two.fasta": TWO}


@pytest.mark.parametrize("product", ["--report", "--residues"])
def test_the_memory_limit_counts_a_report_only_if_one_is_asked_for(recsa, product):
    Path("many.fasta").write_text("".join(f">s{k}\nMAGKSWLLD\n" for k in range(20_000)))
    command = "align", "many.fasta", "--max-memory", "220M", "-o", "aligned.fasta"
    status, _, err = recsa(*command, product)
    assert status == 2
    assert "without a page or a table of residues they need 200 MB" in err
    assert not Path("aligned.fasta").exists()
    assert recsa(*command)[0] == 0


def test_the_installed_command_reads_standard_input():
    command = [Path(sys.executable).with_name("recsa"), "pair", "-", "--format", "fasta"]
    result = subprocess.run(command, input=TWO, capture_output=True, text=True, check=True)
    assert oracle.parse_fasta(result.stdout) == {"one": "MAGKSWLLD", "two": "M-GKTW--D"}


def test_pair_takes_an_automaton_simple_scores_and_counts_operations(recsa):
    Path("dna.fa").write_text(">a\nCACGAG\n>b\nCAGCGCGA\n")
    transitions = [["q0", "A", "q1"], ["q1", "GC", "q1"], ["q1", "G", "q2"], ["q2", "A", "q3"]]
    Path("my nfa.json").write_text(
        json.dumps({"start": "q0", "finals": ["q3"], "transitions": transitions})
    )
    arguments = [
        "pair",
        "dna.fa",
        "--match",
        "1",
        "--mismatch",
        "-1",
        "--gap-open",
        "1",
        "--operations",
    ]
    result = json.loads(recsa(*arguments, "--nfa", "my nfa.json", "--format", "json")[1])
    assert (result["score"], result["free_score"]) == (1, 2)
    assert result["constraints"][0]["constraint"] == "my_nfa.json"
    pruned, unpruned = result["max_operations"].values()
    assert 0 < pruned < unpruned
    text = recsa(*arguments, "--nfa", "my nfa.json")[1]
    assert f"max operations: {pruned} pruned, {unpruned} unpruned" in text


def test_many_families_on_several_processes_give_the_same_files_and_messages(recsa):
    families = [
        EXAMPLE / "actins.fasta",
        "gone.fa",
        EXAMPLE / "pax.fasta",
        EXAMPLE / "receptors.fasta",
    ]
    runs = [
        recsa("align", *families, "--prosite", LIBRARY, "--outdir", n, "--threads", n) for n in "12"
    ]
    assert runs[0] == runs[1]
    assert runs[0][0] == 2
    one, two = ({path.name: path.read_bytes() for path in Path(n).iterdir()} for n in "12")
    assert len(one) == 9
    assert one == two


def test_adding_to_an_alignment(recsa):
    Path("old.aln").write_text("CLUSTAL\n\n\na   MAGKS-WLD\nb   M-GKTAW-D\n")
    Path("new.fa").write_text(">c\nMAGKSPPPWLD\n")
    rows = oracle.parse_fasta(
        recsa("align", "new.fa", "--add-to", "old.aln", "--pattern", "GK[ST]")[1]
    )
    kept = [column for column in zip(rows["a"], rows["b"], strict=True) if column != ("-", "-")]
    assert kept == list(zip("MAGKS-WLD", "M-GKTAW-D", strict=True))
    assert rows["c"] == "MAGKSPPPWLD"


def test_check_names_the_sequences_that_an_alignment_leaves_apart(recsa):
    Path("f.fa").write_text(">a\nGKSAW-C\n>b\nGKTAWAC\n>c\nGK-SWC-\n")
    status, out, err = recsa("check", "f.fa", "--pattern", "G-K-[ST]", "--regex", "WA?C")
    assert [list(row.values()) for row in oracle.parse_table(out)] == [
        ["G-K-[ST]", "split", "3", "2", "1", "3", "c"],
        ["WA?C", "kept", "3", "3", "5", "7", ""],
    ]
    assert (status, err) == (0, "recsa: f.fa: 1 of 2 motifs are split\n")
    recsa("align", EXAMPLE / "receptors.fasta", "--prosite", LIBRARY, "-o", "own.fa")
    assert "0 of 2 motifs are split" in recsa("check", "own.fa", "--prosite", LIBRARY)[2]


def test_dna_gets_a_message_and_no_library_constraints(recsa):
    Path("dna.fa").write_text("".join(f">{name}\n{'GATTACA' * 6}\n" for name in "ab"))
    Path("own.tsv").write_text("site\tG-A-T-T-A-C-A\n")
    status, _, err = recsa("align", "dna.fa", "--prosite", "own.tsv")
    assert status == 0
    assert "dna.fa: this has DNA or RNA where protein is expected" in err
    assert "aligned freely" in err
    assert "DNA" not in recsa("align", "dna.fa", "--matrix", "NUC.4.4")[2]


def test_a_late_bad_record_leaves_the_scan_without_output(recsa):
    Path("f.fa").write_text(
        (EXAMPLE / "actins.fasta").read_text()
        + "".join(f">s{k}\nMK\n" for k in range(200))
        + ">x\n"
    )
    assert recsa("scan", "f.fa", "--prosite", LIBRARY)[:2] == (2, "")


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(recsa, monkeypatch, terminal):
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    err = recsa("align", EXAMPLE / "actins.fasta")[2]
    assert ("%\r" in err) == ("\r" in err) == terminal


@pytest.mark.parametrize("threads", [1, 2])
def test_a_fault_of_ours_in_one_family_stops_no_other_and_is_owned_up_to(tmp_path, threads):
    """In a process of its own, whose workers are forks and so have the fault too."""
    script = """
import sys, numpy, recsa.core.rows as rows, recsa.cli.main as command
sound = rows.PlacedRows.matrix
rows.PlacedRows.matrix = lambda *x: numpy.where(sound(*x) == ord("Q"), ord("N"), sound(*x))
sys.exit(command.main(sys.argv[1:]))"""
    for name, text in {"a": TWO, "b": TWO + ">q\nMGKQ\n", "c": TWO, "d": ">x\n"}.items():
        (tmp_path / f"{name}.fa").write_text(text)
    arguments = "align", ".", "--outdir", "out", "--threads", str(threads)
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "error: b.fa: this is a fault in recsa, not in your input" in done.stderr
    assert "the residues of q changed" in done.stderr
    assert sorted(path.name for path in tmp_path.glob("out/*.fasta")) == ["a.fasta", "c.fasta"]
