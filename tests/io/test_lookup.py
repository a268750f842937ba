import pytest

from fetching import fetched
from generators import write_fasta
from recsa import RecsaError

STEM = "evm.model.Chr01.101"


@pytest.fixture
def fetch(tmp_path):
    def run(table, **proteomes):
        (tmp_path / "in").mkdir(exist_ok=True)
        for species, sequences in proteomes.items():
            write_fasta(path := tmp_path / "in" / f"{species}.fa", sequences)
        (tmp_path / "table").write_text(table)
        return fetched(tmp_path / "table", path.parent if len(proteomes) > 1 else path, tmp_path)

    return run


def clusters(*lengths):
    return "".join(
        f">Cluster {k}\n" + "".join(f"{n}\t{x}aa, >{STEM}... *\n" for n, x in enumerate(some))
        for k, some in enumerate(lengths)
    )


def test_a_cut_name_is_told_by_its_length(fetch):
    found = fetch(clusters([4], [3]), a={STEM: "MKV*", f"{STEM}3": "MKVL"})
    assert found == {"Cluster_0": {f"{STEM}3": "MKVL"}, "Cluster_1": {STEM: "MKV*"}}
    twins = {STEM: "MKV", f"{STEM}3": "MKL"}
    assert fetch(clusters([3, 3]), a=twins) == {"Cluster_0": twins}
    assert fetch(clusters([1]), a={STEM: "ATGTAA"}) == {"Cluster_0": {STEM: "ATGTAA"}}


@pytest.mark.parametrize(
    ("table", "cause"), [(clusters([3], [3]), "ambiguous"), (clusters([9]), "9 residues, but")]
)
def test_a_cut_name_is_never_guessed(fetch, table, cause):
    with pytest.raises(RecsaError, match=cause):
        fetch(table, a={STEM: "MKV", f"{STEM}3": "MKL"})


def test_an_id_that_mmseqs_gives_two_sequences_is_never_guessed(fetch):
    sequences = {"7": "MKV", "consensus_7": "WWW"}
    assert fetch("7\t7\n7\t7\n", a=sequences) == {"7": sequences}
    with pytest.raises(RecsaError, match="ambiguous"):
        fetch("a\t7\nb\t7\n", a=sequences)


def test_a_rewritten_id_is_looked_up_in_its_own_species(fetch):
    table = "Orthogroup\ta\tb\tc\nOG1\tt_1\tt_1\tt_1\n"
    found = fetch(table, a={"t:1": "MA"}, b={"t:1": "MB"}, c={"t_1": "MC"})
    assert found == {"OG1": {"a_t:1": "MA", "b_t:1": "MB", "t_1": "MC"}}


@pytest.mark.parametrize(
    "table",
    [
        'Orthogroup,a,b\nOG1,"p, q",r\nOG2,,s\n',
        "Orthogroup;a;b;\nOG1;p, q;r;\n;;;\nOG2;;s;\n",
        "Orthogroup\ta\tb\nOG1\tp,\u00a0q\tr\nOG2\t\ts\n",
        "My groups\t\t\n\na\tOrthogroup\tb\np,q\tOG1\tr\n\tOG2\ts\n",
    ],
)
def test_orthogroups_as_spreadsheets_save_them(fetch, table):
    found = fetch(table, a=dict.fromkeys("pq", "MKV"), b=dict.fromkeys("rs", "MKL"))
    assert {family: "".join(names) for family, names in found.items()} == {"OG1": "pqr", "OG2": "s"}
