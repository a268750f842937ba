"""UniProt's features become sites, on the right residues or not at all."""

import json
from pathlib import Path

import pytest

from enzymes import ANSWER, FAMILY, LIVE, table
from recsa import RecsaError

FEATURES = {"live": (51, 11, 71), "longer": (53, 15, 73)}


def uniprot_text(names):
    def entry(name):
        text = FAMILY[name]
        features = ""
        if name in FEATURES:
            features = (
                'FT   ACT_SITE        {}\nFT                   /note="Proton acceptor"\n'
                "FT   DISULFID        {}..{}\nFT   BINDING         ?..5\n"
            ).format(*FEATURES[name])
        return (
            f"ID   {name.upper()}_TEST  Reviewed;  {len(text)} AA.\nAC   {name};\n{features}"
            f"SQ   SEQUENCE   {len(text)} AA;  1 MW;  0 CRC64;\n     {text}\n//\n"
        )

    return "".join(map(entry, names))


def uniprot_xml(names):
    def entry(name):
        features = ""
        if name in FEATURES:
            features = (
                '<feature type="active site" description="Proton acceptor"><location>'
                '<position position="{}"/></location></feature><feature type="disulfide bond">'
                '<location><begin position="{}"/><end position="{}"/></location></feature>'
                '<feature type="binding site"><location sequence="isoform-2">'
                '<position position="3"/></location></feature>'
            ).format(*FEATURES[name])
        head = f"<entry><accession>{name}</accession><name>{name.upper()}_TEST</name>"
        return f"{head}{features}<sequence>{FAMILY[name]}</sequence></entry>\n"

    return f'<uniprot xmlns="http://uniprot.org/uniprot">\n{"".join(map(entry, names))}</uniprot>\n'


def uniprot_gff(names):
    lines = (
        "{0}\tUniProtKB\tActive site\t{1}\t{1}\t.\t.\t.\tNote=Proton%20acceptor\t\n"
        "{0}\tUniProtKB\tDisulfide bond\t{2}\t{3}\t.\t.\t.\t.\t\n"
    )
    return "##gff-version 3\n" + "".join(lines.format(x, *FEATURES[x]) for x in names)


def uniprot_table(names):
    cells = 'ACT_SITE {}; /note="Proton acceptor"; /evidence="ECO:0000255"\tDISULFID {}..{}'
    rows = (
        f"{x}\t{cells.format(*FEATURES[x]) if x in FEATURES else chr(9)}\t{FAMILY[x]}\n"
        for x in names
    )
    return "Entry\tActive site\tDisulfide bond\tSequence\n" + "".join(rows)


def uniprot_json(names):
    def feature(kind, first, last, **place):
        ends = {"start": {"value": first}, "end": {"value": last}}
        return {"type": kind, "description": "Proton acceptor", "location": ends | place}

    def entry(name):
        features = []
        if name in FEATURES:
            active, *bond = FEATURES[name]
            features = [feature("Active site", active, active), feature("Disulfide bond", *bond)]
            features.append(feature("Binding site", 3, 3, sequence=f"{name}-2"))
        sequence = {"value": FAMILY[name], "length": len(FAMILY[name])}
        return {"primaryAccession": name, "features": features, "sequence": sequence}

    return json.dumps({"results": list(map(entry, names))}, indent=1)


@pytest.mark.parametrize(
    "write", [uniprot_json, uniprot_text, uniprot_xml, uniprot_gff, uniprot_table]
)
def test_uniprots_features_are_sites_and_are_bound(align, write):
    found = align(FAMILY, sites=write(FEATURES))
    assert [*found] == ["disulfide", "active site (Proton acceptor)", "disulfide#2"]
    assert found["active site (Proton acceptor)"] == ANSWER
    assert len(table("o.constraints.tsv")) == 6
    if write is not uniprot_gff:
        Path("entries.txt").write_text(write(FAMILY))
        assert align("entries.txt") == found


def test_a_feature_is_bound_only_where_the_draft_bears_it_out(align):
    found = align(FAMILY, sites=uniprot_gff(FEATURES).replace("\t53\t53", "\t25\t25"))
    assert ANSWER in found.values()
    assert not any("active" in x["constraint"] for x in table("o.constraints.tsv"))


def test_features_follow_a_member_that_is_a_part_of_the_entry(align):
    found = align({"sp|x|LIVE_TEST": LIVE[20:], "b": LIVE}, sites=uniprot_text(["live"]))
    assert found["active site (Proton acceptor)"]["sp|x|LIVE_TEST"] == ("31", "H", "same")


def gff(length, *features):
    lines = (f"live\tUniProtKB\t{kind}\t{a}\t{b}\t.\t.\t.\t.\t\n" for kind, a, b in features)
    return f"##gff-version 3\n##sequence-region live 1 {length}\n{''.join(lines)}"


def test_features_without_a_sequence_are_moved_to_a_mature_chain(align):
    sites = gff(108, ("Signal peptide", 1, 18), ("Chain", 19, 108), ("Active site", 69, 69))
    assert align(FAMILY, sites=sites)["active site"] == ANSWER


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        (gff(108, ("Active site", 69, 69)), "live has 90 residues, and 108 there"),
        (gff(90, ("Disulfide bond", 12, 72)), f"live has {LIVE[11]} at 12, and C there"),
        (gff(10**9, ("Binding site", 1, 10**9)), "line 3: .* has over 1000 residues"),
        ("Entry\tLength\tActive site\nlive\t99\tACT_SITE 60\n", "90 residues, and 99 there"),
    ],
)
def test_features_that_do_not_fit_are_refused(align, sites, message):
    with pytest.raises(RecsaError, match=message):
        align(FAMILY, sites=sites)


def test_a_tagged_mutant_gets_its_site_and_differs_from_uniprot(align):
    mutant = "MGSSHHHHHHSSG" + LIVE[1:50] + "A" + LIVE[51:]
    found = align({"live": mutant, "b": LIVE}, sites=uniprot_text(["live"]))
    assert found["active site (Proton acceptor)"] == {
        "live": ("63", "A", "differs"),
        "b": ("51", "H", "same"),
    }


def test_a_tables_row_is_found_by_its_entry_name(align):
    sites = "Entry\tEntry Name\tLength\tActive site\nP99999\tlive\t90\tACT_SITE 51\n"
    assert align(FAMILY, sites=sites)["active site"] == ANSWER
