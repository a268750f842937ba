# As it stands this runs the example. config/README.md describes every key.

# A families sheet, a folder of FASTA files or one FASTA file.
families: config/families.tsv

# A prosite.dat, "download" or "none". This one has only the example's patterns:
# for your own families, use "download" or a full library.
prosite: config/example/patterns.dat

# Your own constraints, in sequence order. They bind every sequence of every family, such as:
#   - pattern: "[AG]-x(4)-G-K-[ST]"
#   - regex: "D..G"
constraints: []

matrix: BLOSUM62
gap_open: 11
gap_extend: 1
strategy: auto
algorithm: auto
threads: 1
