$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a recsa run.
type: object
additionalProperties: false
required: [families, prosite]
properties:
  families:
    description: Give the path of a families sheet, a folder of sequence files, one file or a table of ids.
    type: string
    minLength: 1
  sequences:
    description: Give the path of the FASTA file, or the folder of proteomes, that a table of ids refers to.
    type: [string, "null"]
    default: null
  prosite:
    description: Give the path of a pattern library, "download" or "none".
    type: [string, "null"]
    minLength: 1
  library:
    description: Give the paths of further libraries, in PROSITE's or HMMER's format.
    type: [array, string, "null"]
    items: {type: string}
    default: []
  homologs:
    description: Give the path of a FASTA file of proteins in which to look for relatives.
    type: [string, "null"]
    default: null
  profiles:
    description: Give false to use only the library's patterns, or else true.
    type: boolean
    default: true
  prosite_url:
    description: Give the https, http or ftp address that "download" fetches.
    type: string
    pattern: "^(https?|ftp)://"
    default: https://ftp.expasy.org/databases/prosite/prosite.dat
  empty_records:
    description: Give error or skip.
    enum: [error, skip]
    default: error
  duplicate_names:
    description: Give error, skip or rename.
    enum: [error, skip, rename]
    default: error
  codons:
    description: Give true if the families are coding DNA, or else false.
    type: boolean
    default: false
  genetic_code:
    description: Give the number of one of NCBI's translation tables.
    type: integer
    default: 1
  final_stops:
    description: Give keep or drop.
    enum: [keep, drop]
    default: keep
  bad_codons:
    description: Give error, skip or mask.
    enum: [error, skip, mask]
    default: error
  adjust_direction:
    description: Give true to turn DNA that is on the other strand, or else false.
    type: boolean
    default: false
  constraints:
    description: >-
      Give a list whose items are 'pattern: "TEXT"', 'regex: "TEXT"', 'nfa: PATH', 'pin: "PLACES"' or
      'bind: PATH', with the text in quotes.
    type: [array, string, "null"]
    items:
      type: [object, string]
      minProperties: 1
      maxProperties: 1
      additionalProperties: false
      properties:
        pattern: {type: string}
        regex: {type: string}
        nfa: {type: string}
        pin: {type: string}
        bind: {type: string}
    default: []
  force: &accessions
    description: Give a list of the library's accessions.
    type: [array, string, "null"]
    items: {type: string}
    default: []
  exclude: *accessions
  quorum:
    description: Give the share of a family that your own constraints must bind, from 0 to 1.
    type: number
    minimum: 0
    maximum: 1
    default: 1
  mismatches:
    description: Give the number of residues by which a pattern may be missed, from 0 to 5.
    type: integer
    minimum: 0
    maximum: 5
    default: 0
  max_chance:
    description: Give the number of random matches a sequence that a library pattern must stay under.
    type: number
    minimum: 0
    default: 0.01
  min_carriers:
    description: Give the number of sequences that a library site needs, from 1 up.
    type: integer
    minimum: 1
    default: 2
  min_share:
    description: Give the share of a family that a library site needs, from 0 to 1.
    type: number
    minimum: 0
    maximum: 1
    default: 0
  matrix:
    description: Give the name of one of Biopython's substitution matrices, or a matrix file.
    type: string
    default: ""
  learned_scores:
    description: Give true or false. Without a matrix, true adds the learned scores to BLOSUM62.
    type: boolean
    default: true
  gap_open:
    description: Give the cost of a gap's first residue, from 0 to 100000.
    type: number
    minimum: 0
    maximum: 100000
    default: 11
  gap_extend:
    description: Give the cost of each further residue of a gap, from 0 to 100000.
    type: number
    minimum: 0
    maximum: 100000
    default: 1
  strategy:
    description: Give auto, accurate or fast.
    enum: [auto, accurate, fast]
    default: auto
  algorithm:
    description: Give auto, slp, steiner, chung, chung-sorted or arslan.
    enum: [auto, slp, steiner, chung, chung-sorted, arslan]
    default: auto
  formats:
    description: Give a list out of clustal, stockholm, a2m, a3m, phylip and nexus.
    type: [array, string, "null"]
    items: {type: string}
    default: []
  reference:
    description: Give the name of the sequence whose numbering is used, and that comes first in A2M and A3M.
    type: [string, "null"]
    default: null
  sites:
    description: Give the path of a table of known residues, or of a file with UniProt's features.
    type: [string, "null"]
    default: null
  seed:
    description: Give the paths of trusted alignments of parts of some members.
    type: [array, string, "null"]
    items: {type: string}
    default: []
  domain:
    description: Give a library's accession, or a stretch as NAME:START-END.
    type: [string, "null"]
    default: null
  pymol:
    description: Give false to write no PyMOL script for a reference, or else true.
    type: boolean
    default: true
  trim_gaps:
    description: Give the share of gaps, from 0 to 1, over which the trimmed alignment drops a column.
    type: [number, "null"]
    minimum: 0
    maximum: 1
    default: null
  query:
    description: Give the name of a sequence. This is the older name of reference.
    type: [string, "null"]
    default: null
  trim:
    description: Give the confidence, from 0 to 1, under which the trimmed alignment drops a column.
    type: [number, "null"]
    minimum: 0
    maximum: 1
    default: null
  max_memory:
    description: Give an amount of memory, such as 8G.
    type: [string, "null"]
    default: null
  threads:
    description: Give the most threads that one job may use, from 1 up.
    type: integer
    minimum: 1
    default: 4
  pair_job_seconds:
    description: Give the seconds of pairwise work above which a family is split over several jobs.
    type: number
    exclusiveMinimum: 0
    default: 30
