$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a recsa run.
type: object
additionalProperties: false
required: [families, prosite]
properties:
  families:
    description: Give the path of a families sheet, a folder of FASTA files or one FASTA file.
    type: string
    minLength: 1
  prosite:
    description: Give the path of a prosite.dat, "download" or "none".
    type: [string, "null"]
    minLength: 1
  prosite_url:
    description: Give the https, http or ftp address that "download" fetches.
    type: string
    pattern: "^(https?|ftp)://"
    default: https://ftp.expasy.org/databases/prosite/prosite.dat
  constraints:
    description: >-
      Give a list whose items are 'pattern: "TEXT"', 'regex: "TEXT"' or 'nfa: PATH', with the text
      in quotes.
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
    default: []
  matrix:
    description: Give the name of one of Biopython's substitution matrices, or a matrix file.
    type: string
    default: BLOSUM62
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
  threads:
    description: Give the number of threads for each family's pairwise step, from 1 up.
    type: integer
    minimum: 1
    default: 1
