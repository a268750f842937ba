# Made from recsa/options.py by `make options`.
$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a recsa run.
type: object
additionalProperties: false
required: []
properties:
  empty_records:
    description: what to do with a record without residues
    enum: [error, skip, null]
    default: error
  duplicate_names:
    description: what to do with a record whose name is taken
    enum: [error, skip, rename, null]
    default: error
  adjust_direction:
    description: turn DNA that is on the other strand
    type: [boolean, 'null']
    default: false
  codons:
    description: align coding DNA as protein, and give a codon alignment
    type: [boolean, 'null']
    default: false
  genetic_code:
    description: the number of NCBI's translation table
    type: [integer, 'null']
    minimum: 1
    default: 1
  bad_codons:
    description: what to do with a gene that has a frameshift or an inner stop
    enum: [error, skip, mask, null]
    default: error
  final_stops:
    description: what to do with stop codons; codeml and IQ-TREE need drop
    enum: [keep, drop, null]
    default: keep
  sites:
    description: 'residues that you know: a table, UniProt''s features, or a list like K72,R175H'
    type: [string, 'null']
    default: null
  seed:
    description: a trusted alignment of parts of some members
    type: [array, string, 'null']
    items: {type: string}
    default: []
  domain:
    description: 'align only this domain: a library''s ACCESSION, or NAME:START-END'
    type: [string, 'null']
    default: null
  homologs:
    description: a protein FASTA file in which to look for relatives
    type: [string, 'null']
    default: null
  gather:
    description: make up to this many of those relatives members
    type: [integer, 'null']
    minimum: 1
    default: null
  min_identity:
    description: a relative is at least this identical to a given sequence
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: 0.2
  max_identity:
    description: a relative is at most this identical to any other member
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: 0.95
  min_coverage:
    description: a relative matches at least this share of the reference
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: 0.6
  add_to:
    description: add the sequences to this alignment
    type: [string, 'null']
    default: null
  keep_length:
    description: add no columns, and list the residues that this leaves out
    type: [boolean, 'null']
    default: false
  merge:
    description: take the input as an alignment, and merge it with this one
    type: [array, string, 'null']
    items: {type: string}
    default: []
  guide_tree:
    description: align along this Newick tree
    type: [string, 'null']
    default: null
  prosite:
    description: a prosite.dat or a table of patterns; for the workflow, also download or none
    type: [string, 'null']
  library:
    description: a further library, such as Pfam's HMMs
    type: [array, string, 'null']
    items: {type: string}
    default: []
  profiles:
    description: use the libraries' profiles as well as their patterns
    type: [boolean, 'null']
    default: true
  constraints:
    description: your own constraints, in sequence order
    type: [array, string, 'null']
    items:
      type: [object, string]
    default: []
  force:
    description: treat this library entry as a constraint of your own
    type: [array, string, 'null']
    items: {type: string}
    default: []
  exclude:
    description: never bind this library entry
    type: [array, string, 'null']
    items: {type: string}
    default: []
  quorum:
    description: the share of the family that each of your constraints must bind
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: 1
  mismatches:
    description: bind a sequence that misses a pattern by up to this many residues
    type: [integer, 'null']
    minimum: 0
    maximum: 5
    default: 0
  max_chance:
    description: ignore a library pattern that a random protein has this often
    type: [number, 'null']
    minimum: 0
    default: 0.01
  min_carriers:
    description: a library site needs this many sequences
    type: [integer, 'null']
    minimum: 1
    default: 2
  min_share:
    description: a library site needs this share of the family
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: 0
  matrix:
    description: a Biopython matrix or a matrix file, in place of BLOSUM62 and the learned scores
    type: [string, 'null']
    default: ''
  match:
    description: in place of a matrix, the score of equal letters
    type: [number, 'null']
    minimum: -100000
    maximum: 100000
    default: null
  mismatch:
    description: in place of a matrix, the score of different letters
    type: [number, 'null']
    minimum: -100000
    maximum: 100000
    default: null
  gap_open:
    description: the cost of a gap's first residue
    type: [number, 'null']
    minimum: 0
    maximum: 100000
    default: 11
  gap_extend:
    description: the cost of each further residue of a gap
    type: [number, 'null']
    minimum: 0
    maximum: 100000
    default: 1
  algorithm:
    description: the algorithm for pairs; all give the same alignment
    enum: [auto, slp, steiner, chung, chung-sorted, arslan, null]
    default: auto
  strategy:
    description: accurate is for hundreds of sequences, and fast for thousands
    enum: [auto, accurate, fast, null]
    default: auto
  learned_scores:
    description: add the learned scores to BLOSUM62
    type: [boolean, 'null']
    default: true
  language_model:
    description: 'let ESM-2 inform the alignment: esm2-8m, esm2-35m, esm2-150m, esm2-650m, or a folder'
    type: [string, 'null']
    default: null
  device:
    description: where the model runs; auto takes a GPU if there is one
    enum: [auto, cpu, cuda, mps, null]
    default: auto
  max_memory:
    description: refuse a family that needs more memory than this, such as 4G
    type: [string, 'null']
    default: null
  threads:
    description: the most threads to use
    type: [integer, 'null']
    minimum: 1
    default: 4
  reference:
    description: give positions in this member's numbering too, and put it first in A2M and A3M
    type: [string, 'null']
    default: null
  query:
    description: the older name of reference
    type: [string, 'null']
    default: null
  first_number:
    description: the number of the reference's first residue, as for a mature protein
    type: [integer, 'null']
    minimum: -1000000
    maximum: 1000000
    default: null
  structure:
    description: take the reference's numbers, helices and strands from this PDB or mmCIF file
    type: [string, 'null']
    default: null
  trim:
    description: leave out the columns whose confidence is under this
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: null
  trim_gaps:
    description: leave out the columns in which more than this share of the rows have a gap
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: null
  trim_ends:
    description: like trim_gaps, but only at either end, up to the first column that stays
    type: [number, 'null']
    minimum: 0
    maximum: 1
    default: null
  families:
    description: a sheet, a folder, a file of sequences, or a table of ids
    type: [string, 'null']
  sequences:
    description: the FASTA file, or folder of them, that a table of ids refers to
    type: [string, 'null']
    default: null
  prosite_url:
    description: 'what `prosite: download` fetches'
    type: [string, 'null']
    default: https://ftp.expasy.org/databases/prosite/prosite.dat
  formats:
    description: further formats of each alignment
    type: [array, string, 'null']
    items: {type: string}
    default: []
  pymol:
    description: write a PyMOL script for the reference
    type: [boolean, 'null']
    default: true
  distances:
    description: write distances.tsv; by default, families of up to 500 sequences get it
    type: [boolean, 'null']
    default: null
  pair_job_seconds:
    description: a family whose pairs take more seconds is split over several jobs
    type: [number, 'null']
    exclusiveMinimum: 0
    default: 30
