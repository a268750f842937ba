$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the families sheet.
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
  fasta:
    description: Give the path of the family's FASTA file.
    type: string
  constraints:
    description: 'Give patterns, or "regex: TEXT", separated by semicolons.'
    type: string
