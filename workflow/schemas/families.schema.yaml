$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the families sheet. Columns from `constraints` on replace the config's keys.
type: object
additionalProperties: false
required: [family, fasta]
properties:
  family:
    description: >-
      A family's name is also a folder's: up to 200 characters, no leading dot, and no slash,
      backslash, brace or control character.
    type: string
    maxLength: 200
    pattern: '^[^./\\{}\x00-\x1f][^/\\{}\x00-\x1f]*$'
  fasta: {description: Give the path of the family's sequences., type: string}
  guide_tree: {description: Give the path of a Newick tree., type: string}
  bind: {description: Give the path of a table like constraints.tsv., type: string}
  constraints:
    description: 'Give patterns, "regex: TEXT", "nfa: PATH" or "pin: PLACES", separated by semicolons.'
    type: string
  force: {description: Give accessions., type: string}
  exclude: {description: Give accessions., type: string}
  quorum: {description: Give a share from 0 to 1., type: number, minimum: 0, maximum: 1}
  mismatches: {description: Give a whole number from 0 to 5., type: integer, minimum: 0, maximum: 5}
  matrix: {description: Give a matrix's name or file., type: string}
  gap_open: {description: Give a cost from 0 to 100000., type: number, minimum: 0, maximum: 100000}
  gap_extend: {description: Give a cost from 0 to 100000., type: number, minimum: 0, maximum: 100000}
  strategy: {description: "Give auto, accurate or fast.", enum: [auto, accurate, fast]}
  genetic_code: {description: Give the number of one of NCBI's translation tables., type: integer}
  query: {description: Give the name of one of the family's sequences., type: string}
  trim: {description: Give a confidence from 0 to 1., type: number, minimum: 0, maximum: 1}
  reference: {description: Give the name of one of the family's sequences., type: string}
  sites: {description: Give the path of a table of known residues or of UniProt's features., type: string}
  domain: {description: "Give a library's accession, or a stretch as NAME:START-END.", type: string}
  trim_gaps: {description: Give a share from 0 to 1., type: number, minimum: 0, maximum: 1}
  seed: {description: "Give the paths of trusted alignments, separated by semicolons.", type: string}
