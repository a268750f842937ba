"""Writes structures with gemmi: alpha carbons on a straight line, 3.8 ångströms apart."""

import gemmi


def write_structure(path, chains, *, unseen=(), helix=None, full=True):
    """`chains` has each one's residues and their numbers. The `unseen` have no coordinates."""
    model = gemmi.Model(1)
    for name, (residues, numbers) in chains.items():
        chain = gemmi.Chain(name)
        for at, (letter, number) in enumerate(zip(residues, numbers, strict=True)):
            residue, atom = gemmi.Residue(), gemmi.Atom()
            residue.name, residue.seqid = three_letters(letter), gemmi.SeqId(str(number))
            atom.name, atom.element = "CA", gemmi.Element("C")
            atom.pos = gemmi.Position(3.8 * at, 10 * len(model), 0)
            residue.add_atom(atom)
            if at not in unseen:
                chain.add_residue(residue)
        model.add_chain(chain)
    structure = gemmi.Structure()
    structure.add_model(model)
    structure.setup_entities()
    for chain in structure[0] if full else ():
        entity = structure.get_entity_of(chain.get_polymer())
        entity.full_sequence = list(map(three_letters, chains[chain.name][0]))
    structure.assign_label_seq_id()
    if helix:
        element, chain = gemmi.Helix(), structure[0][0]
        element.start, element.end = (
            gemmi.AtomAddress(chain.name, chain[at].seqid, chain[at].name, "") for at in helix
        )
        structure.helices.append(element)
    if str(path).endswith(".cif"):
        structure.make_mmcif_document().write_file(str(path))
    else:
        structure.write_pdb(str(path))


def three_letters(letter):
    return gemmi.expand_one_letter(letter, gemmi.ResidueKind.AA)
