# Made from recsa/options.py by `make options`.
$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the families sheet.
type: object
additionalProperties: false
required: [family, fasta]
properties:
  family: {description: the family's name, type: string, pattern: '^[^./\\{}\x00-\x1f][^/\\{}\x00-\x1f]*$'}
  fasta: {description: the file of its sequences, type: string}
  bind: {description: 'a table of sites, like constraints.tsv', type: string}
  genetic_code:
    description: the number of NCBI's translation table
    type: [integer, 'null']
    minimum: 1
  sites:
    description: 'residues that you know: a table, UniProt''s features, or a list like K72,R175H'
    type: [string, 'null']
  seed:
    description: a trusted alignment of parts of some members
    type: [array, string, 'null']
    items: {type: string}
  domain:
    description: 'align only this domain: a library''s ACCESSION, or NAME:START-END'
    type: [string, 'null']
  gather:
    description: make up to this many of those relatives members
    type: [integer, 'null']
    minimum: 1
  min_identity:
    description: a relative is at least this identical to a given sequence
    type: [number, 'null']
    minimum: 0
    maximum: 1
  max_identity:
    description: a relative is at most this identical to any other member
    type: [number, 'null']
    minimum: 0
    maximum: 1
  min_coverage:
    description: a relative matches at least this share of the reference
    type: [number, 'null']
    minimum: 0
    maximum: 1
  add_to:
    description: add the sequences to this alignment
    type: [string, 'null']
  keep_length:
    description: add no columns, and list the residues that this leaves out
    type: [boolean, 'null']
  merge:
    description: take the input as an alignment, and merge it with this one
    type: [array, string, 'null']
    items: {type: string}
  guide_tree:
    description: align along this Newick tree
    type: [string, 'null']
  constraints:
    description: your own constraints, in sequence order
    type: [array, string, 'null']
    items:
      type: [object, string]
  force:
    description: treat this library entry as a constraint of your own
    type: [array, string, 'null']
    items: {type: string}
  exclude:
    description: never bind this library entry
    type: [array, string, 'null']
    items: {type: string}
  quorum:
    description: the share of the family that each of your constraints must bind
    type: [number, 'null']
    minimum: 0
    maximum: 1
  mismatches:
    description: bind a sequence that misses a pattern by up to this many residues
    type: [integer, 'null']
    minimum: 0
    maximum: 5
  matrix:
    description: a Biopython matrix or a matrix file, in place of BLOSUM62 and the learned scores
    type: [string, 'null']
  gap_open:
    description: the cost of a gap's first residue
    type: [number, 'null']
    minimum: 0
    maximum: 100000
  gap_extend:
    description: the cost of each further residue of a gap
    type: [number, 'null']
    minimum: 0
    maximum: 100000
  strategy:
    description: accurate is for hundreds of sequences, and fast for thousands
    enum: [auto, accurate, fast, null]
  reference:
    description: give positions in this member's numbering too, and put it first in A2M and A3M
    type: [string, 'null']
  query:
    description: the older name of reference
    type: [string, 'null']
  first_number:
    description: the number of the reference's first residue, as for a mature protein
    type: [integer, 'null']
    minimum: -1000000
    maximum: 1000000
  structure:
    description: take the reference's numbers, helices and strands from this PDB or mmCIF file
    type: [string, 'null']
  trim:
    description: leave out the columns whose confidence is under this
    type: [number, 'null']
    minimum: 0
    maximum: 1
  trim_gaps:
    description: leave out the columns in which more than this share of the rows have a gap
    type: [number, 'null']
    minimum: 0
    maximum: 1
  trim_ends:
    description: like trim_gaps, but only at either end, up to the first column that stays
    type: [number, 'null']
    minimum: 0
    maximum: 1
