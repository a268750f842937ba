"""A PyMOL script for the reference. All that comes from the input stands in it as a literal."""

from pprint import pformat

from recsa.core.errors import RecsaError
from recsa.engine.alignment.columns import Columns
from recsa.engine.alignment.numbering import reference_numbers
from recsa.engine.alignment.residues import Residues
from recsa.engine.alignment.result import Alignment

_PROGRAM = '''

def recsa_places(residues):
    """The reference's number for each residue of a chain, which may count in another way."""
    numbers = sorted(RESIDUES)
    ours = "".join(RESIDUES[number][0] for number in numbers)
    theirs = "".join(letter for _, letter in residues)
    blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    places, before = {}, (0, 0)
    for a, b, size in blocks[:-1]:
        mutated = a - before[0] if a - before[0] == b - before[1] else 0
        places.update((residues[b + k][0], numbers[a + k]) for k in range(-mutated, size))
        before = a + size, b + size
    in_words = sum(size for _, _, size in blocks if size >= 3)
    return places if 2 * in_words >= min(len(ours), len(theirs)) >= 3 else {}


def recsa_show():
    chains = {}
    add = "chains.setdefault((model, segi, chain), {}).setdefault(resi, oneletter)"
    cmd.iterate("polymer.protein and name CA", add, space={"chains": chains})
    places = {key: recsa_places(list(residues.items())) for key, residues in chains.items()}
    if not any(places.values()):
        print("recsa: no chain has the sequence of " + REFERENCE + "; going by residue numbers")
        places = {key: {str(number): number for number in RESIDUES} for key in chains}
    numbers = {(*key, resi): x for key, some in places.items() for resi, x in some.items()}
    atoms = []
    add = "atoms.append((model, index, numbers.get((model, segi, chain, resi))))"
    cmd.iterate("polymer.protein", add, space={"atoms": atoms, "numbers": numbers})
    if not any(number for _, _, number in atoms):
        print("recsa: load a structure of " + REFERENCE + " first")
        return
    for name, wanted in (("recsa_reference", RESIDUES), ("recsa_sites", SITES)):
        cmd.select(name, "none")
        for model in {key[0] for key in chains}:
            chosen = [index for owner, index, x in atoms if owner == model and x in wanted]
            if chosen:
                cmd.select_list("recsa_part", model, chosen, mode="index")
                cmd.select(name, name + " or recsa_part")
    cmd.delete("recsa_part")
    space = {"numbers": numbers, "residues": RESIDUES, "sites": SITES}
    cmd.alter("recsa_reference", "b = residues[numbers[model, segi, chain, resi]][1]", space=space)
    cmd.show("cartoon", "recsa_reference")
    cmd.spectrum("b", "cyan_white_magenta", "recsa_reference", 0, 100)
    cmd.show("sticks", "recsa_sites")
    cmd.color("atomic", "recsa_sites and not elem C")
    label = "label = sites[numbers[model, segi, chain, resi]]"
    cmd.alter("recsa_sites and name CA", label, space=space)
    cmd.show("labels", "recsa_sites and name CA")
    cmd.deselect()


recsa_show()
'''


def pymol_script(alignment: Alignment, *, as_python: bool = False) -> str:
    """A .pml script; or one for a file whose name ends in .py."""
    numbers = reference_numbers(alignment)
    if not numbers or not alignment.reference:
        raise RecsaError("a PyMOL script needs a reference")
    row = alignment.rows[alignment.names.index(alignment.reference)].upper()
    columns = Columns(alignment.rows)
    residues = {
        x: (row[at], round(100 * float(columns.conservation[at])))
        for at, x in enumerate(numbers)
        if x
    }
    found, sites = Residues(alignment, columns), dict[int, str]()
    for n in found.functional or range(len(found.sites)):
        site = found.sites[n]
        if number := numbers[site.column]:
            sites[number] = f"{sites.get(number, f'{row[site.column]}{number}')} {site.name}"
    # Each literal has one line, so that none can end the block of Python.
    program = (
        "from difflib import SequenceMatcher\nfrom pymol import cmd\n\n"
        f"REFERENCE = {alignment.reference!a}\n"
        f"RESIDUES = {pformat(residues, compact=True)}\n"
        "SITES = {\n"
        + "".join(f"    {number}: {label!a},\n" for number, label in sites.items())
        + "}\n"
        + _PROGRAM
    )
    head = (
        "# From recsa. Load a structure of the reference, then run this script.\n"
        "# It puts conservation into the B-factors: from 0, in cyan, to 100, in magenta.\n"
    )
    return head + (program if as_python else f"python\n{program}python end\n")
