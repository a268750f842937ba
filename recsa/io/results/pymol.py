"""A PyMOL script for the reference. All that comes from the input stands in it as a literal."""

import inspect
from textwrap import fill

from recsa.core import matching
from recsa.core.errors import RecsaError
from recsa.core.rows import columns_of
from recsa.core.sequences import NO_NUMBER, Number
from recsa.engine.alignment.numbering import reference_numbers
from recsa.engine.alignment.residues import Residues
from recsa.engine.alignment.result import Alignment

_PROGRAM = '''

def recsa_places(residues):
    """The reference's number for each residue of a chain, which may count in another way."""
    numbers = list(RESIDUES)
    ours = "".join(RESIDUES[number][0] for number in numbers)
    theirs, names, before = "", {}, None
    for resi, (letter, number, place) in residues.items():
        if before and math.dist(place, before[1]) > 4.3:  # A loop has no coordinates.
            theirs += "X" * min(number - before[0] - 1, len(ours))
        names[len(theirs)], theirs, before = resi, theirs + letter, (number, place)
    return {names[j]: numbers[i] for i, j in matching_residues(ours, theirs).items() if j in names}


def recsa_show():
    chains = {}
    add = "chains.setdefault((model, segi, chain), {})[resi] = oneletter, resv, (x, y, z)"
    cmd.iterate_state(1, "polymer.protein and name CA", add, space={"chains": chains})
    places = {key: recsa_places(residues) for key, residues in chains.items()}
    if not any(places.values()):
        print("recsa: no chain has the sequence of " + REFERENCE + "; going by residue numbers")
        places = {key: {str(number): number for number in RESIDUES} for key in chains}
    numbers = {(*key, resi): x for key, some in places.items() for resi, x in some.items()}
    atoms = []
    add = "atoms.append((model, index, numbers.get((model, segi, chain, resi))))"
    cmd.iterate("polymer.protein", add, space={"atoms": atoms, "numbers": numbers})
    if all(number is None for _, _, number in atoms):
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


def pymol_script(alignment: Alignment, found: Residues, *, as_python: bool = False) -> str:
    """A .pml script; or one for a file whose name ends in .py."""
    numbers = reference_numbers(alignment)
    if not numbers or not alignment.reference:
        raise RecsaError("a PyMOL script needs a reference")
    row = alignment.rows[alignment.names.index(alignment.reference)].upper()
    scores, residues, keys = found.conservation.scores, {}, {}
    for at in columns_of(row).tolist():
        is_numbered = numbers[at] != NO_NUMBER and numbers[at] not in residues
        keys[at] = numbers[at] if is_numbered else f"@{at + 1}"
        residues[keys[at]] = row[at], round(100 * float(scores[at]))
    sites = dict[Number, str]()
    for site in map(found.sites.__getitem__, [*found.leading, *found.variants]):
        if site.column in keys:
            key = keys[site.column]
            sites[key] = f"{sites.get(key, f'{row[site.column]}{key}')} {site.name}"
    listed = fill(" ".join(f"{key!r}:({x!r},{share})," for key, (x, share) in residues.items()), 90)
    program = (
        inspect.getsource(matching).partition('"""\n\n')[2]
        + "\n\nimport math\nfrom pymol import cmd\n\n"
        + f"REFERENCE = {alignment.reference!a}\n"
        + f"RESIDUES = {{\n{listed}\n}}\n"
        + "SITES = {\n"
        + "".join(f"    {number!r}: {label!a},\n" for number, label in sites.items())
        + "}\n"
        + _PROGRAM
    )
    head = (
        "# From recsa. Load a structure of the reference, then run this script.\n"
        "# It puts conservation into the B-factors: from 0, in cyan, to 100, in magenta.\n"
    )
    return head + (program if as_python else _quietly_run(program))


def _quietly_run(program: str) -> str:
    """PyMOL would print each line of a block of Python, but prints none that starts with a slash.
    It splits a line at a semicolon.
    """
    literals = (ascii(line).replace(";", r"\x3b") for line in program.splitlines())
    lines = "".join(f"/recsa_lines.append({literal})\n" for literal in literals)
    return f"/recsa_lines = []\n{lines}/exec('\\n'.join(recsa_lines), {{}})\n"
